package sipua

import (
	"slices"
	"strings"
	"sync"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
)

// Path is where the requests of a dialog go: to Proxy if there is one, or else to Server.
// An address from a peer's message is used only if it is Known.
type Path struct {
	Server sipnet.Addr
	Proxy  *sipnet.Addr
	// Simulated says that Proxy is the simulated core, which asks NextHop.
	Simulated bool
	// TCPIfLarge lets a large request leave UDP on the leg that faces the peer. FixedTransport keeps that of Server throughout.
	TCPIfLarge, FixedTransport bool
	Known                      []Known
	// Login is nil where a challenge is an answer like any other.
	Login Login
	// Preloaded gives the Route of initial requests but REGISTER. If it is nil or gives none, that is Proxy alone.
	Preloaded func() []string
}

func (p Path) firstHop() sipnet.Addr {
	if p.Proxy != nil {
		return *p.Proxy
	}
	return p.Server
}

// Dialog is one Call-ID: a subscription, or a series of requests that form no dialog.
type Dialog struct {
	agent            *Agent
	path             Path
	callID, localTag string

	mu sync.Mutex
	// otherCallIDs were put in requests by an override.
	otherCallIDs            []string
	cseq                    uint32
	contactUser, ownContact string
	// subscribe is the latest SUBSCRIBE, which a CANCEL names. A dialog with a listener drops it once it is accepted.
	subscribe *sipmsg.Message
	// These are as in the initial request.
	from, to, uri, initialCallID string
	// These come from the peer.
	remoteTag, remoteTarget string
	routeSet                []string

	accepted, notified, ended, closed bool
	inbox
}

// NewDialog makes a dialog, which takes NOTIFYs from now on.
func (a *Agent) NewDialog(path Path) *Dialog {
	if path.Proxy != nil {
		path.Proxy = new(*path.Proxy)
	}
	d := &Dialog{agent: a, path: path, callID: sipmsg.Token(), localTag: sipmsg.Token(), contactUser: "mcxspec", inbox: inbox{answer: 200}}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.byCallID[d.callID], a.byTag[d.localTag] = d, d
	return d
}

// CallID is the dialog's Call-ID.
func (d *Dialog) CallID() string { return d.callID }

// LocalTag is our From tag.
func (d *Dialog) LocalTag() string { return d.localTag }

// Via returns a Via value with a new branch.
func (d *Dialog) Via() string { return d.agent.endpoint.Via(d.path.firstHop().Transport) }

// Contact returns our Contact value, in angle brackets.
func (d *Dialog) Contact() string {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.contact()
}

// MoveContact changes the user part of our Contact in later requests and responses.
func (d *Dialog) MoveContact(user string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.contactUser, d.ownContact = user, ""
}

func (d *Dialog) contact() string {
	if d.ownContact == "" {
		d.ownContact = "<sip:" + d.contactUser + "@" + d.agent.endpoint.HostPort() + sipnet.TransportParam(d.path.firstHop().Transport) + ">"
	}
	return d.ownContact
}

// Active reports whether the peer may hold a subscription: it sent a 2xx to SUBSCRIBE or a NOTIFY,
// and neither a terminated state nor our 481 has ended it.
func (d *Dialog) Active() bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.established() && !d.ended
}

func (d *Dialog) established() bool { return d.accepted || d.notified }

// Close forgets the dialog. Withheld and later NOTIFYs get 481.
func (d *Dialog) Close() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.closed, d.ended = true, true
	d.answerWith(481)
	d.wake()
	a := d.agent
	a.mu.Lock()
	defer a.mu.Unlock()
	delete(a.byTag, d.localTag)
	for _, callID := range append(d.otherCallIDs, d.callID) {
		if a.byCallID[callID] == d {
			delete(a.byCallID, callID)
		}
	}
}

// noteRequest follows what was really sent, which an override may have changed.
func (d *Dialog) noteRequest(req *sipmsg.Message) {
	cseq, _ := req.CSeq()
	d.cseq = max(d.cseq, cseq)
	if req.Method == "SUBSCRIBE" {
		d.subscribe = req
	}
	if req.Method == "SUBSCRIBE" && !d.established() {
		d.from, d.to, d.uri, d.initialCallID = req.Get("From"), req.Get("To"), req.URI, req.CallID()
	}
	if callID := req.CallID(); callID != d.callID && !d.closed {
		d.otherCallIDs = append(d.otherCallIDs, callID)
		d.agent.mu.Lock()
		defer d.agent.mu.Unlock()
		d.agent.byCallID[callID] = d
	}
}

// noteAccepted takes in a 2xx to SUBSCRIBE. Nothing forks here, so its tag outranks a NOTIFY's.
func (d *Dialog) noteAccepted(res *sipmsg.Message) {
	if tag := res.ToTag(); tag != "" && !d.accepted {
		d.remoteTag = own(d.remoteTag, tag)
	}
	if !d.established() {
		d.routeSet = recordedRoute(res)
		slices.Reverse(d.routeSet)
	}
	if d.accepted = true; d.listener != nil {
		d.subscribe = nil
	}
	d.noteContact(res)
}

// noteNotify takes the route set from the first NOTIFY (RFC 6665 4.4.1).
func (d *Dialog) noteNotify(req *sipmsg.Message) {
	if d.remoteTag == "" {
		d.remoteTag = strings.Clone(req.FromTag())
	}
	if !d.notified {
		d.routeSet = recordedRoute(req)
	}
	d.notified = true
	d.noteContact(req)
}

func (d *Dialog) noteContact(m *sipmsg.Message) {
	value := m.First("Contact")
	if n := len(value); n > 2 && value[0] == '<' && value[n-1] == '>' && value[1:n-1] == d.remoteTarget {
		return
	}
	if contact, err := sipmsg.ParseAddress(value); err == nil {
		d.remoteTarget = own(d.remoteTarget, contact.URI)
	}
}

// own returns next as a text that does not keep its whole message in memory.
func own(held, next string) string {
	if held == next {
		return held
	}
	return strings.Clone(next)
}

func recordedRoute(m *sipmsg.Message) []string {
	routes := m.Values("Record-Route")
	for i, route := range routes {
		routes[i] = strings.Clone(route)
	}
	return routes
}
