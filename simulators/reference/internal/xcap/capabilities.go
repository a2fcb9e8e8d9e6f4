package xcap

import (
	"slices"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/xcap/usage"
)

// CapabilitiesType is the media type of the document in which a server describes itself (RFC 4825 12).
const CapabilitiesType = "application/xcap-caps+xml"

const capabilitiesNamespace = "urn:ietf:params:xml:ns:xcap-caps"

// Capabilities returns that document for a server with these usages.
func Capabilities(usages []*usage.Usage) []byte {
	doc := etree.NewDocument()
	doc.CreateProcInst("xml", `version="1.0" encoding="UTF-8"`)
	root := doc.CreateElement("xcap-caps")
	root.CreateAttr("xmlns", capabilitiesNamespace)
	auids, namespaces := root.CreateElement("auids"), root.CreateElement("namespaces")
	for _, u := range append(slices.Clip(usages), &usage.Usage{AUID: root.Tag, Namespace: capabilitiesNamespace}) {
		auids.CreateElement("auid").SetText(u.AUID)
		namespaces.CreateElement("namespace").SetText(u.Namespace)
	}
	body, _ := doc.WriteToBytes() // Writing to memory cannot fail.
	return body
}
