package observe

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"hash/maphash"
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/mcs/mcpttinfo"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/internal/xml/xmlprotect"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

const (
	// A shorter tag may be that of another call too.
	uniqueTag = 8
	// A copy that comes sooner is the same packet, seen twice.
	soonestRepeat = 100 * time.Millisecond
	// maxCopies bounds the hops of one request that are told apart.
	maxCopies = 16
)

var (
	criticalSign = regexp.MustCompile(`3(?i:gpp(?:\.|-service\.ims\.icsi\.)mc(?:ptt|video|data))`)
	groupSign    = regexp.MustCompile(`org\.openmobilealliance\.groups|(?i:gktp)`)
	configSign   = regexp.MustCompile(`org\.3gpp\.mc\w+\.(?:ue|user|service)-`)
)

// sipState is what has been learnt of the SIP network.
type sipState struct {
	// dialogs has a key for each Call-ID, and for the tags and branches that find a message whose Call-ID is wrong.
	dialogs map[string]*dialog
	// proxies have passed a request on, and notifiers have made one themselves. An address can be both.
	proxies, notifiers map[netip.AddrPort]bool
	// kinds holds the kind of server behind an address, for the dialogs that do not show it.
	kinds map[netip.AddrPort]string
	// watches holds the latest watch of each server.
	watches map[string]*judge.Watch
	// registering holds the client of each plain REGISTER.
	registering map[string]*client
	// bearers are the senders that have subscribed with an access token.
	bearers map[string]bool
}

func newSIPState() sipState {
	return sipState{
		dialogs: map[string]*dialog{}, proxies: map[netip.AddrPort]bool{}, notifiers: map[netip.AddrPort]bool{},
		kinds: map[netip.AddrPort]string{}, watches: map[string]*judge.Watch{}, registering: map[string]*client{}, bearers: map[string]bool{},
	}
}

// transaction is one request on all its hops.
type transaction struct {
	// ofServer is set for a NOTIFY.
	ofServer bool
	number   uint32
	requests []*hop
	// fewest and most are the numbers of Vias on the hops nearest to its sender and to its receiver.
	fewest, most int
	// verdicts holds what the server's own copy of each message got, by status and requirement.
	verdicts map[string]bool
}

// hop is a message on one leg. depth counts the Vias of its request.
type hop struct {
	transcript.Entry
	*transaction
	depth int
	// serverName is what our own trace calls the server's side.
	serverName string
}

// surveySIP places a message in its dialog, and learns the roles from it. It returns how to judge it, or nil.
func (o *Observer) surveySIP(m wire.Passing) func() {
	message, err := sipmsg.Parse(m.Raw)
	problem := m.Problem
	if err != nil {
		message, problem = sipmsg.Salvage(m.Raw), cmp.Or(problem, err.Error())
	}
	if message == nil {
		message = &sipmsg.Message{}
	}
	number, method := message.CSeq()
	request := message.IsRequest() || err != nil && !bytes.HasPrefix(bytes.ToUpper(m.Raw[:min(4, len(m.Raw))]), []byte("SIP/"))
	method = cmp.Or(message.Method, method)
	d := o.dialogOf(m, message, method, request)
	switch {
	case d == nil && method == "REGISTER":
		o.counts.registrations++
		return o.registration(m, message)
	case d == nil && (m.Cut || err != nil):
		o.counts.unreadable++
		if m.Cut && (method == "" || method == "SUBSCRIBE" || method == "NOTIFY") {
			o.lost(m.Time)
		}
		return nil
	case d == nil:
		o.counts.otherSIP++
		return nil
	}
	o.counts.sip++
	if m.Cut || m.AfterGap && problem != "" {
		o.counts.cut++
		o.missing(d, m.Time)
		return nil
	}
	if m.AfterGap {
		o.missing(d, m.Time)
	}
	// NAT and tunnels give one packet several addresses, so only the bytes tell a copy.
	digest := maphash.Bytes(o.seed, m.Raw)
	before, repeated := d.copies[digest]
	if d.copies[digest] = m.Time; repeated && m.Time.Sub(before).Abs() < soonestRepeat {
		o.counts.copies++
		return nil
	}
	h := &hop{depth: max(1, len(message.Values("Via")))}
	o.place(d, h, m, message, fmt.Sprint(number, " ", method), request)
	h.Entry = o.entry(m, h.ofServer == request)
	if h.Retransmission, h.Problem, h.serverName = repeated, problem, m.Receiver; h.Inbound {
		h.serverName = m.Sender
	}
	if err == nil {
		h.SIP = message
		o.learn(d, h)
	}
	d.waiting++
	return func() { o.judgeSIP(d, h) }
}

func eventOf(m *sipmsg.Message) string { return strings.ToLower(sipmsg.BareValue(m.Get("Event"))) }

// dialogOf returns the dialog of ours that a message is in or begins, or nil.
func (o *Observer) dialogOf(m wire.Passing, message *sipmsg.Message, method string, request bool) *dialog {
	d, event := o.dialogs["call "+message.CallID()], eventOf(message)
	if !request {
		if d != nil && slices.Contains(d.foreign, message.Branch()) {
			return nil
		}
		if d == nil || !slices.Contains([]string{d.method, "NOTIFY"}, method) {
			return o.dialogs["branch "+message.Branch()]
		}
		return d
	}
	ours := false
	switch method {
	case "NOTIFY":
		if byTag := o.dialogs["tag "+message.ToTag()]; d == nil && byTag != nil && event == "xcap-diff" {
			return byTag
		}
		ours = event == "xcap-diff" || d != nil && d.method == "SUBSCRIBE" && d.tag == message.ToTag()
	case "SUBSCRIBE":
		accepts := slices.ContainsFunc(message.Values("Accept"), func(v string) bool { return sipmsg.SameMediaType(v, xcapdiff.MediaType) })
		ours = event == "xcap-diff" || accepts && len(message.Values("Accept")) == 1 || d != nil && event == "" && d.tag == message.FromTag()
	case "PUBLISH":
		// Push-to-talk of OMA has the same event package, and affiliation is a PUBLISH of presence.
		ours = event == "poc-settings" && (d != nil || o.kinds[m.Destination] == "mcptt" || criticalSign.Match(m.Raw) || o.Live) ||
			event == "" && bytes.Contains(message.Body, []byte("poc-settings")) && criticalSign.Match(m.Raw)
	case "REGISTER":
		ours = d != nil && d.method == method || bytes.Contains(bytes.ToLower(m.Raw), []byte(mcpttinfo.MediaType))
	case "CANCEL":
		return d
	}
	if !ours && d != nil {
		d.foreign = append(d.foreign[max(0, len(d.foreign)+1-maxCopies):], brief(message.Branch()))
	}
	if !ours || message.CallID() == "" && d == nil && m.Cut {
		return nil
	}
	if d == nil {
		d = o.newDialog(message, method)
	}
	return d
}

// place finds the transaction of a message, and the hop of a response.
func (o *Observer) place(d *dialog, h *hop, m wire.Passing, message *sipmsg.Message, cseq string, request bool) {
	branch := "branch " + message.Branch()
	if h.transaction = d.transactions[cseq]; h.transaction == nil && !request {
		h.transaction = d.transactions[branch]
	}
	if h.transaction == nil {
		number, _ := message.CSeq()
		h.transaction = &transaction{ofServer: strings.HasSuffix(cseq, " NOTIFY"), number: number, fewest: h.depth, most: h.depth}
		d.transactions[cseq] = h.transaction
	}
	if request {
		if len(h.requests) < maxCopies {
			h.requests = append(h.requests, h)
		}
		if message.Branch() != "" {
			d.transactions[branch] = h.transaction
			o.index(d, branch)
		}
	} else {
		// A response may have lost a Via, so its way tells more than its fields.
		best := 0
		for _, r := range h.requests {
			source, destination := r.Local, r.Remote
			if r.Inbound {
				source, destination = destination, source
			}
			score := 0
			for weight, fits := range map[int]bool{1: source == m.Destination, 2: r.SIP != nil && r.SIP.Branch() == message.Branch(), 4: destination == m.Source} {
				if fits {
					score += weight
				}
			}
			if score > max(best, 1) {
				best, h.depth = score, r.depth
			}
		}
	}
	h.fewest, h.most = min(h.fewest, h.depth), max(h.most, h.depth)
}

var errEncrypted = errors.New("the body is encrypted")

// inClear returns the parts of a message, unless they need a key.
func inClear(_ string, m *sipmsg.Message) ([]sipmsg.Part, error) {
	parts, err := m.Parts()
	if err == nil && isEncrypted(m, parts) {
		return nil, errEncrypted
	}
	return parts, err
}

func isEncrypted(m *sipmsg.Message, parts []sipmsg.Part) bool {
	return (bytes.Contains(m.Body, []byte("xmlenc")) || bytes.Contains(m.Body, []byte("key-id="))) && xmlprotect.IsEncrypted(parts)
}

func diffsIn(m *sipmsg.Message) (diffs []*xcapdiff.Diff) {
	parts, _ := inClear("", m)
	for _, part := range parts {
		if sipmsg.SameMediaType(part.ContentType, xcapdiff.MediaType) {
			if diff, err := xcapdiff.Parse(part.Body); err == nil {
				diffs = append(diffs, diff)
			}
		}
	}
	return diffs
}

// registration only notes the first step of a client's start-up.
func (o *Observer) registration(m wire.Passing, message *sipmsg.Message) func() {
	callID, user, expires := brief(message.CallID()), uriIn(message.Get("To")), message.Get("Expires")
	if message.IsRequest() && len(message.Values("Via")) == 1 && expires != "0" && sipmsg.SameIdentity(user, uriIn(message.Get("From"))) {
		return func() { remember(o.registering, callID, o.clientAt(m.Source.Addr(), user, "")) }
	}
	if message.Status/100 != 2 {
		return nil
	}
	critical := criticalSign.Match(m.Raw)
	return func() {
		if c := o.registering[callID]; c != nil {
			delete(o.registering, callID)
			o.did(c, stepRegister, critical)
		}
	}
}
