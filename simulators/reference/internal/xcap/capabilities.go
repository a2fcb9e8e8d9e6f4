package xcap

import (
	"slices"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// CapabilitiesType is the media type of the document in which a server describes itself (RFC 4825 12).
const CapabilitiesType = "application/xcap-caps+xml"

const capabilitiesNamespace = "urn:ietf:params:xml:ns:xcap-caps"

// Capabilities returns that document for a server with these usages.
func Capabilities(usages []*usage.Usage) []byte {
	doc, root := xmldoc.New("xcap-caps", capabilitiesNamespace)
	auids, namespaces := root.CreateElement("auids"), root.CreateElement("namespaces")
	for _, u := range append(slices.Clip(usages), &usage.Usage{AUID: root.Tag, Namespace: capabilitiesNamespace}) {
		auids.CreateElement("auid").SetText(u.AUID)
		namespaces.CreateElement("namespace").SetText(u.Namespace)
	}
	return doc.Bytes()
}
