package provoke

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

const (
	maxEvents = 128
	// notifyWait outlasts the notifier's throttle.
	notifyWait = 10 * time.Second
)

// trial takes one subscription through its steps.
type trial struct {
	notifier.Handle
	p      *Provoker
	events chan event
	// ending and changed are guarded by the Provoker's lock.
	ending  bool
	changed xcap.Selector

	step Step
	// seen is what has happened since the step began.
	seen []event
	// untold is held back until more is known, or the trial is over.
	untold []Reaction
}

func (t *trial) tell(e event) {
	select {
	case t.events <- e:
	default: // a flood; what matters came first
	}
}

// run returns the last reactions, which it has not told of.
func (t *trial) run(steps []Step) []Reaction {
	for _, t.step = range steps {
		t.flush()
		for t.seen = nil; len(t.events) > 0; {
			<-t.events
		}
		goOn := map[string]func() bool{change: t.change, shorten: t.shorten, end: t.end}[t.step.kind]()
		if !goOn || t.p.ctx.Err() != nil {
			break
		}
	}
	return t.untold
}

func (t *trial) flush() {
	t.p.tell(t.untold)
	t.untold = nil
}

func (t *trial) say(format string, args ...any) {
	t.p.config.Say(fmt.Sprintf("%s: %s: ", t.Subscriber, t.step) + fmt.Sprintf(format, args...))
}

func (t *trial) judge(duty Duty, verdict Verdict, expected, actual string) {
	t.untold = append(t.untold, Reaction{t.Subscriber, t.step.String(), duty, verdict, expected, actual})
}

// missed judges a silence, which says nothing if the lab stopped before the time was up.
func (t *trial) missed(duty Duty, verdict Verdict, expected, actual string) {
	if t.p.ctx.Err() != nil {
		verdict, actual = Free, "not judged, since serve was stopped first"
	}
	t.judge(duty, verdict, expected, actual)
}

// await returns the step's first event that fits, unless the deadline comes first.
func (t *trial) await(deadline time.Time, fits func(event) bool) (event, bool) {
	t.flush()
	timer := time.NewTimer(time.Until(deadline))
	defer timer.Stop()
	for over := false; ; {
		for len(t.events) > 0 && len(t.seen) < maxEvents {
			t.seen = append(t.seen, <-t.events)
		}
		if i := slices.IndexFunc(t.seen, fits); i >= 0 {
			return t.seen[i], true
		} else if over || len(t.seen) >= maxEvents {
			return event{}, false
		}
		select {
		case e := <-t.events:
			t.seen = append(t.seen, e)
		case <-timer.C:
			over = true
		case <-t.p.ctx.Done():
			over = true
		}
	}
}

// deliver waits for the NOTIFY that carries the provocation, and judges the answer. It reports whether that was a 2xx.
func (t *trial) deliver(carries func(*sipmsg.Message) bool) (notify, answer event, accepted bool) {
	notify, sent := t.await(time.Now().Add(notifyWait), func(e event) bool {
		return e.sip != nil && !e.fromClient && e.sip.Method == "NOTIFY" && carries(e.sip)
	})
	if !sent {
		t.say("no NOTIFY has told the client of it, so there is nothing to judge")
		return notify, answer, false
	}
	sequence, _ := notify.sip.CSeq()
	answer, answered := t.await(notify.Time.Add(t.p.config.Wait), func(e event) bool {
		if e.sip == nil || !e.fromClient || e.sip.Status < 200 {
			return false
		}
		n, method := e.sip.CSeq()
		return n == sequence && method == "NOTIFY"
	})
	const expected = "200 to the NOTIFY"
	if !answered {
		t.missed(answers(), Warn, expected, fmt.Sprintf("no answer in %s", t.p.config.Wait))
		return notify, answer, false
	}
	verdict := Warn
	if accepted = answer.sip.Status/100 == 2; accepted {
		verdict = Pass
	} else if t.step.kind == end {
		verdict = Free // the subscription is over either way
	}
	t.judge(answers(), verdict, expected, fmt.Sprintf("%d %.40s to the NOTIFY", answer.sip.Status, answer.sip.Reason))
	return notify, answer, accepted
}

func delay(from, to event) string { return fmt.Sprintf("%.1f s", to.Time.Sub(from.Time).Seconds()) }

func (t *trial) change() bool {
	doc, etag, done := t.amend()
	if !done {
		t.say("not done, since the subscription has ended or covers no document that exists")
		return true
	}
	t.say("changed %s", doc)
	patched := false
	notify, _, accepted := t.deliver(func(m *sipmsg.Message) bool {
		diff, err := xcapdiff.Parse(m.Body)
		if err != nil { // it is protected
			return len(m.Body) > 0
		}
		return slices.ContainsFunc(diff.Entries, func(e xcapdiff.Entry) bool {
			patched = e.Content != nil
			return e.Kind != xcapdiff.Document || e.NewETag == etag
		})
	})
	if !accepted {
		return false
	}
	const expected = "a GET of the changed document"
	if patched {
		t.judge(fetches(), Free, expected, "no GET is needed, since the NOTIFY held the change")
		return true
	}
	get, fetched := t.await(notify.Time.Add(t.p.config.Wait), func(e event) bool { return e.sip == nil && sameHost(e.Source, notify.Destination) })
	switch {
	case !fetched:
		t.missed(fetches(), Free, expected, fmt.Sprintf("no GET in %s, so the client goes on with the old document", t.p.config.Wait))
	case get.Time.Before(notify.Time):
		t.judge(fetches(), Free, expected, "it had fetched the new version before the NOTIFY came")
	default:
		t.judge(fetches(), Pass, expected, "a GET of the changed document after "+delay(notify, get))
	}
	return true
}

// amend changes the first document that it can: the usage's marker, or else by a comment.
func (t *trial) amend() (doc xcap.Selector, etag string, done bool) {
	for _, doc := range t.Documents() {
		old := t.Store().Get(doc)
		u, known := usage.ByAUID(doc.AUID)
		parsed, err := xmldoc.Parse(old.Body)
		if !known || err != nil {
			continue
		}
		text, marked := parsed.Lookup(u.Base, u.Marker)
		n, _ := strconv.ParseUint(text, 10, 32) // any other text gives way to 1
		if !marked || parsed.Set(u.Base, u.Marker, strconv.FormatUint(n%99+1, 10)) != nil {
			parsed.Root().CreateComment(" changed ")
		}
		home := t.Store().Home(doc)
		t.p.locked(func() { t.changed = home })
		if next, stored := t.Store().Swap(doc, old, parsed.Bytes()); stored {
			return doc, next.ETag, true
		}
	}
	return doc, "", false
}

func (t *trial) isRenewal(e event) bool {
	return e.sip != nil && e.fromClient && e.sip.Method == "SUBSCRIBE" && e.sip.ToTag() != "" && e.sip.CallID() == t.Subscribe.CallID()
}

// isSuccessor knows a new subscription of the same client at the same place.
func (t *trial) isSuccessor(e event) bool {
	return e.sip != nil && e.fromClient && e.sip.Method == "SUBSCRIBE" && e.sip.ToTag() == "" &&
		e.sip.URI == t.Subscribe.URI && sipmsg.SameIdentity(e.sip.Get("From"), t.Subscribe.Get("From"))
}

func isUnsubscribe(m *sipmsg.Message) bool {
	life, stated := sipmsg.Seconds(m.Get("Expires"))
	return stated && life == 0
}

func (t *trial) shorten() bool {
	if !t.Shorten(t.step.time) {
		t.say("not done, since the subscription has no more than that left")
		return true
	}
	t.say("the subscription now expires in %s", t.step.time)
	notify, _, accepted := t.deliver(func(m *sipmsg.Message) bool {
		text, _ := sipmsg.FindParam(m.Get("Subscription-State"), "expires")
		left, stated := sipmsg.Seconds(text)
		return stated && left <= t.step.time
	})
	if !accepted {
		return false
	}
	expected := fmt.Sprintf("a refresh within the %s that the NOTIFY left", t.step.time)
	switch refresh, came := t.await(notify.Time.Add(t.step.time), t.isRenewal); {
	case !came:
		t.missed(refreshes(), Warn, expected, "no refresh, and the subscription expired")
	case isUnsubscribe(refresh.sip):
		t.judge(refreshes(), Free, expected, "it unsubscribed after "+delay(notify, refresh))
	default:
		t.judge(refreshes(), Pass, expected, "a refresh after "+delay(notify, refresh))
		// The next step must not be undone by this refresh, so it waits for the NOTIFY that follows.
		t.await(time.Now().Add(t.p.config.Wait), func(e event) bool {
			return e.sip != nil && e.sip.Method == "NOTIFY" && e.Time.After(refresh.Time)
		})
		return true
	}
	return false
}

// end holds the client to RFC 6665 4.1.3.
func (t *trial) end() bool {
	reason, wait := t.step.reason, t.step.time+t.p.config.Wait
	if t.step.time > 0 {
		reason += fmt.Sprintf(";retry-after=%.0f", t.step.time.Seconds())
	}
	t.p.locked(func() { t.ending = true })
	if !t.End(reason) {
		t.say("not done, since the subscription has ended")
		return false
	}
	t.say("ended the subscription with reason=%s", reason)
	notify, answer, _ := t.deliver(func(m *sipmsg.Message) bool {
		return strings.EqualFold(sipmsg.BareValue(m.Get("Subscription-State")), "terminated")
	})
	if answer.sip == nil {
		return false
	}
	next, came := t.await(notify.Time.Add(wait), func(e event) bool {
		// A refresh that left before the answer may have crossed the NOTIFY.
		return t.isSuccessor(e) || t.isRenewal(e) && e.Time.After(answer.Time) && !isUnsubscribe(e.sip)
	})
	if came && t.isRenewal(next) {
		t.judge(letsGo(), Fail, "no refresh of a subscription that has ended", "a SUBSCRIBE in the old dialog after "+delay(notify, next))
		return false
	}
	duty, expected, ifNew, ifNone := retries(), "a new subscription, or none", Pass, Free
	switch {
	case t.step.reason == "deactivated":
		expected, ifNone = "a new subscription at once", Warn
	case slices.Contains([]string{"rejected", "noresource", "invariant"}, t.step.reason):
		duty, expected, ifNew, ifNone = givesUp(), "no new subscription", Warn, Pass
	case t.step.time > 0:
		if duty, expected = waits(), fmt.Sprintf("no new subscription for %s", t.step.time); came && next.Time.Sub(notify.Time) < t.step.time {
			ifNew = Warn
		}
		ifNone = Pass
	}
	if came {
		t.judge(duty, ifNew, expected, "a new subscription after "+delay(notify, next))
	} else {
		t.missed(duty, ifNone, expected, fmt.Sprintf("no new subscription in %s", wait))
	}
	return false
}
