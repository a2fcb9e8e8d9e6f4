package xcapnode

import (
	"bytes"
	"slices"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// Select returns the selected element, or the one that owns the selected attribute or bindings.
func (s *Selector) Select(doc *xmldoc.Document) (*etree.Element, error) {
	e, matched := walk(doc, s.steps)
	switch {
	case matched < len(s.steps):
		return nil, fail(NoMatch, "the step %.80s does not select exactly one element", s.steps[matched].source)
	case s.target == Attribute && attributeIndex(e, s.attribute) < 0:
		return nil, fail(NoMatch, "<%s> has no attribute %.80s", e.Tag, s.attribute.Local)
	}
	return e, nil
}

// Get returns the body of the answer to a GET (RFC 4825 8.3). An element gains no declarations, and a value has its quotes.
func (s *Selector) Get(doc *xmldoc.Document) ([]byte, error) {
	e, err := s.Select(doc)
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	switch s.target {
	case Element:
		e.WriteTo(&out, &doc.WriteSettings)
	case Attribute:
		attribute := etree.Attr{Value: e.Attr[attributeIndex(e, s.attribute)].Value}
		attribute.WriteTo(&out, &doc.WriteSettings)
		out.Next(len("="))
	case Namespaces:
		bindings := etree.NewElement(e.FullTag())
		for _, declaration := range xmldoc.InScope(e) {
			bindings.CreateAttr(declaration.FullKey(), declaration.Value)
		}
		bindings.WriteTo(&out, &doc.WriteSettings)
	}
	return out.Bytes(), nil
}

// walk follows the steps while each selects exactly one element. It returns the last, and how many steps led there.
func walk(doc *xmldoc.Document, steps []step) (*etree.Element, int) {
	at := &doc.Element
	for i, s := range steps {
		found := s.selectFrom(at)
		if len(found) != 1 {
			return at, i
		}
		at = found[0]
	}
	return at, len(steps)
}

// named returns the children that pass the step's name test.
func (s step) named(parent *etree.Element) []*etree.Element {
	return slices.DeleteFunc(parent.ChildElements(), func(e *etree.Element) bool {
		return s.name.Local != "*" && !xmldoc.Is(e, s.name.Space, s.name.Local)
	})
}

func (s step) selectFrom(parent *etree.Element) []*etree.Element {
	found := s.named(parent)
	switch {
	case s.position == 0 || s.position > len(found):
		return nil
	case s.position > 0:
		found = found[s.position-1 : s.position]
	}
	if s.key.Local == "" {
		return found
	}
	return slices.DeleteFunc(found, func(e *etree.Element) bool {
		i := attributeIndex(e, s.key)
		return i < 0 || e.Attr[i].Value != s.value
	})
}

func attributeIndex(e *etree.Element, wanted name) int {
	return slices.IndexFunc(e.Attr, func(a etree.Attr) bool {
		return a.Key == wanted.Local && !xmldoc.IsDeclaration(a) && xmldoc.AttrNamespace(e, a) == wanted.Space
	})
}
