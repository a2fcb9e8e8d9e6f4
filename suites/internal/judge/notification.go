package judge

import (
	"bytes"
	"cmp"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/scenarios"
)

// notifications adds the conditions on the NOTIFYs of a step.
func (c *compiler) notifications(source *scenarios.Conditions) {
	if want := source.Notified; want != nil {
		c.add(yesNo(map[bool]string{true: "a NOTIFY", false: "no NOTIFY"}[*want], func(o *Observation) reading {
			if len(o.Notifies) == 0 && o.Unheard != "" {
				return noNotify(o)
			}
			return reading{value: len(o.Notifies) > 0 == *want, shown: countNotifies(o)}
		}))
	}
	if limit := source.NotifiedWithin; limit != 0 {
		c.add(yesNo("a NOTIFY within "+limit.String(), func(o *Observation) reading { return notifiedWithin(o, limit) }))
	}
	c.nested(source.Notify, "a NOTIFY with", func(o *Observation) (*Message, reading) {
		if len(o.Notifies) == 0 {
			return nil, noNotify(o)
		}
		latest := o.Notifies[len(o.Notifies)-1]
		message := *latest.Message
		message.Body = latest.Content
		return &message, reading{}
	})
	switch source.State {
	case "some":
		c.add(yesNo("a NOTIFY with state", someState))
	case "none", "missing":
		c.add(yesNo("no state in any NOTIFY", func(o *Observation) reading { return negate(someState(o)) }))
	}
	for _, name := range source.Reports {
		c.naming("a NOTIFY that reports ", name, "", isReported)
	}
	for _, name := range source.Omits {
		c.naming("nothing of ", name, " in any NOTIFY", func(o *Observation, resource string) reading { return negate(discloses(o, resource)) })
	}
	c.entry(source.Entry)
	c.history(source)
}

func noNotify(o *Observation) reading {
	if o.Unheard != "" {
		return unknown("no NOTIFY yet, and " + o.Unheard)
	}
	return broken("no NOTIFY")
}

func notifiedWithin(o *Observation, limit time.Duration) reading {
	if len(o.Notifies) == 0 {
		return noNotify(o)
	}
	first := slices.MinFunc(o.Notifies, func(a, b Notification) int { return a.Time.Compare(b.Time) })
	delay := max(0, first.Time.Sub(o.Since))
	return reading{value: delay <= limit, shown: fmt.Sprintf("a NOTIFY after %.1f s", delay.Seconds())}
}

// InSequence returns NOTIFYs in the order in which they were sent, which the network need not keep (RFC 3261 12.2.1.1).
func InSequence(notifies []Notification) []Notification {
	return slices.SortedStableFunc(slices.Values(notifies), func(a, b Notification) int { return cmp.Compare(a.Sequence(), b.Sequence()) })
}

// Sequence is the number in CSeq.
func (n Notification) Sequence() uint32 {
	number, _ := n.CSeq()
	return number
}

func negate(r reading) reading {
	r.value = r.value != true
	return r
}

func countNotifies(o *Observation) string {
	switch len(o.Notifies) {
	case 0:
		return "no NOTIFY"
	case 1:
		return "a NOTIFY"
	}
	return fmt.Sprintf("%d NOTIFYs", len(o.Notifies))
}

func entries(o *Observation) []xcapdiff.Entry {
	var all []xcapdiff.Entry
	for _, n := range o.Notifies {
		if n.Diff != nil {
			all = append(all, n.Diff.Entries...)
		}
	}
	return all
}

// nothingFound says why the NOTIFYs do not show something. It is unknown if one could not be read.
func nothingFound(o *Observation) reading {
	var sels []string
	for _, entry := range entries(o) {
		if sel := quote(entry.Sel); len(sels) < 3 && !slices.Contains(sels, sel) {
			sels = append(sels, sel)
		}
	}
	unreadable := slices.IndexFunc(o.Notifies, func(n Notification) bool { return n.Unreadable != "" })
	switch {
	case unreadable >= 0:
		return unknown("a NOTIFY came whose state cannot be read: " + o.Notifies[unreadable].Unreadable)
	case len(o.Notifies) == 0:
		return noNotify(o)
	case len(sels) > 0:
		return broken(countNotifies(o) + " only of " + strings.Join(sels, ", "))
	case len(o.Notifies[len(o.Notifies)-1].Content) == 0:
		return broken(countNotifies(o) + " with no body")
	}
	return broken(countNotifies(o) + " with an empty <xcap-diff>")
}

func reported(entry xcapdiff.Entry) reading {
	return reading{value: true, shown: "a NOTIFY reports " + quote(entry.Sel), offending: entry.Sel}
}

func someState(o *Observation) reading {
	if all := entries(o); len(all) > 0 {
		return reported(all[0])
	}
	return nothingFound(o)
}

// comparable strips what may differ between two spellings of one resource.
func (o *Observation) comparable(uri string) string {
	uri, _, _ = strings.Cut(uri, "?")
	if absolute, err := url.Parse(uri); err == nil && absolute.Host != "" {
		uri = absolute.EscapedPath()
	}
	uri = strings.TrimLeft(strings.TrimPrefix(uri, o.Root.EscapedPath()+"/"), "/")
	if plain, err := url.PathUnescape(uri); err == nil {
		return plain
	}
	return uri
}

func isReported(o *Observation, resource string) reading {
	want := o.comparable(resource)
	result := nothingFound(o)
	for _, entry := range entries(o) {
		switch {
		case !covers(want, o.comparable(entry.Sel)):
		case fits(entry, want):
			return reported(entry)
		default:
			result = reading{value: false, shown: fmt.Sprintf("a <%s> for %s", entry.Kind, quote(entry.Sel)), offending: entry.Sel}
		}
	}
	return result
}

func covers(resource, sel string) bool {
	return sel == resource || strings.HasSuffix(resource, "/") && strings.HasPrefix(sel, resource) && !strings.Contains(sel, "/~~/")
}

// fits reports whether an entry is of the kind that a resource calls for: a <document> does not tell of a node (RFC 5874 3).
func fits(entry xcapdiff.Entry, resource string) bool {
	return entry.Kind == xcapdiff.Document != strings.Contains(resource, "/~~/") && !strings.HasSuffix(entry.Sel, "/")
}

// discloses is wider than isReported: a part of the document counts, and so does its name in a body that cannot be read.
func discloses(o *Observation, resource string) reading {
	want := o.comparable(resource)
	for _, entry := range entries(o) {
		if sel := o.comparable(entry.Sel); sel == want || strings.HasPrefix(sel, strings.TrimSuffix(want, "/")+"/") {
			return reported(entry)
		}
	}
	for _, n := range o.Notifies {
		if n.Unreadable != "" && bytes.Contains(n.Content, []byte(resource)) {
			return reading{value: true, shown: "a NOTIFY names " + quote(resource), offending: resource}
		}
	}
	return nothingFound(o)
}

// latestEntry finds what the NOTIFYs last said of the step's document. For a SUBSCRIBE without a
// resource list the server mints the URI (TS 24.484 A.2.3 step 6), so any document may be the one.
func latestEntry(o *Observation) (xcapdiff.Entry, bool) {
	all := entries(o)
	slices.Reverse(all)
	var tests []func(xcapdiff.Entry) bool
	if d := o.Document; d != nil {
		tests = append(tests, func(e xcapdiff.Entry) bool { return o.comparable(e.Sel) == o.comparable(d.Path) })
		if len(o.Resources) == 0 {
			tests = append(tests, func(e xcapdiff.Entry) bool { return strings.HasPrefix(o.comparable(e.Sel), d.Usage.AUID+"/") })
		}
	}
	if len(o.Resources) == 0 || o.Document == nil {
		tests = append(tests, func(e xcapdiff.Entry) bool { return e.Kind == xcapdiff.Document })
	}
	for _, test := range tests {
		if i := slices.IndexFunc(all, test); i >= 0 {
			return all[i], true
		}
	}
	return xcapdiff.Entry{}, false
}

// Reported returns an attribute of the latest entry for the step's document.
func Reported(o *Observation, attribute string) (value string, found bool) {
	entry, _ := latestEntry(o)
	value = attributeOf(entry, attribute)
	return value, value != ""
}
