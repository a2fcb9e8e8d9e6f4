package judge

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// discouraged is how long a new subscription counts as the client's own retry. Later, its user may have asked for it.
const discouraged = time.Minute

// call is a subscriber's side of one Call-ID.
type call struct {
	// first is the initial SUBSCRIBE, or zero if that was not seen. opening is the earliest one that was.
	first   transcript.Entry
	opening *Message
	// role is the guard that names the subscriber, or "" for a plain one. keyed is set if it has brought a CSK.
	role  string
	keyed bool
	// subject is what it subscribes to, or "" if that is hidden.
	subject string

	// number is the CSeq of the latest SUBSCRIBE, which was sent at a time. open is set until it is answered.
	number uint32
	sent   time.Time
	open   bool
	// leaving is set once it has asked for the end.
	leaving bool
	// blurred is set once a message is known to be missing.
	blurred bool

	notifierTags []string
	// targets are the notifier's last two Contacts, the latest first, and moved is when that came.
	targets [2]string
	moved   time.Time
	// byAnswer is the route set of the 2xx, and byNotify that of the first NOTIFY. Each is nil until seen.
	byAnswer, byNotify      []string
	firstNotify, lastNotify uint32
	deadline                time.Time
	granted                 transcript.Entry
	// ended is the message by which the client knows that the subscription is over.
	ended transcript.Entry
	// early is a 481 to a NOTIFY that came before any answer to the initial SUBSCRIBE.
	early []sighting
}

// hold is a notifier's word against subscribing again.
type hold struct {
	rule  string
	until time.Time
	by    transcript.Entry
}

// inCall places a SUBSCRIBE, and holds it against the dialog so far (RFC 3261 12.2.1.1, RFC 6665 4.1.2).
func (c *clientModel) inCall(f *followed, body *clientBody) (*call, []transcript.Entry) {
	d := c.calls.get(f.CallID())
	initial, established := f.ToTag() == "", d != nil && len(d.notifierTags) > 0
	var evidence []transcript.Entry
	switch {
	case d == nil, initial && !established:
	case !initial && f.FromTag() != d.opening.FromTag() && !slices.Contains(d.notifierTags, f.ToTag()):
		// It is of another dialog under this Call-ID.
	case initial && (d.ended.Raw != nil || f.FromTag() != d.opening.FromTag()):
		f.found["new-call"] = unless(true, "the Call-ID of an earlier subscription", f.CallID())
		evidence = []transcript.Entry{d.first, d.ended}
	default:
		c.calls.put(f.CallID(), d)
		return d, d.continued(f)
	}
	d = &call{opening: f.Message}
	c.calls.put(f.CallID(), d)
	if !initial {
		d.blurred = true
		return d, nil
	}
	if d.first = f.entry; evidence == nil {
		f.found["new-call"] = holds("")
	}
	if !body.opaque && !body.hidden {
		d.subject = strings.Join(append([]string{uriIn(f.Get("From")), f.URI, sipmsg.BareValue(f.Get("Event"))}, slices.Sorted(slices.Values(body.entries))...), " ")
	}
	if h := c.holds.get(d.subject); h.rule != "" && (h.rule == "waits" || f.Time.Before(h.until)) {
		f.found[h.rule] = unless(f.Time.Before(h.until), fmt.Sprintf("a new SUBSCRIBE %.1f s after %s",
			f.Time.Sub(h.by.Time).Seconds(), quote(h.by.SIP.Get("Subscription-State"))), "")
		evidence = append(evidence, h.by)
	}
	c.holds.drop(d.subject)
	return d, evidence
}

func (d *call) continued(f *followed) []transcript.Entry {
	number, _ := f.CSeq()
	opened, _ := d.opening.CSeq()
	d.blurred = d.blurred || d.open || number > d.number+1
	// What lies between two numbers may be a late copy of a request that we missed.
	late := number < d.number && (number > opened || d.first.Raw == nil) && f.Time.Sub(d.sent) < timerF
	f.found["counts-up"] = unless(number <= d.number && !late, fmt.Sprintf("CSeq %d after %d", number, d.number), f.Get("CSeq"))
	if late {
		return nil
	}
	d.identity(f)
	f.found["still-running"] = holds("")
	if d.ended.Raw != nil {
		how := quote(d.ended.SIP.Get("Subscription-State"))
		if !d.ended.SIP.IsRequest() {
			how = fmt.Sprint("a refresh that got ", d.ended.SIP.Status)
		}
		f.found["still-running"] = broken("a SUBSCRIBE in the dialog after " + how)
		return []transcript.Entry{d.first, d.ended}
	}
	if d.blurred || f.ToTag() == "" {
		return []transcript.Entry{d.first}
	}
	if !d.deadline.IsZero() && !endsAtOnce(f.Message) {
		f.found["in-time"] = unless(f.Time.After(d.deadline.Add(rounding)),
			fmt.Sprintf("a refresh %.0f s after the subscription ran out", f.Time.Sub(d.deadline).Seconds()), "")
	}
	d.routing(f)
	return []transcript.Entry{d.first, d.granted}
}

func (d *call) identity(f *followed) {
	switch {
	case f.FromTag() != d.opening.FromTag():
		f.found["keeps-tags"] = mismatch("From tag", f.FromTag(), d.opening.FromTag())
	case slices.Contains(d.notifierTags, f.ToTag()):
		f.found["keeps-tags"] = holds("")
	case len(d.notifierTags) > 0:
		f.found["keeps-tags"] = mismatch("To tag", f.ToTag(), d.notifierTags[0])
	}
	f.found["keeps-uris"] = holds("")
	for _, name := range []string{"To", "From"} {
		if got, want := uriIn(f.Get(name)), uriIn(d.opening.Get(name)); got != "" && want != "" && got != want && !sameURI(got, want) {
			f.found["keeps-uris"] = mismatch(name, got, want)
		}
	}
	// Another package is a second subscription in the dialog, which RFC 6665 4.5.2 deprecates but allows.
	if f.Has("Event") && d.first.Raw != nil {
		f.found["keeps-event"] = lenient(sameEvent(&Observation{Request: d.opening}, f.Message), sipmsg.BareValue(f.Get("Event")) != sipmsg.BareValue(d.opening.Get("Event")))
	}
}

// routing takes the route set of either message: RFC 6665 4.4.1 names the NOTIFY, and RFC 3265 the first to come.
func (d *call) routing(f *followed) {
	strict := func(set []string) bool {
		if len(set) == 0 {
			return false
		}
		uri, _ := sipmsg.ParseURI(uriIn(set[0]))
		_, loose := uri.Params.Get("lr")
		return !loose
	}
	if d.byAnswer == nil || d.byNotify == nil || strict(d.byAnswer) || strict(d.byNotify) {
		return
	}
	// TS 24.484 6.3.13.2 has the PSI here.
	allowed := []string{d.targets[0], d.opening.URI, uriIn(d.opening.Get("To"))}
	if f.Time.Sub(d.moved) < timerF {
		allowed = append(allowed, d.targets[1])
	}
	if f.found["keeps-target"] = holds(""); d.targets[0] != "" && !slices.ContainsFunc(allowed, func(uri string) bool { return uri == f.URI || uri != "" && sameURI(uri, f.URI) }) {
		f.found["keeps-target"] = mismatch("Request-URI", f.URI, d.targets[0])
	}
	// A proxy has taken its own routes off. Before the set, a client may put its outbound proxy.
	routes := f.Values("Route")
	follows := func(set []string) bool {
		return len(routes) >= len(set) && slices.EqualFunc(routes[len(routes)-len(set):], set, sameRoute)
	}
	if len(f.Values("Via")) > 1 || len(d.opening.Values("Via")) > 1 {
		return
	}
	if f.found["keeps-route"] = holds(""); !follows(d.byAnswer) && !follows(d.byNotify) {
		f.found["keeps-route"] = mismatch("Route", strings.Join(routes, ", "), strings.Join(d.byNotify, ", "))
	}
}

// asked notes a SUBSCRIBE, and returns what takes in its answer.
func (d *call) asked(request *followed) func(*followed) []sighting {
	number, _ := request.CSeq()
	initial, leaves := request.ToTag() == "", endsAtOnce(request.Message)
	d.number, d.sent, d.open, d.leaving = max(d.number, number), request.Time, true, d.leaving || leaves
	return func(f *followed) []sighting {
		d.open = d.open && number != d.number
		if !f.Success() {
			// RFC 6665 4.1.2.2.
			if !initial && (f.Status >= 480 && f.Status <= 485 || slices.Contains([]int{404, 405, 410, 416, 489, 501, 604}, f.Status)) {
				d.ended = f.entry
			}
			return nil
		}
		d.deadline, d.granted = time.Time{}, f.entry
		if granted, known := sipmsg.Seconds(f.Get("Expires")); known {
			d.deadline = f.Time.Add(granted)
		}
		early := d.early
		d.early = nil
		return early
	}
}

// located takes in where a 2xx or a NOTIFY says that the notifier is.
func (d *call) located(f *followed) {
	number, _ := f.CSeq()
	tag, routes := f.ToTag(), append([]string{}, f.Values("Record-Route")...)
	if opened, _ := d.opening.CSeq(); !f.IsRequest() && number == opened {
		slices.Reverse(routes)
		d.byAnswer = routes
	} else if f.IsRequest() {
		if tag = f.FromTag(); d.byNotify == nil || number <= d.firstNotify {
			d.byNotify, d.firstNotify = routes, number
		}
	}
	if tag != "" && !slices.Contains(d.notifierTags, tag) && len(d.notifierTags) < maxDialogs {
		d.notifierTags = append(d.notifierTags, tag)
	}
	// Forks have a target and a route set each.
	d.blurred = d.blurred || len(d.notifierTags) > 1
	if contact := uriIn(f.First("Contact")); contact != "" && contact != d.targets[0] {
		d.targets, d.moved = [2]string{contact, d.targets[0]}, f.Time
	}
}
