package load

import (
	"strings"
	"testing"
	"time"
)

func TestARoundCountsEachNotifyOnce(t *testing.T) {
	t.Parallel()
	type counts struct{ completed, lost, doubled, wrong int64 }
	// "|" is where the change to "new" is read back, and "." where the round times out.
	for script, want := range map[string]counts{
		"| new .":       {completed: 1},
		"new | .":       {completed: 1},
		"| .":           {lost: 1},
		"| . new":       {lost: 1},
		"new | new .":   {completed: 1, doubled: 1},
		"| new . new":   {completed: 1, doubled: 1},
		"old | new .":   {completed: 1, doubled: 1},
		"| old .":       {wrong: 1},
		"other | .":     {wrong: 1},
		"| other new .": {completed: 1, wrong: 1},
		"| new old .":   {completed: 1, wrong: 1},
	} {
		m := newMeter(fanoutLatencies(), nil, nil)
		watchers := []*watcher{{held: true, tally: tally{etag: "old"}}}
		r := &round{meter: m, done: make(chan struct{})}
		r.open(watchers)
		for event := range strings.FieldsSeq(script) {
			switch event {
			case "|":
				r.expect("new")
			case ".":
				r.close(watchers, false)
			default:
				r.take(arrival{to: watchers[0], at: time.Now(), etag: event})
			}
		}
		result := m.close()
		if got := (counts{result.Completed, result.Lost, result.Doubled, result.WrongETag}); got != want {
			t.Errorf("%s: got %+v, want %+v", script, got, want)
		}
	}
}
