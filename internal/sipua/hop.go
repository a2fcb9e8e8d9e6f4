package sipua

import (
	"cmp"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/wire"
)

// Known is an address that the user has named, and so one to which a peer may lead a dialog.
type Known struct {
	sipnet.Addr
	// Aliases are the IP addresses of its host.
	Aliases    []string
	Transports []wire.Transport
}

// hopOf is where the agent sends a request.
func (p Path) hopOf(req *sipmsg.Message) sipnet.Hop {
	if p.Proxy != nil {
		return sipnet.Hop{Addr: *p.Proxy, TCPIfLarge: p.TCPIfLarge && !p.Simulated}
	}
	return p.serverOf(req)
}

// serverOf follows the first Route or else the Request-URI of a request within a dialog (RFC 3261 12.2.1.1), if that is known.
func (p Path) serverOf(req *sipmsg.Message) sipnet.Hop {
	usual := sipnet.Hop{Addr: p.Server, TCPIfLarge: p.TCPIfLarge}
	if len(p.Known) == 0 || req.ToTag() == "" {
		return usual
	}
	next := req.URI
	if req.Has("Route") {
		route, _ := sipmsg.ParseAddress(req.First("Route"))
		next = route.URI
	}
	uri, err := sipmsg.ParseURI(next)
	if err != nil {
		return usual
	}
	named, _ := uri.Params.Get("transport")
	transport := cmp.Or(wire.Transport(strings.ToLower(named)), p.Server.Transport)
	if uri.Scheme == "sips" || p.Server.Transport == wire.TLS { // no peer talks us out of TLS
		transport = wire.TLS
	}
	if p.FixedTransport {
		transport = p.Server.Transport
	}
	port := cmp.Or(uri.Port, 5060)
	if transport == wire.TLS {
		port = cmp.Or(uri.Port, 5061)
	}
	for _, k := range p.Known {
		if k.Port == port && slices.Contains(k.Transports, transport) && (strings.EqualFold(k.Host, uri.Host) || slices.Contains(k.Aliases, uri.Host)) {
			return sipnet.Hop{
				Addr:       sipnet.Addr{Transport: transport, Host: k.Host, Port: port},
				TCPIfLarge: !p.FixedTransport && slices.Contains(k.Transports, wire.TCP),
			}
		}
	}
	return usual
}
