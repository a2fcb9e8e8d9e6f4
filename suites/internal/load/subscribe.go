package load

import (
	"context"
	"fmt"
	"time"

	"github.com/mcxspec/mcxspec/internal/deadline"
	"github.com/mcxspec/mcxspec/internal/sipua"
)

// maxDialogs bounds the subscribe flows in flight at a rate.
const maxDialogs = 10_000

// responseLatency is the index of the time to the 200.
const responseLatency = 1

func subscribeLatencies() []string { return []string{"SUBSCRIBE to NOTIFY", "SUBSCRIBE to 200"} }

// subscribe plays SUBSCRIBE, 200, NOTIFY, 200, and then ends the subscription.
func (s *session) subscribe(ctx context.Context) {
	var answerBy *deadline.Shared
	var later deadline.Later
	s.measure(ctx, maxDialogs, func(ctx context.Context, f flow) {
		if answerBy == nil {
			answerBy = deadline.Share(ctx, s.crowd.Target.Timeouts.SIP)
		}
		member := s.member(f.number)
		requests, err := member.Requests()
		if err != nil {
			f.end(time.Time{}, noToken)
			return
		}
		a := &attempt{
			s: s, f: f, ctx: ctx, dialog: member.Agent.NewDialog(member.Path),
			unsubscribe: &requests.Unsubscribe, later: &later,
		}
		a.start(answerBy.From(time.Now()), requests.Subscribe)
	})
}

// rest waits for the next beat without waking for each datagram, if no latency depends on how soon we answer.
func (s *session) rest(until time.Time) bool {
	m := s.members[0]
	return m.Path.Proxy == nil && m.Path.Login == nil && !s.awaited.Load() && m.Agent.Rest(until)
}

// unsubscribe ends a subscription, even if ctx has ended.
func (s *session) unsubscribe(ctx context.Context, dialog *sipua.Dialog, request sipua.Request) (cause string) {
	patience := s.crowd.Target.Timeouts.SIP
	if ctx.Err() != nil {
		patience = s.crowd.Target.Timeouts.Parting()
	}
	waiting, cancel := context.WithTimeout(context.WithoutCancel(ctx), patience)
	defer cancel()
	next := len(dialog.Notifies())
	_, response, err := dialog.Send(waiting, request)
	if err != nil {
		return s.unanswered(ctx, "unsubscribe", err)
	}
	if response.Status/100 != 2 {
		return fmt.Sprintf("unsubscribe got %d", response.Status)
	}
	for ; dialog.Active(); next++ {
		if _, err := dialog.AwaitNotify(waiting, next); err != nil {
			return "no NOTIFY ends the subscription"
		}
	}
	return ""
}
