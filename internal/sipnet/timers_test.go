package sipnet

import (
	"errors"
	"runtime"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/wire"
)

func TestScheduleFollowsTimersEAndF(t *testing.T) {
	for name, c := range map[string]struct {
		schedule  schedule
		transport wire.Transport
		want      []float64
	}{
		"trying":     {schedule{}, wire.UDP, []float64{0.5, 1.5, 3.5, 7.5, 11.5, 15.5, 19.5, 23.5, 27.5, 31.5, 32}},
		"proceeding": {schedule{proceeding: true}, wire.UDP, []float64{0.5, 4.5, 8.5, 12.5, 16.5, 20.5, 24.5, 28.5, 32}},
		"reliable":   {schedule{}, wire.TCP, []float64{32}},
	} {
		var fired []float64
		for len(fired) < 20 && c.schedule.next(c.transport) > 0 {
			fired = append(fired, c.schedule.age.Seconds())
		}
		if !slices.Equal(fired, c.want) {
			t.Errorf("%s: the timer fires at %v", name, fired)
		}
	}
}

func TestTimerFEndsARequest(t *testing.T) {
	r := newRig(t, Config{})
	_, to := udpPeer(t)
	result := r.ask(t.Context(), request(""), to)
	r.mu.Lock()
	tx := r.pendingLocked(nil)[0]
	tx.schedule.age = timerF
	r.mu.Unlock()
	if err := next(t, result).err; !errors.Is(err, ErrTimeout) {
		t.Errorf("the error is %v", err)
	}
}

// Without a tap and on one processor, datagrams are queued and buffers are used again.
func TestQueuedRequestsKeepTheirOrderAndAreRepeated(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	r := rig{Endpoint: must(Listen(Config{}))}
	defer r.Close()
	peer, to := udpPeer(t)
	ask := func(n int) <-chan outcome {
		m := request("")
		m.Body = []byte(strconv.Itoa(n))
		return r.ask(t.Context(), m, to)
	}
	const count = 40
	unanswered := ask(-1)
	first := readUDP(peer)
	var results []<-chan outcome
	for n := range count {
		results = append(results, ask(n))
	}
	var repeat *sipmsg.Message
	for n := 0; n < count || repeat == nil; {
		switch m := readUDP(peer); {
		case m.CallID() == first.CallID():
			repeat = m
		case string(m.Body) == strconv.Itoa(n):
			res := sipmsg.NewResponse(m, 200, "OK")
			res.Body = m.Body
			must(peer.WriteToUDPAddrPort(res.Bytes(), r.LocalAddr()))
			r.Rest(time.Now().Add(time.Microsecond))
			n++
		case must(strconv.Atoi(string(m.Body))) > n:
			t.Fatalf("request %s came before %d", m.Body, n)
		}
	}
	for n, result := range results {
		if o := next(t, result); o.err != nil || string(o.res.Body) != strconv.Itoa(n) {
			t.Fatalf("request %d got %v, %v", n, o.res, o.err)
		}
	}
	if !slices.Equal(repeat.Bytes(), first.Bytes()) {
		t.Errorf("the repeat is %q", repeat.Bytes())
	}
	must(peer.WriteToUDPAddrPort(okTo(repeat), r.LocalAddr()))
	wantStatus(t, unanswered, 200)
}
