// Package xcaperror reads and writes the conflict reports of RFC 4825 section 11.
package xcaperror

import (
	"fmt"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// MediaType is the media type of a report.
const MediaType = "application/xcap-error+xml"

const namespace = "urn:ietf:params:xml:ns:xcap-error"

// Report is the body of a 409 response.
type Report struct {
	// Element is the local name of the error element, such as "constraint-failure".
	Element string
	Phrase  string
	// HasPhrase tells an empty phrase from an absent one.
	HasPhrase bool
	// Ancestor is the URI of the closest parent that exists, in a <no-parent>.
	Ancestor string
	// Exists lists the values that are not unique, in a <uniqueness-failure>.
	Exists []Exists
}

// Exists names a node whose value is taken, and values that are free.
type Exists struct {
	Field        string
	Alternatives []string
}

// Parse reads a report, which must hold exactly one error element.
func Parse(data []byte) (Report, error) {
	root, err := xmldoc.ParseRoot(data, "xcap-error", namespace)
	if err != nil {
		return Report{}, err
	}
	children := root.ChildElements()
	if len(children) != 1 {
		return Report{}, fmt.Errorf("<xcap-error> has %d child elements, not one", len(children))
	}
	child := children[0]
	if child.NamespaceURI() != namespace {
		return Report{}, fmt.Errorf("<%s> is in namespace %q, not %q", child.Tag, child.NamespaceURI(), namespace)
	}
	report := Report{Element: child.Tag}
	report.Phrase, report.HasPhrase = xmldoc.LookupAttribute(child, "phrase")
	for _, detail := range child.ChildElements() {
		switch {
		case detail.NamespaceURI() != namespace:
		case detail.Tag == "ancestor":
			report.Ancestor = xmldoc.Text(detail)
		case detail.Tag == "exists":
			exists := Exists{Field: detail.SelectAttrValue("field", "")}
			for _, value := range detail.SelectElements("alt-value") {
				exists.Alternatives = append(exists.Alternatives, xmldoc.Text(value))
			}
			report.Exists = append(report.Exists, exists)
		}
	}
	return report, nil
}

// Bytes writes the report. A phrase that is not empty is written whatever HasPhrase says.
func (r Report) Bytes() []byte {
	doc, root := xmldoc.New("xcap-error", namespace)
	child := root.CreateElement(r.Element)
	if r.HasPhrase || r.Phrase != "" {
		child.CreateAttr("phrase", r.Phrase)
	}
	if r.Ancestor != "" {
		child.CreateElement("ancestor").SetText(r.Ancestor)
	}
	for _, exists := range r.Exists {
		e := child.CreateElement("exists")
		e.CreateAttr("field", exists.Field)
		for _, value := range exists.Alternatives {
			e.CreateElement("alt-value").SetText(value)
		}
	}
	return doc.Bytes()
}
