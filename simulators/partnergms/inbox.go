package partnergms

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/wire"
)

// These bound what one inbox keeps. Further requests get 503.
const (
	maxRequests   = 256
	maxInboxBytes = 16 << 20
)

// Request is an HTTP or SIP request that the partner took.
type Request struct {
	*sipmsg.Message
	HTTP bool
	// Time is that of its wire record.
	Time time.Time
	// Dialog is the one that a SUBSCRIBE opened or was in, or nil.
	Dialog *Dialog
}

// Content is what is set in a message of the partner's.
type Content struct {
	// Set replaces header fields, and Remove takes them out.
	Set    []sipmsg.Header
	Remove []string
	Body   []byte
}

func (c Content) fill(m *sipmsg.Message) {
	for _, header := range c.Set {
		m.Set(header.Name, header.Value)
	}
	for _, name := range c.Remove {
		m.Del(name)
	}
	m.Body = c.Body
}

// Answer is what the partner does with a request.
type Answer struct {
	// Status is 0 for silence.
	Status int
	Content
	// Notify follows the 2xx to a SUBSCRIBE. It may be nil.
	Notify *Content
}

// Script chooses the answer to a request. It must not block.
type Script func(*Request) Answer

// Tap sees every message of an inbox. It gets nil and a Problem for bytes that are no message, and nil for HTTP responses.
// It must not block or use the partner.
type Tap func(wire.Message, *sipmsg.Message)

// Inbox takes the requests that hold one word, and those in the dialogs that they open.
type Inbox struct {
	partner *Partner
	word    []byte
	server  *sipnet.Addr
	tap     Tap
	garbled atomic.Bool
	// missed is the Contact of a NOTIFY that was not taken at the server's own address.
	missed atomic.Pointer[string]
	// ctx ends with the inbox.
	ctx    context.Context
	cancel context.CancelFunc

	mu       sync.Mutex
	script   Script
	requests []*Request
	bytes    int
	dialogs  []*Dialog
	// full is set by a flood, and closing by Close.
	full, closing bool
	// arrived is closed and replaced at each request, and relented at each Relent.
	arrived, relented chan struct{}
}

// Open starts an inbox. Its NOTIFYs go to server alone, whatever a Contact says; with nil it sends none.
func (p *Partner) Open(word string, server *sipnet.Addr, tap Tap) *Inbox {
	in := &Inbox{partner: p, word: bytes.ToLower([]byte(word)), server: server, tap: tap, arrived: make(chan struct{}), relented: make(chan struct{})}
	in.ctx, in.cancel = context.WithCancel(p.ctx)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.inboxes = append(p.inboxes, in)
	return in
}

// Follow sets the answers from now on. Without a script each request gets 200.
func (in *Inbox) Follow(script Script) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.script = script
}

// Relent drops the script, and hangs up on the HTTP requests that were met with silence.
func (in *Inbox) Relent() {
	in.mu.Lock()
	defer in.mu.Unlock()
	close(in.relented)
	in.script, in.relented = nil, make(chan struct{})
}

// Await returns the request with an index in the order of arrival. One that is there is returned even if ctx has ended.
func (in *Inbox) Await(ctx context.Context, index int) (*Request, error) {
	for {
		in.mu.Lock()
		requests, arrived := in.requests, in.arrived
		in.mu.Unlock()
		if index < len(requests) {
			return requests[index], nil
		}
		select {
		case <-arrived:
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

// Incomplete says why Await may not show all that was sent, or returns nil.
func (in *Inbox) Incomplete() error {
	in.mu.Lock()
	defer in.mu.Unlock()
	switch {
	case in.full:
		return fmt.Errorf("the server sent the partner more than the %d requests or %d MiB that it keeps", maxRequests, maxInboxBytes>>20)
	case in.garbled.Load():
		return errors.New("the server sent the partner something that it could not read")
	}
	return nil
}

// Close ends the dialogs that are still open, and waits for the answers while ctx lasts.
func (in *Inbox) Close(ctx context.Context) {
	var ending sync.WaitGroup
	in.mu.Lock()
	in.closing = true
	for _, d := range in.dialogs {
		if !d.ended {
			ending.Add(1)
			in.notify(ctx, d, Content{Set: []sipmsg.Header{{Name: subscriptionState, Value: "terminated;reason=noresource"}}},
				func(*sipmsg.Message, error) { ending.Done() })
		}
	}
	in.mu.Unlock()
	ending.Wait()
	in.cancel()

	p := in.partner
	p.mu.Lock()
	defer p.mu.Unlock()
	p.inboxes = slices.DeleteFunc(p.inboxes, func(other *Inbox) bool { return other == in })
	maps.DeleteFunc(p.calls, func(_ string, other *Inbox) bool { return other == in })
	p.closed = append(p.closed, in.word)
}

func (in *Inbox) record(seen wire.Message, m *sipmsg.Message) {
	if seen.Inbound && m == nil {
		in.garbled.Store(true)
	}
	in.tap(seen, m)
}

// take keeps a request and chooses its answer. The caller holds mu, so nobody sees the request before it lets go.
func (in *Inbox) take(r *Request, size int) (answer Answer, kept bool) {
	if in.closing {
		return Answer{Status: http.StatusNotFound}, false
	}
	if in.full = in.full || len(in.requests) >= maxRequests || in.bytes+size > maxInboxBytes; in.full {
		return Answer{Status: http.StatusServiceUnavailable}, false
	}
	in.requests, in.bytes = append(in.requests, r), in.bytes+size
	close(in.arrived)
	in.arrived = make(chan struct{})
	if in.script == nil {
		return Answer{Status: http.StatusOK}, true
	}
	return in.script(r), true
}
