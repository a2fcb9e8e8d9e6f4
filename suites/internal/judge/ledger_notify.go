package judge

import (
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// maxHeard bounds the reports of a document that wait for a GET.
const maxHeard = 16

// Announcement is what a NOTIFY says of a document.
type Announcement struct {
	xcapdiff.Entry
	In transcript.Entry
	// Party sent it, in a dialog.
	Party, Dialog string
}

// heard is an announcement, with what has become of it.
type heard struct {
	Announcement
	tag string
	// events counts the writes up to it, and before is the latest GET, if no write has come since.
	events int
	before *Access
	// against is a later GET that gave another tag.
	against *Access
	// changed is the first write after it that gave the document another tag.
	changed          *Access
	matched, patched bool
}

func (l *Ledger) about(h *heard, all *[]Held, accesses ...*Access) (v verdicts, done func()) {
	v, from := verdicts{catalogue: l.Catalogue, entries: []transcript.Entry{h.In}, all: all}, len(*all)
	for _, a := range accesses {
		if a != nil {
			v.entries = slices.Concat(v.entries, a.Entries)
		}
	}
	return v, func() {
		for i := from; i < len(*all); i++ {
			(*all)[i].Party = h.Party
		}
	}
}

// Announce takes an entry of a NOTIFY. The checks name their party.
func (l *Ledger) Announce(a Announcement) (all []Held) {
	now := &heard{Announcement: a, tag: BareETag(a.NewETag), events: l.Writes.events}
	if l.read != nil && l.read.Turn.after == now.events {
		now.before = l.read
	}
	if l.Writes.open > 0 {
		now.matched = true // it may tell of the state before or after that write
	}
	for _, h := range l.heard {
		switch {
		case h.against == nil:
		case now.tag == h.against.etag():
			h.against, h.matched = nil, true // the GET was ahead of the news
		case h.Dialog == a.Dialog && now.tag == h.tag && now.events == h.events:
			l.mismatched(h, &all, "", a.In)
		}
	}
	if len(l.heard) == maxHeard {
		l.heard = slices.Delete(l.heard, 0, 1)
	}
	l.heard = append(l.heard, now)
	l.patch(now, &all)
	return all
}

// compare holds the reports so far against a GET.
func (l *Ledger) compare(v verdicts, a *Access, whole bool) {
	for i, h := range l.heard {
		if whole {
			l.patch(h, v.all)
		}
		superseded := slices.ContainsFunc(l.heard[i+1:], func(later *heard) bool { return later.Dialog == h.Dialog && later.tag != h.tag })
		if h.matched || h.tag == "" || a.etag() == "" || a.Response.Status != http.StatusOK || !whole || isCoded(a.Response) {
			continue
		}
		switch {
		case h.tag == a.etag():
			h.matched, h.against = true, nil
			v, done := l.about(h, v.all, a)
			v.settle("rfc5874/3/etag-matches", "the ETag that a GET gives", holds("new-etag "+quote(h.tag)), "")
			done()
		case superseded || !a.Turn.alone || a.Turn.after != h.events || a.Request.Time.Before(h.In.Time) || slices.Contains(l.tags, h.tag):
			h.matched = h.against == nil // the document has moved on
		case h.against == nil:
			// With the same tag before and after, nobody can have written between.
			if h.against = a; h.before != nil && h.before.etag() == a.etag() && h.In.Time.Sub(h.before.Response.Time) < promptly && h.PreviousETag == "" {
				l.mismatched(h, v.all, "")
			}
		}
	}
}

func (l *Ledger) mismatched(h *heard, all *[]Held, doubt string, more ...transcript.Entry) {
	v, done := l.about(h, all, h.before, h.against)
	v.entries, v.presumes = append(v.entries, more...), true
	v.settle("rfc5874/3/etag-matches", "the ETag "+quote(h.against.etag())+" that a GET gives",
		reading{value: false, shown: fmt.Sprintf("new-etag %s", quote(h.NewETag)), offending: h.NewETag}, doubt)
	done()
	h.against, h.matched = nil, true
}

// patch holds a patch against two versions that one reader was served.
func (l *Ledger) patch(h *heard, all *[]Held) {
	if h.patched || len(h.Instructions()) == 0 || l.partial || l.Document == nil || l.Document.Usage.Server == "gms" {
		return
	}
	version := func(tag string) *Access {
		if i := slices.IndexFunc(l.versions, func(a *Access) bool { return a.etag() == BareETag(tag) }); i >= 0 {
			return l.versions[i]
		}
		return nil
	}
	from, to := version(h.PreviousETag), version(h.NewETag)
	if from == nil || to == nil || from.Reader != to.Reader {
		return
	}
	h.patched = true
	v, done := l.about(h, all, from, to)
	v.settle("rfc5874/3/patch-applies", "a patch that turns the old document into the new",
		patchApplies(h.Entry, string(from.Response.Unstamped().Body), string(to.Response.Unstamped().Body)), "")
	done()
}

// End settles the tags that no later message has explained. A writer that nobody saw would have brought a NOTIFY,
// but only while the subscription lasted, and only in its time.
func (l *Ledger) End(last time.Time, lifeOf func(dialog string) *Life) (all []Held) {
	const throttle = 10 * time.Second
	for _, h := range l.heard {
		life := lifeOf(h.Dialog)
		if h.changed != nil && life != nil {
			l.unannounced(h, &all, life, last)
		}
		if h.against == nil {
			continue
		}
		due, doubt := h.against.Response.Time.Add(throttle), "unless a writer that the capture does not show changed the document in between"
		later := slices.ContainsFunc(l.heard, func(k *heard) bool { return k.Dialog == h.Dialog && k.In.Time.After(h.In.Time) })
		if later {
			continue
		}
		if last.After(due) && life != nil && life.Lasted(due) {
			doubt = ""
		}
		l.mismatched(h, &all, doubt)
	}
	return all
}

// noteChange marks the reports that a write has outdated. A change to a group may not touch what a subscriber is shown.
func (l *Ledger) noteChange(a *Access) {
	if a.etag() == "" || l.Document == nil || l.Document.Usage.Server == "gms" {
		return
	}
	for _, h := range l.heard {
		if h.changed == nil && !l.partial && h.tag != a.etag() && slices.Contains(l.tags, h.tag) && a.Request.Time.After(h.In.Time) {
			h.changed = a
		}
	}
}

// unannounced is RFC 5875 4.7: a subscription that ran on must have heard of the change.
func (l *Ledger) unannounced(h *heard, all *[]Held, life *Life, last time.Time) {
	due := h.changed.Response.Time.Add(timerF)
	seen, proven := life.Silent(h.In.Time, due)
	if !seen || !last.After(due) {
		return
	}
	doubt := "unless it took a way that the capture does not show"
	if proven {
		doubt = ""
	}
	v, done := l.about(h, all, h.changed)
	v.presumes = true
	v.settle("rfc5875/4.7/notify-on-change", "a NOTIFY with the new tag "+quote(h.changed.etag()), broken("no NOTIFY in 32 s"), doubt)
	done()
}
