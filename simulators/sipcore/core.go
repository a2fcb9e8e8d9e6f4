// Package sipcore is the simulated SIP core: a stateful, record-routing proxy between the
// simulated user agents and the servers under test.
package sipcore

import (
	"context"
	"crypto/tls"
	"errors"
	"net/netip"
	"strconv"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/sipua"
	"github.com/mcxspec/mcxspec/internal/wire"
)

// Config sets up a Core. The first five fields are those of sipnet.Config.
type Config struct {
	Listen, Advertise string
	TLS               *tls.Config
	HandshakeFailed   func(netip.AddrPort, error)
	Tap               func(wire.Message, *sipmsg.Message)
	// Inner is the one endpoint of all simulated user agents, from their Agent's Addr.
	Inner sipnet.Addr
	// Route names the server that a user agent's request is meant for: their Agent's NextHop.
	Route func(*sipmsg.Message) (sipnet.Hop, bool)
	// NextHop stands in for a nil Route, and goes by the Call-ID alone.
	NextHop func(callID string) (sipnet.Addr, bool)
}

// Core is a running proxy. It sends requests only to Inner and to what Route names.
type Core struct {
	config   Config
	endpoint *sipnet.Endpoint
	bypass   *sipua.Agent
	started  chan struct{}
	// legs holds, by Call-ID, the socket from which the user agents last sent. Only handle uses it.
	legs sipnet.Recent[string, sipnet.Addr]
	// vias holds, by the branch of a SUBSCRIBE, the Via that it went on with. Only handle uses it.
	vias sipnet.Recent[string, string]
}

// Start opens the core's sockets.
func Start(config Config) (*Core, error) {
	if config.Route == nil && config.NextHop != nil {
		config.Route = func(req *sipmsg.Message) (sipnet.Hop, bool) {
			to, known := config.NextHop(req.CallID())
			return sipnet.Hop{Addr: to}, known
		}
	}
	if config.Route == nil || config.Inner.Port == 0 {
		return nil, errors.New("the SIP core needs Inner and Route")
	}
	c := &Core{config: config, started: make(chan struct{})}
	var err error
	c.endpoint, err = sipnet.Listen(sipnet.Config{
		Listen: config.Listen, Advertise: config.Advertise, TLS: config.TLS, HandshakeFailed: config.HandshakeFailed, Tap: config.Tap, Handle: c.handle,
	})
	if err != nil {
		return nil, err
	}
	c.bypass = sipua.Attach(c.endpoint)
	close(c.started)
	return c, nil
}

// Addr is where the user agents reach the core. Their leg is never under TLS, so that gives TCP.
func (c *Core) Addr(transport wire.Transport) sipnet.Addr { return c.endpoint.Addr(transport) }

// Bypass is the agent for dialogs that the core must not touch. It shares the core's port, which may be the only one that servers can reach.
func (c *Core) Bypass() *sipua.Agent { return c.bypass }

// Probe returns an error if the port is known to be closed.
func (c *Core) Probe(ctx context.Context, to sipnet.Addr) error { return c.endpoint.Probe(ctx, to) }

// Close ends every transaction.
func (c *Core) Close() error { return c.bypass.Close() }

func (c *Core) handle(in *sipnet.Incoming) {
	<-c.started
	if in.Message.Method == "ACK" { // it ends a refused INVITE, hop by hop
		return
	}
	if c.bypass.Offer(in) {
		return
	}
	req, callID := in.Message.Clone(), in.Message.CallID()
	for c.isOwnRoute(req.First("Route")) {
		req.DelFirst("Route")
	}
	server, known := c.config.Route(req)
	leg, seen := c.legs.Get(callID)
	if !c.isFromAgent(in, leg, known && !seen) {
		// On the socket that the responses take, a NOTIFY cannot change places with a 200.
		if !seen {
			leg = c.config.Inner
		}
		c.forward(in, req, sipnet.Hop{Addr: leg})
		return
	}
	c.legs.Put(callID, in.Source)
	switch hops, ok := maxForwards(in.Message); {
	case ok && hops == 0:
		refuse(in, 483, "Too Many Hops", "Max-Forwards is 0")
	case !known:
		refuse(in, 404, "Not Found", "no server is set for this Call-ID")
	default:
		AssertPreferred(req)
		c.forward(in, req, server)
	}
}

// isFromAgent tells the user agents from the servers. Over TCP the source port says nothing,
// but no server can know a Call-ID that the core has not yet passed on.
func (c *Core) isFromAgent(in *sipnet.Incoming, leg sipnet.Addr, newCall bool) bool {
	inner := c.config.Inner
	if in.Source == leg {
		return true
	}
	if in.Source.Transport == wire.UDP && in.Source.Host == inner.Host && in.Source.Port == inner.Port {
		return true
	}
	if in.Message.Method == "NOTIFY" {
		return false
	}
	via, _ := sipmsg.ParseVia(in.Message.First("Via"))
	return newCall || in.Source.Host == inner.Host && via.Host == inner.Host && via.Port == inner.Port
}

func (c *Core) forward(in *sipnet.Incoming, req *sipmsg.Message, to sipnet.Hop) {
	c.addHop(req, to.Transport)
	branch := req.Branch()
	c.endpoint.StartVia(context.Background(), req, to, func(res *sipmsg.Message, err error) {
		switch {
		case err == nil:
			// The transaction knows the way back, so a damaged Via stack goes on as it is.
			res = res.Clone()
			if res.Branch() == branch {
				res.DelFirst("Via")
			}
			_ = in.Respond(res) // as good as lost
		case errors.Is(err, sipnet.ErrTimeout), errors.Is(err, sipnet.ErrClosed):
			// RFC 4320 4.2: no 408 to a non-INVITE request.
		default:
			refuse(in, 503, "Service Unavailable", err.Error())
		}
	})
}

// answer starts a response in the core's own name.
func answer(req *sipmsg.Message, status int, reason string) *sipmsg.Message {
	res := sipmsg.NewResponse(req, status, reason)
	if res.ToTag() == "" {
		res.Set("To", res.Get("To")+";tag="+sipmsg.Token())
	}
	return res
}

func refuse(in *sipnet.Incoming, status int, reason, cause string) {
	res := answer(in.Message, status, reason)
	res.Add("Warning", sipua.CoreWarning+strconv.Quote(cause))
	_ = in.Respond(res) // as good as lost
}
