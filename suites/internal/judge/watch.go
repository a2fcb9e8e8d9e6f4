package judge

import (
	"net/url"

	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// maxShared bounds the branches and the tags that the dialogs of one server share.
const maxShared = 1 << 14

// Held is a check of messages that no scenario sent.
type Held struct {
	reports.Check
	// Entries are the evidence. The last is the message that is judged.
	Entries []transcript.Entry
	// Presumes is set if the verdict holds only if no message was missed.
	Presumes bool
}

// Watch holds the standing checks against messages as they come, and keeps no tally. It is not safe for concurrent use.
type Watch struct {
	standing *Standing
	reader   *reader
	root     func(server string) *url.URL
}

// Watch starts on one leg of a dialog, on an HTTP exchange, or on all that clients send: that goes by the checks that were added.
// beside, if not nil, is an earlier watch of the same server, whose branches and publications go on.
func (s *Standing) Watch(root func(server string) *url.URL, beside *Watch) *Watch {
	w := &Watch{standing: s, reader: s.newReader(root), root: root}
	// A diff over HTTP may be the content of a NOTIFY that was not seen.
	w.reader.indirect = true
	if beside != nil && len(beside.reader.branches)+len(beside.reader.tags) < maxShared {
		w.reader.branches, w.reader.tags = beside.reader.branches, beside.reader.tags
	}
	return w
}

// See takes the next message of either direction, and returns what could be settled. An error is a fault of ours.
func (w *Watch) See(e transcript.Entry) ([]Held, error) {
	return w.hold(func() []sighting { return w.sightings(e) })
}

// End returns what only the end of the messages settles.
func (w *Watch) End() ([]Held, error) { return w.hold(w.reader.clients.end) }

func (w *Watch) hold(sightings func() []sighting) (all []Held, err error) {
	err = transcript.Shielded(func() error {
		for _, seen := range sightings() {
			for _, t := range w.standing.tallies {
				if t.Every != seen.kind || t.Server() != seen.server {
					continue
				}
				o := *seen.observation
				o.Root, o.Namespaces = w.root(seen.entries[len(seen.entries)-1].Theirs), Namespaces(t.Scenario, "")
				for i := range t.Expect {
					check, applies, err := w.standing.judge(&t.Expect[i], &o)
					if err != nil {
						return err
					}
					if applies && check.Verdict != reports.Inconclusive {
						all = append(all, Held{Check: check, Entries: seen.entries})
					}
				}
			}
		}
		return nil
	})
	return all, err
}

func (w *Watch) sightings(e transcript.Entry) []sighting {
	if w.reader.clients != nil {
		return w.reader.clients.read(e)
	}
	all := w.reader.read(e)
	// A NOTIFY whose SUBSCRIBE was not seen still has a diff to judge.
	if len(all) == 1 && e.Protocol == wire.SIP && e.SIP != nil && e.SIP.Method == "NOTIFY" {
		for _, diff := range w.reader.diffsOf(all[0].observation.Message, e.SIP.CallID()) {
			all = append(all, sighting{kind: "diff", server: e.Theirs, observation: &Observation{Message: diff}, entries: all[0].entries})
		}
	}
	return all
}
