package load

import (
	"bytes"
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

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
	proven      *provenNotify

	mu sync.Mutex
	// stopWaiting ends the time-out of the current step.
	stopWaiting           func()
	id                    dialogID
	early                 []*sipmsg.Message
	accepted, heard, over bool
}

// start plays until both the 200 and the NOTIFY with the document's state have come, in either order.
func (a *attempt) start(request sipua.Request) {
	sending, cancel := context.WithTimeout(a.ctx, a.s.crowd.Target.Timeouts.SIP)
	a.stopWaiting = cancel
	a.dialog.OnNotify(a.onNotify)
	a.dialog.Start(sending, request, a.onResponse)
}

func (a *attempt) onResponse(response *sipmsg.Message, err error) {
	at := time.Now()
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
	a.stopWaiting()
	timer, unwatch := time.AfterFunc(a.s.crowd.Target.Timeouts.Notify, a.onSilence), context.AfterFunc(a.ctx, a.onSilence)
	a.stopWaiting = func() {
		timer.Stop()
		unwatch()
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
	switch n, cause := a.proven.read(notify, a.id); {
	case cause != "":
		a.end(at, cause)
	case n.terminated:
		a.end(at, "the server ended the subscription")
	case n.etag != "":
		a.end(at, "")
	}
}

func (a *attempt) end(at time.Time, cause string) {
	a.over = true
	a.stopWaiting()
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

// provenNotify is a member's latest NOTIFY that named its document. While that does not change, a server
// sends the same diff again and again, and to compare its bytes is as strict as to parse them.
type provenNotify struct{ latest atomic.Pointer[proof] }

type proof struct {
	notify *sipmsg.Message
	notice notice
}

// read gives what readNotify gives.
func (p *provenNotify) read(m *sipmsg.Message, id dialogID) (notice, string) {
	if known := p.latest.Load(); known != nil && sameState(known.notify, m) {
		headers := *m
		headers.Body = nil
		if n, cause := readNotify(&headers, id); cause != "" {
			return n, cause
		}
		return known.notice, ""
	}
	n, cause := readNotify(m, id)
	if cause == "" && n.etag != "" && len(m.Body) <= maxProofBytes {
		p.latest.Store(&proof{m, n})
	}
	return n, cause
}

// maxProofBytes keeps a server from having us hold a huge body for each member.
const maxProofBytes = 4 << 10

func sameState(a, b *sipmsg.Message) bool {
	return bytes.Equal(a.Body, b.Body) && a.Get("Content-Type") == b.Get("Content-Type") &&
		sipmsg.BareValue(a.Get("Subscription-State")) == sipmsg.BareValue(b.Get("Subscription-State"))
}
