package judge

import (
	"fmt"
	"net/url"
	"slices"
	"sync"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// Standing holds the rules for every message against transcripts. It is safe for concurrent use once all are added.
type Standing struct {
	Catalogue *scenarios.Catalogue
	// Open returns the parts of a SIP message in clear.
	Open func(callID string, m *sipmsg.Message) ([]sipmsg.Part, error)

	mu      sync.Mutex
	tallies []*tally
}

// tally is what one standing check has seen so far.
type tally struct {
	*scenarios.Scenario
	reports.Tally
	root *url.URL
	// worst holds, for each expectation, the first check with its worst verdict.
	worst []finding
	err   error
}

// Add takes a standing check, with the XCAP root of its server.
func (s *Standing) Add(check *scenarios.Scenario, root *url.URL) {
	s.tallies = append(s.tallies, &tally{Scenario: check, root: root, worst: make([]finding, len(check.Expect))})
}

// Inspect judges the messages of one transcript. scenario is empty for stray messages.
func (s *Standing) Inspect(scenario string, entries []transcript.Entry) {
	for _, seen := range s.sightings(entries) {
		for _, t := range s.tallies {
			if t.Every == seen.kind && t.Server() == seen.server {
				o := *seen.observation
				o.Root, o.Namespaces = t.root, Namespaces(t.Scenario, "")
				s.hold(t, &o, finding{scenario: scenario, entries: seen.entries})
			}
		}
	}
}

// Conclude sums a check up in a result that starts as skipped. It returns the evidence, and the scenario that holds the first.
func (s *Standing) Conclude(result *reports.Result) (entries []transcript.Entry, again string) {
	t := s.tallies[slices.IndexFunc(s.tallies, func(t *tally) bool { return t.ID == result.ID })]
	result.Standing = &t.Tally
	for _, f := range t.worst {
		if f.check.Verdict == "" {
			continue
		}
		for _, e := range f.entries {
			f.check.Evidence, entries = append(f.check.Evidence, len(entries)), append(entries, e)
		}
		if f.scenario != "" {
			f.check.Sent = "first seen in " + f.scenario
		}
		if worse := reports.Worst(result.Verdict, f.check.Verdict); worse != result.Verdict {
			result.Verdict, again = worse, f.scenario
		}
		result.Checks = append(result.Checks, f.check)
	}
	switch {
	case t.err != nil:
		result.Verdict, result.Reason = reports.Worst(result.Verdict, reports.Error), fmt.Sprintf("%s: %v", t.Pos, t.err)
	case t.Exercised == 0:
		result.Reason = "no message exercised it"
	}
	return entries, again
}

type finding struct {
	check    reports.Check
	scenario string
	entries  []transcript.Entry
}

// sighting is one message of the server, as one kind of standing check sees it.
type sighting struct {
	kind, server string
	observation  *Observation
	entries      []transcript.Entry
}

func (s *Standing) hold(t *tally, o *Observation, f finding) {
	verdict := reports.Skipped
	for i := range t.Expect {
		var applies bool
		err := transcript.Shielded(func() (err error) {
			f.check, applies, err = Judge(&t.Expect[i], s.Catalogue.Requirement(t.Expect[i].Requirement), o)
			return err
		})
		s.mu.Lock()
		if err != nil {
			t.err = err
		} else if before := t.worst[i].check.Verdict; applies && (before == "" || reports.Worst(before, f.check.Verdict) != before) {
			t.worst[i] = f
		}
		s.mu.Unlock()
		if applies {
			verdict = reports.Worst(verdict, f.check.Verdict)
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if verdict != reports.Skipped {
		t.Exercised++
	}
	if verdict == reports.Fail || verdict == reports.Warn {
		t.Broken++
	}
}

func (s *Standing) sightings(entries []transcript.Entry) []sighting {
	var all []sighting
	// The sightings of a call share one history, or a flood would cost its square.
	calls := map[string][]*Message{}
	for i, e := range entries {
		if !e.Outer || e.Retransmission {
			continue
		}
		var earlier []*Message
		if e.SIP != nil {
			earlier = calls[e.SIP.CallID()]
			calls[e.SIP.CallID()] = append(earlier, &Message{Message: *e.SIP, Time: e.Time})
		}
		if !e.Inbound {
			continue
		}
		add := func(kind string, o *Observation, request int) {
			seen := sighting{kind: kind, server: e.Theirs, observation: o, entries: []transcript.Entry{e}}
			if request >= 0 {
				seen.entries = []transcript.Entry{entries[request], e}
			}
			all = append(all, seen)
		}
		if e.Protocol == "http" {
			if request := lastBefore(entries, i, func(r transcript.Entry) bool { return r.Protocol == e.Protocol && !r.Inbound }); e.HTTP != nil {
				_, _, _, node := xcapnode.Split(e.HTTP.Request.URI)
				o := &Observation{Request: e.HTTP.Request, Message: e.HTTP.Response, Node: node}
				isDiff := o.Message.MediaType() == xcapdiff.MediaType
				// The indirect content of a NOTIFY is no XCAP resource, and needs no ETag.
				if !isDiff || lastBefore(entries, i, isIndirect) < 0 {
					add("http-response", o, request)
				}
				if isDiff {
					add("diff", o, request)
				}
			}
			continue
		}
		o, request := sipObservation(entries, i, slices.Clip(earlier))
		add("sip-message", o, request)
		switch {
		case request < 0:
		case !e.SIP.IsRequest():
			add("sip-response", o, request)
		default:
			add("notify", o, request)
			// A diff that does not decrypt exercises no check. Its scenario reports it.
			parts, err := s.Open(o.Request.CallID(), e.SIP)
			for _, part := range parts {
				if err == nil && sipmsg.SameMediaType(part.ContentType, xcapdiff.MediaType) && len(part.Body) > 0 {
					diff, message := *o, *o.Message
					diff.Message, message.Body = &message, part.Body
					add("diff", &diff, request)
				}
			}
		}
	}
	return all
}

func isIndirect(e transcript.Entry) bool {
	if e.SIP == nil || e.SIP.Method != "NOTIFY" {
		return false
	}
	parts, _ := e.SIP.Parts()
	return slices.ContainsFunc(parts, func(part sipmsg.Part) bool { return sipmsg.SameMediaType(part.ContentType, sipmsg.ExternalBody) })
}

func lastBefore(entries []transcript.Entry, end int, match func(transcript.Entry) bool) int {
	for i, e := range slices.Backward(entries[:end]) {
		if e.Outer && !e.Retransmission && match(e) {
			return i
		}
	}
	return -1
}

// sipObservation pairs a response with its request, and a NOTIFY with its SUBSCRIBE. The index is -1 if there is none.
func sipObservation(entries []transcript.Entry, index int, earlier []*Message) (*Observation, int) {
	e := entries[index]
	o := &Observation{Message: &Message{Raw: e.Raw, Problem: e.Problem, Time: e.Time}}
	if e.SIP == nil {
		return o, -1
	}
	o.Message.Message = *e.SIP
	request := lastBefore(entries, index, func(r transcript.Entry) bool {
		switch {
		case r.Inbound || r.SIP == nil || !r.SIP.IsRequest():
			return false
		case !e.SIP.IsRequest():
			return r.SIP.Branch() == e.SIP.Branch() || transcript.SameTransaction(r.SIP, e.SIP)
		}
		return e.SIP.Method == "NOTIFY" && r.SIP.Method == "SUBSCRIBE" && (r.SIP.CallID() == e.SIP.CallID() || r.SIP.FromTag() == e.SIP.ToTag())
	})
	// What answers a request that was broken on purpose cannot be held to that request.
	if request < 0 || len(sipmsg.Lint(entries[request].Raw)) > 0 {
		return o, -1
	}
	o.Request = &Message{Message: *entries[request].SIP, Time: entries[request].Time}
	o.Earlier = earlier
	return o, request
}
