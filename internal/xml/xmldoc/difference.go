package xmldoc

import (
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"
)

// Difference describes the first difference in content between two documents, or returns "".
// Prefixes, comments, the order of attributes and whitespace around text do not count.
func Difference(want, got *Document) string {
	return childDifference(&want.Element, &got.Element)
}

// ElementDifference is Difference for two elements.
func ElementDifference(want, got *etree.Element) string {
	if want.Tag != got.Tag {
		return fmt.Sprintf("want %s, got %s", describe(want), describe(got))
	}
	return elementDifference(want, got)
}

func childDifference(want, got *etree.Element) string {
	wanted, found := contentOf(want), contentOf(got)
	for i := range max(len(wanted), len(found)) {
		w, g := wanted[min(i, len(wanted)-1)], found[min(i, len(found)-1)]
		switch {
		case w.text != g.text:
			return fmt.Sprintf("%s: want %.200q, got %.200q", pathOf(want), w.text, g.text)
		case w.element == nil && g.element == nil:
			return ""
		case w.element == nil || g.element == nil || w.element.Tag != g.element.Tag:
			return fmt.Sprintf("%s: want %s, got %s", pathOf(want), describe(w.element), describe(g.element))
		}
		if d := elementDifference(w.element, g.element); d != "" {
			return d
		}
	}
	return ""
}

func elementDifference(want, got *etree.Element) string {
	if w, g := Resolve(want, want.Space), Resolve(got, got.Space); w != g {
		return fmt.Sprintf("%s: want namespace %.200q, got %.200q", pathOf(want), w, g)
	}
	for _, owner := range []*etree.Element{want, got} {
		for _, a := range sortedAttributes(owner) {
			namespace := AttrNamespace(owner, a)
			if w, g := quotedAttribute(want, namespace, a.Key), quotedAttribute(got, namespace, a.Key); w != g {
				return fmt.Sprintf("%s/@%s: want %.200s, got %.200s", pathOf(want), a.FullKey(), w, g)
			}
		}
	}
	return childDifference(want, got)
}

func quotedAttribute(e *etree.Element, namespace, name string) string {
	for _, a := range e.Attr {
		if a.Key == name && !IsDeclaration(a) && AttrNamespace(e, a) == namespace {
			return fmt.Sprintf("%q", a.Value)
		}
	}
	return "no such attribute"
}

// run is a child element and the text before it. The last run of an element has only text.
type run struct {
	text    string
	element *etree.Element
}

func contentOf(e *etree.Element) []run {
	var runs []run
	var text strings.Builder
	for _, token := range e.Child {
		switch t := token.(type) {
		case *etree.CharData:
			text.WriteString(t.Data)
		case *etree.Element:
			runs = append(runs, run{strings.Trim(text.String(), whitespace), t})
			text.Reset()
		}
	}
	return append(runs, run{text: strings.Trim(text.String(), whitespace)})
}

func describe(e *etree.Element) string {
	if e == nil {
		return "no further element"
	}
	return "<" + e.Tag + ">"
}

// pathOf returns the absolute edit path of an element.
func pathOf(e *etree.Element) string {
	var steps []string
	for ; e.Parent() != nil; e = e.Parent() {
		name := e.Tag
		namesakes := slices.DeleteFunc(e.Parent().ChildElements(), func(s *etree.Element) bool { return s.Tag != e.Tag })
		if len(namesakes) > 1 {
			name += fmt.Sprintf("[%d]", slices.Index(namesakes, e)+1)
		}
		steps = append(steps, name)
	}
	slices.Reverse(steps)
	return "/" + strings.Join(steps, "/")
}
