package sipua

import (
	"context"
	"math"
	"strconv"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
)

// SendFor is Send for a request that asks for a lifetime. After a 423 it is sent once more, with the minimum that the answer names.
func (d *Dialog) SendFor(ctx context.Context, request Request, lifetime time.Duration) (sent, response *sipmsg.Message, err error) {
	sent, response, err = d.Send(ctx, request)
	if err != nil || lifetime == 0 || response.Status != 423 {
		return sent, response, err
	}
	minimum, ok := sipmsg.Seconds(response.Get("Min-Expires"))
	if !ok || minimum <= lifetime {
		return sent, response, nil
	}
	return d.Send(ctx, request.Then(func(m *sipmsg.Message) { m.Set("Expires", Expires(minimum)) }))
}

// Expires writes a lifetime in whole seconds, rounded up.
func Expires(lifetime time.Duration) string {
	return strconv.FormatFloat(math.Ceil(lifetime.Seconds()), 'f', 0, 64)
}

// Granted reads the lifetime that a 2xx grants. Where neither message names one, it is the default.
func Granted(request, response *sipmsg.Message, byDefault time.Duration) (asked, granted time.Duration) {
	asked, stated := sipmsg.Seconds(request.Get("Expires"))
	if !stated {
		asked = byDefault
	}
	if granted, stated = sipmsg.Seconds(response.Get("Expires")); !stated {
		granted = asked
	}
	return asked, granted
}

// Then returns the request with one more edit, which comes after the others.
func (r Request) Then(edit func(*sipmsg.Message)) Request {
	before := r.Edit
	r.Edit = func(m *sipmsg.Message) {
		if before != nil {
			before(m)
		}
		edit(m)
	}
	return r
}
