package notifier

import (
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// Handle is an operator's hold on one subscription. Its methods do nothing once that has ended.
type Handle struct {
	// Subscribe began the dialog, and may not be changed.
	Subscribe  *sipmsg.Message
	Subscriber string

	n *Notifier
	s *subscription
}

// Running returns the subscriptions with a Call-ID, or for "" all.
func (n *Notifier) Running(callID string) (all []Handle) {
	n.mu.Lock()
	defer n.mu.Unlock()
	for id, s := range n.byDialog {
		if callID == "" || id.callID == callID {
			all = append(all, Handle{s.subscribe, s.grant.Subscriber, n, s})
		}
	}
	return all
}

func (h Handle) ifRunning(f func()) bool {
	h.n.mu.Lock()
	defer h.n.mu.Unlock()
	running := h.n.byDialog[h.s.id] == h.s
	if running {
		f()
	}
	return running
}

// Store holds the documents of the subscription.
func (h Handle) Store() *xcap.Store { return h.n.config.Store }

// Documents returns those that the subscription covers, whole or in part. They need not exist.
func (h Handle) Documents() (docs []xcap.Selector) {
	var resources []Resource
	h.ifRunning(func() { resources = slices.Clone(h.s.grant.Allowed) })
	for _, r := range resources {
		if r.Document.IsFolder() {
			docs = append(docs, h.Store().List(r.Document)...)
		} else if r.Source == nil {
			docs = append(docs, r.Document)
		}
	}
	return docs
}

// Shorten tells the subscriber that only so much time is left. It reports false if there is no more than that anyway (RFC 6665 4.2.2).
func (h Handle) Shorten(left time.Duration) (done bool) {
	h.ifRunning(func() {
		if done = left < time.Until(h.s.deadline); done {
			h.n.limit(h.s, left)
			h.s.due = append(h.s.due, report{cause: Changed, diff: h.n.news(h.s)})
			h.n.pump(h.s)
		}
	})
	return done
}

// End terminates the subscription with a reason, which parameters may follow (RFC 6665 4.1.3).
func (h Handle) End(reason string) bool {
	return h.ifRunning(func() {
		h.n.remove(h.s)
		h.s.due = append(h.s.due, report{cause: Expired, last: true, reason: reason})
		h.n.pump(h.s)
	})
}
