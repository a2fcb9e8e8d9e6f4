package judge

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/scenarios"
)

// part compares the answer to a node's GET with what an XPath finds in the whole document. No node selector is evaluated.
func (c *compiler) part(p *scenarios.Part) {
	if p == nil {
		return
	}
	if p.Element+p.Attribute+p.Bindings+p.Declarations == "" {
		c.refuse(errors.New("part takes element, attribute, bindings or declarations"))
	}
	for _, kind := range []struct {
		expression, words string
		compare           func(want xmldoc.Node, body []byte) reading
	}{
		{p.Element, "the element ", sameElement},
		{p.Attribute, "the value of ", sameAttribute},
		{p.Bindings, "the namespace bindings in scope at ", sameBindings},
		{p.Declarations, "no other namespace declarations than the document has on ", sameDeclarations},
	} {
		if kind.expression == "" {
			continue
		}
		query, err := xmldoc.CompileXPath(kind.expression, c.namespaces)
		if err != nil {
			c.refuse(err)
			continue
		}
		c.add(yesNo(kind.words+plainXPath(kind.expression), onMessage(func(_ *Observation, m *Message) reading {
			want, err := query.First([]byte(p.Of))
			switch {
			case err != nil || want.Element == nil:
				return unknown("the whole document has no " + plainXPath(kind.expression))
			case !m.Success():
				return reading{value: false, shown: m.Summary(), offending: m.StatusLine()}
			}
			r := kind.compare(want, m.Body)
			r.shown = m.Summary() + " with " + r.shown
			return r
		})))
	}
}

func sameElement(want xmldoc.Node, body []byte) reading {
	got, err := xmldoc.ParseElement(body, want.Element.Parent())
	if err != nil {
		return broken(fmt.Sprintf("a body that is not one element (%v)", err))
	}
	if difference := xmldoc.ElementDifference(want.Element, got); difference != "" {
		return broken("another element: " + difference)
	}
	return holds("that element")
}

// sameAttribute leaves missing quotes to the rule att-value.
func sameAttribute(want xmldoc.Node, body []byte) reading {
	got, err := xcapnode.ParseAttValue(body)
	if err != nil {
		got = string(bytes.TrimSpace(body))
	}
	if got != want.Value {
		return reading{value: false, shown: quote(got) + " where the document has " + quote(want.Value), offending: got}
	}
	return holds("that value")
}

// sameBindings follows RFC 4825 10.
func sameBindings(want xmldoc.Node, body []byte) reading {
	doc, err := xmldoc.Parse(body)
	switch {
	case err != nil:
		return broken(fmt.Sprintf("a body that is no XML document (%v)", err))
	case doc.Root().FullTag() != want.Element.FullTag():
		return broken(fmt.Sprintf("<%s>, not <%s>", doc.Root().FullTag(), want.Element.FullTag()))
	case len(doc.Root().ChildElements()) > 0:
		return broken("the element's children, not its bindings alone")
	}
	wanted, got := declarations(xmldoc.InScope(want.Element)), declarations(xmldoc.InScope(doc.Root()))
	if !slices.Equal(wanted, got) {
		return broken(fmt.Sprintf("%s, not %s", cmp.Or(strings.Join(got, " "), "no binding"), strings.Join(wanted, " ")))
	}
	return holds("those bindings")
}

func sameDeclarations(want xmldoc.Node, body []byte) reading {
	got, err := xmldoc.ParseElement(body, want.Element.Parent())
	if err != nil {
		return unknown("a body that is not one element")
	}
	for _, declaration := range declarations(got.Attr) {
		if !slices.Contains(declarations(want.Element.Attr), declaration) {
			return reading{value: false, shown: declaration + " added", offending: declaration}
		}
	}
	return holds("none added")
}

// declarations leaves out the prefix xml, which is in scope whether declared or not.
func declarations(attributes []etree.Attr) []string {
	var all []string
	for _, a := range attributes {
		if xmldoc.IsDeclaration(a) && a.Value != xmldoc.XMLNamespace {
			all = append(all, fmt.Sprintf("%s=%q", a.FullKey(), a.Value))
		}
	}
	slices.Sort(all)
	return all
}

// kept adds the condition that a write left the value of an expression as it was.
func (c *compiler) kept(expression string) {
	query, err := xmldoc.CompileXPath(expression, c.namespaces)
	if err != nil {
		c.refuse(err)
		return
	}
	name := plainXPath(expression)
	c.add(yesNo(name+" as before the write", func(o *Observation) reading {
		if o.Document == nil || !o.Document.Before.Success() || !o.ReadBack.Success() {
			return unknown("the document could not be read before and after the write")
		}
		was, _, err := query.Evaluate(o.Document.Before.Body)
		if err != nil {
			return unknown("the GET before the write gave no XML document")
		}
		is, _, err := query.Evaluate(o.ReadBack.Body)
		switch {
		case err != nil:
			return broken("the next GET gave no XML document")
		case is != was:
			return broken(fmt.Sprintf("%s went from %s to %s at the next GET", name, quote(was), quote(is)))
		}
		return holds(name + " as before")
	}))
}
