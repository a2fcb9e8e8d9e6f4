// Package pocsettings reads and writes the service settings of RFC 4354, as far as TS 24.379 7.2.3 uses them.
package pocsettings

import (
	"fmt"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// The names of the event package and its documents.
const (
	Event     = "poc-settings"
	MediaType = "application/poc-settings+xml"
	namespace = "urn:oma:params:xml:ns:poc:poc-settings"
)

// Settings are those of one client.
type Settings struct {
	// Entity is the client's instance identifier.
	Entity string
	// AnswerMode is automatic or manual.
	AnswerMode string
}

// Bytes writes the document.
func (s Settings) Bytes() []byte {
	doc := etree.NewDocument()
	doc.CreateProcInst("xml", `version="1.0" encoding="UTF-8"`)
	root := doc.CreateElement("poc-settings")
	root.CreateAttr("xmlns", namespace)
	entity := root.CreateElement("entity")
	entity.CreateAttr("id", s.Entity)
	entity.CreateElement("am-settings").CreateElement("answer-mode").SetText(s.AnswerMode)
	data, _ := doc.WriteToBytes() // Writing to memory cannot fail.
	return data
}

// Parse reads the first entity of a document, and ignores what is in other namespaces.
func Parse(data []byte) (Settings, error) {
	doc, err := xmldoc.Parse(data)
	if err != nil {
		return Settings{}, err
	}
	root := doc.Root()
	if root.Tag != "poc-settings" || root.NamespaceURI() != namespace {
		return Settings{}, fmt.Errorf("the root is <%s> in namespace %q, not <poc-settings> in %q", root.Tag, root.NamespaceURI(), namespace)
	}
	var s Settings
	const own = "[namespace-uri()='" + namespace + "']"
	if entity := root.FindElement("entity" + own); entity != nil {
		s.Entity = entity.SelectAttrValue("id", "")
		if mode := entity.FindElement("am-settings" + own + "/answer-mode" + own); mode != nil {
			s.AnswerMode = mode.Text()
		}
	}
	return s, nil
}
