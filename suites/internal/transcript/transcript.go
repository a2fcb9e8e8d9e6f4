package transcript

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/wire"
)

// These bound what one scenario keeps of a server that floods it.
const (
	maxMessages = 2000
	maxBytes    = 32 << 20
)

// Entry is one message of a transcript.
type Entry struct {
	wire.Message
	// Ours and Theirs name the two parties.
	Ours, Theirs, Phase string
	// Server is the kind of server that its scenario tests.
	Server string
	// Outer is set on the leg that faces the server.
	Outer bool
	SIP   *sipmsg.Message
	// HTTP is the exchange that an HTTP response ends.
	HTTP *Exchange
	// Observed is set for a message between other parties.
	Observed *Observed
}

// Observed is what is known of a message that we neither sent nor received. Copies of its entry share it.
type Observed struct {
	// Serial is its place among all that were observed.
	Serial           int
	Frames           []int
	Sender, Receiver string
}

// Transcript is the messages of one scenario, in the order in which they were seen.
type Transcript struct {
	// Server is the kind of server that the scenario tests.
	Server string

	mu      sync.Mutex
	phase   string
	entries []Entry
	bytes   int
	flooded bool
}

// Add records a message and returns its index, or -1 if there is no room.
func (t *Transcript) Add(e Entry) int {
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.entries) >= maxMessages || t.bytes > maxBytes {
		t.flooded = true
		return -1
	}
	// A read-back of a clean-up step folds away with it.
	if e.Phase, e.Server = cmp.Or(e.Phase, t.phase), t.Server; t.phase == CleanUp {
		e.Phase = CleanUp
	}
	t.entries, t.bytes = append(t.entries, e), t.bytes+len(e.Raw)
	return len(t.entries) - 1
}

// Enter sets the phase of the messages that follow.
func (t *Transcript) Enter(phase string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.phase = phase
}

// Overflow says what the transcript had no room for, or "".
func (t *Transcript) Overflow() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.flooded {
		return ""
	}
	return fmt.Sprintf("more than the %d messages or %d MiB that one scenario keeps", maxMessages, maxBytes>>20)
}

// Snapshot returns the messages so far.
func (t *Transcript) Snapshot() []Entry {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Clip(t.entries)
}

// ReceivedSIP measures the SIP messages that came from outside. Repeats are the network's doing, and do not count.
func (t *Transcript) ReceivedSIP() (count, size int) {
	for _, e := range t.Snapshot() {
		if e.Protocol == wire.SIP && e.Inbound && e.Outer && !e.Retransmission {
			count, size = count+1, size+len(e.Raw)
		}
	}
	return count, size
}

// Unreadable says what was wrong with the last bytes since a moment that a server meant for SIP, or "".
func (t *Transcript) Unreadable(server string, since time.Time) string {
	for _, e := range slices.Backward(t.Snapshot()) {
		if e.Protocol == wire.SIP && e.Inbound && e.Theirs == server && e.Problem != "" && e.Time.After(since) {
			return e.Problem
		}
	}
	return ""
}

// Find returns where some SIP messages crossed the leg that faces the server.
func (t *Transcript) Find(messages ...*sipmsg.Message) []int {
	var indexes []int
	for i, e := range t.Snapshot() {
		if e.Outer && e.SIP != nil && !e.Retransmission && slices.ContainsFunc(messages, func(m *sipmsg.Message) bool {
			return m != nil && m.Status == e.SIP.Status && SameTransaction(m, e.SIP)
		}) {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// ReceivedAt returns where an actor took the request of a moment.
func (t *Transcript) ReceivedAt(actor string, moment time.Time) []int {
	var indexes []int
	for i, e := range t.Snapshot() {
		if e.Ours == actor && e.Inbound && e.Time.Equal(moment) {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// SameTransaction compares the Call-ID and CSeq of two messages.
func SameTransaction(a, b *sipmsg.Message) bool {
	numberA, methodA := a.CSeq()
	numberB, methodB := b.CSeq()
	return numberA == numberB && methodA == methodB && a.CallID() == b.CallID()
}

// PartyName is how the reports call an actor or a server. A client is named after the kind of server that it speaks to.
func PartyName(name, server string) string {
	switch name {
	case "cms", "gms":
		return strings.ToUpper(name)
	case "partner":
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
