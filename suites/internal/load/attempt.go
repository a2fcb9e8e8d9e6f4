package load

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/internal/deadline"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipua"
)

// maxEarly bounds the NOTIFYs that are kept until the 200 comes.
const maxEarly = 64

// attempt is one subscribe flow. Its steps run in the agent's read loop, since a goroutine for each flow costs more than its messages.
type attempt struct {
	s      *session
	f      flow
	dialog *sipua.Dialog
	// ctx is that of the flows.
	ctx         context.Context
	unsubscribe *sipua.Request
	// later arms the wait for the NOTIFY.
	later *deadline.Later

	mu sync.Mutex
	// stopWaiting ends that wait, and is nil until it is armed.
	stopWaiting           func()
	acceptedAt            time.Time
	id                    dialogID
	early                 []*sipmsg.Message
	accepted, heard, over bool
}

// start plays until both the 200 and the NOTIFY with the document's state have come, in either order.
func (a *attempt) start(sending context.Context, request sipua.Request) {
	a.dialog.OnNotify(a.onNotify)
	a.dialog.StartTimed(sending, request, a.onResponse)
}

func (a *attempt) onResponse(response *sipmsg.Message, at time.Time, err error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if err != nil {
		a.end(at, a.s.unanswered(a.ctx, "SUBSCRIBE", err))
		return
	}
	if a.f.answered(); response.Status/100 != 2 {
		a.end(at, fmt.Sprintf("SUBSCRIBE got %d", response.Status))
		return
	}
	a.s.meter.record(responseLatency, at.Sub(a.f.due))
	a.accepted, a.id = true, dialogID{a.dialog.CallID(), a.dialog.LocalTag(), response.ToTag()}
	for _, notify := range a.early {
		if a.check(notify, at); a.over {
			return
		}
	}
	a.acceptedAt = at
	a.later.Add(a)
}

// Arm bounds the wait for a NOTIFY that has not come promptly.
func (a *attempt) Arm() {
	a.mu.Lock()
	defer a.mu.Unlock()
	if !a.over {
		waiting, cancel := context.WithDeadline(a.ctx, a.acceptedAt.Add(a.s.crowd.Target.Timeouts.Notify))
		unwatch := context.AfterFunc(waiting, a.onSilence)
		a.stopWaiting = func() {
			unwatch()
			cancel()
		}
	}
}

func (a *attempt) onNotify(n sipua.Notify) {
	a.mu.Lock()
	defer a.mu.Unlock()
	switch {
	case a.over:
	case a.accepted:
		a.check(n.Message, n.Time)
	case len(a.early) < maxEarly:
		a.early = append(a.early, n.Message)
	}
}

func (a *attempt) onSilence() {
	a.mu.Lock()
	defer a.mu.Unlock()
	switch {
	case a.over:
	case a.ctx.Err() != nil:
		a.end(time.Time{}, cutShort)
	case a.heard:
		a.end(time.Time{}, "no NOTIFY names a document with an ETag")
	default:
		a.end(time.Time{}, "no NOTIFY")
	}
}

func (a *attempt) check(notify *sipmsg.Message, at time.Time) {
	a.heard = true
	switch n, cause := readNotify(notify, a.id); {
	case cause != "":
		a.end(at, cause)
	case n.terminated:
		a.end(at, "the server ended the subscription")
	case n.etag != "":
		a.end(at, "")
	default:
		a.s.awaited.Store(true)
	}
}

func (a *attempt) end(at time.Time, cause string) {
	if a.over = true; a.stopWaiting != nil {
		a.stopWaiting()
	}
	if a.s.KeepSubscriptions || !a.dialog.Active() {
		a.dialog.Close()
		a.f.end(at, cause)
		return
	}
	a.dialog.OnNotify(nil)
	a.f.spawn(func() (time.Time, string) {
		defer a.dialog.Close()
		if failure := a.s.unsubscribe(a.ctx, a.dialog, *a.unsubscribe); cause == "" {
			return at, failure
		}
		return at, cause
	})
}
