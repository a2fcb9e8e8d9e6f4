package lab

import (
	"sync"
	"time"
)

const (
	beatEvery = 100 * time.Millisecond
	// A longer gap between two beats is time in which the process did not run.
	longestGap = 500 * time.Millisecond
	// starving is how much of that one scenario may lose.
	starving = time.Second
)

// pulse notices when our own process is stopped or starved. Time-outs then expire before the answers are read.
type pulse struct {
	mu   sync.Mutex
	last time.Time
	// lost is all such time so far, and resumed when the latest gap ended.
	lost    time.Duration
	resumed time.Time
}

func (p *pulse) watch(closed <-chan struct{}) {
	ticker := time.NewTicker(beatEvery)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			p.beat()
		case <-closed:
			return
		}
	}
}

// beat is also called by whoever asks, since a time-out may wake before the ticker does.
func (p *pulse) beat() (lost time.Duration, justResumed bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	now := time.Now()
	// The monotonic clock stands still while the machine sleeps.
	if gap := max(now.Sub(p.last), now.Round(0).Sub(p.last.Round(0))); gap > longestGap {
		p.lost, p.resumed = p.lost+gap, now
	}
	p.last = now
	return p.lost, now.Sub(p.resumed) < starving
}

// groggy reports whether a time-out that has just expired may be our own doing.
func (l *Lab) groggy() bool {
	_, justResumed := l.pulse.beat()
	return justResumed
}

// Starved says that the process has not been running for a part of the visit, or "".
func (v *Visit) Starved() string {
	if lost, _ := v.pulse.beat(); lost-v.lostBefore < starving {
		return ""
	}
	return "mcxspec itself was stopped or starved of CPU while the scenario ran, so it may have missed messages"
}
