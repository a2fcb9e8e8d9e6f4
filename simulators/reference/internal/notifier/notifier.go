// Package notifier is an xcap-diff notifier (RFC 6665, RFC 5875) in no-patching mode.
// Procedures say who may subscribe to what.
package notifier

import (
	"context"
	"sync"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/rule"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// Resource is a document under the name by which the subscriber knows it.
type Resource struct {
	Sel      string
	Document xcap.Selector
}

// Grant is what a procedure allows a subscriber.
type Grant struct {
	// Subscriber and Asked are the procedure's memory, for the next SUBSCRIBE of the dialog.
	Subscriber string
	Asked      []Resource
	// Allowed is what NOTIFYs report on.
	Allowed []Resource
}

// Procedure judges a SUBSCRIBE. previous is nil for an initial one. Any status but 200 refuses the request.
type Procedure func(subscribe *sipmsg.Message, previous *Grant) (grant Grant, status int)

// Request is a SIP request and how it arrived.
type Request struct {
	*sipmsg.Message
	Source sipnet.Addr
}

// Answer is the outcome of a request.
type Answer struct {
	Response *sipmsg.Message
	// Then, if set, must be called once the response is sent.
	Then func()
}

// Handler answers requests. Messages are values, so one handler can wrap another and rewrite them.
type Handler func(Request) Answer

// Cause says why a NOTIFY is sent.
type Cause int

// The causes of a NOTIFY.
const (
	Subscribed Cause = iota
	Resubscribed
	Changed
	Expired
)

// Notification is a NOTIFY that lacks only its Via.
type Notification struct {
	*sipmsg.Message
	To    sipnet.Addr
	Cause Cause
	// Subscribe began the dialog. It must not be changed.
	Subscribe *sipmsg.Message
}

// Sender runs a NOTIFY transaction to its end, and reports whether it succeeded.
type Sender func(context.Context, Notification) bool

// Config is what a notifier works with.
type Config struct {
	Store    *xcap.Store
	XCAPRoot string
	// HostPort is for the Contact.
	HostPort string
	// Procedure returns the procedure at a Request-URI, or nil.
	Procedure func(sipmsg.URI) Procedure
	Send      Sender
	Off       rule.Off
}

// Notifier keeps the subscriptions. One has a goroutine only while its NOTIFY is in flight.
type Notifier struct {
	config  Config
	ctx     context.Context
	cancel  context.CancelFunc
	sending sync.WaitGroup

	// mu guards the maps and every subscription.
	mu         sync.Mutex
	byDialog   map[dialogID]*subscription
	byDocument map[xcap.Selector]map[*subscription]struct{}
}

// New makes a notifier that watches the store.
func New(config Config) *Notifier {
	n := &Notifier{
		config:     config,
		byDialog:   map[dialogID]*subscription{},
		byDocument: map[xcap.Selector]map[*subscription]struct{}{},
	}
	n.ctx, n.cancel = context.WithCancel(context.Background())
	config.Store.Watch(n.changed)
	return n
}

// Close drops every subscription without a word, and waits for the NOTIFYs in flight to be abandoned.
func (n *Notifier) Close() {
	n.mu.Lock()
	n.cancel()
	for _, s := range n.byDialog {
		n.remove(s)
	}
	n.mu.Unlock()
	n.sending.Wait()
}

func (n *Notifier) locked(f func()) func() {
	return func() {
		n.mu.Lock()
		defer n.mu.Unlock()
		f()
	}
}
