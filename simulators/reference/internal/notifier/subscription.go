package notifier

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// throttle is the least time before a NOTIFY of changes (RFC 5875 4.10).
const throttle = 5 * time.Second

// subscription is guarded by the notifier's lock, which every function in this file but changed expects.
type subscription struct {
	dialog
	procedure Procedure
	grant     Grant
	knowledge
	// feeds are by sel.
	feeds map[string]*feed

	deadline time.Time
	expiry   *time.Timer

	// due holds the NOTIFYs that the throttle does not delay.
	due      []report
	inFlight bool
	// unanswered holds NOTIFYs back until the response to a SUBSCRIBE has left, however quick a Source is.
	unanswered bool
	// stale says that a document has been written since the last report.
	stale      bool
	quietUntil time.Time
	wake       *time.Timer
}

// report is the content of a NOTIFY.
type report struct {
	cause Cause
	diff  *xcapdiff.Diff
	last  bool
	// reason is that of a last NOTIFY, with any parameters after it. The default is timeout.
	reason string
}

// activate starts or restarts the lifetime, and queues the full state. A lifetime of zero ends the subscription.
func (n *Notifier) activate(s *subscription, lifetime time.Duration, cause Cause) {
	s.knowledge = knowledge{mode: modeOf(s.latest)}
	if lifetime > 0 {
		n.tune(s, s.grant.Allowed)
	}
	s.due = append(s.due, report{cause: cause, diff: n.news(s), last: lifetime == 0})
	if lifetime == 0 {
		n.remove(s)
		return
	}
	n.byDialog[s.id] = s
	for _, resource := range s.grant.Allowed {
		if n.byDocument[resource.Document] == nil {
			n.byDocument[resource.Document] = map[*subscription]struct{}{}
		}
		n.byDocument[resource.Document][s] = struct{}{}
	}
	n.limit(s, lifetime)
}

func (n *Notifier) limit(s *subscription, lifetime time.Duration) {
	s.deadline = time.Now().Add(lifetime)
	stop(s.expiry)
	s.expiry = time.AfterFunc(lifetime, n.locked(func() { n.expire(s) }))
}

func (n *Notifier) expire(s *subscription) {
	if n.byDialog[s.id] != s || time.Now().Before(s.deadline) {
		return // It ended or was refreshed while the timer waited for the lock.
	}
	n.remove(s)
	s.due = append(s.due, report{cause: Expired, last: true})
	n.pump(s)
}

// remove ends a subscription. What is due is still sent.
func (n *Notifier) remove(s *subscription) {
	delete(n.byDialog, s.id)
	n.unindex(s)
	n.tune(s, nil)
	stop(s.expiry)
	stop(s.wake)
	s.stale = false
}

func (n *Notifier) unindex(s *subscription) {
	for _, resource := range s.grant.Allowed {
		delete(n.byDocument[resource.Document], s)
		if len(n.byDocument[resource.Document]) == 0 {
			delete(n.byDocument, resource.Document)
		}
	}
}

func (n *Notifier) changed(doc xcap.Selector) {
	n.mu.Lock()
	defer n.mu.Unlock()
	for _, key := range append(doc.Folders(), doc) {
		for s := range n.byDocument[key] {
			if s.mode == xcapPatching {
				s.remember(doc, n.current(doc))
			}
			s.stale = true
			n.pump(s)
		}
	}
}

// pump sends the next NOTIFY, if one is owed and may go now (RFC 5875 4.7).
func (n *Notifier) pump(s *subscription) {
	switch wait := time.Until(s.quietUntil); {
	case s.unanswered || s.inFlight && n.config.Off.Enforces(OneInFlight) || n.ctx.Err() != nil:
	case len(s.due) > 0:
		next := s.due[0]
		s.due = s.due[1:]
		n.send(s, next)
	case s.stale && wait > 0 && n.config.Off.Enforces(Throttle):
		stop(s.wake)
		s.wake = time.AfterFunc(wait, n.locked(func() { n.pump(s) }))
	case s.stale:
		if diff := n.news(s); len(diff.Entries) > 0 {
			n.send(s, report{cause: Changed, diff: diff})
		}
	}
}

func (n *Notifier) send(s *subscription, r report) {
	notification := s.notify(r.cause)
	notification.Key = s.grant.Key
	if r.last {
		notification.Add("Subscription-State", "terminated;reason="+cmp.Or(r.reason, "timeout"))
	} else {
		left := max(0, math.Ceil(time.Until(s.deadline).Seconds()))
		notification.Add("Subscription-State", fmt.Sprintf("active;expires=%.0f", left))
	}
	s.inFlight = true
	n.running.Go(func() {
		if r.diff != nil {
			notification.SetState(r.diff.Bytes())
		}
		outcome := n.config.Send(n.ctx, notification)
		n.mu.Lock()
		defer n.mu.Unlock()
		// Counting from the answer keeps NOTIFYs far enough apart at the subscriber too, whatever the delay on the way.
		s.inFlight, s.quietUntil = false, time.Now().Add(throttle)
		if outcome == Unreachable && n.config.Off.Enforces(RemoveUnreachable) || outcome == Refused && n.config.Off.Enforces(RemoveRefusing) {
			n.remove(s)
			s.due = nil
		}
		n.pump(s)
	})
}

func stop(timer *time.Timer) {
	if timer != nil {
		timer.Stop()
	}
}
