package partner

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/mcxspec/mcxspec/internal/files/nearest"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/play"
)

type verifier struct {
	// requests are the names that receive steps gave, and reachesPartner is set by the control of one.
	requests       []string
	reachesPartner bool
}

// step checks a step's use of the partner, and notes what later steps may rely on.
func (v *verifier) step(step *scenarios.Step) error {
	switch {
	case step.Receiving() && step.Actor() != actor:
		return fmt.Errorf("only the partner does %s", step.Action())
	case slices.ContainsFunc(step.Selectors(), judge.NeedsArrival):
		return errors.New("matching cannot hold received, came-before or came-after")
	case step.Action() == "script":
		return verifyScript(step)
	case step.Action() == "receive":
		return v.receive(step)
	case step.Action() != "notify":
		return nil
	case slices.ContainsFunc(step.Conditions(), func(c *scenarios.Conditions) bool { return !reflect.ValueOf(c.NotifyConditions).IsZero() }):
		return errors.New("a notify step sees only the response; await what the server passes on in a step of its own")
	case step.Request != "":
		return nearest.OneOf("request", step.Request, v.requests)
	}
	return nil
}

func verifyScript(step *scenarios.Step) error {
	if step.Control != nil || step.FinishIf != nil || len(step.Expect)+len(step.Save) > 0 {
		return errors.New("a script step sees nothing, so it has nothing to judge or save")
	}
	for _, answer := range step.Answers {
		if !play.IsAnswer(answer.Status) {
			return fmt.Errorf(`status takes a final status or "nothing", not %q`, answer.Status)
		}
		if answer.Notify != nil && answer.Status != "" && answer.Status[0] != '2' {
			return errors.New("a notify follows only a 2xx")
		}
	}
	return fitRequests(step.Selectors())
}

func (v *verifier) receive(step *scenarios.Step) error {
	if step.ExpectsNoRequest() && !v.reachesPartner {
		return errors.New("this step expects that no request comes, which a server that cannot reach the partner would pass; " +
			`put a receive step before it, with "control: {received: true}"`)
	}
	mistakes := []error{fitRequests(step.Conditions())}
	for _, c := range step.Conditions() {
		for _, name := range []string{c.CameBefore, c.CameAfter} {
			if name != "" {
				mistakes = append(mistakes, nearest.OneOf("request", name, v.requests))
			}
		}
	}
	if slices.Contains(v.requests, step.Request) {
		mistakes = append(mistakes, fmt.Errorf("two requests are named %q", step.Request))
	} else if step.Request != "" {
		v.requests = append(v.requests, step.Request)
	}
	v.reachesPartner = v.reachesPartner || step.Control != nil && (step.Control.Received == nil || *step.Control.Received)
	return errors.Join(mistakes...)
}

// fitRequests refuses the conditions that are about responses, some of which any request would meet.
func fitRequests(all []*scenarios.Conditions) error {
	for _, c := range all {
		fitting := scenarios.Conditions{Method: c.Method, Header: c.Header, MediaType: c.MediaType, Body: c.Body, XPath: c.XPath, RequestConditions: c.RequestConditions}
		if !reflect.DeepEqual(*c, fitting) {
			return errors.New("the conditions on a request are received, method, uri, header, media-type, body, xpath, body-part, came-before and came-after")
		}
	}
	return nil
}
