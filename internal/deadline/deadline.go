// Package deadline lets the many waits of a load share their timers.
package deadline

import (
	"context"
	"sync"
	"time"
)

// Shared hands out contexts that time out. Waits that begin close together get the same one,
// so each lasts its time and at most a hundredth more. It is safe for concurrent use.
type Shared struct {
	parent context.Context
	length time.Duration

	mu      sync.Mutex
	current context.Context
	stale   time.Time
}

// Share makes the deadlines for waits of one length. Their timers stop when parent ends.
func Share(parent context.Context, length time.Duration) *Shared {
	return &Shared{parent: parent, length: length}
}

// From returns the context of a wait that begins now.
func (s *Shared) From(now time.Time) context.Context {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !now.Before(s.stale) {
		s.stale = now.Add(s.length / 100)
		var cancel context.CancelFunc
		s.current, cancel = context.WithDeadline(s.parent, s.stale.Add(s.length))
		_ = cancel // others share it, so it runs out
	}
	return s.current
}
