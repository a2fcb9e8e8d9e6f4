// Package xcapdiff reads and writes the XCAP diff format of RFC 5874.
package xcapdiff

import (
	"fmt"
	"strings"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// The names of the format.
const (
	MediaType = "application/xcap-diff+xml"
	Namespace = "urn:ietf:params:xml:ns:xcap-diff"
)

// Kind says what an entry reports on. Its value is the name of the entry's element.
type Kind string

// The kinds of entry.
const (
	Document  Kind = "document"
	Element   Kind = "element"
	Attribute Kind = "attribute"
)

// Diff is the body of a NOTIFY.
type Diff struct {
	Root string
	// HasRoot tells an empty xcap-root from an absent one.
	HasRoot bool
	Entries []Entry
}

// Entry is one <document>, <element> or <attribute>. An absent attribute is empty.
type Entry struct {
	Kind                       Kind
	Sel, PreviousETag, NewETag string
	// Exists is the exists attribute of an element or attribute. A document exists if it has a new-etag.
	Exists bool
	// Content is an element whose children are those of the entry, with the namespaces that they need in scope.
	// It is nil if there are none. Entries may share it, so nobody changes it.
	Content *etree.Element
}

// Parse reads a diff. It leaves a missing xcap-root or sel for the caller to judge, and skips foreign extensions.
func Parse(data []byte) (*Diff, error) {
	doc, err := xmldoc.Parse(data)
	if err != nil {
		return nil, err
	}
	return Read(doc)
}

// Read is Parse for a document that has been parsed.
func Read(doc *xmldoc.Document) (*Diff, error) {
	root, err := doc.RootAs("xcap-diff", Namespace)
	if err != nil {
		return nil, err
	}
	diff := &Diff{}
	diff.Root, diff.HasRoot = xmldoc.LookupAttribute(root, "xcap-root")
	for _, child := range root.ChildElements() {
		if child.NamespaceURI() != Namespace {
			continue
		}
		entry, err := parseEntry(child)
		if err != nil {
			return nil, err
		}
		diff.Entries = append(diff.Entries, entry)
	}
	return diff, nil
}

func parseEntry(el *etree.Element) (Entry, error) {
	entry := Entry{Kind: Kind(el.Tag)}
	entry.Sel = xmldoc.Attribute(el, "sel")
	if len(el.Child) > 0 {
		entry.Content = el
	}
	switch entry.Kind {
	case Document:
		entry.PreviousETag = xmldoc.Attribute(el, "previous-etag")
		entry.NewETag, entry.Exists = xmldoc.LookupAttribute(el, "new-etag")
	case Element, Attribute:
		value, present := xmldoc.LookupAttribute(el, "exists")
		value = strings.TrimSpace(value)
		entry.Exists = !present || value == "true" || value == "1"
		if !entry.Exists && value != "false" && value != "0" {
			return Entry{}, fmt.Errorf("<%s> has exists=%q, which is no boolean", el.Tag, value)
		}
	default:
		return Entry{}, fmt.Errorf("<%s> is not allowed in <xcap-diff>", el.Tag)
	}
	return entry, nil
}

// Bytes writes the diff, without the attributes that are empty.
func (d *Diff) Bytes() []byte {
	doc, root := xmldoc.New("xcap-diff", Namespace)
	doc.WriteSettings = etree.WriteSettings{CanonicalText: true, CanonicalAttrVal: true}
	if d.HasRoot || d.Root != "" {
		root.CreateAttr("xcap-root", d.Root)
	}
	for _, entry := range d.Entries {
		el := entry.start()
		root.AddChild(el)
		for _, attr := range [][2]string{{"sel", entry.Sel}, {"previous-etag", entry.PreviousETag}, {"new-etag", entry.NewETag}} {
			if attr[1] != "" {
				el.CreateAttr(attr[0], attr[1])
			}
		}
		if entry.Kind != Document && !entry.Exists {
			el.CreateAttr("exists", "false")
		}
	}
	return doc.Bytes()
}
