package subscriptions

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/mcs"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipua"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/sipcore"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
	"github.com/mcxspec/mcxspec/suites/internal/play"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

func (p *player) request(ctx context.Context, s *subscription, step *scenarios.Step, seen *judge.Seen) error {
	request, err := p.build(s, step, seen)
	if err != nil {
		return err
	}
	raw, err := play.RawRequest(step)
	if err := cmp.Or(err, p.Register(ctx, s.call.Actor)); err != nil {
		return err
	}
	// What came before this request is no answer to it.
	s.readNotifies(ctx)
	s.judged = len(s.read)
	var x *transcript.Exchange
	if raw == nil {
		x, err = p.Transact(ctx, s.call, func(ctx context.Context) (_, _ *sipmsg.Message, _ error) {
			return s.Dialog.SendFor(ctx, request, step.Lifetime)
		}, request.Method)
	} else {
		x, err = p.Transact(ctx, s.call, func(ctx context.Context) (sent, response *sipmsg.Message, err error) {
			sent, _ = sipmsg.Parse(raw) // the scenario may mean it to be no message
			response, err = s.Dialog.SendRaw(ctx, raw)
			return cmp.Or(sent, &sipmsg.Message{Method: request.Method}), response, err
		})
	}
	if err == nil && step.Twice {
		seen.Again, err = p.Repeat(ctx, s.call, x)
	}
	if err != nil {
		return err
	}
	seen.Request, seen.Message, seen.Evidence, seen.Defaulted = x.Request, x.Response, x.Evidence, cmp.Or(seen.Defaulted, p.CoreGuess(seen.Actor))
	// On a busy machine a brief subscription may run out before the refresh that a scenario relies on.
	const brief = 5 * time.Second
	if step.Control != nil && !step.Control.Refusal() && x.Response.Status == 481 && !s.Expiry.IsZero() && time.Until(s.Expiry) < brief {
		p.Replay = true
	}
	s.noteAnswer(step, seen)
	return nil
}

func (s *subscription) noteAnswer(step *scenarios.Step, seen *judge.Seen) {
	switch {
	case seen.Message.Success():
		if s.Resources = seen.Resources; seen.Request.Method == "SUBSCRIBE" && !s.Accepted(&seen.Request.Message, &seen.Message.Message) {
			s.refusal = transcript.Inconclusive(seen.Evidence, "there is no subscription to go on with: the server granted Expires 0, as RFC 6665 3.1.1 lets it")
		}
	case step.Action() == "subscribe":
		s.refusal = transcript.Inconclusive(seen.Evidence, "there is no subscription to go on with: SUBSCRIBE got %s", seen.Message.Summary())
	}
}

func (p *player) build(s *subscription, step *scenarios.Step, seen *judge.Seen) (sipua.Request, error) {
	as, err := p.Actor(seen.Actor, step.Token, step.AssertedAs)
	if err != nil {
		return sipua.Request{}, err
	}
	d, to, auid := seen.Document, lab.Addressee(step.To, seen.Actor), ""
	if d != nil {
		auid = d.Usage.AUID
	}
	if s.URI = cmp.Or(s.URI, step.URI); s.URI == "" {
		s.URI, seen.Defaulted = p.RequestURI(to, auid)
	}
	list := s.Resources
	switch {
	case step.Resources != nil:
		list = nil
		for _, name := range step.Resources {
			list = append(list, xcapnode.Escape(seen.Resource(name)))
		}
	case step.Action() == "subscribe" && d != nil && p.NeedsList(to):
		list = []string{d.Path}
	}
	// A refresh without a list keeps the one before.
	special := "for " + strings.Join(list, " and ")
	if seen.Resources = list; len(list) == 0 {
		seen.Resources, special = s.Resources, ""
	}
	request, verb := as.Request(step.Method, s.URI), step.Method
	if step.Action() != "sip" {
		verb = map[string]string{"subscribe": "SUBSCRIBE", "resubscribe": "re-SUBSCRIBE", "unsubscribe": "SUBSCRIBE with Expires 0"}[step.Action()]
		request = as.Subscribe(mcs.Subscription{
			URI: s.URI, Resources: list, Initial: step.Action() == "subscribe",
			CallingUser: p.Cast.Identity(step.CallingUser).ID, CallingGroup: step.CallingGroup,
		})
	}
	if step.Protection != "" && (step.Body != nil || step.BodyBase64 != nil || step.Raw+step.RawBase64 != "") {
		return request, errors.New("a body or request that is spelt out is sent as it is, so it cannot have protection")
	}
	if request.Parts, err = p.Protect(s.Subscription, p.Target.Protection, seen.Actor, step.Protection, request.Parts); err != nil {
		return request, err
	}
	seen.Sent = play.Describe(step, strings.TrimSpace(verb+" "+s.URI), seen.Actor, special)
	override, err := play.Override(step)
	return s.Within(request).Then(func(m *sipmsg.Message) {
		if step.Action() == "unsubscribe" || step.Lifetime > 0 {
			m.Set("Expires", sipua.Expires(step.Lifetime))
		}
		override(m)
		s.standInForCore(m)
		m.Respell(step.Spelling)
	}), err
}

// standInForCore asserts what the core would have, in a dialog that bypasses it.
func (s *subscription) standInForCore(m *sipmsg.Message) {
	if s.coreless {
		sipcore.AssertPreferred(m)
	}
}
