package observe

import (
	"cmp"
	"fmt"
	"net/netip"
	"net/url"
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// dialog is all that has one Call-ID: a subscription, a publication or a registration.
type dialog struct {
	*unit
	// method is that of the client's requests, and tag the client's.
	method, tag string
	// kind is cms, gms or mcptt, or "" until a message shows it.
	kind     string
	critical bool
	// root is the one that its diffs name.
	root *url.URL
	// begunBefore is set if its first message was in a dialog already.
	begunBefore bool

	keys []string
	// foreign are the branches of the latest requests that share its Call-ID and are none of ours.
	foreign            []string
	copies             map[uint64]time.Time
	transactions       map[string]*transaction
	ofClient, ofServer side

	client *client
	// source is where the client sends from.
	source netip.AddrPort
	// server names the party at the server's side. hidden is set if only a core before it was seen.
	server  string
	address netip.AddrPort
	hidden  bool
	// near watches the leg next to the server, and far the one next to the client, if that is another.
	near, far *judge.Watch
	// latest is the CSeq of the client's latest request on the near leg.
	latest uint32
	begun  bool
	life   judge.Life
	// tokenless is the initial SUBSCRIBE of a UE, while no request has had a token.
	tokenless *transcript.Entry
}

// side is the client or the server of a dialog. fewest counts the Vias of its requests where they were seen first.
type side struct{ fewest int }

func (o *Observer) newDialog(m *sipmsg.Message, method string) *dialog {
	o.counts.dialogs++
	d := &dialog{
		method: method, tag: m.FromTag(), begunBefore: m.ToTag() != "", copies: map[uint64]time.Time{}, transactions: map[string]*transaction{},
		life: judge.Life{Catalogue: o.Catalogue},
	}
	user, server := uriIn(m.Get("From")), uriIn(m.Get("To"))
	if method == "NOTIFY" {
		d.method, d.tag, user, server = "SUBSCRIBE", m.ToTag(), server, user
	}
	if d.begunBefore {
		o.counts.begunBefore++
	}
	d.unit = o.begin(&unit{
		id: fmt.Sprint("dialog/", o.counts.dialogs), title: fmt.Sprintf("%s of %s to %s, Call-ID %s", d.method, user, server, m.CallID()),
		ending: func() { o.endDialog(d) },
	})
	o.index(d, "call "+m.CallID())
	if len(d.tag) >= uniqueTag {
		o.index(d, "tag "+d.tag)
	}
	return d
}

func (o *Observer) index(d *dialog, key string) {
	if o.dialogs[key] != d {
		o.dialogs[key], d.keys = d, append(d.keys, key)
	}
}

func (o *Observer) endDialog(d *dialog) {
	for _, key := range d.keys {
		if o.dialogs[key] == d {
			delete(o.dialogs, key)
		}
	}
	d.labels = []string{cmp.Or(d.kind, "cms"), "sip"}
	if !d.critical {
		d.labels = []string{"sip"}
	}
	// A capture that has none of the server's NOTIFYs may not lie on their way.
	if o.notifiers[d.address] && len(o.waiting) == 0 {
		for _, h := range d.life.End(o.last, d.ofServer.fewest > 0) {
			o.record(d.unit, d.server, h)
		}
	}
	d.near, d.far, d.transactions = nil, nil, nil
}

// missing notes that the capture lacks a message of a dialog.
func (o *Observer) missing(d *dialog, when time.Time) {
	if !d.hole {
		o.counts.holes++
	}
	if d.hole = true; !d.begunBefore {
		o.lost(when)
	}
}

// next reports whether a hop is the nearest that was seen to the client, or to the server.
func (o *Observer) next(d *dialog, h *hop, toServer bool) bool {
	own, end := d.ofClient, h.Local
	if toServer {
		own, end = d.ofServer, h.Remote
	}
	if h.ofServer == toServer {
		return h.depth == h.fewest && (h.depth == 1 || own.fewest != 1)
	}
	// Where that party's own requests were seen, a proxy does not stand in for it.
	itself := toServer && o.notifiers[end] || !toServer && end == d.source
	return h.depth == h.most && (own.fewest != 1 || itself || !o.proxies[end])
}

func (o *Observer) judgeSIP(d *dialog, h *hop) {
	d.waiting--
	nearServer, nearClient := o.next(d, h, true), o.next(d, h, false)
	request := h.ofServer == h.Inbound
	o.name(d, h, nearServer, nearClient)
	h.Theirs, o.critical = cmp.Or(d.kind, "cms"), d.critical
	o.show(d.unit, h.Entry)
	if !request && !slices.ContainsFunc(h.requests, func(r *hop) bool { return r.depth == h.depth }) {
		o.counts.orphans++
		// A refusal may answer bytes that were no request at all.
		if h.SIP != nil && h.SIP.Status != 400 {
			o.missing(d, h.Time)
		}
	}
	if request && !h.ofServer && !h.Retransmission && h.SIP != nil {
		o.count(d, h, nearServer)
	}
	if h.SIP != nil && !h.Retransmission && nearClient {
		if _, err := inClear("", h.SIP); err == errEncrypted {
			o.counts.encrypted++
		}
	}
	// A core registers a user with a server in a request of its own.
	thirdParty := d.method == "REGISTER" && h.SIP != nil && !sipmsg.SameIdentity(uriIn(h.SIP.Get("From")), uriIn(h.SIP.Get("To")))
	if nearClient && d.client != nil && !thirdParty {
		o.judgeClient(o.clientWatch, d.unit, h.Entry, d.client, d.ofClient.fewest != 1 && o.proxies[h.Local])
		o.noteStep(d, h)
	}
	switch {
	case o.ClientsOnly || d.method == "REGISTER" && !thirdParty && h.SIP != nil:
	case nearServer && !ownActor(h.serverName):
		o.judgeServer(d, h)
	case !nearServer && nearClient && h.serverName == "":
		o.judgeCore(d, h)
	}
}

// count follows the CSeq of the client's requests. One that comes in its turn proves that none before it was missed.
func (o *Observer) count(d *dialog, h *hop, nearServer bool) {
	switch {
	case !nearServer:
		if !slices.ContainsFunc(h.requests, func(r *hop) bool { return o.next(d, r, true) }) {
			d.hole = true // the core has answered it, or its next hop was missed
		}
	case d.begun && h.number == d.latest+1 && !d.hole:
		o.settle(d.unit, func(judge.Held) bool { return true })
		fallthrough
	case !d.begun || h.number <= d.latest+1:
		d.begun, d.latest = true, h.number
	default:
		d.hole, d.latest = true, h.number // or the client skips numbers, as it may
	}
}

func (o *Observer) noteStep(d *dialog, h *hop) {
	if h.SIP == nil || h.ofServer || h.SIP.Status/100 != 2 {
		return
	}
	switch _, method := h.SIP.CSeq(); {
	case method == "REGISTER":
		o.did(d.client, stepRegister, true)
	case method == "PUBLISH":
		o.did(d.client, stepAuthorise, true)
	case method == "SUBSCRIBE" && d.kind == "gms":
		o.did(d.client, stepGroups, d.critical)
	case method == "SUBSCRIBE" && (d.kind == "cms" || d.critical):
		o.did(d.client, stepSubscribe, d.critical)
	}
}

func (o *Observer) watchOf(d *dialog, beside *judge.Watch) *judge.Watch {
	return o.servers.Watch(func(kind string) *url.URL { return o.rootFor(d, kind) }, beside)
}

// rootFor takes a diff's word for the root, unless the target names the server.
func (o *Observer) rootFor(d *dialog, kind string) *url.URL {
	if stated := o.statedRoot(kind); stated != nil && o.statedKind(d.address) == kind {
		return stated
	}
	return cmp.Or(d.root, o.rootOf(kind))
}

func (o *Observer) judgeServer(d *dialog, h *hop) {
	if d.near == nil {
		d.near = o.watchOf(d, o.watches[d.server])
		remember(o.watches, d.server, d.near)
	}
	held, err := d.near.See(h.Entry)
	o.note(err)
	if !h.Retransmission && h.SIP != nil {
		held = append(held, d.life.See(h.Entry)...)
		if !h.Inbound && h.SIP.Method == "SUBSCRIBE" {
			o.noteToken(d, h)
		}
	}
	if !h.Inbound {
		return
	}
	if o.mayBeOfCore(d, h) {
		if !h.Retransmission {
			o.counts.intermediary++
		}
		return
	}
	if h.verdicts == nil {
		h.verdicts = map[string]bool{}
	}
	for _, check := range held {
		party := d.server
		switch scope := scopeOf(check.Requirement); {
		case isCritical(check.Requirement) && !d.critical, check.Requirement == subscribedOnly && d.root == nil:
			continue
		case scope == ofRoute && (d.hidden || h.depth > 1 && h.ofServer):
			continue
		case scope == ofHop && d.hidden:
			party = at("SIP core", d.address)
		case scope == ofEither && d.hidden:
			party = at("SIP core", d.address) + ", or the server behind it"
		}
		key := h.verdictKey(check)
		passed, known := h.verdicts[key]
		h.verdicts[key] = (passed || !known) && check.Verdict == reports.Pass
		check.Presumes = check.Presumes || presumes(check)
		o.record(d.unit, party, check)
	}
	if h.ofServer && h.SIP != nil && !h.Retransmission {
		o.announce(d, h)
	}
}

func (h *hop) verdictKey(check judge.Held) string {
	if h.SIP == nil {
		return check.Requirement
	}
	return fmt.Sprint(h.SIP.Status, check.Requirement)
}

// mayBeOfCore reports whether a response may have been made by a core that stands where we take the server to be.
func (o *Observer) mayBeOfCore(d *dialog, h *hop) bool {
	if h.ofServer || h.SIP == nil || h.SIP.Status/100 == 2 || o.notifiers[h.Remote] && !o.proxies[h.Remote] || o.statedKind(h.Remote) != "" {
		return false
	}
	return d.hidden || o.proxies[h.Remote] || h.SIP.Status == 100 || slices.ContainsFunc(h.requests, func(r *hop) bool {
		// A request that nobody has vouched for is on its way to a core.
		unasserted := r.SIP != nil && r.depth == 1 && !r.SIP.Has("P-Asserted-Identity") && (r.SIP.Has("P-Preferred-Identity") || h.SIP.Status == 407)
		return r.depth == h.depth && (unasserted || r.SIP != nil && r.SIP.Has("Route"))
	})
}

// judgeCore blames a core for what was right when the server sent it, and wrong when the client got it.
func (o *Observer) judgeCore(d *dialog, h *hop) {
	if d.far == nil {
		d.far = o.watchOf(d, nil)
	}
	held, err := d.far.See(h.Entry)
	o.note(err)
	for _, check := range held {
		if breached(check) && h.verdicts[h.verdictKey(check)] && scopeOf(check.Requirement) != ofRoute {
			check.Presumes = presumes(check)
			o.record(d.unit, at("SIP core", h.Remote), check)
		}
	}
}
