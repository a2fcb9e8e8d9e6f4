package play

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

const (
	// lull is shorter than the throttle of NOTIFYs, the commonest wait.
	lull = 4 * time.Second
	// The time between two lines doubles from the first gap to the last.
	firstGap, lastGap = 15 * time.Second, 2 * time.Minute
	waitsShown        = 3
)

// awaitedBy says what a step waits for when none of its requests is open.
func awaitedBy(step *scenarios.Step, t *target.Target) string {
	switch {
	case step.Within > 0 || step.From != "":
		return "a timer of the protocol to run out"
	case step.Listens():
		return fmt.Sprintf("a quiet period, in which nothing may come (timeouts.quiet is %s)", t.Timeouts.Quiet)
	case step.Receiving():
		return "a request to the partner"
	case step.Action() == "await":
		return fmt.Sprintf("a NOTIFY, which a server may hold back for 5s (timeouts.notify is %s)", t.Timeouts.Notify)
	case step.Kind() == scenarios.SubscriptionStep:
		return fmt.Sprintf("the NOTIFY after a SUBSCRIBE (timeouts.notify is %s)", t.Timeouts.Notify)
	}
	return "a change to show on the server"
}

// Waits says what the scenarios of a run wait for, when no result has come for a while. It is safe for concurrent use.
type Waits struct {
	mu      sync.Mutex
	running map[string]func() string
	// left counts the scenarios without a result.
	left         int
	result, said time.Time
	gap          time.Duration
}

// Watch speaks for a number of scenarios, until stop is called.
func (w *Waits) Watch(scenarios int, say func(string)) (stop func()) {
	w.running, w.left, w.result = map[string]func() string{}, scenarios, time.Now()
	ticker, stopped := time.NewTicker(lull/8), make(chan struct{})
	go func() {
		for {
			select {
			case now := <-ticker.C:
				if line := w.due(now); line != "" {
					say(line)
				}
			case <-stopped:
				return
			}
		}
	}()
	return func() { stopped <- struct{}{}; ticker.Stop() }
}

// Start notes a running scenario, with the way to ask what it waits for.
func (w *Waits) Start(id string, awaited func() string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.running[id] = awaited
}

// End notes a result.
func (w *Waits) End(id string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	delete(w.running, id)
	w.left, w.result = w.left-1, time.Now()
}

// due returns the line to say now, or "".
func (w *Waits) due(now time.Time) string {
	w.mu.Lock()
	defer w.mu.Unlock()
	if now.Sub(w.result) < lull || now.Sub(w.said) < w.gap {
		return ""
	}
	waiting := map[string][]string{}
	for id, awaited := range w.running {
		what := cmp.Or(awaited(), "its verdict")
		waiting[what] = append(waiting[what], id)
	}
	// A line would come between a prompt and its answer.
	if len(waiting[lab.ForOperator]) > 0 {
		return ""
	}
	w.said, w.gap = now, min(max(2*w.gap, firstGap), lastGap)
	return fmt.Sprintf("no result for %s: %s", now.Sub(w.result).Round(time.Second), strings.Join(w.describe(waiting), "; "))
}

func (w *Waits) describe(waiting map[string][]string) (parts []string) {
	switch {
	case len(waiting) > 0:
	case w.left > 0:
		return []string{"waiting for hooks.set_up, if there is one, and the servers' first answers"}
	default:
		return []string{"waiting for documents to be back, and for hooks.clean_up, if there is one"}
	}
	kinds := slices.Sorted(maps.Keys(waiting))
	slices.SortStableFunc(kinds, func(a, b string) int { return len(waiting[b]) - len(waiting[a]) })
	for _, what := range kinds[:min(len(kinds), waitsShown)] {
		if ids := waiting[what]; len(ids) == 1 {
			parts = append(parts, ids[0]+" waits for "+what)
		} else {
			parts = append(parts, fmt.Sprintf("%d scenarios wait for %s", len(ids), what))
		}
	}
	if queued := w.left - len(w.running); queued > 0 {
		parts = append(parts, fmt.Sprintf("%d more queued for a document, a user or a turn that these hold", queued))
	}
	return parts
}
