// Package load drives many flows against a CMS, and measures them.
package load

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"sync/atomic"
	"time"

	"github.com/mcxspec/mcxspec/internal/files/nearest"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
)

// The workloads.
const (
	Subscribe = "subscribe"
	Fetch     = "fetch"
	Fanout    = "fanout"
)

// The defaults and bounds of the settings.
const (
	defaultFlows       = 1000
	defaultChanges     = 3
	defaultSubscribers = 50
	maxSubscribers     = 1_000_000
	maxRate            = 1_000_000
	minRate            = 0.001
)

// Settings say what a load does. Count and Duration both end it, whichever comes first.
type Settings struct {
	Workload          string
	Rate              float64
	Count             int
	Duration          time.Duration
	Subscribers       int
	KeepSubscriptions bool
}

// Progress is the state of a load so far.
type Progress struct {
	// Phase is "set-up", "load" or "clean-up".
	Phase string
	// Elapsed counts from the start of the phase "load".
	Elapsed                      time.Duration
	Started, Completed, Failures int64
	// Latest is the stretch since the call before.
	Latest reports.Interval
}

// Complete checks the settings and fills in the defaults.
func (s Settings) Complete() (Settings, error) {
	switch s.Workload = cmp.Or(s.Workload, Subscribe); {
	case s.Workload != Subscribe && s.Workload != Fetch && s.Workload != Fanout:
		return s, fmt.Errorf("unknown workload %q%s", s.Workload, nearest.Hint(s.Workload, []string{Subscribe, Fetch, Fanout}))
	case math.IsNaN(s.Rate) || s.Rate != 0 && s.Rate < minRate || s.Rate > maxRate:
		return s, fmt.Errorf("the rate must be from %v to %d a second", minRate, maxRate)
	case s.Count < 0 || s.Duration < 0:
		return s, fmt.Errorf("the count and the duration cannot be negative")
	case s.Subscribers < 0 || s.Subscribers > maxSubscribers:
		return s, fmt.Errorf("the subscribers must be from 1 to %d", maxSubscribers)
	}
	s.Subscribers = cmp.Or(s.Subscribers, defaultSubscribers)
	if s.Count == 0 && s.Duration == 0 {
		if s.Count = defaultFlows; s.Workload == Fanout {
			s.Count = defaultChanges
		}
	}
	return s, nil
}

// Share returns one of count parts of complete settings, from 0. Each part of a fan-out makes all the changes, to a document of its own.
func (s Settings) Share(index, count int) (Settings, error) {
	share := func(whole int) int { return whole/count + min(max(whole%count-index, 0), 1) }
	if s.Subscribers < count {
		return s, fmt.Errorf("%d subscribers are too few for %d shards", s.Subscribers, count)
	}
	if s.Workload != Fanout {
		if s.Count > 0 && s.Count < count {
			return s, fmt.Errorf("a count of %d is too low for %d shards", s.Count, count)
		}
		s.Count = share(s.Count)
	}
	s.Subscribers, s.Rate = share(s.Subscribers), s.Rate/float64(count)
	return s, nil
}

// session is what the parts of one load share.
type session struct {
	Settings
	crowd   *crowd
	members []*member
	meter   *meter
	// gone is set once the server has stopped answering altogether.
	gone atomic.Bool
	// awaited is set once a NOTIFY has come without the state. The next one may wait for our answer.
	awaited atomic.Bool
	// proven is the latest document that a fetch has found sound.
	proven atomic.Pointer[cached]
}

// member deals the flows out among the members.
func (s *session) member(number int) *member { return s.members[number%len(s.members)] }

// Run carries out a load and cleans up, even if ctx ends. What keeps it from going ahead is among the lab's problems.
func Run(ctx context.Context, l *lab.Lab, cast Cast, settings Settings, onProgress func(Progress)) *reports.Load {
	crowd := &crowd{Lab: l, Cast: cast, server: l.Server(cast.Server.Kind)}
	s := &session{Settings: settings, crowd: crowd}
	play, latencies := s.subscribe, subscribeLatencies()
	switch s.Workload {
	case Fetch:
		play, latencies = s.fetch, fetchLatencies()
	case Fanout:
		play, latencies = s.fanout, fanoutLatencies()
	}
	s.meter = newMeter(latencies, crowd, onProgress)
	defer crowd.disperse(ctx)
	if s.members = crowd.gather(ctx, s.Subscribers); len(s.members) > 0 {
		play(ctx)
	}
	return s.meter.close()
}

// measure runs the flows that the settings ask for, as the measured part of the load.
func (s *session) measure(ctx context.Context, limit int, start starter) {
	p := pace{rate: s.Rate, count: s.Count, duration: s.Duration, inFlight: limit}
	if s.Workload == Subscribe {
		p.rest = s.rest
	}
	if s.Rate == 0 {
		p.inFlight = s.Subscribers
	}
	s.meter.begin()
	s.meter.limited(s.drive(ctx, p, s.meter, start))
	s.meter.finish()
}
