package judge

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
)

const (
	// rounding allows for times that are counted in whole seconds.
	rounding = 2 * time.Second
	// timerF is how long a request can be under way while its copies are lost (RFC 3261 17.1.2.2).
	timerF = 32 * time.Second
	// maxTerms and maxDialogs bound the SUBSCRIBEs that may be in force at once, and the forks of one.
	maxTerms, maxDialogs = 16, 16
	// A shorter tag may be that of another call too.
	uniqueTag = 8
)

// subscription is all that an initial SUBSCRIBE leads to (RFC 6665 4).
type subscription struct {
	// first is the earliest SUBSCRIBE that counts. It has a To tag if the beginning was not seen.
	first *transaction
	// terms are the SUBSCRIBEs under which a NOTIFY that comes now may have been written, oldest first.
	terms []*terms
	// refusal is the latest SUBSCRIBE that was refused.
	refusal *transaction
	// rounds counts the SUBSCRIBEs that were not refused. Each calls for the full state.
	rounds int
	// deadline is the latest end that a 2xx has named, and endless is set if one named none.
	deadline time.Time
	endless  bool
	dialogs  []*dialog
	// unsure is set once the subscriber has done what the model cannot follow.
	unsure bool
}

// terms are what one SUBSCRIBE asks for.
type terms struct {
	*transaction
	// target is the URI of the Contact. It is "", and list is nil, if that is not known.
	target string
	list   *resources
}

func (s *subscription) whole() bool { return s.first.ToTag() == "" }

func (m *model) subscribe(t *transaction) {
	call := key{t.entry.Inbound, "call", t.CallID()}
	s := m.subscriptions[call]
	switch initial := t.ToTag() == ""; {
	case s == nil, initial && (len(s.terms) == 0 || s.first.FromTag() != t.FromTag()):
		s = &subscription{first: t}
		m.subscriptions[call] = s
		if len(t.FromTag()) >= uniqueTag {
			m.subscriptions[key{t.entry.Inbound, "tag", t.FromTag()}] = s
		}
	case initial:
		s.unsure = true // two subscriptions that only the notifier's tags tell apart
	}
	asked := &terms{transaction: t, target: uriIn(t.First("Contact"))}
	before := &terms{list: named(t)}
	if len(s.terms) > 0 {
		before = s.terms[len(s.terms)-1]
	} else if !s.whole() {
		// What held before this refresh was not seen.
		before = &terms{transaction: t}
		s.terms = append(s.terms, before)
	}
	asked.target, asked.list = cmp.Or(asked.target, before.target), m.listed(t, before.list)
	if s.terms = append(s.terms, asked); len(s.terms) > maxTerms {
		s.terms, s.unsure = s.terms[1:], true
	}
	s.rounds++
	t.answered = s.answered
}

func (s *subscription) answered(f *followed) {
	if !f.Success() {
		s.terms = slices.DeleteFunc(s.terms, func(t *terms) bool { return t.refused() })
		s.refusal = f.cause
		s.rounds--
		// A refresh that fails leaves a subscription as it was, and how that began was not seen.
		s.unsure = s.unsure || !s.whole() && len(s.terms) == 0
		return
	}
	granted, known := sipmsg.Seconds(f.Get("Expires"))
	if s.endless = s.endless || !known; f.Time.Add(granted).After(s.deadline) {
		s.deadline = f.Time.Add(granted)
	}
	if f.cause.ToTag() != "" {
		// A server may set an ended dialog up again, with sequence numbers of its own (RFC 3261 12.2.2).
		for _, d := range s.dialogs {
			d.revived = d.revived || d.ended && !endsAtOnce(f.cause.Message)
		}
	} else if f.ToTag() != "" {
		s.dialogOf(f, f.ToTag())
	}
}

func (m *model) notify(f *followed, t *transaction) {
	s := cmp.Or(m.subscriptions[key{!f.entry.Inbound, "call", f.CallID()}], m.subscriptions[key{!f.entry.Inbound, "tag", f.ToTag()}])
	if s == nil {
		return
	}
	f.diffs = m.diffsOf(f.Message, s.first.CallID())
	if len(s.terms) == 0 {
		if f.cause = s.refusal; !s.unsure {
			f.found["solicited"] = broken("a NOTIFY after " + s.refusal.answer.Summary())
		}
		return
	}
	f.cause, f.found["solicited"] = s.terms[len(s.terms)-1].transaction, holds("")
	if s.unsure {
		return
	}
	s.withinGrant(f)
	s.dialogURIs(f)
	if reason := field(f.Message, "Subscription-State;reason"); reason.Present && endsAtOnce(f.cause.Message) {
		f.found["timeout-reason"] = unless(!strings.EqualFold(reason.Text, "timeout"), "reason "+quote(reason.Text), reason.Text)
	}
	d := s.dialogOf(f, f.FromTag())
	if !d.sequence(f, t, s) {
		return // it was written under terms, and after reports, that may have been forgotten
	}
	s.routing(f)
	m.report(f, s, d)
	s.retire()
}

// retire forgets the terms that an accepted SUBSCRIBE has replaced. The NOTIFY that has just come may have crossed
// that request, but only one is in flight at a time (RFC 5875 4.7).
func (s *subscription) retire() {
	for i, t := range slices.Backward(s.terms) {
		if t.answer.Success() {
			s.terms = s.terms[i:]
			return
		}
	}
}

// withinGrant is RFC 6665 4.2.2. The latest of all deadlines counts, since a NOTIFY may cross a refresh.
func (s *subscription) withinGrant(f *followed) {
	text := field(f.Message, "Subscription-State;expires").Text
	left, told := sipmsg.Seconds(text)
	deadline := s.deadline
	for _, t := range s.terms {
		// Until its 2xx comes, a request may have been granted all that it asks for.
		asked, known := sipmsg.Seconds(t.Get("Expires"))
		if t.answer == nil && f.Time.Add(asked).After(deadline) {
			deadline = f.Time.Add(asked)
		}
		told = told && (known || t.answer != nil)
	}
	if !told || s.endless || !s.whole() {
		return
	}
	// The time left counts from when the NOTIFY was written, which may be long before it arrived.
	written := f.Time.Add(-timerF)
	if s.first.Time.After(written) {
		written = s.first.Time
	}
	f.found["within-grant"] = unless(written.Add(left).After(deadline.Add(rounding)),
		fmt.Sprintf("expires=%s with %.0f s left", text, max(0, deadline.Sub(f.Time).Seconds())), f.Get("Subscription-State"))
}

// dialogURIs is RFC 3261 12.2.1.1. A field that cannot be read is a fault of syntax.
func (s *subscription) dialogURIs(f *followed) {
	for _, pair := range [][2]string{{"From", "To"}, {"To", "From"}} {
		got, want := uriIn(f.Get(pair[0])), uriIn(s.first.Get(pair[1]))
		if got == "" || want == "" {
			return
		}
		if !sameURI(got, want) {
			f.found["dialog-uris"] = mismatch(pair[0], got, want)
			return
		}
	}
	f.found["dialog-uris"] = holds("")
}
