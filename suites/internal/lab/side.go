package lab

import (
	"cmp"
	"context"
	"net"
	"net/netip"

	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/sipua"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/simulators/sipcore"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// side is our endpoints on one local address. The servers that it leads to share it.
type side struct {
	agent *sipua.Agent
	core  *sipcore.Core // nil without a simulated core
}

// place is where a side listens, and what it calls itself.
type place struct{ listen, advertise string }

// placeFor returns the local address that faces a server.
func placeFor(t *target.Target, server *target.Server) place {
	own := place{server.SIPListen, server.SIPAdvertise}
	if t.Core.Proxy() != nil {
		own = place{}
	}
	host, port, _ := net.SplitHostPort(cmp.Or(own.listen, t.Core.Listen, ":0"))
	if ip, _ := netip.ParseAddr(host); host == "" || ip.IsUnspecified() {
		host = ""
		// One advertised address is forwarded to one of ours.
		if t.Core.Proxy() == nil && (t.Core.Advertise == "" || own != place{}) {
			host = routeTo(server.Address.Host, t.Timeouts.Connect)
		}
		if host == "" {
			host = addressTowards(t)
		}
	}
	if own.listen == "" {
		own.advertise = cmp.Or(own.advertise, t.Core.Advertise)
	}
	return place{net.JoinHostPort(host, port), own.advertise}
}

// open starts the side's endpoints. What it has started stays in s, to be closed.
func (s *side) open(n *network, t *target.Target, at place, tapFor func(*network, string) tap) (err error) {
	outer := sipua.Config{Listen: at.listen, Advertise: at.advertise, TLS: t.TLSConfig, HandshakeFailed: n.noteHandshake, Tap: tapFor(n, agentName)}
	host, _, _ := net.SplitHostPort(at.listen)
	if t.Core.Mode != "simulated" {
		s.agent, err = sipua.Start(outer)
	} else if s.agent, err = sipua.Start(sipua.Config{Listen: net.JoinHostPort(host, "0"), Tap: outer.Tap}); err == nil {
		s.core, err = sipcore.Start(sipcore.Config{
			Listen: outer.Listen, Advertise: outer.Advertise, TLS: outer.TLS, HandshakeFailed: n.noteHandshake, Tap: tapFor(n, Core),
			Inner: s.agent.Addr(wire.UDP), Route: s.agent.NextHop,
		})
	}
	if err != nil {
		return err
	}
	n.claim(agentName, s.agent.Addr(wire.UDP))
	if s.core != nil {
		n.claim(Core, s.core.Addr(wire.UDP))
	}
	return nil
}

// outer is the agent on the socket that faces the servers.
func (s *side) outer() *sipua.Agent {
	if s.core != nil {
		return s.core.Bypass()
	}
	return s.agent
}

func (s *side) close() {
	if s.agent != nil {
		_ = s.agent.Close() // nothing is left to report on
	}
	if s.core != nil {
		_ = s.core.Close()
	}
}

// link is how we reach one server.
type link struct {
	*side
	takesTCP bool
}

// linkTo falls back on the first side, which is the only one with an external core.
func (n *network) linkTo(to sipnet.Addr) link {
	if l, known := n.links[to.HostPort()]; known && n.external == nil {
		return l
	}
	return link{n.sides[0], true}
}

// knownOf describes a server as a place to which a Contact or a route may lead.
func knownOf(t *target.Target, server *target.Server) sipua.Known {
	known := sipua.Known{Addr: *server.Address}
	for _, transport := range server.SIPTransports {
		known.Transports = append(known.Transports, wire.Transport(transport))
	}
	ctx, cancel := context.WithTimeout(context.Background(), t.Timeouts.Connect)
	defer cancel()
	known.Aliases, _ = net.DefaultResolver.LookupHost(ctx, known.Host) // the preflight names a host that is not found
	return known
}
