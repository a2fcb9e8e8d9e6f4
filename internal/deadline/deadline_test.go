package deadline

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestASharedDeadlineIsNeverEarlyAndAtMostAHundredthLate(t *testing.T) {
	s, began := Share(t.Context(), 100*time.Second), time.Now()
	for step := range 10 {
		now := began.Add(time.Duration(step) * 300 * time.Millisecond)
		if end, _ := s.From(now).Deadline(); end.Sub(now) < 100*time.Second || end.Sub(now) > 101*time.Second {
			t.Errorf("wait %d lasts %s", step, end.Sub(now))
		}
	}
}

type wait chan time.Time

func (w wait) Arm() { w <- time.Now() }

func TestLaterArmsEachWaitOnceWithinTheGrace(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var later Later
		armed := make(wait, 4)
		for range 2 {
			began := time.Now()
			later.Add(armed)
			later.Add(armed)
			time.Sleep(time.Second)
			if len(armed) != 2 || (<-armed).Sub(began) > grace || (<-armed).Sub(began) > grace {
				t.Fatal("the waits were not armed once each, in time")
			}
		}
	})
}
