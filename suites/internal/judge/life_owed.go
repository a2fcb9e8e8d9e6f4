package judge

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

const (
	// lateNotify allows for three lost copies, and maxSilences bounds those of one subscription.
	lateNotify  = 4 * time.Second
	maxSilences = 16

	unsubscribe = "rfc6665/4.2.1.4/unsubscribe"
)

// owed is what a Life knows of the NOTIFYs that were due.
type owed struct {
	// first is the NOTIFY that has none before it, and latest the last one so far.
	first, latest *transcript.Entry
	// answered is set once the latest has got its 2xx: a notifier may hold the next until then.
	answered bool
	// excused is set if the subscriber has asked for fewer NOTIFYs (RFC 5839, RFC 6446), or may get them elsewhere.
	excused bool
	contact string
	// asked is when the first SUBSCRIBE after the latest NOTIFY came.
	asked    time.Time
	silences []silence
	// ended is an unsubscribe with its 2xx, until a NOTIFY says terminated.
	ended []transcript.Entry
}

// silence is a time after a NOTIFY in which, by the CSeq of the next, the server sent none.
type silence struct{ from, to time.Time }

func (o *owed) follow(e transcript.Entry, m *Message) {
	switch {
	case !e.Inbound && m.Method == "SUBSCRIBE":
		contact := uriIn(m.First("Contact"))
		o.excused = o.excused || m.Has("Suppress-If-Match") || strings.Contains(m.Get("Event"), "max-rate") || o.contact != "" && contact != o.contact
		if o.contact, o.ended = contact, nil; o.asked.IsZero() {
			o.asked = e.Time
		}
	case !e.Inbound && m.Success():
		o.answered = o.answered || o.latest != nil && transcript.SameTransaction(o.latest.SIP, e.SIP)
	case e.Inbound && m.Method == "NOTIFY":
		if o.answered && len(o.silences) < maxSilences {
			before, _ := o.latest.SIP.CSeq()
			quiet := silence{o.latest.Time, e.Time}
			if !o.asked.IsZero() {
				quiet.to = o.asked
			}
			if number, _ := m.CSeq(); number == before+1 && quiet.to.Sub(quiet.from) > timerF {
				o.silences = append(o.silences, quiet)
			}
		}
		o.latest, o.answered, o.asked = &e, false, time.Time{}
	}
}

// Silent reports whether nothing was seen to follow a NOTIFY that was answered, until a moment, and whether the next CSeq proves it.
func (l *Life) Silent(notify, until time.Time) (seen, proven bool) {
	if l.excused || !l.Lasted(until) {
		return false, false
	}
	proven = slices.ContainsFunc(l.silences, func(s silence) bool { return s.from.Equal(notify) && s.to.After(until) })
	return proven || l.answered && l.latest.Time.Equal(notify) && (l.asked.IsZero() || l.asked.After(until)), proven
}

// unsubscribed takes the answer to Expires 0 in a running subscription. Most refusals may be due to the request, or to who sent it.
func (l *Life) unsubscribed(v verdicts, request, m *Message) {
	const intervalTooBrief = 423
	switch {
	case m.Success():
		l.ended = v.entries
	case slices.Contains([]int{http.StatusMethodNotAllowed, intervalTooBrief, http.StatusNotImplemented}, m.Status) && sipmsg.BareValue(request.Get("Event")) == "xcap-diff":
		v.settle(unsubscribe, "a 2xx to Expires 0 in the dialog", reading{value: false, shown: m.Summary(), offending: m.StatusLine()}, "")
	}
}

// End gives the checks of what came late or never, though the messages went on until last.
// elsewhere says that a NOTIFY was seen, even if not on this leg.
func (l *Life) End(last time.Time, elsewhere bool) (all []Held) {
	v := verdicts{catalogue: l.Catalogue, entries: l.accepted, presumes: true, all: &all}
	switch {
	case l.excused || l.accepted == nil:
	case !l.notified && !elsewhere && last.Sub(l.accepted[1].Time) > timerF:
		v.settle(immediateNotify, "a NOTIFY", broken("no NOTIFY in 32 s"), "")
	case l.first != nil:
		v.entries = append(slices.Clone(l.accepted), *l.first)
		delay := l.first.Time.Sub(l.accepted[1].Time)
		shown := fmt.Sprint("the first NOTIFY after ", delay.Round(time.Millisecond))
		if delay > timerF {
			v.settle(immediateNotify, "a NOTIFY within 32 s", broken(shown), "")
		} else if delay > lateNotify {
			v.settle("rfc6665/4.2.1.2/prompt-notify", "a NOTIFY within 4 s", broken(shown), "")
		}
	}
	if l.ended != nil && l.answered && !l.excused && last.Sub(l.ended[1].Time) > timerF {
		v.entries = l.ended
		v.settle(unsubscribe, "a NOTIFY that says terminated", broken("none in 32 s"), "")
	}
	return all
}
