package reports

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/reports/internal/pcapng"
	"github.com/mcxspec/mcxspec/reports/internal/text"
)

// packet is a message and the ID of the result that holds it.
type packet struct {
	*Message
	id string
}

// writeCapture writes the messages of a report as pcapng.
func writeCapture(w io.Writer, r *Report) error {
	comment := "Messages exchanged with " + r.Target.describe() + ". TLS is shown as its plain text, and secrets as asterisks."
	return pcapng.Write(w, text.Inline("mcxspec "+r.Harness), comment, func(yield func(pcapng.Packet, error) bool) {
		for _, p := range packets(r) {
			raw, err := p.raw()
			if !yield(pcapng.Packet{
				Time: p.Time, Protocol: p.Protocol, Transport: p.Transport, From: p.From.Address, To: p.To.Address, Comments: p.comments(), Raw: raw,
			}, err) {
				return
			}
		}
	})
}

// packets lists each message once, in time order. A standing check holds copies of
// the scenarios' messages, but is the only holder of one that belongs to no scenario.
func packets(r *Report) []packet {
	type identity struct {
		time     int64
		from, to string
		size     int
	}
	identify := func(m *Message) identity {
		return identity{m.Time.UnixNano(), m.From.Address, m.To.Address, m.size()}
	}
	// Observed messages may be evidence in several results.
	borrows := func(result Result) bool { return result.Standing != nil || r.Observed != nil }
	var all []packet
	seen := map[identity]bool{} // has a key only for what a standing check holds
	for _, result := range r.Results {
		for i := 0; borrows(result) && i < len(result.Messages); i++ {
			seen[identify(&result.Messages[i])] = false
		}
	}
	for _, standing := range []bool{false, true} {
		for _, result := range r.Results {
			if borrows(result) != standing {
				continue
			}
			for i := range result.Messages {
				m := &result.Messages[i]
				listed, copied := seen[identify(m)]
				if !standing || !listed {
					all = append(all, packet{m, result.ID})
				}
				if copied {
					seen[identify(m)] = true
				}
			}
		}
	}
	slices.SortStableFunc(all, func(a, b packet) int { return a.Time.Compare(b.Time) })
	return all
}

// comments are the ID, on its own for the sake of filters, and then what the bytes do not tell.
func (p packet) comments() []string {
	notes := []string{cmp.Or(p.From.Name, "unknown") + " to " + cmp.Or(p.To.Name, "unknown") + " over " + strings.ToUpper(p.Transport), p.Phase, p.Problem}
	if p.Retransmission {
		notes = append(notes, "retransmission")
	}
	notes = slices.DeleteFunc(notes, func(note string) bool { return note == "" })
	return []string{text.Inline(p.id), text.Inline(strings.Join(notes, "; "))}
}
