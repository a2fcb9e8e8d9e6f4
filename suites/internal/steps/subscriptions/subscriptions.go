// Package subscriptions is the kind of step that subscribes to changes of documents, and waits for NOTIFYs.
package subscriptions

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/mcxspec/mcxspec/internal/files/nearest"
	"github.com/mcxspec/mcxspec/internal/sipua"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/cmc"
	"github.com/mcxspec/mcxspec/suites/internal/editor"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
	"github.com/mcxspec/mcxspec/suites/internal/plan"
	"github.com/mcxspec/mcxspec/suites/internal/play"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// Kind is the steps subscribe, resubscribe, unsubscribe, await and sip.
func Kind() play.Kind {
	const (
		keys    = play.RequestKeys + " subscription asserted-as answer until within "
		list    = " resources calling-user calling-group contact "
		initial = " to uri transport protection "
	)
	return play.Kind{
		Of: scenarios.SubscriptionStep,
		Keys: map[string]string{
			"subscribe": keys + list + initial + "lifetime spelling twice", "resubscribe": keys + list + "lifetime", "unsubscribe": keys + list,
			"sip": keys + initial + "method", "await": "subscription answer until within from",
		},
		Variables: append(slices.Collect(maps.Keys(dialogVariables())), "psi"),
		Verifier:  verifier, Plan: planSteps, Start: start,
	}
}

func dialogVariables() map[string]func(*sipua.Dialog) string {
	return map[string]func(*sipua.Dialog) string{
		"sip.call-id": (*sipua.Dialog).CallID, "sip.tag": (*sipua.Dialog).LocalTag, "sip.via": (*sipua.Dialog).Via, "sip.contact": (*sipua.Dialog).Contact,
	}
}

func verifier(*scenarios.Scenario) func(*scenarios.Step) error {
	var names []string
	return func(step *scenarios.Step) error {
		switch {
		case step.Twice && step.Transport != "udp":
			return errors.New(`"twice" needs "transport: udp", since nothing is sent again over a connection`)
		case !step.Twice && slices.ContainsFunc(step.Conditions(), func(c *scenarios.Conditions) bool { return slices.Contains(c.Holds, "same-answer") }):
			return errors.New(`the rule same-answer needs "twice: true"`)
		case step.Kind() != scenarios.SubscriptionStep:
		case step.Action() == "sip" && step.Method+step.Raw+step.RawBase64 == "":
			return errors.New(`a sip step needs "method" or "raw"`)
		case !play.IsAnswer(step.Answer):
			return fmt.Errorf(`answer takes a final status or "nothing", not %q`, step.Answer)
		case step.Action() == "subscribe", step.Action() == "sip" && !slices.Contains(names, step.Subscription):
			names = append(names, step.Subscription)
		case len(names) == 0:
			return fmt.Errorf("no subscribe comes before this %s", step.Action())
		case step.Subscription != "":
			return nearest.OneOf("subscription", step.Subscription, names)
		}
		return nil
	}
}

func planSteps(j *plan.Job, t *target.Target) string {
	for _, step := range j.AllSteps() {
		if step.Twice && t.Core.Proxy() != nil {
			return "the external core would answer the second copy of a request itself"
		}
		if step.Kind() == scenarios.SubscriptionStep && (step.Action() == "await" || step.Listens()) {
			j.Waits++
		}
		if step.To != "" && step.URI == "" {
			if uri, key, _ := j.Server.RequestURI(step.To); uri == "" {
				return "the target sets no " + key
			}
		}
	}
	return ""
}

type player struct {
	*play.Scene
	subscriptions []*subscription
	claims        []claim
}

// subscription is one dialog of a scenario.
type subscription struct {
	*cmc.Subscription
	call     *lab.Call
	name     string
	document *editor.Document
	// coreless is set if the actor's requests bypass the core for the sake of their spelling, or of a second copy.
	coreless bool
	// refusal is set if the server did not accept the initial request, or granted it no time.
	refusal error
	// read are its NOTIFYs, of which earlier steps have judged the first judged.
	read   []judge.Notification
	judged int
	// latest is the last step that was played in it.
	latest *played
}

func start(s *play.Scene) play.Player {
	p := &player{Scene: s}
	s.Lapse, s.Conclude = p.outlasted, append(s.Conclude, p.settleClaims)
	for name, value := range dialogVariables() {
		s.Define(name, func() string {
			if s.Current == nil {
				return ""
			}
			return value(s.Current.Dialog)
		})
	}
	s.Define("psi", func() string {
		if s.Server.Address == nil {
			return strings.ReplaceAll(s.Server.PSI, "{organisation}", s.Cast.Organisation.ID)
		}
		uri, _ := s.RequestURI("psi", "")
		return uri
	})
	return p
}

func (p *player) Barred() string { return p.Futile(lab.Use{SIP: p.Job.Has("sip")}, false) }

func (p *player) SetUp(context.Context) error { return nil }

// CleanUp unsubscribes wherever the server may still hold a subscription.
func (p *player) CleanUp(ctx context.Context) error {
	for _, s := range p.subscriptions {
		p.Unsubscribe(ctx, s.call, s.Subscription, s.standInForCore)
		p.judgeLateLeaks(ctx, s)
	}
	return nil
}

// choose finds or starts the step's dialog.
func (p *player) choose(step *scenarios.Step) (*subscription, error) {
	for _, s := range slices.Backward(p.subscriptions) {
		named := s.name == step.Subscription
		if step.Action() == "sip" && named && s.name != "" || step.Action() != "sip" && step.Action() != "subscribe" && (named || step.Subscription == "") {
			return s, s.refusal
		}
	}
	if step.Action() != "subscribe" && step.Action() != "sip" {
		return nil, transcript.Inconclusive(nil, "the scenario ended before it subscribed")
	}
	s := &subscription{name: step.Subscription, document: p.Document(step.Document), coreless: step.Spelling != "" || step.Twice}
	// A proxy would rewrite or drop raw bytes, and undo a spelling.
	s.call = p.Call(p.Job.Document(step.Document).Actor(step.Actor()), step.Transport, s.coreless || step.Raw+step.RawBase64 != "")
	s.Subscription, p.subscriptions = p.Subscription(s.call), append(p.subscriptions, s)
	return s, nil
}

// Play plays a request with the NOTIFYs that it brings, or an await.
func (p *player) Play(ctx context.Context, written *scenarios.Step, resolve play.Resolve) (*judge.Seen, error) {
	s, err := p.choose(written)
	if err != nil {
		return nil, err
	}
	p.Current = s.call // for the variables of a raw request
	step, err := resolve()
	if err != nil {
		return nil, err
	}
	if cause := p.SIPGone(ctx, ""); cause != "" {
		return nil, transcript.Inconclusive(nil, "%s", cause)
	}
	d := s.document
	if step.Document != "" {
		d = p.Document(step.Document)
	}
	seen := p.Observe(step.Actor(), d)
	if step.Action() != "await" {
		p.judgeLateLeaks(ctx, s)
	}
	s.latest = nil
	if step.Answer != "" {
		status, _ := strconv.Atoi(step.Answer) // "nothing" is 0, which withholds the answer
		s.Dialog.AnswerWith(status)
	}
	if step.Contact != "" {
		s.Dialog.MoveContact(step.Contact)
	}
	if step.Action() == "await" {
		step.Within += p.untilStart(s, step.From)
		seen.Sent, seen.Resources, seen.Missing = play.Describe(step, "wait for a NOTIFY", seen.Actor, ""), s.Resources, "no NOTIFY"
	} else if err := p.request(ctx, s, step, seen); err != nil {
		return nil, err
	}
	if err := p.collect(ctx, s, step, seen); err != nil {
		return nil, err
	}
	// Neither silence nor a missing NOTIFY says anything of a server that could not connect to us.
	if cause := p.DistrustSince(s.call.Started); cause != "" && len(seen.Notifies) == 0 {
		return nil, transcript.Inconclusive(seen.Evidence, "%s, so a NOTIFY may be lost; give a client certificate that it trusts (tls, %s)", cause, p.Target.Where("tls"))
	}
	if err := s.movedAway(seen); err != nil {
		return nil, err
	}
	s.latest = &played{step: step, seen: seen, firstCheck: len(p.Trial.Checks), rightsMayChange: p.writesAfter(written)}
	p.noteClaim(s)
	return seen, p.watchRetransmissions(ctx, s, step, seen)
}
