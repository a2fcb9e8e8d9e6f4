// Package xmldoc parses, compares, queries and edits XML documents strictly.
package xmldoc

import (
	"bytes"
	"strings"

	"github.com/beevik/etree"
)

// XMLNamespace is the namespace that the prefix xml is always bound to.
const XMLNamespace = "http://www.w3.org/XML/1998/namespace"

const whitespace = " \t\r\n"

// Document is a well-formed document with its comments, whitespace and prefixes.
// Several goroutines may read one at once, as long as none edits it.
type Document struct {
	*etree.Document
	lines map[*etree.Element]int
}

func newDocument() *Document {
	tree := etree.NewDocument()
	// Without these, a carriage return or a line break in an attribute would not survive a round trip.
	tree.WriteSettings = etree.WriteSettings{CanonicalText: true, CanonicalAttrVal: true}
	return &Document{Document: tree, lines: map[*etree.Element]int{}}
}

// Line returns the line on which an element starts, or 0 if an edit added it.
func (d *Document) Line(e *etree.Element) int { return d.lines[e] }

// Bytes serialises the document.
func (d *Document) Bytes() []byte {
	var out bytes.Buffer
	_, _ = d.WriteTo(&out) // a bytes.Buffer does not fail
	return out.Bytes()
}

// Clone returns an independent copy with the same line numbers.
func (d *Document) Clone() *Document {
	clone := newDocument()
	for _, token := range d.Child {
		switch t := token.(type) {
		case *etree.Element:
			clone.AddChild(t.Copy())
			clone.copyLines(d, t, clone.Child[len(clone.Child)-1].(*etree.Element))
		case *etree.CharData:
			clone.CreateText(t.Data)
		case *etree.Comment:
			clone.CreateComment(t.Data)
		case *etree.ProcInst:
			clone.CreateProcInst(t.Target, t.Inst)
		}
	}
	return clone
}

func (d *Document) copyLines(source *Document, from, to *etree.Element) {
	d.lines[to] = source.lines[from]
	for i, token := range from.Child {
		if child, ok := token.(*etree.Element); ok {
			d.copyLines(source, child, to.Child[i].(*etree.Element))
		}
	}
}

// Text returns all the text directly inside an element, without the XML whitespace around it.
func Text(e *etree.Element) string { return strings.Trim(RawText(e), whitespace) }

// RawText is Text without the trimming. Unlike etree's Text, it does not stop at the first child.
func RawText(e *etree.Element) string {
	if len(e.Child) == 1 {
		return e.Text()
	}
	var text strings.Builder
	for _, token := range e.Child {
		if data, ok := token.(*etree.CharData); ok {
			text.WriteString(data.Data)
		}
	}
	return text.String()
}

// IsDeclaration reports whether an attribute declares a namespace.
func IsDeclaration(a etree.Attr) bool {
	return a.Space == "xmlns" || a.Space == "" && a.Key == "xmlns"
}

// AttrNamespace returns the namespace of an attribute of e. etree's own
// method does not know the prefix xml, and asks the original after a copy.
func AttrNamespace(e *etree.Element, a etree.Attr) string {
	if a.Space == "" {
		return ""
	}
	return Resolve(e, a.Space)
}

// Resolve returns the namespace that a prefix ("" for the default) has at e, or "".
func Resolve(e *etree.Element, prefix string) string {
	if prefix == "xml" {
		return XMLNamespace
	}
	for ; e != nil; e = e.Parent() {
		for _, a := range e.Attr {
			if IsDeclaration(a) && declaredPrefix(a) == prefix {
				return a.Value
			}
		}
	}
	return ""
}

func declaredPrefix(declaration etree.Attr) string {
	if declaration.Space == "" {
		return ""
	}
	return declaration.Key
}
