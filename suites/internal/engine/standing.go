package engine

import (
	"fmt"
	"slices"
	"sync"

	"github.com/mcxspec/mcxspec/internal/sip/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
)

// standing holds the rules for every message against the transcripts of a run.
type standing struct {
	stage     *Stage
	catalogue *scenarios.Catalogue
	mu        sync.Mutex
	tallies   []*tally
}

// tally is what one standing check has seen so far.
type tally struct {
	*Job
	reports.Tally
	// worst holds, for each expectation, the first check with its worst verdict.
	worst []finding
	err   error
}

type finding struct {
	check    reports.Check
	scenario string
	entries  []entry
}

// sighting is one message of the server, as one kind of standing check sees it.
type sighting struct {
	kind, server string
	observation  *judge.Observation
	entries      []entry
}

// inspect judges the messages of one transcript. scenario is empty for stray messages.
func (s *standing) inspect(scenario string, entries []entry) {
	for _, seen := range s.sightings(entries) {
		for _, t := range s.tallies {
			if t.Every == seen.kind && t.server.Kind == seen.server {
				o := *seen.observation
				o.Root, o.Namespaces = t.server.Root, judge.Namespaces(t.Scenario, "")
				s.hold(t, &o, finding{scenario: scenario, entries: seen.entries})
			}
		}
	}
}

func (s *standing) hold(t *tally, o *judge.Observation, f finding) {
	verdict := reports.Skipped
	for i := range t.Expect {
		var applies bool
		err := shielded(func() (err error) {
			f.check, applies, err = judge.Judge(&t.Expect[i], s.catalogue.Requirement(t.Expect[i].Requirement), o)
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

func (s *standing) sightings(entries []entry) []sighting {
	var all []sighting
	// The sightings of a call share one history, or a flood would cost its square.
	calls := map[string][]*judge.Message{}
	for i, e := range entries {
		if !e.outer || e.Retransmission {
			continue
		}
		var earlier []*judge.Message
		if e.sip != nil {
			earlier = calls[e.sip.CallID()]
			calls[e.sip.CallID()] = append(earlier, &judge.Message{Message: *e.sip, Time: e.Time})
		}
		if !e.Inbound {
			continue
		}
		add := func(kind string, o *judge.Observation, request int) {
			seen := sighting{kind: kind, server: e.remote, observation: o, entries: []entry{e}}
			if request >= 0 {
				seen.entries = []entry{entries[request], e}
			}
			all = append(all, seen)
		}
		if e.Protocol == "http" {
			if request := lastBefore(entries, i, func(r entry) bool { return r.Protocol == e.Protocol && !r.Inbound }); e.http != nil {
				isDiff := e.http.Message.MediaType() == xcapdiff.MediaType
				// The indirect content of a NOTIFY is no XCAP resource, and needs no ETag.
				if !isDiff || lastBefore(entries, i, isIndirect) < 0 {
					add("http-response", e.http, request)
				}
				if isDiff {
					add("diff", e.http, request)
				}
			}
			continue
		}
		o, request := sipObservation(entries, i, slices.Clip(earlier))
		add("sip-message", o, request)
		switch {
		case request < 0:
		case !e.sip.IsRequest():
			add("sip-response", o, request)
		default:
			add("notify", o, request)
			// A diff that does not decrypt exercises no check. Its scenario reports it.
			parts, _, err := s.stage.protector.of(o.Request.CallID()).open(e.sip)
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

func isIndirect(e entry) bool {
	if e.sip == nil || e.sip.Method != "NOTIFY" {
		return false
	}
	parts, _ := e.sip.Parts()
	return slices.ContainsFunc(parts, func(part sipmsg.Part) bool { return sipmsg.SameMediaType(part.ContentType, externalBody) })
}

func lastBefore(entries []entry, end int, match func(entry) bool) int {
	for i, e := range slices.Backward(entries[:end]) {
		if e.outer && !e.Retransmission && match(e) {
			return i
		}
	}
	return -1
}

// sipObservation pairs a response with its request, and a NOTIFY with its SUBSCRIBE. The index is -1 if there is none.
func sipObservation(entries []entry, index int, earlier []*judge.Message) (*judge.Observation, int) {
	e := entries[index]
	o := &judge.Observation{Message: &judge.Message{Raw: e.Raw, Problem: e.Problem, Time: e.Time}}
	if e.sip == nil {
		return o, -1
	}
	o.Message.Message = *e.sip
	request := lastBefore(entries, index, func(r entry) bool {
		switch {
		case r.Inbound || r.sip == nil || !r.sip.IsRequest():
			return false
		case !e.sip.IsRequest():
			return r.sip.Branch() == e.sip.Branch() || sameTransaction(r.sip, e.sip)
		}
		return e.sip.Method == "NOTIFY" && r.sip.Method == "SUBSCRIBE" && (r.sip.CallID() == e.sip.CallID() || r.sip.FromTag() == e.sip.ToTag())
	})
	// What answers a request that was broken on purpose cannot be held to that request.
	if request < 0 || len(sipmsg.Lint(entries[request].Raw)) > 0 {
		return o, -1
	}
	o.Request = &judge.Message{Message: *entries[request].sip, Time: entries[request].Time}
	o.Earlier = earlier
	return o, request
}

// result is the one result of a standing check. again names the scenario that holds its first evidence.
func (s *standing) result(t *tally) (result reports.Result, again string) {
	result = t.Result()
	result.Standing = &t.Tally
	var entries []entry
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
	s.stage.finish(&result, entries)
	return result, again
}
