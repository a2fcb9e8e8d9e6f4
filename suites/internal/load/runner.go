package load

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"
)

// The causes that the runner itself knows.
const (
	// cutShort ends a flow that an interruption left without an outcome. It counts as never started.
	cutShort   = "cut short"
	notStarted = "not started: the load fell behind its rate"
)

// lateness is how far behind its time a start must be to count against the harness.
const lateness = 20 * time.Millisecond

// beat is the step of the schedule. Flows that are due within one start together, since each waking costs about as much as a flow.
const beat = 2 * time.Millisecond

// overtime is how long after the duration a flow that was due within it may still start.
const overtime = 2 * time.Second

// pace says when flows start. Without a rate, each starts as soon as there is room among those in flight.
type pace struct {
	rate     float64
	count    int
	duration time.Duration
	inFlight int
	// rest, if set, is a cheaper way to wait for the next beat. It may decline.
	rest func(until time.Time) bool
}

// starter begins a flow and does not block. It sees to it that flow.end is called once, on any goroutine, within
// the target's time-outs. ctx is the same for all flows, and ends only when they must give up at once.
type starter func(ctx context.Context, f flow)

// ledger counts flows.
type ledger interface {
	started()
	ended(latency time.Duration, cause string)
}

// flow is one unit of work. It is a small value, to be copied.
type flow struct {
	number int
	// due is when it was meant to start. Latency counts from here, so that a slow server cannot hide it.
	due time.Time
	r   *runner
}

// answered notes a sign of life from the server.
func (f flow) answered() { f.r.answers.Add(1) }

// end counts the flow and makes room for another. With no cause it succeeded, and at is when its answer was complete. It does not block.
func (f flow) end(at time.Time, cause string) {
	f.r.ledger.ended(at.Sub(f.due), cause)
	<-f.r.slots
	f.r.flying.Done()
}

// spawn runs a flow that is written as blocking code. The runner waits for its goroutine.
func (f flow) spawn(play func() (at time.Time, cause string)) {
	f.r.flying.Go(func() { f.end(play()) })
}

// runner starts flows at a pace.
type runner struct {
	pace
	ledger  ledger
	slots   chan struct{}
	flying  sync.WaitGroup
	answers atomic.Int64
	// late counts the starts that the harness delayed, and held those that waited for room.
	launched, late, held int
}

// drive runs flows until the pace is spent, ctx ends or the server is gone, and waits for them.
// It returns the ways in which the harness was the limit.
func (s *session) drive(ctx context.Context, p pace, l ledger, start starter) []string {
	r := &runner{pace: p, ledger: l, slots: make(chan struct{}, p.inFlight)}
	starting, stop := context.WithCancel(ctx)
	defer stop()
	flying, giveUp := context.WithCancel(context.WithoutCancel(ctx))
	var watcher sync.WaitGroup
	watcher.Go(func() {
		if s.watch(starting, r) {
			stop()
		}
		// A SUBSCRIBE that is under way must get its answer, or its subscription cannot be ended.
		sleep(flying, s.crowd.Target.Timeouts.Parting())
		giveUp()
	})
	r.launch(starting, func(f flow) { start(flying, f) })
	r.flying.Wait()
	giveUp()
	stop()
	watcher.Wait()
	return r.limits()
}

// watch returns true as soon as the server is gone, and false when starting ends.
func (s *session) watch(starting context.Context, r *runner) bool {
	const step = 100 * time.Millisecond
	timeouts := s.crowd.Target.Timeouts
	var heard int64
	var silence time.Duration
	for sleep(starting, step) {
		patience := timeouts.Connect
		if heard > 0 {
			// A server that has answered may stall for long, and that is to be measured.
			if patience = timeouts.SIP; s.Workload == Fetch {
				patience = timeouts.HTTP
			}
		}
		if now := r.answers.Load(); now != heard {
			heard, silence = now, 0
		} else if len(r.slots) > 0 || s.meter.failing() {
			silence += step
		}
		if silence >= patience {
			if silence = 0; s.crowd.gone(starting) {
				s.gone.Store(true)
				return true
			}
		}
	}
	return false
}

func (r *runner) launch(ctx context.Context, start func(flow)) {
	began := time.Now()
	open := ctx
	if r.duration > 0 {
		var cancel context.CancelFunc
		open, cancel = context.WithTimeout(ctx, r.duration+overtime)
		defer cancel()
	}
	// unblocked is when the runner last stopped waiting for room. The flows that were due before are not late by its fault.
	var unblocked time.Time
	for n := 0; (r.count == 0 || n < r.count) && ctx.Err() == nil; n++ {
		due, within := r.due(began, n)
		if !within || r.rate > 0 && !r.await(ctx, due) {
			return
		}
		entered, waited := r.enter(open)
		if _, within = r.due(began, n); !within || ctx.Err() != nil {
			if entered {
				<-r.slots
			}
			return
		}
		if waited {
			unblocked = time.Now()
		}
		switch now := time.Now(); {
		case r.rate == 0:
			due = now
		case due.Before(unblocked):
			r.held++
		case now.Sub(due) > lateness:
			r.late++
		}
		r.launched++
		r.ledger.started()
		if !entered {
			r.ledger.ended(0, notStarted)
			continue
		}
		r.flying.Add(1)
		start(flow{number: n, due: due, r: r})
	}
}

// await reports whether a time came before ctx ended.
func (r *runner) await(ctx context.Context, due time.Time) bool {
	left := time.Until(due)
	if left > 0 && left <= beat && r.rest != nil && r.rest(due) {
		left = 0
	}
	return sleep(ctx, left)
}

// enter takes a place among the flows in flight, unless open ends first.
func (r *runner) enter(open context.Context) (entered, waited bool) {
	if open.Err() != nil {
		return false, false
	}
	select {
	case r.slots <- struct{}{}:
		return true, false
	default:
	}
	select {
	case r.slots <- struct{}{}:
		return true, true
	case <-open.Done():
		return false, true
	}
}

// due returns when a flow is to start, and whether that is within the duration.
func (p pace) due(began time.Time, n int) (time.Time, bool) {
	var offset time.Duration
	if p.rate > 0 {
		offset = time.Duration(float64(n) / p.rate * float64(time.Second)).Truncate(beat)
	} else if p.duration > 0 {
		offset = time.Since(began)
	}
	return began.Add(offset), p.duration == 0 || offset < p.duration
}

func (r *runner) limits() (limits []string) {
	if r.late*100 > r.launched {
		limits = append(limits, fmt.Sprintf("%d of %d flows started more than %s late", r.late, r.launched, lateness))
	}
	if r.held > 0 {
		limits = append(limits, fmt.Sprintf("%d flows were held back, since at most %d may be in flight", r.held, r.inFlight))
	}
	return limits
}

// sleep reports whether the time passed before ctx ended.
func sleep(ctx context.Context, d time.Duration) bool {
	if d <= 0 {
		return ctx.Err() == nil
	}
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-timer.C:
		return true
	case <-ctx.Done():
		return false
	}
}
