// Package sipua is the SIP side of the simulated user agents. They share one endpoint and are
// told apart by Call-ID. They act and observe; they never judge.
package sipua

import (
	"context"
	"crypto/tls"
	"net/netip"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/version"
	"github.com/mcxspec/mcxspec/internal/wire"
)

// Config sets up an Agent. Its fields are those of sipnet.Config.
type Config struct {
	Listen, Advertise string
	TLS               *tls.Config
	HandshakeFailed   func(netip.AddrPort, error)
	Tap               func(wire.Message, *sipmsg.Message)
}

// Agent is the endpoint of all simulated user agents.
type Agent struct {
	endpoint *sipnet.Endpoint
	closed   chan struct{}
	closing  sync.Once

	mu       sync.Mutex
	byCallID map[string]*Dialog
	byTag    map[string]*Dialog
}

// Start opens the agent's sockets.
func Start(config Config) (*Agent, error) {
	a := Attach(nil)
	var err error
	a.endpoint, err = sipnet.Listen(sipnet.Config{
		Listen: config.Listen, Advertise: config.Advertise, TLS: config.TLS, HandshakeFailed: config.HandshakeFailed, Tap: config.Tap, Handle: a.handle,
	})
	if err != nil {
		return nil, err
	}
	return a, nil
}

// Attach makes an agent on another's endpoint, whose owner must Offer it the requests. Close closes that endpoint.
func Attach(endpoint *sipnet.Endpoint) *Agent {
	return &Agent{endpoint: endpoint, closed: make(chan struct{}), byCallID: map[string]*Dialog{}, byTag: map[string]*Dialog{}}
}

// Offer handles a request if it belongs to one of the agent's dialogs.
func (a *Agent) Offer(in *sipnet.Incoming) bool {
	a.mu.Lock()
	known := a.byCallID[in.Message.CallID()] != nil || a.byTag[in.Message.ToTag()] != nil
	a.mu.Unlock()
	if known {
		a.handle(in)
	}
	return known
}

// Addr is where this machine reaches the agent.
func (a *Agent) Addr(transport wire.Transport) sipnet.Addr { return a.endpoint.Addr(transport) }

// Probe returns an error if the port is known to be closed.
func (a *Agent) Probe(ctx context.Context, to sipnet.Addr) error { return a.endpoint.Probe(ctx, to) }

// TakesTCP finds out whether large requests for an address can go over TCP.
func (a *Agent) TakesTCP(ctx context.Context, to sipnet.Addr) bool {
	return a.endpoint.TakesTCP(ctx, to)
}

// Rest is that of the endpoint.
func (a *Agent) Rest(until time.Time) bool { return a.endpoint.Rest(until) }

// Close ends every request and wait.
func (a *Agent) Close() error {
	a.closing.Do(func() { close(a.closed) })
	return a.endpoint.Close()
}

// NextHop tells the simulated core which server a request is meant for, once the core's own routes are off it.
func (a *Agent) NextHop(req *sipmsg.Message) (sipnet.Hop, bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if d := a.byCallID[req.CallID()]; d != nil && d.path.Proxy != nil {
		return d.path.serverOf(req), true
	}
	return sipnet.Hop{}, false
}

func (a *Agent) handle(in *sipnet.Incoming) {
	req, callID := in.Message, in.Message.CallID()
	a.mu.Lock()
	d := a.byCallID[callID]
	if d == nil || callID == "" {
		d = a.byTag[req.ToTag()]
	}
	a.mu.Unlock()
	switch {
	case req.Method == "NOTIFY" && d != nil:
		d.receive(in)
	case req.Method == "NOTIFY", req.Method == "CANCEL":
		respond(in, 481, "")
	case req.Method == "OPTIONS":
		respond(in, 200, "", allow())
	case req.Method != "ACK":
		respond(in, 405, "", allow())
	}
}

var product = sync.OnceValue(func() string { return "mcxspec/" + version.String() })

// Product is the value of our User-Agent and Server header fields.
func Product() string { return product() }

func allow() sipmsg.Header { return sipmsg.Header{Name: "Allow", Value: "NOTIFY, OPTIONS"} }

// respond gives To the tag, or a new one, if it has none.
func respond(in *sipnet.Incoming, status int, tag string, headers ...sipmsg.Header) {
	_ = in.Respond(responseTo(in, status, tag, headers...)) // as good as lost; the sender repeats its request or gives up
}

func responseTo(in *sipnet.Incoming, status int, tag string, headers ...sipmsg.Header) *sipmsg.Message {
	res := sipmsg.NewResponse(in.Message, status, Reason(status))
	if res.ToTag() == "" && res.Has("To") {
		if tag == "" {
			tag = sipmsg.Token()
		}
		res.Set("To", res.Get("To")+";tag="+tag)
	}
	res.Headers = append(res.Headers, headers...)
	res.Add("Server", Product())
	return res
}

// Reason is the phrase of a simulator's response.
func Reason(status int) string {
	switch {
	case status < 200:
		return "Trying"
	case status < 300:
		return "OK"
	case status == 405:
		return "Method Not Allowed"
	case status == 481:
		return "Call/Transaction Does Not Exist"
	}
	return "Refused"
}
