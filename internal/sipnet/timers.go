package sipnet

import (
	"context"
	"fmt"
	"time"

	"github.com/mcxspec/mcxspec/internal/wire"
)

// The timers of a non-INVITE client transaction (RFC 3261 17.1.2.2).
const (
	t1     = 500 * time.Millisecond
	t2     = 4 * time.Second
	timerF = 64 * t1
)

// schedule plays Timers E and F on one timer.
type schedule struct {
	// age is that of the transaction when the timer next fires, and interval is Timer E.
	age, interval time.Duration
	// proceeding is set by a provisional response.
	proceeding bool
}

// next returns how long to wait, or 0 once Timer F has fired.
func (s *schedule) next(transport wire.Transport) time.Duration {
	switch {
	case transport != wire.UDP:
		s.interval = timerF
	case s.proceeding && s.age > 0:
		s.interval = t2
	default:
		s.interval = min(max(2*s.interval, t1), t2)
	}
	wait := min(s.interval, timerF-s.age)
	s.age += wait
	return wait
}

// Arm starts the timers of a transaction that has had no prompt answer.
func (tx *clientTx) Arm() {
	tx.e.mu.Lock()
	defer tx.e.mu.Unlock()
	if tx.pending {
		tx.timer = time.AfterFunc(tx.schedule.next(tx.to.Transport)-time.Since(tx.began), tx.onTimer)
		tx.unwatch = context.AfterFunc(tx.ctx, func() { tx.finish(nil, noResponse(tx.ctx.Err())) })
	}
}

func noResponse(cause error) error { return fmt.Errorf("no final response: %w", cause) }

func (tx *clientTx) onTimer() {
	e := tx.e
	e.mu.Lock()
	if !tx.pending {
		e.mu.Unlock()
		return
	}
	e.running.Add(1)
	defer e.running.Done()
	tx.repeated = true
	wait := tx.schedule.next(tx.to.Transport)
	if wait > 0 {
		tx.timer.Reset(wait)
	}
	e.mu.Unlock()
	if wait == 0 {
		tx.finish(nil, ErrTimeout)
	} else {
		_ = tx.send() // as good as a lost datagram
	}
}

func isProvisional(status int) bool { return status/100 == 1 }
