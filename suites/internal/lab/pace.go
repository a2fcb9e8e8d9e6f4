package lab

import (
	"context"
	"fmt"
	"net/http"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// pace spaces the requests to one side of a server.
type pace struct {
	mu   sync.Mutex
	next time.Time
}

// turn books a request at a rate per second, and returns how long it must wait.
func (p *pace) turn(rate int) time.Duration {
	if rate == 0 {
		return 0
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	wait := max(0, time.Until(p.next))
	p.next = time.Now().Add(wait + time.Second/time.Duration(rate))
	return wait
}

func (v *Visit) awaitTurn(ctx context.Context, p *pace) error {
	wait := p.turn(v.Target.Rate)
	if v.heldUp += wait; wait == 0 {
		return nil
	}
	defer v.Awaiting("a turn under the target's rate")()
	return Pause(ctx, wait)
}

// persist repeats an exchange for as long as the server says when to come again, up to timeouts.retry.
// It returns the last one.
func (v *Visit) persist(ctx context.Context, kinds []string, exchange func() (*transcript.Exchange, error)) (*transcript.Exchange, error) {
	const shortest = 100 * time.Millisecond
	for waited := time.Duration(0); ; {
		x, err := exchange()
		if err != nil {
			return nil, err
		}
		wait, asked := x.Response.RetryAfter()
		wait = max(wait, shortest)
		// A gateway's error leaves open whether the request has had its effect.
		gateway := x.Response.Status == http.StatusBadGateway || x.Response.Status == http.StatusGatewayTimeout
		switch again := asked && (!gateway || x.Request.Method == http.MethodGet); {
		case again && waited+wait <= v.Target.Timeouts.Retry:
		case again && waited > 0:
			v.stalled(fmt.Sprintf("it still answered %s after %s (timeouts.retry)", x.Response.StatusLine(), waited), kinds...)
			return x, nil
		default:
			v.Server.stalls.clear(kinds...)
			return x, nil
		}
		v.notice(fmt.Sprintf("waiting as the %s asks with %d and Retry-After; rate in the target would slow the run down instead", transcript.PartyName(v.Server.Kind, ""), x.Response.Status))
		done := v.Awaiting("the end of a Retry-After")
		select {
		case <-time.After(wait):
			done()
			waited, v.heldUp = waited+wait, v.heldUp+wait
			continue
		case <-ctx.Done():
		case <-v.interrupted:
		}
		done()
		return x, nil
	}
}

// HeldUp says that the visit's requests have been kept back for long enough to miss a timer of the server's, or "".
func (v *Visit) HeldUp() string {
	if v.heldUp < time.Second {
		return ""
	}
	return "the scenario depends on a timer, and its requests were kept back by Retry-After or by the target's rate"
}
