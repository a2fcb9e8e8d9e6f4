// Package xcaperror reads and writes the conflict reports of RFC 4825 section 11.
package xcaperror

import (
	"fmt"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/xmldoc"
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
}

// Parse reads a report, which must hold exactly one error element.
func Parse(data []byte) (Report, error) {
	doc, err := xmldoc.Parse(data)
	if err != nil {
		return Report{}, err
	}
	root := doc.Root()
	if root.Tag != "xcap-error" || root.NamespaceURI() != namespace {
		return Report{}, fmt.Errorf("the root is <%s> in namespace %q, not <xcap-error> in %q", root.Tag, root.NamespaceURI(), namespace)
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
	for _, attr := range child.Attr {
		if attr.Space == "" && attr.Key == "phrase" {
			report.Phrase, report.HasPhrase = attr.Value, true
		}
	}
	return report, nil
}

// Bytes writes the report. A phrase that is not empty is written whatever HasPhrase says.
func (r Report) Bytes() []byte {
	doc := etree.NewDocument()
	doc.CreateProcInst("xml", `version="1.0" encoding="UTF-8"`)
	root := doc.CreateElement("xcap-error")
	root.CreateAttr("xmlns", namespace)
	child := root.CreateElement(r.Element)
	if r.HasPhrase || r.Phrase != "" {
		child.CreateAttr("phrase", r.Phrase)
	}
	data, _ := doc.WriteToBytes() // Writing to memory cannot fail.
	return data
}
