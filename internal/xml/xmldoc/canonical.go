package xmldoc

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/beevik/etree"
)

// Canonical returns the document in Canonical XML 1.0, with comments.
func Canonical(doc *Document) []byte {
	var out bytes.Buffer
	afterRoot := false
	for _, token := range doc.Child {
		switch t := token.(type) {
		case *etree.CharData:
			continue
		case *etree.Element:
			writeCanonical(&out, t)
			afterRoot = true
			continue
		case *etree.ProcInst:
			if t.Target == "xml" {
				continue
			}
		}
		if afterRoot {
			out.WriteByte('\n')
		}
		writeCanonical(&out, token)
		if !afterRoot {
			out.WriteByte('\n')
		}
	}
	return out.Bytes()
}

func writeCanonical(out *bytes.Buffer, token etree.Token) {
	settings := &etree.WriteSettings{CanonicalText: true, CanonicalAttrVal: true}
	e, ok := token.(*etree.Element)
	if !ok {
		token.WriteTo(out, settings)
		return
	}
	out.WriteString("<" + e.FullTag())
	for _, a := range append(newDeclarations(e), sortedAttributes(e)...) {
		out.WriteByte(' ')
		a.WriteTo(out, settings)
	}
	out.WriteByte('>')
	for _, child := range e.Child {
		writeCanonical(out, child)
	}
	out.WriteString("</" + e.FullTag() + ">")
}

// newDeclarations returns the declarations of e that change a binding, ordered by prefix.
func newDeclarations(e *etree.Element) []etree.Attr {
	list := slices.DeleteFunc(slices.Clone(e.Attr), func(a etree.Attr) bool {
		return !IsDeclaration(a) || Resolve(e.Parent(), declaredPrefix(a)) == a.Value
	})
	slices.SortFunc(list, func(a, b etree.Attr) int { return cmp.Compare(declaredPrefix(a), declaredPrefix(b)) })
	return list
}

// sortedAttributes returns the attributes proper, ordered by namespace and then by name.
func sortedAttributes(e *etree.Element) []etree.Attr {
	list := slices.DeleteFunc(slices.Clone(e.Attr), IsDeclaration)
	slices.SortFunc(list, func(a, b etree.Attr) int {
		return cmp.Or(cmp.Compare(AttrNamespace(e, a), AttrNamespace(e, b)), cmp.Compare(a.Key, b.Key))
	})
	return list
}
