// Package observe finds the parties, dialogs and documents in messages that pass between others, and has the judge hold each party to its rules.
//
// A message is surveyed as it comes, and judged some time later, when it is known whether a proxy passed it on and what was not captured.
package observe

import (
	"cmp"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/internal/wire/redact"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// The limits of an observer. docs/limits.md states them.
const (
	// A message waits for this time of the capture, unless so many or so much waits behind it.
	hindsight                   = 40 * time.Second
	maxWaiting, maxWaitingBytes = 8192, 16 << 20
	// maxOpen bounds the dialogs and documents that are followed at once, and maxOpenBytes what they hold.
	maxOpen, maxOpenBytes = 4096, 32 << 20
	// maxKnown bounds each table of addresses, clients, roots, secrets and unanswered requests.
	maxKnown = 4096
)

// Options say what an observer judges, and who hears of it.
type Options struct {
	Catalogue *scenarios.Catalogue
	// Target may be nil.
	Target *target.Target
	// Live promises that no message is missed, so that each is judged as it comes.
	Live, ClientsOnly bool
	OnFinding         func(party string, check reports.Check)
	OnStartUp         func(client, step string)
}

// Observer judges messages in the order in which they passed. It is not safe for concurrent use.
type Observer struct {
	Options
	// servers holds the standing checks of servers, and overTLS those of them that apply under TLS.
	servers, overTLS *judge.Standing
	// clientChecks are those of clients, and clientWatch holds them against all their SIP.
	clientChecks *judge.Standing
	clientWatch  *judge.Watch
	// critical is set while a message that shows signs of Mission Critical service is judged.
	critical bool

	waiting      []waiting
	waitingBytes int
	serial       int
	first, last  time.Time
	// losses holds the spans of time from which a message is known to be missing. lossy stands for all of them.
	losses map[int64]bool
	lossy  bool

	sipState
	httpState
	roster
	book
	secrets      redact.Set
	secretsKnown int
	counts       counts
}

// waiting is a message that has been surveyed.
type waiting struct {
	time  time.Time
	size  int
	judge func()
}

// New returns an observer that has seen nothing.
func New(options Options) *Observer {
	o := &Observer{Options: options, sipState: newSIPState(), httpState: newHTTPState(), roster: newRoster(), book: newBook(), losses: map[int64]bool{}}
	standing := func(checks []*scenarios.Scenario, wanted func(*scenarios.Scenario) bool) *judge.Standing {
		s := &judge.Standing{Catalogue: o.Catalogue, Open: inClear, MissionCritical: func(transcript.Entry) bool { return o.critical }}
		for _, check := range checks {
			if check.Standing() && wanted(check) {
				s.Add(check, nil)
			}
		}
		return s
	}
	all := func(*scenarios.Scenario) bool { return true }
	o.servers = standing(o.Catalogue.Scenarios, all)
	o.overTLS = standing(o.Catalogue.Scenarios, func(s *scenarios.Scenario) bool { return !slices.Contains(s.Needs, "plain-http") })
	o.clientChecks = standing(o.Catalogue.ClientChecks, all)
	o.clientWatch = o.clientChecks.Watch(o.rootOf, nil)
	if o.Target != nil {
		for _, server := range o.Target.Servers {
			o.learnRoot(server.Kind, server.Root)
		}
	}
	return o
}

// See takes the next message.
func (o *Observer) See(m wire.Passing) {
	if o.serial++; o.serial == 1 {
		o.first = m.Time
	}
	if m.Time.After(o.last) {
		o.last = m.Time
	}
	m.Source, m.Destination = wire.Unmap(m.Source), wire.Unmap(m.Destination)
	o.shielded(func() {
		survey := o.surveyHTTP
		if m.Protocol == wire.SIP {
			survey = o.surveySIP
		}
		if later := survey(m); later != nil {
			o.waiting, o.waitingBytes = append(o.waiting, waiting{m.Time, len(m.Raw), later}), o.waitingBytes+len(m.Raw)
		}
	})
	for len(o.waiting) > 0 && (o.Live || o.last.Sub(o.waiting[0].time) > hindsight || len(o.waiting) > maxWaiting || o.waitingBytes > maxWaitingBytes) {
		o.judgeNext()
	}
}

func (o *Observer) judgeNext() {
	next := o.waiting[0]
	o.waiting[0] = waiting{}
	o.waiting, o.waitingBytes = o.waiting[1:], o.waitingBytes-next.size
	o.shielded(next.judge)
	o.makeRoom()
}

// shielded lets a fault of ours cost one message, and makes the report incomplete.
func (o *Observer) shielded(work func()) {
	o.note(transcript.Shielded(func() error { work(); return nil }))
}

func (o *Observer) note(err error) {
	if err != nil && o.fault == "" {
		o.fault = o.secrets.String(err.Error())
	}
}

// Finish judges what is left, and fills in a report. lossy says that the capture is known to lack packets.
func (o *Observer) Finish(report *reports.Report, lossy bool) {
	o.lossy = o.lossy || lossy
	for len(o.waiting) > 0 {
		o.judgeNext()
	}
	held, err := o.clientWatch.End()
	o.note(err)
	for _, h := range held {
		if last := h.Entries[len(h.Entries)-1]; last.SIP != nil && o.dialogs["call "+last.SIP.CallID()] != nil {
			h.Presumes = true
			o.record(o.dialogs["call "+last.SIP.CallID()].unit, last.Ours, h)
		}
	}
	// A document may still have a word on a dialog, so documents end first.
	for _, documents := range []bool{true, false} {
		for _, u := range o.openUnits() {
			if u.isDocument == documents {
				o.shielded(func() { o.close(u) })
			}
		}
	}
	report.Results = o.finishResults()
	report.Observed = &reports.Observed{Clients: o.startUps()}
	report.Observed.Held, report.Observed.Unjudged = o.counts.amounts()
	if o.serial > 0 {
		report.Started, report.Seconds = o.first, o.last.Sub(o.first).Seconds()
	}
	if o.fault != "" {
		report.Problems = append(report.Problems, o.fault)
	}
}

// entry is a message as the judge reads it: Inbound if the server's side sent it.
func (o *Observer) entry(m wire.Passing, fromServer bool) transcript.Entry {
	local, remote := m.Source, m.Destination
	if fromServer {
		local, remote = remote, local
	}
	return transcript.Entry{
		Message: wire.Message{Time: m.Time, Protocol: m.Protocol, Transport: m.Transport, Inbound: fromServer, Local: local, Remote: remote, Raw: m.Raw},
		Outer:   true, Observed: &transcript.Observed{Serial: o.serial, Frames: m.Frames},
	}
}

// label names the two ends of an entry for the ladder.
func label(e transcript.Entry, clientSide, serverSide string) {
	if e.Observed.Sender, e.Observed.Receiver = clientSide, serverSide; e.Inbound {
		e.Observed.Sender, e.Observed.Receiver = serverSide, clientSide
	}
}

// judgeClient holds a client to its rules. relayed says that a proxy has had the message in hand, and may have changed what RFC 3261 is about.
func (o *Observer) judgeClient(watch *judge.Watch, u *unit, e transcript.Entry, c *client, relayed bool) {
	e.Ours = c.name
	held, err := watch.See(e)
	o.note(err)
	for _, h := range held {
		if relayed && (strings.HasPrefix(h.Requirement, "rfc3261/") || strings.HasPrefix(h.Requirement, "rfc7230/")) {
			continue
		}
		h.Presumes = len(h.Entries) > 1 && e.Protocol == wire.SIP
		party := c.name
		if len(h.Entries) > 0 {
			party = cmp.Or(h.Entries[len(h.Entries)-1].Ours, party)
		}
		o.record(u, party, h)
	}
}

// addSecret has a token masked wherever it turns up, even where nothing marks it as one.
func (o *Observer) addSecret(secret string) {
	if o.secretsKnown < maxKnown && !strings.Contains(secret, "*") && !strings.HasPrefix(secret, "eyJ") && len(secret) >= 12 && o.secrets.String(secret) == secret {
		o.secretsKnown++
		o.secrets.Add(secret)
	}
}

// rootOf returns the XCAP root last seen for a kind of server.
func (o *Observer) rootOf(kind string) *url.URL {
	return cmp.Or(o.statedRoot(kind), o.latestRoot[kind], &url.URL{})
}

func (o *Observer) stated(kind string) *target.Server {
	if o.Target == nil {
		return nil
	}
	return o.Target.Server(kind)
}

func (o *Observer) statedRoot(kind string) *url.URL {
	if server := o.stated(kind); server != nil {
		return server.Root
	}
	return nil
}

// serverName is how the reports call a server. Without a sign of Mission Critical service it is a plain one.
func serverName(kind string, critical bool, protocol wire.Protocol) string {
	switch {
	case critical:
		return transcript.PartyName(kind, "")
	case protocol == wire.SIP:
		return "notifier"
	}
	return "XCAP server"
}

func at(name string, address netip.AddrPort) string { return name + " at " + address.String() }

// ownActor reports whether our own trace says that mcxspec played this server.
func ownActor(name string) bool {
	return name != "" && !slices.Contains([]string{"CMS", "GMS", "MCPTT server", "unknown"}, name)
}

// isCritical tells the requirements of 3GPP from those of the RFCs.
func isCritical(requirement string) bool { return !strings.HasPrefix(requirement, "rfc") }

// remember adds to a table, which starts anew when it is full.
func remember[K comparable, V any](table map[K]V, key K, value V) {
	if _, known := table[key]; !known && len(table) >= maxKnown {
		clear(table)
	}
	table[key] = value
}
