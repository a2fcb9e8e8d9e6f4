package load

import (
	"context"
	"fmt"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipua"
)

// maxDialogs bounds the subscribe flows in flight at a rate.
const maxDialogs = 10_000

// responseLatency is the index of the time to the 200.
const responseLatency = 1

func subscribeLatencies() []string { return []string{"SUBSCRIBE to NOTIFY", "SUBSCRIBE to 200"} }

// subscribe plays SUBSCRIBE, 200, NOTIFY, 200, and then ends the subscription.
func (s *session) subscribe(ctx context.Context) {
	s.measure(ctx, maxDialogs, func(ctx context.Context, f flow) {
		f.spawn(func() (time.Time, string) { return s.subscribeOnce(ctx, f) })
	})
}

func (s *session) subscribeOnce(ctx context.Context, f flow) (at time.Time, cause string) {
	member := s.member(f.number)
	requests, err := member.Requests()
	if err != nil {
		return at, noToken
	}
	dialog := member.Agent.NewDialog(member.Path)
	defer dialog.Close()
	at, cause = s.establish(ctx, f, dialog, requests.Subscribe)
	if !s.KeepSubscriptions && dialog.Active() {
		if failure := s.unsubscribe(ctx, dialog, requests.Unsubscribe); cause == "" {
			cause = failure
		}
	}
	return at, cause
}

// establish returns when both the 200 and the NOTIFY with the document's state have come, in either order.
func (s *session) establish(ctx context.Context, f flow, dialog *sipua.Dialog, request sipua.Request) (at time.Time, cause string) {
	sending, cancel := context.WithTimeout(ctx, s.crowd.Timeouts().SIP)
	defer cancel()
	_, response, err := dialog.Send(sending, request)
	if at = time.Now(); err != nil {
		return at, s.unanswered(ctx, "SUBSCRIBE", err)
	}
	if f.answered(); response.Status/100 != 2 {
		return at, fmt.Sprintf("SUBSCRIBE got %d", response.Status)
	}
	s.meter.record(responseLatency, at.Sub(f.due))
	waiting, cancel := context.WithTimeout(ctx, s.crowd.Timeouts().Notify)
	defer cancel()
	for next := 0; ; next++ {
		notify, err := dialog.AwaitNotify(waiting, next)
		switch {
		case ctx.Err() != nil:
			return at, cutShort
		case err != nil && next == 0:
			return at, "no NOTIFY"
		case err != nil:
			return at, "no NOTIFY names a document with an ETag"
		}
		switch n, cause := readNotify(notify.Message, dialogID{dialog.CallID(), dialog.LocalTag(), response.ToTag()}); {
		case cause != "":
			return at, cause
		case n.terminated:
			return at, "the server ended the subscription"
		case n.etag != "":
			return time.Now(), ""
		}
	}
}

// unsubscribe ends a subscription, even if ctx has ended.
func (s *session) unsubscribe(ctx context.Context, dialog *sipua.Dialog, request sipua.Request) (cause string) {
	patience := s.crowd.Timeouts().SIP
	if ctx.Err() != nil {
		patience = s.partingTime()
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
