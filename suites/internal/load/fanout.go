package load

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"
)

func fanoutLatencies() []string { return []string{"change to NOTIFY"} }

// audience is the subscriptions of a fan-out.
type audience struct {
	*session
	// mu guards the rest, and every watcher.
	mu       sync.Mutex
	watchers []*watcher
	// round is the latest change. It is nil before the first and after the last.
	round *round
}

// fanout holds subscriptions to one document, changes it, and times each NOTIFY from the change.
func (s *session) fanout(ctx context.Context) {
	etag, err := s.crowd.etag(ctx)
	if err != nil {
		s.abandon(ctx, err)
		return
	}
	a := &audience{session: s}
	defer a.dismiss(ctx)
	a.assemble(ctx)
	if !a.rest(ctx) {
		return
	}
	s.meter.begin()
	defer s.meter.finish()
	began := time.Now()
	for changes := 1; ; changes++ {
		if etag, err = a.change(ctx, etag); err != nil {
			s.abandon(ctx, err)
			return
		}
		last := changes == s.Count || s.Duration > 0 && time.Since(began)+s.crowd.Target.Timeouts.Quiet >= s.Duration
		if last {
			// A NOTIFY that is sent twice may be throttled too.
			sleep(ctx, s.crowd.Target.Timeouts.Quiet)
		}
		if last || !a.rest(ctx) {
			return
		}
	}
}

// abandon notes why a load ends early, unless that is an interruption.
func (s *session) abandon(ctx context.Context, err error) {
	if ctx.Err() == nil {
		s.crowd.Problem(err.Error())
	}
}

// rest outlasts the throttle (RFC 5875 4.10), so that the next change does not measure it. It reports whether to go on.
func (a *audience) rest(ctx context.Context) bool {
	a.refresh(ctx)
	if ctx.Err() != nil || a.gone.Load() {
		return false
	}
	if len(a.pick((*watcher).live)) == 0 {
		a.crowd.Problem("no subscription is held, so no change can be measured")
		return false
	}
	return sleep(ctx, a.crowd.Target.Timeouts.Quiet)
}

func (a *audience) pick(wanted func(*watcher) bool) []*watcher {
	a.mu.Lock()
	defer a.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(a.watchers), func(w *watcher) bool { return !wanted(w) })
}

// change makes one change and waits for its NOTIFYs. It returns the new ETag.
func (a *audience) change(ctx context.Context, before string) (etag string, err error) {
	r := &round{meter: a.meter, stepwise: a.crowd.Document.Usage.Change != nil, done: make(chan struct{})}
	var cpu time.Duration
	err = a.crowd.change(ctx, func() {
		a.mu.Lock()
		defer a.mu.Unlock()
		a.round, cpu = r, cpuTime()
		r.open(a.watchers)
	})
	if err == nil {
		etag, err = a.crowd.etag(ctx)
	}
	if err == nil && etag == before {
		err = fmt.Errorf("the document has the ETag %.100q before and after a change, so its NOTIFYs cannot be told apart", etag)
	}
	if err == nil {
		a.mu.Lock()
		r.expect(etag)
		a.mu.Unlock()
		select {
		case <-r.done:
		case <-ctx.Done():
		case <-time.After(a.crowd.Target.Timeouts.Notify):
		}
		a.meter.burst(time.Since(r.began), cpuTime()-cpu)
	}
	a.mu.Lock()
	silent := r.close(a.watchers, err != nil || ctx.Err() != nil)
	a.mu.Unlock()
	if silent && a.crowd.gone(ctx) {
		a.gone.Store(true)
	}
	return etag, err
}
