package judge

import (
	"fmt"
	"maps"
	"net/url"
	"slices"
	"sync"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/wire"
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
	// MissionCritical reports whether a client's message is known to go to a Mission Critical server. It may be nil:
	// the client is then held to the 3GPP texts only once its own messages, or the server's, show it.
	MissionCritical func(transcript.Entry) bool

	mu      sync.Mutex
	tallies []*tally
	// left holds the subscriptions of the transcripts so far.
	left       map[key]*subscription
	modelRules map[string]rule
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
//
// The caller picks the side by what it adds: Catalogue.Scenarios judge the entries that are Inbound, and
// Catalogue.ClientChecks, whose root is nil, judge the others. Both read the same entries, in both directions, with Outer
// set and Theirs the kind of server. The party at fault in a client check is the Ours of its last entry of evidence.
func (s *Standing) Add(check *scenarios.Scenario, root *url.URL) {
	if s.tallies == nil {
		s.left, s.modelRules = map[key]*subscription{}, modelRules()
	}
	s.tallies = append(s.tallies, &tally{Scenario: check, root: root, worst: make([]finding, len(check.Expect))})
}

// Inspect judges the messages of one transcript. scenario is empty for stray messages, which come last:
// they are held against the subscriptions that the scenarios have left.
func (s *Standing) Inspect(scenario string, entries []transcript.Entry) {
	if s.tallies == nil {
		return
	}
	r := s.newReader(s.rootOf)
	if scenario == "" {
		s.mu.Lock()
		maps.Copy(r.subscriptions, s.left)
		s.mu.Unlock()
	}
	for _, e := range entries {
		var sightings []sighting
		err := transcript.Shielded(func() error { sightings = r.read(e); return nil })
		for _, t := range s.tallies {
			if err != nil && (t.Server() == e.Theirs || t.OfClient()) {
				s.mu.Lock()
				t.err = err
				s.mu.Unlock()
			}
			for _, seen := range sightings {
				if t.Every == seen.kind && t.Server() == seen.server {
					o := *seen.observation
					o.Root, o.Namespaces = t.root, Namespaces(t.Scenario, "")
					s.hold(t, &o, finding{scenario: scenario, entries: seen.entries})
				}
			}
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	maps.Copy(s.left, r.subscriptions)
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
			f.check, applies, err = s.judge(&t.Expect[i], o)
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

func (s *Standing) judge(e *scenarios.Expectation, o *Observation) (check reports.Check, applies bool, err error) {
	if s.unseen(e, o) {
		return check, false, nil
	}
	return Judge(e, s.Catalogue.Requirement(e.Requirement), o)
}

// unseen reports whether an expectation rests on something that the model has not seen. The message then does not exercise it.
func (s *Standing) unseen(e *scenarios.Expectation, o *Observation) bool {
	return slices.ContainsFunc(e.Holds, func(name string) bool {
		_, ofModel := s.modelRules[name]
		_, found := o.found[name]
		return ofModel && !found
	})
}

func (s *Standing) rootOf(server string) *url.URL {
	for _, t := range s.tallies {
		if t.Server() == server && t.root != nil {
			return t.root
		}
	}
	return &url.URL{}
}

// reader turns the entries of one transcript into sightings, one at a time.
type reader struct {
	*model
	// httpRequest is the latest. indirect is set once a NOTIFY has pointed to its content.
	httpRequest []transcript.Entry
	indirect    bool
	// clients is nil unless a check of clients was added. Its tables are bounded, so that it may read without end.
	clients *clientModel
}

func (s *Standing) newReader(root func(server string) *url.URL) *reader {
	r := &reader{model: newModel(s.Open, root)}
	if slices.ContainsFunc(s.tallies, func(t *tally) bool { return t.OfClient() }) {
		r.clients = newClientModel(s.MissionCritical, root)
	}
	return r
}

func (r *reader) read(e transcript.Entry) (all []sighting) {
	if e.Outer && r.clients != nil {
		// It needs the retransmissions too: they show a NOTIFY that gets no answer.
		all = r.clients.read(e)
	}
	if !e.Outer || e.Retransmission {
		return all
	}
	evidence := []transcript.Entry{e}
	add := func(kind string, o *Observation) {
		if e.Inbound && !o.Message.NotNow() {
			all = append(all, sighting{kind: kind, server: e.Theirs, observation: o, entries: evidence})
		}
	}
	if e.Protocol == wire.HTTP {
		if !e.Inbound {
			r.httpRequest = evidence
		} else if evidence = slices.Concat(r.httpRequest, evidence); e.HTTP != nil {
			_, _, _, node := xcapnode.Split(e.HTTP.Request.URI)
			o := &Observation{Request: e.HTTP.Request, Message: e.HTTP.Response, Node: node}
			isDiff := o.Message.MediaType() == xcapdiff.MediaType
			// The indirect content of a NOTIFY is no XCAP resource, and needs no ETag.
			if !isDiff || !r.indirect {
				add("http-response", o)
			}
			if isDiff {
				add("diff", o)
			}
		}
		return all
	}
	r.indirect = r.indirect || isIndirect(e)
	f := r.follow(e)
	o := &Observation{Message: f.Message, found: f.found}
	// What answers a request that was broken on purpose cannot be held to that request.
	if f.cause != nil && !f.cause.malformed {
		o.Request, evidence = f.cause.Message, []transcript.Entry{f.cause.entry, e}
	}
	add("sip-message", o)
	switch {
	case o.Request == nil:
	case !f.IsRequest():
		add("sip-response", o)
	default:
		add("notify", o)
		for _, diff := range f.diffs {
			add("diff", &Observation{Request: o.Request, Message: diff})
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
