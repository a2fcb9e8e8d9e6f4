package xcapdiff

import (
	"slices"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// NotChanged is the element that stands for a patch without operations.
const NotChanged = "body-not-changed"

// NewElement makes an element of the diff format in which the namespaces are those in scope at context, which may be nil.
// What is copied from below context thus keeps its prefixes (RFC 5874 3).
func NewElement(name string, context *etree.Element) *etree.Element {
	el := etree.NewElement(name)
	el.CreateAttr("xmlns", "")
	for _, declaration := range xmldoc.InScope(context) {
		el.CreateAttr(declaration.FullKey(), declaration.Value)
	}
	for el.Space = "d"; xmldoc.Resolve(el, el.Space) != "" && xmldoc.Resolve(el, el.Space) != Namespace; {
		el.Space += "d"
	}
	el.CreateAttr("xmlns:"+el.Space, Namespace)
	return el
}

// start makes the entry's element with its content.
func (e Entry) start() *etree.Element {
	if e.Content == nil {
		return etree.NewElement(string(e.Kind))
	}
	el := NewElement(string(e.Kind), e.Content)
	for _, child := range slices.Clone(e.Content.Copy().Child) {
		el.AddChild(child)
	}
	return el
}

// Instructions returns the children of a <document> that are no extensions.
func (e Entry) Instructions() []*etree.Element {
	if e.Kind != Document || e.Content == nil {
		return nil
	}
	return slices.DeleteFunc(e.Content.ChildElements(), func(el *etree.Element) bool { return xmldoc.Resolve(el, el.Space) != Namespace })
}

// Operations returns the patch of a <document> (RFC 5261).
func (e Entry) Operations() []*etree.Element {
	return slices.DeleteFunc(e.Instructions(), func(el *etree.Element) bool { return el.Tag == NotChanged })
}
