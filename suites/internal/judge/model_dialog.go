package judge

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
)

// maxOvertaken is how many NOTIFYs may pass one that is under way.
const maxOvertaken = 16

// dialog is one notifier's part in a subscription (RFC 3261 12).
type dialog struct {
	tag, contact string
	// sent holds the NOTIFYs by CSeq. highest is the last of them by number, and came at a time.
	sent    map[uint32]*progress
	highest uint32
	came    time.Time
	// ended is set by a NOTIFY that says terminated, and revived by a refresh that was accepted after it.
	ended, revived bool
	// told is what the NOTIFYs have said of each document. blurred is set once one of them may be missing from it.
	told    map[string]report
	blurred bool
}

// progress is what became of a NOTIFY.
type progress struct{ answered, taken bool }

// dialogOf places a NOTIFY, or a 2xx to an initial SUBSCRIBE. A new tag is a fork, if another notifier can have sent it.
func (s *subscription) dialogOf(f *followed, tag string) *dialog {
	contact := uriIn(f.First("Contact"))
	if i := slices.IndexFunc(s.dialogs, func(d *dialog) bool { return d.tag == tag }); i >= 0 {
		f.found["steady-tag"], s.dialogs[i].contact = holds(""), cmp.Or(contact, s.dialogs[i].contact)
		return s.dialogs[i]
	}
	forking := s.whole() && f.Time.Sub(s.first.Time) < 2*timerF && len(s.dialogs) < maxDialogs
	i := slices.IndexFunc(s.dialogs, func(d *dialog) bool { return !forking || tag == "" || d.contact == "" || sameURI(d.contact, contact) })
	if i < 0 || !s.whole() && len(s.dialogs) < maxDialogs {
		s.dialogs = append(s.dialogs, &dialog{tag: tag, contact: contact, sent: map[uint32]*progress{}, blurred: !s.whole()})
		return s.dialogs[len(s.dialogs)-1]
	}
	d := s.dialogs[i]
	if tag != "" && d.tag != "" { // a missing tag is a fault of syntax
		r := mismatch("the tag", tag, d.tag)
		// The 2xx and the first NOTIFY may stem from two forks behind one Contact (RFC 6665 4.1.2.4).
		r.soft = len(d.sent) == 0 || !f.IsRequest()
		f.found["steady-tag"] = r
	}
	if len(d.sent) == 0 || d.tag == "" {
		d.tag = tag
	}
	return d
}

// sequence puts a NOTIFY in the order of its CSeq, and reports whether it is the latest so far.
func (d *dialog) sequence(f *followed, t *transaction, s *subscription) (latest bool) {
	number, _ := f.CSeq()
	state := Notification{Message: f.Message}.State()
	terminated := state == "terminated"
	// A refresh that is under way may have been accepted.
	revived := d.revived || d.ended && slices.ContainsFunc(s.terms, func(t *terms) bool {
		return t.answer == nil && t.ToTag() != "" && !endsAtOnce(t.Message)
	})
	if revived && number <= d.highest && !terminated {
		clear(d.sent)
	}
	if len(d.sent) == 0 && s.whole() && !terminated {
		f.found["first-contact"] = oneContact(nil, f.Message)
	} else {
		f.found["later-contact"] = oneContact(nil, f.Message)
	}
	before, twin := d.sent[d.highest], d.sent[number]
	now := &progress{}
	d.sent[number], t.answered = now, func(answer *followed) { now.answered, now.taken = true, answer.Success() }
	if before != nil {
		// Any NOTIFY but the last may be overtaken, and one that has no answer yet may try another way (RFC 3261 8.1.2).
		overtaken := twin == nil && !terminated && d.highest-number <= maxOvertaken && f.Time.Sub(d.came) < timerF
		again := twin != nil && !twin.answered
		f.found["cseq-increases"] = unless(number <= d.highest && !overtaken && !again, fmt.Sprintf("CSeq %d after %d", number, d.highest), f.Get("CSeq"))
		if number < d.highest && overtaken || again {
			return false
		}
	}
	if before != nil && (number != d.highest+1 || !before.taken) {
		d.forget()
	}
	if d.ended && !revived && (state == "active" || state == "pending") {
		f.found["stays-ended"] = reading{value: false, shown: state + " after terminated", offending: f.Get("Subscription-State")}
	} else if terminated {
		f.found["stays-ended"] = holds("")
	}
	d.highest, d.came, d.ended, d.revived = number, f.Time, terminated || d.ended && !revived, false
	return true
}

func (d *dialog) forget() { d.told, d.blurred = nil, true }

// oneContact is RFC 3261 8.1.1.8 and 12.1.1.
func oneContact(_ *Observation, m *Message) reading {
	uri, _ := sipmsg.ParseURI(uriIn(m.First("Contact")))
	r := field(m, "Contact").reading("Contact")
	r.value = len(m.Values("Contact")) == 1 && (uri.Scheme == "sip" || uri.Scheme == "sips")
	if r.value == true {
		r.shown = ""
	}
	return r
}

// uriIn returns the URI of an address, or "".
func uriIn(value string) string {
	address, _ := sipmsg.ParseAddress(value)
	return address.URI
}

// sameURI is RFC 3261 19.1.4, but lets any parameter be absent from one side.
func sameURI(a, b string) bool {
	x, _ := sipmsg.ParseURI(a)
	y, _ := sipmsg.ParseURI(b)
	return sipmsg.SameIdentity(a, b) && x.Port == y.Port && !slices.ContainsFunc(x.Params, func(p sipmsg.Param) bool {
		_, both := y.Params.Get(p.Name)
		return both && !keeps(y.Params, sipmsg.Params{p})
	})
}

// keeps reports whether each wanted parameter is there. One without a value may have gained one, as lr and rport do.
func keeps(got, wanted sipmsg.Params) bool {
	return !slices.ContainsFunc(wanted, func(p sipmsg.Param) bool {
		want, _ := sipmsg.Params{p}.Get(p.Name)
		value, present := got.Get(p.Name)
		return !present || want != "" && !strings.EqualFold(value, want)
	})
}
