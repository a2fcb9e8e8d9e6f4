package judge

import (
	"cmp"
	"fmt"
	"net/netip"
	"net/url"
	"strings"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// model follows the transactions, subscriptions and publications on one leg, message by message and in both directions.
// The work for a message does not grow with those before it.
type model struct {
	// open returns the parts of a message in clear, and root the XCAP root of a kind of server.
	open func(callID string, m *sipmsg.Message) ([]sipmsg.Part, error)
	root func(server string) *url.URL

	transactions  map[key]*transaction
	subscriptions map[key]*subscription
	// branches holds the request that first had each branch.
	branches map[key]string
	// tags holds the entity tags of publications, and whether a later one has replaced each.
	tags map[key]bool
}

// key names something of the side that sends the requests. kind keeps several indexes apart in one map.
type key struct {
	inbound  bool
	kind, id string
}

// readings are what the model found for a message, by named rule. A rule is absent if what it needs was not seen.
type readings map[string]reading

// followed is a message in its place.
type followed struct {
	*Message
	entry transcript.Entry
	// cause is the request of a response, or the SUBSCRIBE of a NOTIFY. It is nil if that was not seen.
	cause *transaction
	// diffs are the xcap-diff parts of a NOTIFY, in clear.
	diffs []*Message
	found readings
}

// transaction is a request, with what has become of it.
type transaction struct {
	*Message
	entry transcript.Entry
	// answer is the first final response that was more than a "not now".
	answer *Message
	// malformed is set for a request that its answers cannot be held to.
	malformed bool
	// answered is told of the answer.
	answered func(*followed)
}

func (t *transaction) refused() bool { return t.answer != nil && !t.answer.Success() }

func newModel(open func(string, *sipmsg.Message) ([]sipmsg.Part, error), root func(string) *url.URL) *model {
	if open == nil {
		open = func(_ string, m *sipmsg.Message) ([]sipmsg.Part, error) { return m.Parts() }
	}
	return &model{
		open: open, root: root, transactions: map[key]*transaction{}, subscriptions: map[key]*subscription{},
		branches: map[key]string{}, tags: map[key]bool{},
	}
}

// follow takes the next SIP message that is no retransmission.
func (m *model) follow(e transcript.Entry) *followed {
	f := &followed{Message: &Message{Raw: e.Raw, Problem: e.Problem, Time: e.Time}, entry: e, found: readings{}}
	if e.SIP == nil {
		return f
	}
	f.Message.Message = *e.SIP
	if e.Transport == wire.TCP || e.Transport == wire.TLS {
		f.found["framed"] = unless(!f.Has("Content-Length"), "no Content-Length over "+strings.ToUpper(string(e.Transport)), "")
	}
	if f.IsRequest() {
		m.request(f)
	} else {
		m.response(f)
	}
	return f
}

func unless(wrong bool, shown, offending string) reading {
	if !wrong {
		return holds("")
	}
	return reading{value: false, shown: shown, offending: offending}
}

// transactionKeys go from the exact to the loose, so that a response with one damaged field still finds its request.
func transactionKeys(inbound bool, m *Message) []key {
	number := m.CallID() + " " + cseq(m)
	keys := []key{{inbound, "exact", m.Branch() + " " + number}, {inbound, "cseq", number}}
	if m.Branch() != "" {
		keys = append(keys, key{inbound, "branch", m.Branch()})
	}
	return keys
}

func (m *model) request(f *followed) {
	keys := transactionKeys(f.entry.Inbound, f.Message)
	// A subscriber may send its request once more, and the notifier must take that for the same.
	if m.transactions[keys[0]] != nil && f.Method != "NOTIFY" {
		return
	}
	t := &transaction{Message: f.Message, entry: f.entry, malformed: f.Method != "NOTIFY" && len(sipmsg.Lint(f.Raw)) > 0}
	for _, k := range keys {
		m.transactions[k] = t
	}
	m.hops(f)
	switch f.Method {
	case "SUBSCRIBE":
		m.subscribe(t)
	case "NOTIFY":
		m.notify(f, t)
	case "PUBLISH":
		m.publish(t)
	}
}

// hops reads what RFC 3261 8.1.1 and 18.1.1 ask of any request. The last Via is that of the sender, whatever proxies follow.
func (m *model) hops(f *followed) {
	vias := f.Values("Via")
	if len(vias) == 0 {
		return
	}
	if top, err := sipmsg.ParseVia(vias[0]); err == nil && f.entry.Transport != "" {
		// What ends TLS in front of a server need not know SIP.
		f.found["via-transport"] = unless((top.Transport == "UDP") != (f.entry.Transport == wire.UDP),
			fmt.Sprintf("a Via of %s on a request over %s", top.Transport, strings.ToUpper(string(f.entry.Transport))), vias[0])
	}
	if hops := f.Get("Max-Forwards"); len(vias) == 1 && hops != "" {
		f.found["seventy-hops"] = unless(strings.TrimLeft(hops, "0") != "70", "Max-Forwards "+quote(hops), hops)
	}
	own := vias[len(vias)-1]
	if branch, _ := sipmsg.FindParam(own, "branch"); branch != "" && f.Method != "CANCEL" && f.Method != "ACK" {
		k, request := key{f.entry.Inbound, sipmsg.BareValue(own), branch}, cseq(f.Message)+" of "+f.CallID()
		m.branches[k] = cmp.Or(m.branches[k], request)
		f.found["fresh-branch"] = unless(m.branches[k] != request, "the branch that "+m.branches[k]+" had", branch)
	}
}

func (m *model) response(f *followed) {
	for _, k := range transactionKeys(!f.entry.Inbound, f.Message) {
		f.cause = cmp.Or(f.cause, m.transactions[k])
	}
	switch t := f.cause; {
	case f.Status < 200 || f.NotNow():
	case t == nil:
		// What the request asked for was lost.
		if s := m.subscriptions[key{!f.entry.Inbound, "call", f.CallID()}]; s != nil && f.Success() && strings.HasSuffix(cseq(f.Message), "SUBSCRIBE") {
			s.unsure = true
		}
	case t.answer == nil:
		if t.answer = f.Message; t.answered != nil {
			t.answered(f)
		}
	case t.answer.ToTag() != "" && f.ToTag() != "" && t.Branch() == f.Branch():
		f.found["one-answer"] = unless(t.answer.ToTag() != f.ToTag(), "To tag "+quote(f.ToTag())+" after "+quote(t.answer.ToTag()), f.ToTag())
	}
}

// publish is RFC 3903 6, steps 3 and 6.
func (m *model) publish(t *transaction) {
	// Where all users publish to one URI, each has a resource of its own.
	resource := strings.Join([]string{t.URI, uriIn(t.Get("From")), t.Get("P-Asserted-Identity"), sipmsg.BareValue(t.Get("Event"))}, " ")
	named := key{t.entry.Inbound, resource, t.Get("SIP-If-Match")}
	stale, known := m.tags[named]
	t.answered = func(f *followed) {
		if known {
			f.found["current-tag"] = unless(stale && f.Success(), f.Summary()+" to the replaced tag "+quote(named.id), f.StatusLine())
		}
		given := key{t.entry.Inbound, resource, f.Get("SIP-ETag")}
		// After a removal a tag names nothing.
		if !f.Success() || given.id == "" || endsAtOnce(t.Message) || endsAtOnce(f.Message) {
			return
		}
		_, used := m.tags[given]
		f.found["fresh-tag"] = unless(used || given == named, "SIP-ETag "+quote(given.id)+" once more", given.id)
		if named.id != "" {
			m.tags[named] = true
		}
		m.tags[given] = false
	}
}

func endsAtOnce(m *Message) bool {
	seconds, ok := sipmsg.Seconds(m.Get("Expires"))
	return ok && seconds == 0
}

// diffsOf returns no diff that does not decrypt. Its scenario reports that.
func (m *model) diffsOf(notify *Message, callID string) (diffs []*Message) {
	parts, err := m.open(callID, &notify.Message)
	for _, part := range parts {
		if err == nil && sipmsg.SameMediaType(part.ContentType, xcapdiff.MediaType) && len(part.Body) > 0 {
			diff := *notify
			diff.Body = part.Body
			diffs = append(diffs, &diff)
		}
	}
	return diffs
}

// ends returns where a message came from, and where it went.
func ends(e transcript.Entry) (source, destination netip.AddrPort) {
	if e.Inbound {
		return e.Remote, e.Local
	}
	return e.Local, e.Remote
}

// modelRules are settled by the model alone, and so serve only standing checks.
func modelRules() map[string]rule {
	rules := clientRules()
	for name, expected := range map[string]string{
		"framed":          "a Content-Length",
		"via-transport":   "a Via that names the transport",
		"seventy-hops":    "Max-Forwards 70",
		"fresh-branch":    "a branch that no other request had",
		"one-answer":      "the To tag of the first response to that request",
		"current-tag":     "no success for a tag that has been replaced",
		"fresh-tag":       "a SIP-ETag that the resource has not had",
		"solicited":       "a SUBSCRIBE before it that was not refused",
		"within-grant":    "an expires parameter within the time that was granted",
		"steady-tag":      "the notifier's tag of the dialog",
		"dialog-uris":     "the To and From of the SUBSCRIBE as its From and To",
		"cseq-increases":  "a CSeq above that of each NOTIFY before it",
		"stays-ended":     "no running subscription after a NOTIFY that ended it",
		"timeout-reason":  "the reason timeout after a SUBSCRIBE with Expires 0",
		"first-contact":   "one SIP URI as its Contact",
		"later-contact":   "one SIP URI as its Contact",
		"route-set":       "the Record-Route of the initial SUBSCRIBE as its Route",
		"remote-target":   "the subscriber's Contact as its Request-URI",
		"next-hop":        "a NOTIFY at the first route, or without one at the subscriber's Contact",
		"subscribed-only": "only resources that were subscribed to",
		"unbroken-chain":  "a previous-etag that is the last new-etag reported",
		"marks-changes":   "a previous-etag with each change",
		"only-changes":    "only changed documents beside a change",
	} {
		rules[name] = rule{expected, func(o *Observation, _ *Message) reading {
			if r, found := o.found[name]; found {
				return r
			}
			return unknown("only a standing check that has seen the messages before can tell " + name)
		}}
	}
	return rules
}
