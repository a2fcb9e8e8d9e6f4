package engine

import (
	"cmp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/internal/keys/redact"
	"github.com/mcxspec/mcxspec/internal/sip/sipmsg"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
)

// These bound what one scenario keeps of a server that floods it.
const (
	maxMessages = 2000
	maxBytes    = 32 << 20
)

// The phases around a scenario's own steps.
const (
	phaseSetUp    = "set-up"
	phaseReadBack = "read-back"
	phaseCleanUp  = "clean-up"
)

// entry is one message of a transcript.
type entry struct {
	wire.Message
	local, remote, phase string
	// server is the kind of server that its scenario tests.
	server string
	// outer is set on the leg that faces the server.
	outer bool
	sip   *sipmsg.Message
	// http is the exchange that an HTTP response ends.
	http *judge.Observation
}

// transcript is the messages of one scenario, in the order in which they were seen.
type transcript struct {
	// server is the kind of server that the scenario tests.
	server string

	mu      sync.Mutex
	phase   string
	entries []entry
	bytes   int
	flooded bool
}

// add records a message and returns its index, or -1 if there is no room.
func (t *transcript) add(e entry) int {
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.entries) >= maxMessages || t.bytes > maxBytes {
		t.flooded = true
		return -1
	}
	// A read-back of a clean-up step folds away with it.
	if e.phase, e.server = cmp.Or(e.phase, t.phase), t.server; t.phase == phaseCleanUp {
		e.phase = phaseCleanUp
	}
	t.entries, t.bytes = append(t.entries, e), t.bytes+len(e.Raw)
	return len(t.entries) - 1
}

func (t *transcript) enter(phase string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.phase = phase
}

func (t *transcript) overflowed() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.flooded
}

func (t *transcript) snapshot() []entry {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Clip(t.entries)
}

// receivedSIP measures the SIP messages that came from outside. Repeats are the network's doing, and do not count.
func (t *transcript) receivedSIP() (count, size int) {
	for _, e := range t.snapshot() {
		if e.Protocol == wire.SIP && e.Inbound && e.outer && !e.Retransmission {
			count, size = count+1, size+len(e.Raw)
		}
	}
	return count, size
}

// unreadable says what was wrong with the last bytes since a moment that a server meant for SIP, or "".
func (t *transcript) unreadable(server string, since time.Time) string {
	for _, e := range slices.Backward(t.snapshot()) {
		if e.Protocol == wire.SIP && e.Inbound && e.remote == server && e.Problem != "" && e.Time.After(since) {
			return e.Problem
		}
	}
	return ""
}

// find returns where some SIP messages crossed the leg that faces the server.
func (t *transcript) find(messages ...*sipmsg.Message) []int {
	var indexes []int
	for i, e := range t.snapshot() {
		if e.outer && e.sip != nil && !e.Retransmission && slices.ContainsFunc(messages, func(m *sipmsg.Message) bool {
			return m != nil && m.Status == e.sip.Status && sameTransaction(m, e.sip)
		}) {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// receivedAt returns where the partner took the request of a moment.
func (t *transcript) receivedAt(moment time.Time) []int {
	var indexes []int
	for i, e := range t.snapshot() {
		if e.local == partnerActor && e.Inbound && e.Time.Equal(moment) {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// inTrueOrder sorts entries by time, and has a result's evidence follow. An HTTP exchange
// is recorded as it ends, which is after all that the server sent while it worked on the request.
func inTrueOrder(result *reports.Result, entries []entry) []entry {
	order := make([]int, len(entries))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return entries[a].Time.Compare(entries[b].Time) })
	sorted, place := make([]entry, len(entries)), make([]int, len(entries))
	for to, from := range order {
		sorted[to], place[from] = entries[from], to
	}
	// Checks share their evidence, so it is copied.
	follow := func(evidence []int) (moved []int) {
		for _, i := range evidence {
			moved = append(moved, place[i])
		}
		return moved
	}
	result.Evidence = follow(result.Evidence)
	for i := range result.Checks {
		result.Checks[i].Evidence = follow(result.Checks[i].Evidence)
	}
	return sorted
}

func sameTransaction(a, b *sipmsg.Message) bool {
	numberA, methodA := a.CSeq()
	numberB, methodB := b.CSeq()
	return numberA == numberB && methodA == methodB && a.CallID() == b.CallID()
}

// report turns an entry into its form for the reports, with secrets masked.
func (e entry) report(secrets *redact.Set) reports.Message {
	from := reports.Party{Name: partyName(e.local, e.server), Address: e.Local.String()}
	to := reports.Party{Name: partyName(e.remote, e.server), Address: e.Remote.String()}
	if e.Inbound {
		from, to = to, from
	}
	// The margin holds the rest of a secret that the cut goes through.
	const margin = 64 << 10
	raw := secrets.Bytes(e.Raw[:min(len(e.Raw), maxReportedSize+margin)])
	return shortened(reports.Message{
		Time: e.Time, Protocol: string(e.Protocol), Transport: string(e.Transport), From: from, To: to,
		Phase: e.phase, Retransmission: e.Retransmission, Problem: secrets.String(e.Problem), Raw: raw,
	}, maxReportedSize)
}

// partyName is how the reports call an actor or a server. A client is named after the kind of server that it speaks to.
func partyName(name, server string) string {
	switch name {
	case "cms", "gms":
		return strings.ToUpper(name)
	case partnerActor:
		return "partner GMS"
	case "mcptt":
		return "MCPTT server"
	case "server":
		return "MCS server"
	case "user", "other-user", "admin":
		return cmp.Or(map[string]string{"mcptt": "MCPTT client", "gms": "GMC"}[server], "CMC") + " (" + name + ")"
	case "":
		return "unknown"
	}
	return strings.ReplaceAll(name, "-", " ")
}
