// Package notifier is an xcap-diff notifier (RFC 6665, RFC 5875) with all three diff-processing modes.
// Procedures say who may subscribe to what.
package notifier

import (
	"context"
	"sync"

	"github.com/mcxspec/mcxspec/internal/mcs/mcpttinfo"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/internal/xml/xmlprotect"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/rule"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// The rules that a fault can switch off (RFC 5875 4.7, 4.10; RFC 6665 4.2.2).
const (
	OneInFlight       rule.Name = "one NOTIFY in flight"
	RemoveUnreachable rule.Name = "an unanswered NOTIFY ends the subscription"
	RemoveRefusing    rule.Name = "a refused NOTIFY ends the subscription"
	Throttle          rule.Name = "five seconds between NOTIFYs"
)

// Resource is a document, a part of one, or a collection, under the name by which the subscriber knows it.
// Where several cover the same, the first is reported.
type Resource struct {
	Sel string
	// Document is a folder for a collection, whose members are reported under their own names.
	Document xcap.Selector
	// Node is set for an element or attribute.
	Node *xcapnode.Selector
	// View, if set, returns what the subscriber may see of a version of the document, or nil for nothing.
	View func(body []byte) []byte
	// Source is set if another server holds the resource.
	Source Source
}

// Grant is what a procedure allows a subscriber.
type Grant struct {
	// Subscriber, For and Asked are the procedure's memory, for the next SUBSCRIBE of the dialog.
	Subscriber string
	// For names the user or group on whose behalf the subscriber asks.
	For   mcpttinfo.Info
	Asked []Resource
	// Allowed is what NOTIFYs report on.
	Allowed []Resource
	// Key, if set, protects the NOTIFYs.
	Key *xmlprotect.Key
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
	// Wait, if set, holds the response back until it returns. Other requests are served meanwhile.
	Wait func()
	// Then, if set, must be called once the response is sent.
	Then func()
	// Forget has a second copy of the request served as a new one.
	Forget bool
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
	// Subscribe began the dialog, and Latest was last accepted in it. Neither may be changed.
	Subscribe, Latest *sipmsg.Message
	// Key is the CSK of the subscription, or nil.
	Key *xmlprotect.Key
}

// State returns the diff that the NOTIFY carries, in clear.
func (n Notification) State() []byte {
	if parts, _ := n.Parts(); n.Key != nil && len(parts) > 0 {
		if opened, err := n.Key.Decrypt(parts[:1]); err == nil {
			return opened.Parts[0].Body
		}
	}
	return n.Body
}

// SetState makes a diff the body, under the subscription's CSK if it has one. What cannot be protected is not sent.
func (n Notification) SetState(diff []byte) {
	parts := []sipmsg.Part{{ContentType: xcapdiff.MediaType, Body: diff}}
	if n.Key != nil {
		parts, _ = n.Key.Protect(parts)
	}
	n.SetParts(parts...)
}

// Outcome is how a NOTIFY transaction ended.
type Outcome int

// The outcomes: a 2xx, another final response, or none.
const (
	Delivered Outcome = iota
	Refused
	Unreachable
)

// Sender runs a NOTIFY transaction to its end.
type Sender func(context.Context, Notification) Outcome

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

// Notifier keeps the subscriptions. One has a goroutine only while its NOTIFY is in flight, and for each Source.
type Notifier struct {
	config  Config
	ctx     context.Context
	cancel  context.CancelFunc
	running sync.WaitGroup

	// mu guards the maps and every subscription.
	mu         sync.Mutex
	byDialog   map[dialogID]*subscription
	byDocument map[xcap.Selector]map[*subscription]struct{}
	// versions holds the latest that was looked at, so that subscriptions share its tree and its patches.
	versions map[xcap.Selector]*version
}

// New makes a notifier that watches the store.
func New(config Config) *Notifier {
	n := &Notifier{
		config:     config,
		byDialog:   map[dialogID]*subscription{},
		byDocument: map[xcap.Selector]map[*subscription]struct{}{},
		versions:   map[xcap.Selector]*version{},
	}
	n.ctx, n.cancel = context.WithCancel(context.Background())
	config.Store.Watch(n.changed)
	return n
}

// Close drops every subscription without a word, and waits for the NOTIFYs in flight to be abandoned and the sources to stop.
func (n *Notifier) Close() {
	n.mu.Lock()
	n.cancel()
	for _, s := range n.byDialog {
		n.remove(s)
	}
	n.mu.Unlock()
	n.running.Wait()
}

func (n *Notifier) locked(f func()) func() {
	return func() {
		n.mu.Lock()
		defer n.mu.Unlock()
		f()
	}
}
