// Package schedule decides which task runs when, and with which cast. It knows no step and no protocol.
package schedule

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

// Claims names what a task uses, and for each thing whether it needs it alone.
type Claims = map[string]bool

// Task is a piece of work that one of several casts can do.
type Task struct {
	// Patience ranks it by how long it may wait. At 0 it never does.
	Patience int
	// Urgent puts it ahead of all others. Among such, those that never wait come first: others may wait for what they show.
	Urgent bool
	// Claims returns what it uses with a cast, and Turns what it uses with any. Turns is asked at each try.
	Claims func(cast int) Claims
	Turns  func() Claims
	// Run does the work. What it returns is called for one task at a time, once its claims are free again.
	Run func(cast int) (done func())
}

const (
	// maxBlockedTried keeps a long queue for one document from being walked whenever a task ends.
	maxBlockedTried = 256
	// maxBusy bounds the tasks that never wait. More of them at once cost memory and delay the messages of the others.
	maxBusy = 16
	// maxCastsTried bounds the search where the claims do not depend on the cast, and no cast would do.
	maxCastsTried = 32
)

func (t *Task) busy() bool { return t.Patience == 0 }

// urgency puts the tasks that wait on timers early, so that the others run in their shadow.
func (t *Task) urgency() int {
	switch {
	case t.Urgent && t.busy():
		return math.MaxInt
	case t.Urgent:
		return math.MaxInt/2 + t.Patience
	}
	return t.Patience
}

// Run does the tasks, as many at once as do not collide, and returns when all have ended.
func Run(tasks []*Task, casts, parallel int) {
	type finished struct {
		task   *Task
		claims Claims
		done   func()
	}
	pending := slices.Clone(tasks)
	slices.SortStableFunc(pending, func(a, b *Task) int { return cmp.Compare(b.urgency(), a.urgency()) })
	ends, leases, busy := make(chan finished), &leases{casts: casts, readers: map[string]int{}, writer: map[string]bool{}}, 0
	for running := 0; len(pending)+running > 0; running-- {
		blocked := 0
		pending = startAll(pending, func(t *Task) (started, full bool) {
			if t.busy() && busy >= maxBusy {
				return false, !t.Urgent
			}
			cast, claims, ok := leases.acquire(t)
			if !ok {
				blocked++
			} else {
				if running++; t.busy() {
					busy++
				}
				go func() { ends <- finished{t, claims, t.Run(cast)} }()
			}
			return ok, running >= parallel || running > 0 && blocked >= maxBlockedTried
		})
		f := <-ends
		if f.task.busy() {
			busy--
		}
		leases.release(f.claims)
		f.done()
	}
}

// startAll offers the tasks to start in order until it is full, and returns those that still wait.
func startAll(pending []*Task, start func(*Task) (started, full bool)) []*Task {
	var blocked []*Task
	for i, j := range pending {
		started, full := start(j)
		if !started {
			blocked = append(blocked, j)
		}
		if full {
			rest := pending[i+1-len(blocked):]
			copy(rest, blocked)
			return rest
		}
	}
	return blocked
}

// leases hands out casts whose claims no running task stands in the way of.
type leases struct {
	casts, next int
	readers     map[string]int
	writer      map[string]bool
}

func (l *leases) free(claims Claims) bool {
	for name, alone := range claims {
		if l.writer[name] || alone && l.readers[name] > 0 {
			return false
		}
	}
	return true
}

func (l *leases) acquire(t *Task) (cast int, claims Claims, ok bool) {
	turns := t.Turns()
	for try := 0; try < min(l.casts, maxCastsTried) && l.free(turns); try++ {
		cast, l.next = l.next, (l.next+1)%l.casts
		if claims = t.Claims(cast); l.free(claims) {
			maps.Copy(claims, turns)
			for name, alone := range claims {
				l.readers[name]++
				l.writer[name] = alone
			}
			return cast, claims, true
		}
	}
	return 0, nil, false
}

func (l *leases) release(claims Claims) {
	for name := range claims {
		l.readers[name]--
		delete(l.writer, name)
	}
}
