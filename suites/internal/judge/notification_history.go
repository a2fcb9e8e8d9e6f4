package judge

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/internal/xml/xmlpatch"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/stamp"
)

// history adds the conditions that hold a step's entries against the versions that the document went through.
func (c *compiler) history(source *scenarios.Conditions) {
	if len(source.InOrder) > 0 {
		c.add(yesNo("the versions in the order of their writing", func(o *Observation) reading { return inOrder(o, source.InOrder) }))
	}
	if len(source.Stepwise) > 0 {
		c.add(yesNo("a patch for each version, or none", func(o *Observation) reading { return stepwise(o, source.Stepwise) }))
	}
	if len(source.Patches) > 0 {
		c.add(yesNo("patches that turn the old document into the new", func(o *Observation) reading { return patchesApply(o, source.Patches) }))
	}
}

func documentEntries(o *Observation) []xcapdiff.Entry {
	latest, _ := latestEntry(o)
	return slices.DeleteFunc(entries(o), func(e xcapdiff.Entry) bool {
		return e.Kind != xcapdiff.Document || o.comparable(e.Sel) != o.comparable(latest.Sel)
	})
}

func indexOfETag(etags []string, etag string) int {
	return slices.IndexFunc(etags, func(other string) bool { return BareETag(other) == BareETag(etag) })
}

func inOrder(o *Observation, etags []string) reading {
	reached := -1
	for _, entry := range documentEntries(o) {
		i := indexOfETag(etags, entry.NewETag)
		if i >= 0 && i < reached {
			return reading{value: false, shown: fmt.Sprintf("new-etag %s after the later %s", quote(entry.NewETag), quote(BareETag(etags[reached]))), offending: entry.NewETag}
		}
		reached = max(reached, i)
	}
	if reached < 0 {
		return nothingFound(o)
	}
	return holds("the versions in order")
}

// stepwise lets an entry without a patch skip versions: that is the fall-back to no-patching (RFC 5875 4.3).
func stepwise(o *Observation, etags []string) reading {
	for _, entry := range documentEntries(o) {
		from, to := indexOfETag(etags, entry.PreviousETag), indexOfETag(etags, entry.NewETag)
		if len(entry.Operations()) > 0 && from >= 0 && to > from+1 {
			return reading{value: false, shown: fmt.Sprintf("one patch for %d writes, as in aggregate mode", to-from), offending: entry.NewETag}
		}
	}
	return holds("no patch skips a version")
}

func patchesApply(o *Observation, versions []scenarios.Version) reading {
	var etags []string
	for _, version := range versions {
		etags = append(etags, version.ETag)
	}
	result := unknown("no patch leads from one version that a GET gave to another")
	for _, entry := range documentEntries(o) {
		from, to := indexOfETag(etags, entry.PreviousETag), indexOfETag(etags, entry.NewETag)
		if len(entry.Instructions()) > 0 && from >= 0 && to >= 0 {
			if result = patchApplies(entry, versions[from].Body, versions[to].Body); result.value != true {
				break
			}
		}
	}
	return result
}

func patchApplies(entry xcapdiff.Entry, from, to string) reading {
	// Scenarios do not see our stamp, which a patch may remove or replace all the same.
	old, oldErr := xmldoc.Parse(stamp.New("run", 0).On([]byte(from)))
	want, err := xmldoc.Parse([]byte(to))
	if err = cmp.Or(oldErr, err); err != nil {
		return unknown("a GET gave no XML document: " + err.Error())
	}
	got, err := xmlpatch.Apply(old, entry.Operations())
	switch {
	case errors.Is(err, xmlpatch.ErrTooCostly):
		return unknown(err.Error())
	case err != nil:
		return reading{value: false, shown: "a patch that cannot be applied: " + err.Error(), offending: entry.NewETag}
	case !bytes.Equal(unstamped(got), unstamped(want)):
		difference := cmp.Or(xmldoc.Difference(want, got), "white space, comments or prefixes differ")
		return reading{value: false, shown: "the patched document is not what a GET gives: " + difference, offending: entry.NewETag}
	}
	return holds("the patched document is what a GET gives")
}

func unstamped(d *xmldoc.Document) []byte { return bytes.TrimSpace(stamp.Without(xmldoc.Canonical(d))) }

func patched(o *Observation, _ *Message) reading {
	for _, entry := range entries(o) {
		if instructions := entry.Instructions(); len(instructions) > 0 {
			return reading{value: true, shown: "a <document> with <" + instructions[0].Tag + ">", offending: entry.Sel}
		}
	}
	return broken(countNotifies(o) + " with no patch")
}

func onceEach(o *Observation, _ *Message) reading {
	for _, n := range o.Notifies {
		seen := map[string]bool{}
		for i := 0; n.Diff != nil && i < len(n.Diff.Entries); i++ {
			sel := n.Diff.Entries[i].Sel
			if seen[o.comparable(sel)] {
				return reading{value: false, shown: "a NOTIFY with " + quote(sel) + " twice", offending: sel}
			}
			seen[o.comparable(sel)] = true
		}
	}
	return holds("")
}

// leastGap is five seconds, less 1.5 for two lost copies of the earlier NOTIFY (RFC 3261 17.1.2.2) and 0.5 for jitter.
const leastGap = 3 * time.Second

// throttled looks only at NOTIFYs of changes. One that answers a SUBSCRIBE must not wait (RFC 6665 4.2.1.2).
func throttled(o *Observation, _ *Message) reading {
	var times []time.Time
	for _, link := range links(o) {
		if link.changes() && link.in.State() != "terminated" {
			times = append(times, link.in.Time)
		}
	}
	times = slices.Compact(times)
	result := unknown("fewer than two NOTIFYs told of a change")
	for i := 1; i < len(times) && result.value != false; i++ {
		// One that was overtaken was held up for nobody knows how long.
		if gap := times[i].Sub(times[i-1]); gap > 0 {
			result = reading{value: gap >= leastGap, shown: fmt.Sprintf("%.1f s between two NOTIFYs of changes", gap.Seconds())}
		}
	}
	return result
}

// link is one report of a document, with bare entity tags.
type link struct {
	in            Notification
	previous, new string
	// last is the new-etag of the report before, if there was one.
	last     string
	followed bool
}

func (l link) changes() bool {
	return l.previous != "" && l.previous != l.new || l.followed && l.last != l.new
}

// links follows each document through the NOTIFYs of a step and those before it.
func links(o *Observation) []link {
	var all []link
	last := map[string]string{}
	for _, n := range InSequence(slices.Concat(o.History, o.Notifies)) {
		for i := 0; n.Diff != nil && i < len(n.Diff.Entries); i++ {
			if entry := n.Diff.Entries[i]; entry.Kind == xcapdiff.Document {
				l, sel := link{in: n, previous: BareETag(entry.PreviousETag), new: BareETag(entry.NewETag)}, o.comparable(entry.Sel)
				l.last, l.followed = last[sel]
				all, last[sel] = append(all, l), l.new
			}
		}
	}
	return all
}

// etagChain is RFC 5874 6. It takes a change with a previous-etag to show a chain.
func etagChain(o *Observation, _ *Message) reading {
	result := unknown("no change had both a previous-etag and an earlier report")
	for _, l := range links(o) {
		switch {
		case !l.followed || l.previous == "":
		case l.previous != l.last:
			return reading{value: false, shown: fmt.Sprintf("previous-etag %s after new-etag %s", quote(l.previous), quote(l.last)), offending: l.previous}
		case l.changes():
			result = holds("")
		}
	}
	return result
}
