package xmldoc

import (
	"fmt"
	"slices"

	"github.com/beevik/etree"
)

// New starts a document with an XML declaration and a root in its default namespace.
func New(name, namespace string) (*Document, *etree.Element) {
	doc := &Document{Document: etree.NewDocument()}
	doc.CreateProcInst("xml", `version="1.0" encoding="UTF-8"`)
	root := doc.CreateElement(name)
	root.CreateAttr("xmlns", namespace)
	return doc, root
}

// ParseRoot is Parse and then RootAs.
func ParseRoot(raw []byte, name, namespace string) (*etree.Element, error) {
	doc, err := Parse(raw)
	if err != nil {
		return nil, err
	}
	return doc.RootAs(name, namespace)
}

// RootAs returns the root, or an error if it has another name.
func (d *Document) RootAs(name, namespace string) (*etree.Element, error) {
	root := d.Root()
	if !Is(root, namespace, name) {
		return nil, fmt.Errorf("the root is <%s> in namespace %q, not <%s> in %q", root.Tag, root.NamespaceURI(), name, namespace)
	}
	return root, nil
}

// Is reports whether an element has a name.
func Is(e *etree.Element, namespace, name string) bool {
	return e.Tag == name && Resolve(e, e.Space) == namespace
}

// Children returns the child elements with a name. Like Child and Attribute it takes nil,
// so that a path can be followed without a check at each step.
func Children(parent *etree.Element, namespace, name string) []*etree.Element {
	if parent == nil {
		return nil
	}
	return slices.DeleteFunc(parent.ChildElements(), func(e *etree.Element) bool { return !Is(e, namespace, name) })
}

// Child returns the first of Children, or nil.
func Child(parent *etree.Element, namespace, name string) *etree.Element {
	return append(Children(parent, namespace, name), nil)[0]
}

// LookupAttribute finds an unprefixed attribute. etree's own look-up would match a foreign one too.
func LookupAttribute(e *etree.Element, name string) (string, bool) {
	for i := 0; e != nil && i < len(e.Attr); i++ {
		if a := e.Attr[i]; a.Space == "" && a.Key == name {
			return a.Value, true
		}
	}
	return "", false
}

// Attribute is LookupAttribute for where absent and empty are alike.
func Attribute(e *etree.Element, name string) string {
	value, _ := LookupAttribute(e, name)
	return value
}
