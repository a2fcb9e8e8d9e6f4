package lab

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/internal/mikey/csk"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/simulators/cmc"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// Subscription returns the subscriber's side of a call. It follows content indirection, but only below the target's XCAP root.
func (v *Visit) Subscription(call *Call) *cmc.Subscription {
	return &cmc.Subscription{Dialog: call.Dialog, Fetch: func(ctx context.Context, url string) ([]byte, error) {
		uri, under := xcapnode.UnderRoot(v.Server.XCAPRoot(), url)
		if !under {
			return nil, fmt.Errorf("its content is at %q, outside the XCAP root, and is not fetched", url)
		}
		x, err := v.Get(ctx, call.Actor, "", xcapnode.Escape(uri), "")
		if err != nil {
			return nil, err
		}
		if !x.Response.Success() {
			return nil, fmt.Errorf("GET of its indirect content got %s", x.Response.Summary())
		}
		return x.Response.Body, nil
	}}
}

// Protect protects an actor's request in a subscription: with a protection under a new CSK, and else under the one from before, if any.
func (v *Visit) Protect(s *cmc.Subscription, keys *target.ProtectionKeys, actor, protection string, parts []sipmsg.Part) (_ []sipmsg.Part, err error) {
	if protection == "" {
		return s.Key.Protect(parts)
	}
	if parts, s.Key, err = v.NewKey(keys, actor, protection, parts); err == nil {
		v.keys.Store(s.Dialog.CallID(), s.Key)
	}
	return parts, err
}

// Open returns the parts of a server's message in clear, under the CSK of a dialog if it has one.
func (l *Lab) Open(callID string, m *sipmsg.Message) ([]sipmsg.Part, error) {
	stored, _ := l.keys.Load(callID)
	key, _ := stored.(*csk.Key)
	parts, _, err := key.Open(m)
	return parts, err
}

// Unsubscribe ends a subscription that the server may still hold, and hangs up. edit has the last word on the request.
func (v *Visit) Unsubscribe(ctx context.Context, call *Call, s *cmc.Subscription, edit func(*sipmsg.Message)) {
	defer v.HangUp(call)
	call.AnswerWith(http.StatusOK)
	as, err := v.Actor(call.Actor, "", "")
	if err != nil || !call.Active() || v.Server.sip.down() != "" {
		return
	}
	// A subscription that outlives this gets 481 for its next NOTIFY, so the wait can be short.
	waiting, cancel := context.WithTimeout(context.WithoutCancel(ctx), v.Target.Timeouts.Parting())
	defer cancel()
	if _, response, err := call.Send(waiting, s.Unsubscribe(as).Then(edit)); err == nil && response.Status/100 == 2 && v.NeverNotifies() == "" && !v.Server.lastNotify.hopeless() {
		s.AwaitEnd(waiting)
		v.Server.lastNotify.note(waiting.Err() == nil)
	}
}

// ChangeWait is how long the NOTIFY of a change is waited for. A server that has never sent one gets only what outlasts its throttle.
func (v *Visit) ChangeWait() time.Duration {
	if v.Server.changeNotify.hopeless() {
		return min(v.Target.Timeouts.Notify, v.Target.Timeouts.Quiet)
	}
	return v.Target.Timeouts.Notify
}

// NotifiedOfChange notes whether a wait for the NOTIFY of a change has brought any.
func (v *Visit) NotifiedOfChange(came bool) { v.Server.changeNotify.note(came) }

// NeverNotifies says why the first NOTIFY of a subscription is no longer waited for, or "".
func (v *Visit) NeverNotifies() string { return v.Server.stalls.cause(kindNotify) }

// Notified notes whether the first NOTIFY of a subscription came.
func (v *Visit) Notified(came bool) {
	if v.notified = v.notified || came; came {
		v.Server.stalls.clear(kindNotify)
	} else {
		v.stalled(fmt.Sprintf("none came within %s of an accepted SUBSCRIBE", v.Target.Timeouts.Notify), kindNotify)
	}
}

// Repeat sends the request of an exchange once more, and returns the answer, or nil if none comes.
func (v *Visit) Repeat(ctx context.Context, call *Call, x *transcript.Exchange) (*transcript.Message, error) {
	waiting, cancel := context.WithTimeout(ctx, v.Target.Timeouts.SIP)
	defer cancel()
	response, err := call.SendRaw(waiting, x.Request.Bytes())
	switch {
	case err == nil:
		x.Evidence = slices.Compact(append(x.Evidence, v.Transcript.Find(response)...))
		return &transcript.Message{Message: *response}, nil
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case errors.Is(err, context.DeadlineExceeded), errors.Is(err, sipnet.ErrTimeout):
		return nil, nil
	}
	return nil, transcript.Inconclusive(x.Evidence, "the second copy could not be sent: %v", err)
}
