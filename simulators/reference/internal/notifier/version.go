package notifier

import (
	"bytes"
	"fmt"
	"slices"
	"sync"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// version is a stored document with what has been worked out from it. The notifier's lock guards it.
type version struct {
	xcap.Document
	// tree returns nil if the body is no XML.
	tree func() *xmldoc.Document
	// patches lead here, from the ETag that is their key.
	patches map[string]*etree.Element
	// partial says that some of the document is hidden, so that no patch may lead here or from here.
	partial bool
}

func newVersion(stored xcap.Document) *version {
	return &version{Document: stored, patches: map[string]*etree.Element{}, tree: sync.OnceValue(func() *xmldoc.Document {
		tree, _ := xmldoc.Parse(stored.Body)
		return tree
	})}
}

// through returns the version as a Resource's View shows it.
func (v *version) through(view func([]byte) []byte) *version {
	if v == nil || view == nil {
		return v
	}
	shown := view(v.Body)
	if shown == nil {
		return nil
	}
	if bytes.Equal(shown, v.Body) {
		return v
	}
	part := newVersion(xcap.Document{Body: shown, ETag: v.ETag})
	part.partial = true
	return part
}

// current returns the same value for as long as the document stays the same, and nil if it is absent.
func (n *Notifier) current(doc xcap.Selector) *version {
	stored := n.config.Store.Get(doc)
	if !stored.Exists() {
		delete(n.versions, doc)
	} else if n.versions[doc].etag() != stored.ETag {
		n.versions[doc] = newVersion(stored)
	}
	return n.versions[doc]
}

func (v *version) etag() string {
	if v == nil {
		return ""
	}
	return v.ETag
}

// node returns what a GET of the node gives, or "".
func (v *version) node(selector *xcapnode.Selector) string {
	if v == nil || v.tree() == nil {
		return ""
	}
	text, _ := selector.Get(v.tree())
	return string(text)
}

// patchFrom returns the content of a <document> that leads from an older version to this one, or nil.
func (v *version) patchFrom(old *version) *etree.Element {
	patch, made := v.patches[old.ETag]
	if !made {
		patch = makePatch(old.tree(), v.tree())
		v.patches[old.ETag] = patch
	}
	return patch
}

// makePatch gives up on a change outside the root element.
func makePatch(old, next *xmldoc.Document) *etree.Element {
	if old == nil || next == nil || !bytes.Equal(outsideRoot(old), outsideRoot(next)) {
		return nil
	}
	patch := xcapdiff.NewElement(string(xcapdiff.Document), nil)
	replaceDifferences(patch, "*", old.Root(), next.Root())
	if len(patch.Child) == 0 {
		patch.AddChild(xcapdiff.NewElement(xcapdiff.NotChanged, nil))
	}
	return patch
}

func outsideRoot(doc *xmldoc.Document) []byte {
	hollow := doc.Clone()
	hollow.SetRoot(etree.NewElement("root"))
	return xmldoc.Canonical(hollow)
}

// replaceDifferences replaces the smallest elements that differ. None moves, so the positions in later selectors hold.
func replaceDifferences(patch *etree.Element, sel string, old, next *etree.Element) {
	sameAttribute := func(a, b etree.Attr) bool { return a.FullKey() == b.FullKey() && a.Value == b.Value }
	if old.FullTag() != next.FullTag() || !slices.EqualFunc(old.Attr, next.Attr, sameAttribute) || !slices.EqualFunc(old.Child, next.Child, alike) {
		op := xcapdiff.NewElement("replace", next.Parent())
		op.CreateAttr("sel", sel)
		op.AddChild(next.Copy())
		patch.AddChild(op)
		return
	}
	children := next.ChildElements()
	for i, child := range old.ChildElements() {
		replaceDifferences(patch, fmt.Sprintf("%s/*[%d]", sel, i+1), child, children[i])
	}
}

// alike reports whether two nodes are both elements, or else equal.
func alike(a, b etree.Token) bool {
	spell := func(node etree.Token) string {
		var text bytes.Buffer
		if _, isElement := node.(*etree.Element); !isElement {
			node.WriteTo(&text, &etree.WriteSettings{})
		}
		return text.String()
	}
	return spell(a) == spell(b)
}
