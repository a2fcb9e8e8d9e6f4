package notifier

import (
	"strings"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// mode is a value of diff-processing (RFC 5875 4.3).
type mode int

const (
	noPatching mode = iota
	xcapPatching
	aggregate
)

func modeOf(subscribe *sipmsg.Message) mode {
	switch name, _ := sipmsg.FindParam(subscribe.Get("Event"), "diff-processing"); strings.ToLower(name) {
	case "xcap-patching":
		return xcapPatching
	case "aggregate":
		return aggregate
	}
	return noPatching
}

// maxSteps bounds the versions of a document that wait for one NOTIFY. Past it, that NOTIFY has no patch (RFC 5875 4.7).
const maxSteps = 32

// knowledge is what a subscriber has been told since its latest SUBSCRIBE. A nil version is an absent document.
type knowledge struct {
	mode mode
	told map[subject]*version
	// steps are the versions since then, in xcap-patching mode.
	steps map[xcap.Selector][]*version
	// relayed is what each source had last said.
	relayed map[*feed]*xcapdiff.Entry
}

// subject is a document, or with a sel one of its nodes.
type subject struct {
	doc xcap.Selector
	sel string
}

func (k *knowledge) remember(doc xcap.Selector, v *version) {
	if k.steps == nil {
		k.steps = map[xcap.Selector][]*version{}
	}
	if len(k.steps[doc]) < maxSteps {
		k.steps[doc] = append(k.steps[doc], v)
	}
}

// learn takes a version as told, and returns the one before. Overlapping resources thus find nothing new.
func (k *knowledge) learn(about subject, v *version) *version {
	if k.told == nil {
		k.told = map[subject]*version{}
	}
	before := k.told[about]
	k.told[about] = v
	return before
}

// news returns what the subscriber has not been told, and takes it as told.
func (n *Notifier) news(s *subscription) *xcapdiff.Diff {
	diff := &xcapdiff.Diff{Root: n.config.XCAPRoot}
	for _, r := range s.grant.Allowed {
		switch {
		case r.Source != nil:
			diff.Entries = append(diff.Entries, s.relayedNews(s.feeds[r.Sel])...)
		case r.Node != nil:
			diff.Entries = append(diff.Entries, s.nodeNews(r, n.current(r.Document).through(r.View))...)
		case r.Document.IsFolder():
			for _, doc := range n.config.Store.List(r.Document) {
				diff.Entries = append(diff.Entries, s.documentNews(Resource{Sel: doc.String(), Document: doc}, n.current(doc))...)
			}
		default:
			diff.Entries = append(diff.Entries, s.documentNews(r, n.current(r.Document))...)
		}
	}
	s.stale, s.steps = false, nil
	return diff
}

// documentNews keeps the ETag chain unbroken, whichever versions it skips (RFC 5874 6).
func (k *knowledge) documentNews(r Resource, current *version) (entries []xcapdiff.Entry) {
	doc := r.Document
	steps, patching := k.steps[doc], k.mode != noPatching
	delete(k.steps, doc)
	if len(steps) == maxSteps {
		steps, patching = nil, false
	}
	for _, next := range append(steps, current) {
		next = next.through(r.View)
		previous := k.learn(subject{doc: doc}, next)
		if previous.etag() == next.etag() {
			continue
		}
		entry := xcapdiff.Entry{Kind: xcapdiff.Document, Sel: r.Sel, PreviousETag: previous.etag(), NewETag: next.etag()}
		if patching && previous != nil && next != nil && !previous.partial && !next.partial {
			entry.Content = next.patchFrom(previous)
		}
		entries = append(entries, entry)
	}
	return entries
}

// nodeNews tells only the latest state of an element or attribute (RFC 5875 4.7).
func (k *knowledge) nodeNews(r Resource, current *version) []xcapdiff.Entry {
	previous := k.learn(subject{r.Document, r.Sel}, current)
	if previous == current {
		return nil
	}
	text := current.node(r.Node)
	if text == previous.node(r.Node) {
		return nil
	}
	entry := xcapdiff.Entry{Kind: xcapdiff.Element, Sel: r.Sel, Exists: text != ""}
	if r.Node.Target() == xcapnode.Attribute {
		entry.Kind = xcapdiff.Attribute
	}
	switch {
	case !entry.Exists:
	case entry.Kind == xcapdiff.Attribute:
		value, _ := xcapnode.ParseAttValue([]byte(text)) // The selector has just written it.
		entry.Content = xcapdiff.NewElement(string(entry.Kind), nil)
		entry.Content.CreateText(value)
	default:
		element, _ := r.Node.Select(current.tree()) // The selector has just found it.
		entry.Content = xcapdiff.NewElement(string(entry.Kind), element.Parent())
		entry.Content.AddChild(element.Copy())
	}
	return []xcapdiff.Entry{entry}
}
