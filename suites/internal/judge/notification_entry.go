package judge

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/scenarios"
)

// entry adds the conditions on the latest entry for the step's document, or for a part of it.
func (c *compiler) entry(want *scenarios.Entry) {
	if want == nil {
		return
	}
	on := func(read func(*Observation, xcapdiff.Entry) reading) func(*Observation) reading {
		return func(o *Observation) reading {
			if entry, found := entryFor(o, want.For); found {
				return read(o, entry)
			}
			r := nothingFound(o)
			r.value = nil
			return r
		}
	}
	switch {
	case want.For != "" && *want == scenarios.Entry{For: want.For}:
		c.refuse(errors.New(`"for" alone is no condition`))
	case want.For == "" && want.ContentAsIn+want.NamespacesAsIn != "":
		c.refuse(errors.New(`content-as-in and namespaces-as-in need "for"`))
	}
	for _, attribute := range []struct {
		name string
		want *scenarios.Value
	}{{"sel", want.Sel}, {"new-etag", want.NewETag}, {"previous-etag", want.PreviousETag}} {
		if attribute.want != nil {
			c.value(attribute.name, *attribute.want, on(func(_ *Observation, entry xcapdiff.Entry) reading {
				value := attributeOf(entry, attribute.name)
				return text{value, value != ""}.reading(attribute.name)
			}))
		}
	}
	if want.Exists != nil {
		words := map[bool]string{true: "an entry that says it exists", false: "an entry that says it is gone"}
		c.add(yesNo(words[*want.Exists], on(func(_ *Observation, entry xcapdiff.Entry) reading {
			return reading{value: entry.Exists == *want.Exists, shown: words[entry.Exists], offending: entry.Sel}
		})))
	}
	if want.ContentAsIn != "" {
		c.add(yesNo("the content that the document has there", on(func(o *Observation, entry xcapdiff.Entry) reading {
			return compareNode(o, entry, want.For, want.ContentAsIn, spellContent)
		})))
	}
	if want.NamespacesAsIn != "" {
		c.add(yesNo("the document's prefixes and namespaces", on(func(o *Observation, entry xcapdiff.Entry) reading {
			return compareNode(o, entry, want.For, want.NamespacesAsIn, spellNames)
		})))
	}
}

func attributeOf(entry xcapdiff.Entry, name string) string {
	return map[string]string{"sel": entry.Sel, "new-etag": entry.NewETag, "previous-etag": entry.PreviousETag}[name]
}

func entryFor(o *Observation, uri string) (xcapdiff.Entry, bool) {
	if uri == "" {
		return latestEntry(o)
	}
	for _, entry := range slices.Backward(entries(o)) {
		if want := o.comparable(uri); o.comparable(entry.Sel) == want && fits(entry, want) {
			return entry, true
		}
	}
	return xcapdiff.Entry{}, false
}

// compareNode holds an <element> or <attribute> against the node that a URI selects in a document.
func compareNode(o *Observation, entry xcapdiff.Entry, uri, document string, spell func(*etree.Element) string) reading {
	_, node, query, _ := xcapnode.Split(uri)
	selector, err := xcapnode.Parse(node, query, o.Namespaces["d"])
	if err != nil {
		return unknown(fmt.Sprintf("%s names no node: %v", quote(uri), err))
	}
	doc, err := xmldoc.Parse([]byte(document))
	var body []byte
	if err == nil {
		body, err = selector.Get(doc)
	}
	if err != nil {
		return unknown("the document that a GET gave does not show the node: " + err.Error())
	}
	content := entry.Content
	if content == nil {
		content = etree.NewElement("empty")
	}
	var want, got string
	switch children, isAttribute := content.ChildElements(), selector.Target() == xcapnode.Attribute; {
	case !entry.Exists:
		return broken("an entry that says it is gone")
	case isAttribute && entry.Kind == xcapdiff.Attribute && len(children) == 0:
		want, _ = xcapnode.ParseAttValue(body) // The selector has just written it.
		got = xmldoc.RawText(content)
	case isAttribute || entry.Kind != xcapdiff.Element:
		return broken(fmt.Sprintf("a <%s> with %d child elements", entry.Kind, len(children)))
	case len(content.Child) == 0:
		return holds("an empty <element>, which withholds the content")
	case len(children) != 1 || xmldoc.Text(content) != "":
		return broken("an <element> that is not empty, and does not hold exactly one element")
	default:
		source, _ := selector.Select(doc) // The selector has just found it.
		want, got = spell(source), spell(children[0])
	}
	return reading{value: want == got, expected: quote(want), shown: quote(got), offending: entry.Sel}
}

// spellContent writes an element without its namespaces.
func spellContent(e *etree.Element) string {
	var attributes []string
	for _, a := range e.Attr {
		if !xmldoc.IsDeclaration(a) {
			attributes = append(attributes, fmt.Sprintf(" %s=%q", a.Key, a.Value))
		}
	}
	slices.Sort(attributes)
	var out strings.Builder
	out.WriteString("<" + e.Tag + strings.Join(attributes, "") + ">")
	for _, child := range e.Child {
		switch node := child.(type) {
		case *etree.Element:
			out.WriteString(spellContent(node))
		case *etree.CharData:
			out.WriteString(strings.ReplaceAll(node.Data, "<", "&lt;"))
		}
	}
	return out.String() + "</" + e.Tag + ">"
}

// spellNames lists the qualified names in an element, each with its namespace.
func spellNames(e *etree.Element) string {
	var names []string
	for _, a := range e.Attr {
		if a.Space != "" && !xmldoc.IsDeclaration(a) {
			names = append(names, fmt.Sprintf("@%s in %s", a.FullKey(), xmldoc.AttrNamespace(e, a)))
		}
	}
	slices.Sort(names)
	for _, child := range e.ChildElements() {
		names = append(names, spellNames(child))
	}
	return strings.Join(slices.Insert(names, 0, fmt.Sprintf("<%s> in {%s}", e.FullTag(), xmldoc.Resolve(e, e.Space))), ", ")
}
