package judge

import (
	"slices"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// Life follows one Call-ID between others, for the checks that a run makes in scenarios because they need their stimulus.
type Life struct {
	Catalogue *scenarios.Catalogue

	// request is the client's latest, and accepted the initial SUBSCRIBE with its 2xx.
	request  *transcript.Entry
	accepted []transcript.Entry
	// patches is set once a SUBSCRIBE has asked for any, or one may have that was not seen.
	patches, notified bool
	// until is when the subscription runs out, or when it was seen to end.
	until time.Time
	owed
}

// See takes the next message of either direction that is no retransmission.
func (l *Life) See(e transcript.Entry) (all []Held) {
	m := &Message{Message: *e.SIP}
	v := verdicts{catalogue: l.Catalogue, seen: &Observation{Message: m}, entries: []transcript.Entry{e}, all: &all}
	l.follow(e, m)
	switch {
	case !e.Inbound && m.IsRequest() && m.Method != "CANCEL":
		mode, asked := sipmsg.FindParam(m.Get("Event"), "diff-processing")
		l.patches, l.request = l.patches || asked && mode != "no-patching" || l.request == nil && m.ToTag() != "", &e
	case !e.Inbound:
		if m.Status >= 300 {
			l.until = e.Time
		}
	case m.Method == "NOTIFY":
		l.notify(v, m, e)
	case l.request != nil && m.Status >= 200 && !m.NotNow() && transcript.SameTransaction(l.request.SIP, e.SIP):
		v.entries = []transcript.Entry{*l.request, e}
		l.answer(v, &Message{Message: *l.request.SIP}, m)
	}
	return all
}

func (l *Life) answer(v verdicts, request, m *Message) {
	if request.Method == "SUBSCRIBE" && request.ToTag() != "" && endsAtOnce(request) && l.Lasted(v.entries[1].Time) {
		l.unsubscribed(v, request, m)
	}
	switch {
	case request.Method == "SUBSCRIBE" && m.Success():
		granted, _ := sipmsg.Seconds(m.Get("Expires"))
		if l.until = v.entries[1].Time.Add(granted); request.ToTag() == "" {
			l.accepted = v.entries
		}
	case request.Method != "PUBLISH":
	case !m.Success():
	case !request.Has("Event"):
		v.status("rfc3903/6/bad-event", "the request has no Event", 489)
	case len(request.Values("SIP-If-Match")) > 1:
		v.status("rfc3903/6/single-tag", "SIP-If-Match has several tags", 400)
	case len(request.Body) == 0 && !request.Has("SIP-If-Match"):
		v.settle("rfc3903/6/no-body", "a refusal, since the request has neither a body nor a tag", broken(m.Summary()), "")
	default:
		v.settle("rfc3903/6/record-route", "no Record-Route", unless(m.Has("Record-Route"), "Record-Route "+quote(m.Get("Record-Route")), m.Get("Record-Route")), "")
	}
}

func (l *Life) notify(v verdicts, m *Message, e transcript.Entry) {
	n := Notification{Message: m}
	if n.State() == "terminated" {
		l.until, l.ended = e.Time, nil
	}
	if !l.notified && l.accepted != nil {
		if number, _ := m.CSeq(); number <= 1 {
			l.first = &e // a higher number may follow one that was not captured
		}
		v.settle("rfc6665/4.2.1.2/immediate-notify", "a NOTIFY", holds(""), "")
	}
	if l.notified = true; l.request == nil || l.patches || !strings.HasSuffix(m.MediaType(), "xcap-diff+xml") {
		return
	}
	if n.Diff, _ = m.Diff(); n.Diff != nil {
		v.entries, v.presumes = slices.Concat([]transcript.Entry{*l.request}, v.entries), true
		requirement := "rfc5875/4.3/default-mode"
		if _, named := sipmsg.FindParam(l.request.SIP.Get("Event"), "diff-processing"); named {
			requirement = "rfc5875/4.7/mode-ceiling"
		}
		v.settle(requirement, "no patch, since none was asked for", negate(patched(&Observation{Notifies: []Notification{n}}, m)), "")
	}
}

// Lasted reports whether the subscription was running at a moment, by all that was seen.
func (l *Life) Lasted(until time.Time) bool { return l.until.After(until) }
