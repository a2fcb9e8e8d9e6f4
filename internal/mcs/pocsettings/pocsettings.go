// Package pocsettings reads and writes the service settings of RFC 4354, as far as TS 24.379 7.2.3 uses them.
package pocsettings

import "github.com/mcxspec/mcxspec/internal/xml/xmldoc"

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
	doc, root := xmldoc.New("poc-settings", namespace)
	entity := root.CreateElement("entity")
	entity.CreateAttr("id", s.Entity)
	entity.CreateElement("am-settings").CreateElement("answer-mode").SetText(s.AnswerMode)
	return doc.Bytes()
}

// Parse reads the first entity of a document, and ignores what is in other namespaces.
func Parse(data []byte) (Settings, error) {
	root, err := xmldoc.ParseRoot(data, "poc-settings", namespace)
	if err != nil {
		return Settings{}, err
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
