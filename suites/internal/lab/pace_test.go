package lab

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestRequestsAreSpacedByTheRate(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var p pace
		for i := range 3 {
			if got, want := p.turn(4), time.Duration(i)*250*time.Millisecond; got != want {
				t.Errorf("request %d waits %s, want %s", i, got, want)
			}
		}
		time.Sleep(time.Minute)
		if first, second := p.turn(4), p.turn(4); first != 0 || second == 0 {
			t.Errorf("after a pause two requests wait %s and %s; idle time must buy no burst", first, second)
		}
	})
}
