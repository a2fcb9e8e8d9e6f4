package deadline

import (
	"sync"
	"time"
)

// grace is short beside any time-out, and long beside the answer of a server that keeps up.
const grace = 10 * time.Millisecond

// Wait is something that needs a timer only if it lasts.
type Wait interface {
	// Arm sets the timer, unless the wait is over.
	Arm()
}

// Later arms waits within 10 ms, by when most are over. The zero value is ready, and safe for concurrent use.
type Later struct {
	mu    sync.Mutex
	waits []Wait
	// expected is the length of the list before.
	expected int
}

// Add has a wait armed, on another goroutine.
func (l *Later) Add(w Wait) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.waits == nil {
		l.waits = make([]Wait, 0, l.expected)
		time.AfterFunc(grace, l.arm)
	}
	l.waits = append(l.waits, w)
}

func (l *Later) arm() {
	l.mu.Lock()
	waits := l.waits
	l.waits, l.expected = nil, len(waits)
	l.mu.Unlock()
	for _, w := range waits {
		w.Arm()
	}
}
