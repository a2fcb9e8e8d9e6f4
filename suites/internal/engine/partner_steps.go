package engine

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/files/yamlfile"
	"github.com/mcxspec/mcxspec/internal/sip/sipmsg"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/partnergms"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
)

// partnerStep plays a script, receive or notify.
func (e *execution) partnerStep(ctx context.Context, step *scenarios.Step) (*played, error) {
	if e.inbox == nil {
		return nil, inconclusive(nil, "the scenario ended before the partner listened")
	}
	seen := &played{Observation: e.observation(e.document(step.Document)), actor: partnerActor}
	switch step.Action() {
	case "script":
		return seen, e.script(step.Answers, seen.Namespaces)
	case "receive":
		return seen, e.receive(ctx, step, seen)
	}
	return seen, e.notify(ctx, step, seen)
}

func (e *execution) script(answers []scenarios.ScriptedAnswer, namespaces map[string]string) error {
	selectors := make([]selector, len(answers))
	for i, answer := range answers {
		var err error
		if selectors[i], err = newSelector(answer.Matching, namespaces); err != nil {
			return err
		}
	}
	e.inbox.Follow(func(r *partnergms.Request) partnergms.Answer {
		for i, answer := range answers {
			if selectors[i].picks(r) {
				return scripted(answer)
			}
		}
		return partnergms.Answer{Status: http.StatusOK}
	})
	return nil
}

func scripted(written scenarios.ScriptedAnswer) partnergms.Answer {
	status, _ := strconv.Atoi(cmp.Or(written.Status, "200")) // "nothing" is 0, which withholds the answer
	answer := partnergms.Answer{Status: status, Content: partnerContent(written.Headers, []byte(written.Body))}
	if written.Notify != nil {
		answer.Notify = new(partnerContent(written.Notify.Headers, []byte(written.Notify.Body)))
	}
	return answer
}

func partnerContent(headers yamlfile.Pairs[*string], body []byte) partnergms.Content {
	content := partnergms.Content{Body: body}
	for _, header := range headers {
		if header.Value == nil {
			content.Remove = append(content.Remove, header.Key)
		} else {
			content.Set = append(content.Set, sipmsg.Header{Name: header.Key, Value: *header.Value})
		}
	}
	return content
}

// selector is the conditions of a "matching".
type selector struct {
	conditions *scenarios.Conditions
	namespaces map[string]string
}

func newSelector(matching *scenarios.Conditions, namespaces map[string]string) (selector, error) {
	s := selector{cmp.Or(matching, &scenarios.Conditions{}), namespaces}
	return s, judge.Verify(s.conditions, namespaces)
}

// picks is shielded because a script runs on the partner's goroutines, where a panic would end the run.
func (s selector) picks(r *partnergms.Request) bool {
	var match judge.Match
	m := &judge.Message{Message: *r.Message, HTTP: r.HTTP}
	err := shielded(func() (err error) {
		match, err = judge.Evaluate(s.conditions, &judge.Observation{Request: m, Message: m, Namespaces: s.namespaces})
		return err
	})
	return err == nil && match.Holds
}

// receive takes the oldest request that fits and that no step has taken, and waits for one if need be.
func (e *execution) receive(ctx context.Context, step *scenarios.Step, seen *played) error {
	wanted, err := newSelector(step.Matching, seen.Namespaces)
	if err != nil {
		return err
	}
	patience := e.stage.target.Timeouts.Notify
	if step.ExpectsNoRequest() {
		patience = e.stage.target.Timeouts.Quiet
	}
	patience += step.Within
	seen.sent = describe(step, "wait for a request", partnerActor, judge.Describe(wanted.conditions, seen.Namespaces))
	seen.awaited, seen.Received = "the partner's wait for a request", e.inbox.requests
	waiting, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	var others []*partnergms.Request
	for arrival := 0; ; arrival++ {
		r, err := e.inbox.Await(waiting, arrival)
		switch {
		case err != nil:
			return cmp.Or(ctx.Err(), e.nothingReceived(ctx, seen, patience, others))
		case e.inbox.taken[arrival]:
		case !wanted.picks(r):
			others = append(others, r)
		default:
			m := &judge.Message{Message: *r.Message, HTTP: r.HTTP, Time: r.Time, Arrival: arrival}
			seen.Request, seen.Message, seen.evidence = m, m, e.transcript.receivedAt(r.Time)
			e.inbox.taken[arrival] = true
			if step.Request != "" {
				e.inbox.requests[step.Request], e.inbox.dialogs[step.Request] = m, r.Dialog
			}
			return nil
		}
	}
}

// nothingReceived describes a wait in vain, and halts if the request may have been sent all the same.
func (e *execution) nothingReceived(ctx context.Context, seen *played, patience time.Duration, others []*partnergms.Request) error {
	var methods []string
	for _, r := range others[:min(len(others), maxNotifiesShown)] {
		methods, seen.evidence = append(methods, r.Method), append(seen.evidence, e.transcript.receivedAt(r.Time)...)
	}
	if seen.Missing = fmt.Sprintf("no such request within %s", patience); methods != nil {
		seen.Missing += ", only another " + strings.Join(methods, " and ")
	}
	if err := e.inbox.Incomplete(); err != nil {
		return inconclusive(seen.evidence, "%v, which may be the request that was waited for", err)
	}
	// Its bytes stay out of the transcript, since anyone can send to the partner.
	if riddle := e.stage.partner.Riddle(e.inbox.opened); riddle != nil {
		line, _, _ := bytes.Cut(riddle.Raw, []byte("\r\n"))
		return inconclusive(seen.evidence, "%s sent the partner something that names no scenario's group, and may be the request that was waited for: %.120q",
			riddle.Remote.Addr(), cmp.Or(riddle.Problem, string(line)))
	}
	cause := e.server.http.down()
	if cause == "" && e.job.Has("sip") {
		cause = e.stage.sipClosed(ctx, e.server, "one in "+e.job.ID)
	}
	if cause != "" {
		return inconclusive(seen.evidence, "%s", cause)
	}
	return nil
}

// notify sends a NOTIFY in a dialog that the server opened.
func (e *execution) notify(ctx context.Context, step *scenarios.Step, seen *played) error {
	dialog := e.inbox.Latest()
	if step.Request != "" {
		dialog = e.inbox.dialogs[step.Request]
	}
	if dialog == nil {
		return inconclusive(nil, "the server holds no such subscription at the partner, so there is no dialog for a NOTIFY")
	}
	body, _, err := literalBody(step)
	if err != nil {
		return err
	}
	timeout := e.stage.target.Timeouts.SIP
	waiting, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	sent, response, err := e.inbox.Notify(waiting, dialog, partnerContent(step.Headers, body))
	seen.sent, seen.evidence = describe(step, "NOTIFY "+sent.URI, partnerActor, ""), e.transcript.find(sent, response)
	seen.Request = &judge.Message{Message: *sent}
	if err != nil {
		return e.unanswered(ctx, seen, err)
	}
	seen.Message = &judge.Message{Message: *response}
	return nil
}

// saveAll keeps a step's values. A URI or a body part is read as if it were the whole body.
func (e *execution) saveAll(step *scenarios.Step, seen *played) error {
	for _, pair := range step.Save {
		one, view, observation := *step, *seen, *seen.Observation
		view.Observation = &observation
		switch m := seen.Message; {
		case m == nil:
		case pair.Value.URI:
			pair.Value.Body, observation.Message = true, &judge.Message{Message: sipmsg.Message{Method: m.Method, Body: []byte(m.DecodedURI())}}
		case pair.Value.BodyPart != "":
			var err error
			if observation.Message, err = m.BodyPart(pair.Value.BodyPart); err != nil {
				observation.Missing = m.Summary() + " with " + err.Error()
			}
		}
		one.Save = yamlfile.Pairs[scenarios.Source]{pair}
		if err := e.save(&one, &view); err != nil {
			return err
		}
	}
	return nil
}
