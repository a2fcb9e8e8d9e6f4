package sipcore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/netip"
	"strconv"
	"strings"
	"sync"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/wire"
)

// innerRoute names no host, so a server sends its NOTIFY down the connection of its 200, where it cannot overtake that.
const innerRoute = "<sip:core.invalid;lr>"

// FrontConfig sets up a Front. An error of Route or User is shown to the client, and should say what would be right.
type FrontConfig struct {
	Listen string
	// Tap sees what passes between the clients and the core, as in sipnet.Config.
	Tap func(wire.Message, *sipmsg.Message)
	// Route names the server for a request outside a dialog. It may retarget the request.
	Route func(*sipmsg.Message) (sipnet.Addr, error)
	// User returns the public user identity that a URI names.
	User func(uri string) (string, error)
	// Application hears of each registration, at its PSI.
	Application    sipnet.Addr
	ApplicationPSI string
	// Refused hears of each failure response that a client gets. cause is empty if it comes from a server.
	Refused func(req, res *sipmsg.Message, from sipnet.Addr, cause string)
}

// Front is a SIP core for real clients: a registrar without challenges, and a record-routing proxy that asserts who they are.
// It sends requests only to the servers, and to the host that a client's own request came from.
type Front struct {
	config FrontConfig
	// outer faces the clients, and inner the servers.
	outer, inner *sipnet.Endpoint
	started      chan struct{}

	mu       sync.Mutex
	dialogs  sipnet.Recent[dialogKey, dialogEnds]
	bindings map[string]*registration
}

type dialogKey struct{ callID, clientTag string }

type dialogEnds struct {
	client, server sipnet.Addr
	identity       string
}

// StartFront opens the sockets.
func StartFront(config FrontConfig) (f *Front, err error) {
	f = &Front{config: config, started: make(chan struct{}), bindings: map[string]*registration{}}
	if f.inner, err = sipnet.Listen(sipnet.Config{Handle: f.fromServer}); err != nil {
		return nil, err
	}
	f.outer, err = sipnet.Listen(sipnet.Config{Listen: config.Listen, BehindNAT: true, Tap: config.Tap, Handle: f.fromClient})
	close(f.started)
	if err != nil {
		return nil, errors.Join(err, f.inner.Close())
	}
	return f, nil
}

// LocalAddr is the address that is bound for clients.
func (f *Front) LocalAddr() netip.AddrPort { return f.outer.LocalAddr() }

// Inner is the host and port in the Via of the core's requests to servers.
func (f *Front) Inner() string { return f.inner.HostPort() }

// Close ends every transaction.
func (f *Front) Close() error { return errors.Join(f.outer.Close(), f.inner.Close()) }

func (f *Front) route(transport wire.Transport) string {
	return "<sip:" + f.outer.HostPort() + sipnet.TransportParam(transport) + ";lr>"
}

func (f *Front) fromClient(in *sipnet.Incoming) {
	<-f.started
	req := in.Message.Clone()
	uri, _ := sipmsg.ParseURI(req.URI)
	switch hops, counted := maxForwards(req); {
	case req.Method == "ACK":
	case req.Method == "REGISTER":
		f.register(in)
	case req.Method == "CANCEL":
		f.refuse(in, 481, "Call/Transaction Does Not Exist", "no request is pending here")
	case req.Method == "OPTIONS" && uri.User == "":
		_ = in.Respond(answer(req, 200, "OK")) // as good as lost
	case counted && hops == 0:
		f.refuse(in, 483, "Too Many Hops", "Max-Forwards is 0")
	default:
		f.toServer(in, req)
	}
}

func (f *Front) toServer(in *sipnet.Incoming, req *sipmsg.Message) {
	key := dialogKey{req.CallID(), req.FromTag()}
	f.mu.Lock()
	ends, known := f.dialogs.Get(key)
	f.mu.Unlock()
	var err error
	switch inDialog := req.ToTag() != ""; {
	case inDialog && !known && req.Method != "PUBLISH":
		f.refuse(in, 481, "Call/Transaction Does Not Exist", "To has a tag, but no dialog has this Call-ID and From tag")
		return
	case !inDialog || !known:
		if ends.identity, err = f.sender(in); err != nil {
			f.refuse(in, 403, "Forbidden", err.Error())
			return
		}
		if ends.server, err = f.config.Route(req); err != nil {
			f.refuse(in, 404, "Not Found", err.Error())
			return
		}
	}
	// The core is the last proxy, under whichever name the client knows it.
	req.Del("Route")
	// A client is outside the trust domain (RFC 3325 5, RFC 6050 5.1.2).
	req.Del("P-Asserted-Service")
	AssertPreferred(req)
	req.Set("P-Asserted-Identity", "<"+ends.identity+">")
	if ends.client = in.Source; req.Method == "SUBSCRIBE" {
		req.Prepend("Record-Route", innerRoute)
		f.mu.Lock()
		f.dialogs.Put(dialogKey{strings.Clone(key.callID), strings.Clone(key.clientTag)}, ends)
		f.mu.Unlock()
	}
	pass(f.inner, req, []sipnet.Addr{ends.server}, func(res *sipmsg.Message, err error) {
		if err != nil {
			f.refuse(in, 503, "Service Unavailable", err.Error())
			return
		}
		if strings.Contains(res.First("Record-Route"), "core.invalid") {
			res.SetFirst("Record-Route", f.route(in.Source.Transport))
		}
		if res.Status >= 400 {
			f.config.Refused(in.Message, res, in.Source, "")
		}
		_ = in.Respond(res) // as good as lost
	})
}

// sender is the identity to assert: the one that is preferred, or else registered from there, or else in From.
func (f *Front) sender(in *sipnet.Incoming) (string, error) {
	for _, value := range in.Message.Values("P-Preferred-Identity") {
		if uri := uriOf(value); !strings.HasPrefix(uri, "tel:") {
			return f.config.User(cmp.Or(uri, value))
		}
	}
	identity, err := f.config.User(uriOf(in.Message.Get("From")))
	if registered := f.registeredAt(in.Source, identity); registered != "" {
		return registered, nil
	}
	return identity, err
}

func (f *Front) fromServer(in *sipnet.Incoming) {
	<-f.started
	req := in.Message.Clone()
	key := dialogKey{req.CallID(), req.ToTag()}
	f.mu.Lock()
	ends, known := f.dialogs.Get(key)
	f.mu.Unlock()
	if !known {
		refuse(in, 481, "Call/Transaction Does Not Exist", "no client has this dialog")
		return
	}
	if strings.Contains(req.First("Route"), "core.invalid") {
		req.DelFirst("Route")
	}
	req.Prepend("Record-Route", f.route(ends.client.Transport))
	pass(f.outer, req, waysTo(ends.client, cmp.Or(uriOf(req.First("Route")), req.URI)), func(res *sipmsg.Message, err error) {
		if err != nil {
			refuse(in, 503, "Service Unavailable", err.Error())
			return
		}
		_ = in.Respond(res) // as good as lost
	})
}

// waysTo lists where a client may be reached, given the source of its last request and the URI that it gave.
// A URI that names another host, such as 0.0.0.0 or an address behind a NAT, is never followed there.
func waysTo(source sipnet.Addr, target string) []sipnet.Addr {
	uri, _ := sipmsg.ParseURI(target)
	listener := sipnet.Addr{Transport: source.Transport, Host: source.Host, Port: cmp.Or(uri.Port, 5060)}
	if name, _ := uri.Params.Get("transport"); strings.EqualFold(name, "tcp") {
		listener.Transport = wire.TCP
	}
	switch {
	case uri.Host != source.Host || listener == source:
		return []sipnet.Addr{source}
	case source.Transport == wire.UDP && listener.Transport == wire.UDP:
		return []sipnet.Addr{listener}
	case source.Transport == wire.UDP:
		return []sipnet.Addr{listener, source}
	}
	return []sipnet.Addr{source, listener}
}

// pass sends a request on, by the first way that is open. done is not called without an answer (RFC 4320 4.2).
func pass(from *sipnet.Endpoint, req *sipmsg.Message, ways []sipnet.Addr, done sipnet.Done) {
	next := req.Clone()
	if hops, ok := maxForwards(next); ok && hops > 0 {
		next.Set("Max-Forwards", strconv.Itoa(hops-1))
	}
	if ways[0].Transport != wire.UDP {
		next.Set("Content-Length", strconv.Itoa(len(next.Body)))
	}
	next.Prepend("Via", from.Via(ways[0].Transport))
	branch := next.Branch()
	from.StartAsIs(context.Background(), next, ways[0], func(res *sipmsg.Message, err error) {
		switch {
		case err == nil:
			if res = res.Clone(); res.Branch() == branch {
				res.DelFirst("Via")
			}
			res.Set("Content-Length", strconv.Itoa(len(res.Body)))
			done(res, nil)
		case errors.Is(err, sipnet.ErrTimeout), errors.Is(err, sipnet.ErrClosed):
		case len(ways) > 1:
			pass(from, req, ways[1:], done)
		default:
			done(nil, err)
		}
	})
}

func (f *Front) refuse(in *sipnet.Incoming, status int, reason, cause string) {
	f.config.Refused(in.Message, &sipmsg.Message{Status: status, Reason: reason}, in.Source, cause)
	refuse(in, status, reason, fmt.Sprintf("%.600s", cause))
}

func uriOf(value string) string {
	address, _ := sipmsg.ParseAddress(value)
	return address.URI
}
