package judge

import (
	"net/url"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// clientModel follows what clients send, and what they have been told. It rests no breach on a message that it has not seen.
// A message that passes on both sides of a core is judged once, where it is first seen.
type clientModel struct {
	known func(transcript.Entry) bool
	root  func(server string) *url.URL

	branches map[key]string
	// requests holds how each request first passed, by Call-ID, From tag and CSeq.
	requests recent[*passage]
	calls    recent[*call]
	// users are the identities that have shown themselves to be a UE's.
	users recent[bool]
	// holds are what keeps a client from subscribing again, and tags what is known of each entity tag of a publication.
	holds recent[hold]
	tags  recent[*publicationTag]
	// notifies are those without a final answer, by Call-ID and CSeq.
	notifies recent[*pendingNotify]
	// httpRequest is the latest.
	httpRequest *xcapRequest
}

// passage is a request of a client.
type passage struct {
	branch string
	hops   int
	// answered is told of the first final response that is more than a "not now", and is nil afterwards.
	answered func(*followed) []sighting
	settled  bool
}

func newClientModel(missionCritical func(transcript.Entry) bool, root func(string) *url.URL) *clientModel {
	if missionCritical == nil {
		missionCritical = func(transcript.Entry) bool { return false }
	}
	return &clientModel{known: missionCritical, root: root, branches: map[key]string{}}
}

// read takes the next entry of either direction. Its sightings have no server.
func (c *clientModel) read(e transcript.Entry) []sighting {
	if e.Protocol == wire.HTTP {
		return c.readHTTP(e)
	}
	f := &followed{Message: &Message{Raw: e.Raw, Problem: e.Problem, Time: e.Time}, entry: e, found: readings{}}
	if e.SIP != nil {
		f.Message.Message = *e.SIP
	}
	switch {
	case e.Inbound && f.Method == "NOTIFY" && e.Problem == "":
		return c.notified(f)
	case e.Inbound && f.Status >= 200:
		return c.answered(f)
	case e.Inbound:
		return nil
	case e.SIP != nil && (e.Transport == wire.TCP || e.Transport == wire.TLS):
		f.found["framed"] = unless(!f.Has("Content-Length"), "no Content-Length over "+strings.ToUpper(string(e.Transport)), "")
	}
	if f.Status != 0 {
		return c.response(f)
	}
	if e.Retransmission {
		return nil
	}
	return c.request(f)
}

func sight(kind string, f *followed, request *Message, before ...transcript.Entry) []sighting {
	before = slices.DeleteFunc(slices.Clone(before), func(e transcript.Entry) bool { return e.Raw == nil })
	return []sighting{{kind: kind, observation: &Observation{Request: request, Message: f.Message, found: f.found}, entries: append(before, f.entry)}}
}

func requestKey(m *Message) string { return m.CallID() + " " + m.FromTag() + " " + cseq(m) }

func (c *clientModel) request(f *followed) []sighting {
	vias := f.Values("Via")
	if f.Problem != "" || len(vias) == 0 {
		return sight("client-request", f, f.Message)
	}
	now := &passage{hops: len(vias)}
	now.branch, _ = sipmsg.FindParam(vias[len(vias)-1], "branch")
	// One that has no answer yet may try another way, with a new branch (RFC 3261 8.1.2).
	if before := c.requests.get(requestKey(f.Message)); before != nil && (before.branch == now.branch || before.hops != now.hops || !before.settled) {
		return nil
	}
	c.requests.put(requestKey(f.Message), now)
	if len(c.branches) > generation {
		clear(c.branches)
	}
	(&model{branches: c.branches}).hops(f)
	var evidence []transcript.Entry
	switch f.Method {
	case "SUBSCRIBE":
		evidence = c.subscribe(f, now)
	case "PUBLISH":
		evidence = c.publish(f, now)
	case "REGISTER":
		// A core's third-party REGISTER names the user there too.
		c.users.put(uriIn(f.Get("To")), true)
	}
	return sight("client-request", f, f.Message, evidence...)
}

func (c *clientModel) answered(f *followed) []sighting {
	request := c.requests.get(requestKey(f.Message))
	if request == nil || f.NotNow() {
		return nil
	}
	if call := c.calls.get(f.CallID()); call != nil && f.Success() && strings.HasSuffix(cseq(f.Message), " SUBSCRIBE") {
		call.located(f) // by each copy, since the last is the one that the client gets
	}
	tell := request.answered
	if request.answered, request.settled = nil, true; tell == nil {
		return nil
	}
	return tell(f)
}

// mark makes a guard hold.
func (f *followed) mark(guard string, so bool) {
	if so {
		f.found[guard] = holds("")
	}
}

// lenient lets a breach only warn.
func lenient(r reading, so bool) reading {
	r.soft = r.soft || so
	return r
}

// generation is how many later keys a table of the client model takes before it may forget one.
const generation = 4096

// recent is a map that forgets its oldest keys. The zero value is ready.
type recent[V any] struct{ young, old map[string]V }

func (r *recent[V]) put(key string, value V) {
	if r.young == nil || len(r.young) >= generation {
		r.young, r.old = map[string]V{}, r.young
	}
	r.young[key] = value
	delete(r.old, key)
}

func (r *recent[V]) get(key string) V {
	if value, found := r.young[key]; found {
		return value
	}
	return r.old[key]
}

func (r *recent[V]) drop(key string) {
	delete(r.young, key)
	delete(r.old, key)
}

// InspectClients holds the checks of clients against one leg of a transcript that has ended.
func (s *Standing) InspectClients(scenario string, root func(server string) *url.URL, entries []transcript.Entry) {
	c := newClientModel(s.MissionCritical, root)
	var all []sighting
	for _, e := range entries {
		all = append(all, c.read(e)...)
	}
	for _, seen := range append(all, c.end()...) {
		for _, t := range s.tallies {
			if t.Every == seen.kind {
				o := *seen.observation
				o.Namespaces = Namespaces(t.Scenario, "")
				s.hold(t, &o, finding{scenario: scenario, entries: seen.entries})
			}
		}
	}
}
