package lab

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"net/netip"
	"regexp"
	"slices"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/sipua"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

const (
	// Core is the actor that the SIP core itself is.
	Core      = "SIP core"
	agentName = "user agent"
)

// callIDLine finds the dialog of bytes that cannot be parsed.
var callIDLine = regexp.MustCompile(`(?im)^(?:call-id|i)[ \t]*:[ \t]*(\S+)`)

// network is the SIP side of the lab. It hands each message to the transcript of the scenario that it belongs to.
type network struct {
	sides []*side
	links map[string]link // by the server's host and port
	known []sipua.Known
	// keepUDP keeps large requests on UDP.
	keepUDP  bool
	external *externalCore // nil without an external core
	// stray takes what belongs to no running scenario.
	stray *transcript.Transcript

	mu     sync.Mutex
	owners map[string]owner // by Call-ID, and by our tag
	ours   map[socket]string
	peers  peers
	// distrust is the latest TLS handshake that a peer began with us and gave up.
	distrust handshake
}

// owner is the scenario and actor of a dialog.
type owner struct {
	transcript *transcript.Transcript
	actor      string
	// direct is set if the dialog bypasses the simulated core.
	direct bool
	// fixedTransport is set if the scenario names the transport.
	fixedTransport bool
}

type handshake struct {
	time  time.Time
	cause string
}

type socket struct {
	udp     bool
	address netip.AddrPort
}

type tap = func(wire.Message, *sipmsg.Message)

func openNetwork(t *target.Target, recorded bool) (*network, error) {
	tapFor := (*network).tap
	if !recorded {
		tapFor = func(*network, string) tap { return nil }
	}
	n := &network{stray: &transcript.Transcript{}, owners: map[string]owner{}, ours: map[socket]string{}, peers: peers{}}
	if proxy := t.Core.Proxy(); proxy != nil {
		n.external = &externalCore{address: *proxy, registrations: registrations{ending: make(chan struct{})}}
	}
	n.links, n.keepUDP = map[string]link{}, t.KeepUDP
	sides := map[place]*side{}
	for _, server := range t.Servers {
		if server.Address == nil {
			continue
		}
		at := placeFor(t, server)
		if sides[at] == nil {
			sides[at] = &side{}
			n.sides = append(n.sides, sides[at])
			if err := sides[at].open(n, t, at, tapFor); err != nil {
				n.close()
				where := t.Where("core", "listen")
				if server.SIPListen != "" && n.external == nil {
					where = t.Where(server.Kind, "sip_listen")
				}
				return nil, where.Errorf("cannot listen for SIP: %v", err)
			}
		}
		n.links[server.Address.HostPort()] = link{sides[at], slices.Contains(server.SIPTransports, string(wire.TCP))}
		if n.external == nil {
			n.known = append(n.known, knownOf(t, server))
		}
	}
	return n, nil
}

// addressTowards returns the local address that leads to the servers.
func addressTowards(t *target.Target) string {
	for _, server := range t.Servers {
		if server.Address == nil {
			continue
		}
		if local := routeTo(cmp.Or(t.Core.Proxy(), server.Address).Host, t.Timeouts.Connect); local != "" {
			return local
		}
	}
	// The preflight names the address that cannot be reached.
	return "127.0.0.1"
}

// routeTo returns the local address that leads to a host, or "". Connecting a UDP socket sends nothing, so any port will do.
func routeTo(host string, timeout time.Duration) string {
	conn, err := net.DialTimeout("udp", net.JoinHostPort(host, "5060"), timeout)
	if err != nil {
		return ""
	}
	defer conn.Close()
	return conn.LocalAddr().(*net.UDPAddr).AddrPort().Addr().Unmap().String()
}

// LocalHost returns the local address that leads to a server's XCAP root.
func (l *Lab) LocalHost(towards *Server) string {
	return cmp.Or(routeTo(towards.XCAPRoot().Hostname(), l.Target.Timeouts.Connect), addressTowards(l.Target))
}

// Ports are those of our UDP sockets.
func (l *Lab) Ports() (ports []int) {
	if l.network == nil {
		return nil
	}
	for _, s := range l.network.sides {
		ports = append(ports, s.agent.Addr(wire.UDP).Port)
		if s.core != nil {
			ports = append(ports, s.core.Addr(wire.UDP).Port)
		}
	}
	return ports
}

// Strays returns the SIP messages that belong to no visit.
func (l *Lab) Strays() []transcript.Entry {
	if l.network == nil {
		return nil
	}
	if overflow := l.network.stray.Overflow(); overflow != "" {
		l.Problem("outside any scenario came " + overflow + "; the rest was not checked")
	}
	return l.network.stray.Snapshot()
}

func (n *network) claim(name string, listening sipnet.Addr) {
	address, _ := netip.ParseAddrPort(listening.HostPort())
	n.mu.Lock()
	defer n.mu.Unlock()
	n.ours[socket{true, address}], n.ours[socket{false, address}] = name, name
}

func (n *network) noteHandshake(peer netip.AddrPort, err error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.peers[peer.Addr()] != nil {
		n.distrust = handshake{time.Now(), fmt.Sprintf("%s began TLS with us and gave up (%v)", peer.Addr(), err)}
	}
}

// DistrustSince describes a handshake that failed after a moment, or returns "".
func (l *Lab) DistrustSince(moment time.Time) string {
	n := l.network
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.distrust.time.Before(moment) {
		return ""
	}
	return n.distrust.cause
}

func (n *network) close() {
	if n.external != nil {
		n.external.end()
	}
	for _, s := range n.sides {
		s.close()
	}
}

// probe tries the first hop that is not ours.
func (n *network) probe(ctx context.Context, to sipnet.Addr) error {
	if n.external != nil {
		to = n.external.address
	}
	l := n.linkTo(to)
	err := l.outer().Probe(ctx, to)
	if err == nil && to.Transport == wire.UDP && l.takesTCP && !n.keepUDP {
		l.outer().TakesTCP(ctx, to) // so that no scenario waits for the answer
	}
	return err
}

// route returns the agent and path that lead to a server. A direct one bypasses the simulated core.
func (n *network) route(to sipnet.Addr, direct bool, via access) (*sipua.Agent, sipua.Path) {
	l := n.linkTo(to)
	agent, path := l.agent, sipua.Path{Server: to, Login: via.login, Preloaded: via.routes}
	path.Known, path.FixedTransport, path.TCPIfLarge = n.known, n.keepUDP, l.takesTCP && !n.keepUDP
	switch {
	case n.external != nil:
		path.Proxy = cmp.Or(via.proxy, &n.external.address)
	case l.core != nil && direct:
		agent = l.core.Bypass()
	case l.core != nil:
		path.Proxy, path.Simulated = new(l.core.Addr(to.Transport)), true
	}
	return agent, path
}

// dialog starts a dialog whose messages go to a transcript.
func (n *network) dialog(to sipnet.Addr, o owner, via access) *sipua.Dialog {
	agent, path := n.route(to, o.direct, via)
	if o.fixedTransport {
		path.FixedTransport, path.TCPIfLarge = true, false
	}
	dialog := agent.NewDialog(path)
	n.own(dialog, o)
	return dialog
}

func (n *network) own(dialog *sipua.Dialog, o owner) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.owners[dialog.CallID()], n.owners[dialog.LocalTag()] = o, o
}

func (n *network) forget(dialog *sipua.Dialog) {
	dialog.Close()
	n.mu.Lock()
	defer n.mu.Unlock()
	delete(n.owners, dialog.CallID())
	delete(n.owners, dialog.LocalTag())
}

// tap records what one of our two endpoints sees. A message between the two is recorded by its sender alone.
func (n *network) tap(endpoint string) tap {
	return func(seen wire.Message, message *sipmsg.Message) {
		n.mu.Lock()
		defer n.mu.Unlock()
		udp := seen.Transport == wire.UDP
		remote, internal := n.ours[socket{udp, seen.Remote}]
		if internal && seen.Inbound {
			return
		}
		o := n.ownerOf(seen.Raw, message)
		switch {
		case internal:
			n.ours[socket{udp, seen.Local}] = endpoint
		case n.external.made(message):
			remote = Core
		case o.transcript.Server != "":
			remote = o.transcript.Server
			n.peers.note(seen.Remote, remote)
		default:
			// Anyone can send to our port; only what comes from a server's host is held against it.
			remote = n.peers.server(seen.Remote)
		}
		name := func(party string) string {
			if party == agentName || o.direct && party == Core {
				return cmp.Or(o.actor, party)
			}
			return party
		}
		o.transcript.Add(transcript.Entry{Message: seen, Ours: name(endpoint), Theirs: name(remote), Outer: !internal, SIP: message})
	}
}

func (n *network) ownerOf(raw []byte, message *sipmsg.Message) owner {
	var keys []string
	if message != nil {
		keys = []string{message.CallID(), message.ToTag(), message.FromTag()}
	} else if match := callIDLine.FindSubmatch(raw); match != nil {
		keys = []string{string(match[1])}
	}
	for _, key := range keys {
		if o, known := n.owners[key]; known {
			return o
		}
	}
	return owner{transcript: n.stray}
}
