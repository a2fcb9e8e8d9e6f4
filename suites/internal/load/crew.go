package load

import (
	"context"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/internal/httpwire"
)

// idleTime is well below the time after which a server ends an idle connection, perhaps with a 408.
const idleTime = 500 * time.Millisecond

// crew plays HTTP flows on lasting goroutines, each with a line. A goroutine and a watched connection for each flow would cost more than its GET.
type crew struct {
	client  *httpwire.Client
	play    func(context.Context, *httpwire.Line, flow)
	newLine func() *httpwire.Line
	// flows gives work to a free hand. The zero flow tells it to rest.
	flows          chan flow
	hired          int
	hands, foreman sync.WaitGroup
}

func newCrew(client *httpwire.Client, play func(context.Context, *httpwire.Line, flow)) *crew {
	return &crew{client: client, play: play, flows: make(chan flow)}
}

// start is a starter.
func (c *crew) start(ctx context.Context, f flow) {
	if c.offer(f) {
		return
	}
	if c.hired == 0 {
		c.newLine = c.client.Lines(ctx)
		c.foreman.Go(func() { c.restIdle(ctx, f.r.inFlight) })
	}
	if c.hired < f.r.inFlight {
		c.hired++
		c.hands.Go(func() { c.work(ctx) })
	}
	c.flows <- f // f has a place among the flows in flight, so a hand is free or about to be
}

func (c *crew) offer(f flow) (taken bool) {
	select {
	case c.flows <- f:
		return true
	default:
		return false
	}
}

// restIdle reaches every free hand, since they take from the channel in turn.
func (c *crew) restIdle(ctx context.Context, most int) {
	for sleep(ctx, idleTime) {
		for range most {
			if !c.offer(flow{}) {
				break
			}
		}
	}
}

func (c *crew) work(ctx context.Context) {
	line := c.newLine()
	defer line.Rest()
	for f := range c.flows {
		if f.r == nil {
			line.Rest()
		} else {
			c.play(ctx, line, f)
		}
	}
}

// dismiss must follow the end of the flows' context.
func (c *crew) dismiss() {
	c.foreman.Wait()
	close(c.flows)
	c.hands.Wait()
}
