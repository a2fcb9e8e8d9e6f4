package judge

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/xcap/resourcelist"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/internal/xml/xmlprotect"
)

// maxTold bounds the documents that a dialog remembers.
const maxTold = 4096

// auidParameter is that of TS 24.484 6.3.13.3.2.2 e, whose syntax the text leaves open.
var auidParameter = regexp.MustCompile(`[;?&]auid=([^;&/]+)`)

// resources are what a SUBSCRIBE asks to be told of.
type resources struct {
	// uris holds documents, nodes and collections, in comparable form.
	uris map[string]bool
	// auids are the usages for which the server mints the URI.
	auids []string
}

// covers allows a minted URI any form but that of another usage.
func (r *resources) covers(sel string) bool {
	for end := range len(sel) {
		if sel[end] == '/' && r.uris[sel[:end+1]] {
			return true
		}
	}
	if r.uris[sel] || r.uris[""] || len(r.auids) == 0 {
		return r.uris[sel] || r.uris[""]
	}
	auid, _, _ := strings.Cut(sel, "/")
	return slices.Contains(r.auids, auid) ||
		!slices.ContainsFunc(slices.Concat(usage.Of("cms"), usage.Of("gms")), func(u *usage.Usage) bool { return u.AUID == auid })
}

// named returns what the Request-URI alone asks for (TS 24.484 6.3.13.2), or nil.
func named(t *transaction) *resources {
	if auid := auidParameter.FindStringSubmatch(t.URI); auid != nil {
		return &resources{auids: auid[1:]}
	}
	return nil
}

// listed returns the list of a SUBSCRIBE, without one what held before (RFC 5875 4.4), and nil if it cannot be read.
func (m *model) listed(t *transaction, before *resources) *resources {
	parts, err := m.open(t.CallID(), &t.Message.Message)
	if err != nil || t.malformed || xmlprotect.IsEncrypted(parts) {
		return nil
	}
	i := slices.IndexFunc(parts, func(part sipmsg.Part) bool { return sipmsg.SameMediaType(part.ContentType, resourcelist.MediaType) })
	if i < 0 {
		return before
	}
	uris, err := resourcelist.Parse(parts[i].Body)
	if err != nil {
		return nil
	}
	list, place := &resources{uris: map[string]bool{}}, &Observation{Root: m.root(t.entry.Theirs)}
	if beside := named(t); beside != nil {
		list.auids = beside.auids
	}
	for _, uri := range uris {
		if auid := auidParameter.FindStringSubmatch(uri); auid != nil {
			list.auids = append(list.auids, auid[1])
		} else {
			list.uris[place.comparable(uri)] = true
		}
	}
	return list
}

// report is the latest entry for a document.
type report struct {
	previous, current string
	// rounds counts the SUBSCRIBEs for which its state has been given.
	rounds int
}

// report holds the entries of a NOTIFY against what was subscribed to, and against those before them.
func (m *model) report(f *followed, s *subscription, d *dialog) {
	if len(f.Body) == 0 {
		return
	}
	if len(f.diffs) != 1 || xmlprotect.IsEncrypted([]sipmsg.Part{{ContentType: xcapdiff.MediaType, Body: f.diffs[0].Body}}) {
		d.forget()
		return
	}
	diff, err := f.diffs[0].Diff()
	if err != nil || len(d.told) > maxTold {
		d.forget()
	}
	if err != nil {
		return
	}
	known := !slices.ContainsFunc(s.terms, func(t *terms) bool { return t.list == nil })
	place := &Observation{Root: m.root(f.entry.Theirs)}
	var news bool
	var idle *xcapdiff.Entry
	for _, entry := range diff.Entries {
		sel := place.comparable(entry.Sel)
		if entry.Sel == "" {
			d.forget()
			continue
		}
		asked := !known || slices.ContainsFunc(s.terms, func(t *terms) bool { return t.list.covers(sel) })
		if known {
			f.found.add("subscribed-only", unless(!asked, quote(entry.Sel)+", which was not subscribed to", entry.Sel))
		}
		if asked && entry.Kind == xcapdiff.Document {
			changed, needless := d.take(f, sel, entry, s.rounds)
			if news = news || changed; needless && idle == nil {
				idle = &entry
			}
		}
	}
	switch {
	case news && idle != nil:
		f.found["only-changes"] = reading{value: false, shown: quote(idle.Sel) + ", of which there is nothing new", offending: idle.Sel}
	case news:
		f.found["only-changes"] = holds("")
	}
}

// add keeps the first breach of a rule.
func (found readings) add(name string, r reading) {
	if found[name].value != false {
		found[name] = r
	}
}

// take follows a document's entity tags (RFC 5874 3 and 6). It says whether the entry tells of a change, or of nothing at all.
func (d *dialog) take(f *followed, sel string, entry xcapdiff.Entry, rounds int) (changed, needless bool) {
	now := report{BareETag(entry.PreviousETag), BareETag(entry.NewETag), rounds}
	before, told := d.told[sel]
	state := now.previous == "" || now.previous == now.current
	// The full state is due after each SUBSCRIBE, and may come with the last NOTIFY.
	owed := before.rounds < rounds || d.ended
	switch {
	case now.previous+now.current == "":
		d.forget()
		return false, false
	case !told:
		needless = now.current == "" && !d.blurred
	case owed && state:
		now.rounds = min(before.rounds+1, rounds)
	case now.current == before.current && (state || now.previous == before.previous):
		now, needless = before, true
	case before.current == "" && state: // it has been created
	case now.previous == "":
		changed = true
		f.found.add("marks-changes", reading{value: false, shown: fmt.Sprintf("new-etag %s alone after %s", quote(now.current), quote(before.current)), offending: entry.NewETag})
	default:
		changed, now.rounds = true, before.rounds
		f.found.add("marks-changes", holds(""))
		f.found.add("unbroken-chain", unless(now.previous != before.current,
			fmt.Sprintf("previous-etag %s after new-etag %s", quote(now.previous), quote(before.current)), entry.PreviousETag))
	}
	if d.told == nil {
		d.told = map[string]report{}
	}
	d.told[sel] = now
	return changed, needless
}
