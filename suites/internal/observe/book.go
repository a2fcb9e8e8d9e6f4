package observe

import (
	"cmp"
	"container/list"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/results"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

const (
	// maxLadder bounds the messages that a result shows beside the evidence of its checks, and maxChecks its checks.
	maxLadder, maxChecks = 100, 400
	// After maxResults, only a result with a new finding is kept, up to twice as many.
	maxResults = 4096
	// After ladderBudget a result keeps only the evidence of its findings, and after twice as much only that of new ones.
	ladderBudget = 24 << 20
	// After maxPassed checks that held, a result keeps only its first, and those that a party has not passed before.
	maxPassed = 20_000
	// lossSpan is how many seconds around a loss are suspect, at least.
	lossSpan = 60
	// overhead stands for what a result keeps of a message beside its bytes, and openOverhead for its parsed form and its checks.
	overhead, openOverhead = 1 << 10, 5 << 10
)

// unit is a dialog or a document. It becomes one result.
type unit struct {
	id, title, usage string
	labels           []string
	isDocument       bool
	ladder           []transcript.Entry
	omitted          int
	// checks holds the first check with the worst verdict of each party and requirement.
	checks []judge.Held
	// doubted are breaches that a missing message could explain. hole is set if one of this unit is known to be missing.
	doubted []judge.Held
	hole    bool

	// place is nil once it is closed. ending lets go of all that refers to it.
	place *list.Element
	size  int
	// waiting counts its messages that are yet to be judged.
	waiting int
	ending  func()
}

// book keeps the open units, the least recently used first, and the results of the closed ones.
type book struct {
	open      *list.List
	openBytes int
	results   []reports.Result
	shown     int
	passed    int
	// told holds the findings that have been announced, and kept the verdicts that a result has.
	told, kept map[string]bool
	// fault is the first of our own.
	fault string
}

func newBook() book { return book{open: list.New(), told: map[string]bool{}, kept: map[string]bool{}} }

func (b *book) begin(u *unit) *unit {
	u.place = b.open.PushBack(u)
	return u
}

func (b *book) openUnits() (all []*unit) {
	for e := b.open.Front(); e != nil; e = e.Next() {
		all = append(all, e.Value.(*unit))
	}
	return all
}

// show adds a message to the ladder. Its size counts either way, since the judge may remember it.
func (b *book) show(u *unit, e transcript.Entry) {
	if u.place == nil {
		return
	}
	b.open.MoveToBack(u.place)
	size := len(e.Raw) + openOverhead
	if len(u.ladder) < maxLadder {
		u.ladder = append(u.ladder, e)
	} else if u.omitted++; u.isDocument {
		size = 0 // a document remembers only a few versions
	}
	u.size, b.openBytes = u.size+size, b.openBytes+size
}

func (o *Observer) makeRoom() {
	for next := o.open.Front(); next != nil && (o.open.Len() > maxOpen || o.openBytes > maxOpenBytes); {
		u := next.Value.(*unit)
		if next = next.Next(); u.waiting == 0 {
			o.counts.evicted++
			o.shielded(func() { o.close(u) })
		}
	}
}

func breached(h judge.Held) bool { return h.Verdict == reports.Fail || h.Verdict == reports.Warn }

// record notes a check of a party.
func (o *Observer) record(u *unit, party string, h judge.Held) {
	h.Party = party
	// The words of a check may be slices of a large body.
	h.Actual, h.Offending = strings.Clone(h.Actual), strings.Clone(h.Offending)
	if breached(h) && h.Presumes && !o.Live {
		u.doubted, _ = withCheck(u.doubted, h)
		return
	}
	var news bool
	if u.checks, news = withCheck(u.checks, h); news && breached(h) && o.OnFinding != nil && !o.told[findingKey(h.Check)] {
		remember(o.told, findingKey(h.Check), true)
		told := reports.Result{Checks: []reports.Check{described(h)}}
		results.Finish(&o.secrets, &told, nil)
		o.OnFinding(told.Checks[0].Party, told.Checks[0])
	}
}

func findingKey(c reports.Check) string {
	return c.Party + " " + c.Requirement + " " + string(c.Verdict)
}

func withCheck(checks []judge.Held, h judge.Held) (_ []judge.Held, news bool) {
	i := slices.IndexFunc(checks, func(c judge.Held) bool { return c.Requirement == h.Requirement && c.Party == h.Party })
	switch {
	case i < 0 && (len(checks) < maxChecks || breached(h) && len(checks) < 2*maxChecks):
		return append(checks, h), true
	case i >= 0 && reports.Worst(checks[i].Verdict, h.Verdict) != checks[i].Verdict:
		checks[i] = h
		return checks, true
	}
	return checks, false
}

// lost notes that the capture has just shown itself to lack a message.
func (o *Observer) lost(when time.Time) {
	remember(o.losses, when.Unix()/lossSpan, true)
	o.lossy = o.lossy || len(o.losses) == maxKnown
}

// lossNear reports whether the capture was losing messages around the time of some.
func (o *Observer) lossNear(entries []transcript.Entry) bool {
	return o.lossy || slices.ContainsFunc(entries, func(e transcript.Entry) bool {
		span := e.Time.Unix() / lossSpan
		return o.losses[span-1] || o.losses[span] || o.losses[span+1]
	})
}

// settle decides on the doubted breaches.
func (o *Observer) settle(u *unit, proven func(judge.Held) bool) {
	doubted := u.doubted
	u.doubted = nil
	for _, h := range doubted {
		if h.Presumes = false; proven(h) {
			o.record(u, h.Party, h)
		} else {
			o.counts.unproven++
		}
	}
}

// described is the check with its frames, and with what was sent.
func described(h judge.Held) reports.Check {
	check := h.Check
	for _, e := range h.Entries {
		check.Frames = append(check.Frames, e.Observed.Frames...)
		if check.Sent != "" {
			continue
		}
		if e.SIP != nil && e.SIP.IsRequest() {
			check.Sent = e.SIP.Method + " " + e.SIP.URI
		} else if e.HTTP != nil {
			check.Sent = e.HTTP.Request.Method + " " + e.HTTP.Request.DecodedURI()
		}
	}
	slices.Sort(check.Frames)
	check.Frames = slices.Compact(check.Frames)
	return check
}

func (o *Observer) close(u *unit) {
	o.open.Remove(u.place)
	u.place, o.openBytes = nil, o.openBytes-u.size
	u.ending()
	o.settle(u, func(h judge.Held) bool { return !u.hole && !o.lossNear(h.Entries) })
	// Waiting messages may still refer to it.
	checks, entries := u.checks, u.ladder
	u.checks, u.ladder = nil, nil
	news := slices.ContainsFunc(checks, func(h judge.Held) bool { return breached(h) && !o.kept[findingKey(h.Check)] })
	switch {
	case len(checks) == 0:
		o.counts.idle++
		return
	case len(o.results) >= maxResults && !news:
		o.counts.dropped++
		return
	case len(o.results) >= 2*maxResults:
		o.counts.dropped++
		o.fault = cmp.Or(o.fault, fmt.Sprintf("there are more findings than %d results can hold", 2*maxResults))
		return
	}
	whole := o.shown < ladderBudget
	if !whole {
		u.omitted, entries = u.omitted+len(entries), nil
	}
	for _, h := range checks {
		if breached(h) && (news || o.shown < 2*ladderBudget) && o.shown < 3*ladderBudget {
			entries = append(entries, h.Entries...)
		}
	}
	bySerial := func(a, b transcript.Entry) int { return a.Observed.Serial - b.Observed.Serial }
	slices.SortStableFunc(entries, bySerial)
	entries = slices.CompactFunc(entries, func(a, b transcript.Entry) bool { return bySerial(a, b) == 0 })

	result := reports.Result{ID: u.id, Title: o.secrets.String(brief(u.title)), Labels: u.labels, Usage: u.usage, Verdict: reports.Skipped}
	for i, h := range checks {
		if key := findingKey(h.Check); !breached(h) {
			if o.passed++; o.passed > maxPassed && i > 0 && (o.kept[key] || len(o.kept) > maxPassed) {
				continue
			}
			o.kept[key] = true
		}
		// What held keeps its requirement and verdict, and its words only while there is room.
		check := reports.Check{Requirement: h.Requirement, Clause: h.Clause, Level: h.Level, Verdict: h.Verdict, Party: h.Party}
		if breached(h) {
			check = described(h)
			o.kept[findingKey(check)] = true
		} else if whole {
			check = described(h)
		}
		for _, e := range h.Entries {
			if i, found := slices.BinarySearchFunc(entries, e, bySerial); found {
				check.Evidence = append(check.Evidence, i)
			}
		}
		result.Checks, result.Verdict = append(result.Checks, check), reports.Worst(result.Verdict, check.Verdict)
	}
	results.Finish(&o.secrets, &result, entries)
	for _, m := range result.Messages {
		o.shown += len(m.Raw) + overhead
	}
	if len(entries) > 0 {
		result.Seconds = max(0, entries[len(entries)-1].Time.Sub(entries[0].Time)).Round(time.Microsecond).Seconds()
		if first := &result.Messages[0]; u.omitted > 0 {
			first.Problem = strings.TrimPrefix(fmt.Sprintf("%s; up to %d messages that are no evidence are left out", first.Problem, u.omitted), "; ")
		}
	}
	o.results = append(o.results, result)
}

func (b *book) finishResults() []reports.Result {
	slices.SortFunc(b.results, func(x, y reports.Result) int {
		kindX, numberX, _ := strings.Cut(x.ID, "/")
		kindY, numberY, _ := strings.Cut(y.ID, "/")
		return cmp.Or(strings.Compare(kindX, kindY), len(numberX)-len(numberY), strings.Compare(numberX, numberY))
	})
	return append([]reports.Result{}, b.results...)
}

// brief bounds a name that others chose, and lets go of the message that it came from.
func brief(text string) string {
	const longest = 300
	if len(text) > longest {
		return strings.ToValidUTF8(text[:longest], "") + "…"
	}
	return strings.Clone(text)
}
