package xmldoc

import (
	"bytes"
	"maps"
	"slices"

	"github.com/beevik/etree"
)

// Form is a way to canonicalise an element apart from its document.
type Form struct {
	// Exclusive chooses Exclusive XML Canonicalization 1.0 over Canonical XML 1.0.
	Exclusive bool
	Comments  bool
	// Prefixes is the InclusiveNamespaces PrefixList of the exclusive form, with "" for #default.
	Prefixes []string
}

// Canonical returns e and all that it holds. No xml: attribute is inherited from an ancestor.
func (f Form) Canonical(e *etree.Element) []byte {
	var out bytes.Buffer
	f.write(&out, e, map[string]string{"xml": XMLNamespace}, true)
	return out.Bytes()
}

func (f Form) write(out *bytes.Buffer, e *etree.Element, rendered map[string]string, apex bool) {
	settings := &etree.WriteSettings{CanonicalText: true, CanonicalAttrVal: true}
	var attributes []etree.Attr
	for _, prefix := range f.candidates(e, apex) {
		namespace := Resolve(e, prefix)
		if namespace == rendered[prefix] {
			continue
		}
		if attributes == nil {
			rendered = maps.Clone(rendered)
		}
		rendered[prefix] = namespace
		attributes = append(attributes, declaration(prefix, namespace))
	}
	out.WriteString("<" + e.FullTag())
	for _, a := range append(attributes, sortedAttributes(e)...) {
		out.WriteByte(' ')
		a.WriteTo(out, settings)
	}
	out.WriteByte('>')
	for _, token := range e.Child {
		if child, ok := token.(*etree.Element); ok {
			f.write(out, child, rendered, false)
		} else if _, comment := token.(*etree.Comment); f.Comments || !comment {
			token.WriteTo(out, settings)
		}
	}
	out.WriteString("</" + e.FullTag() + ">")
}

// candidates lists, in order, the prefixes that e must declare unless an ancestor in the output has.
func (f Form) candidates(e *etree.Element, apex bool) []string {
	prefixes := []string{e.Space}
	attributes := e.Attr
	if apex {
		attributes = append(InScope(e), e.Attr...)
	}
	for _, a := range attributes {
		switch {
		case IsDeclaration(a) && (!f.Exclusive || slices.Contains(f.Prefixes, declaredPrefix(a))):
			prefixes = append(prefixes, declaredPrefix(a))
		case !IsDeclaration(a) && a.Space != "":
			prefixes = append(prefixes, a.Space)
		}
	}
	slices.Sort(prefixes)
	return slices.Compact(prefixes)
}

func declaration(prefix, namespace string) etree.Attr {
	if prefix == "" {
		return etree.Attr{Key: "xmlns", Value: namespace}
	}
	return etree.Attr{Space: "xmlns", Key: prefix, Value: namespace}
}

// ParseContent reads text and elements as if they stood inside context. Errors are *Error.
func ParseContent(raw []byte, context *etree.Element) ([]etree.Token, error) {
	doc, err := parseFragment(InScope(context), string(raw))
	if err != nil {
		return nil, err
	}
	return slices.Clone(doc.Root().Child), nil
}
