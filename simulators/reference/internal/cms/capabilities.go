package cms

import (
	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// CapabilitiesAUID names the usage in which a server describes itself (RFC 4825 12).
const CapabilitiesAUID = "xcap-caps"

// capabilitiesShelf holds one document. Nobody writes it, so its usage needs no content model.
func capabilitiesShelf() shelf {
	return shelf{
		&usage.Usage{
			AUID: CapabilitiesAUID, MediaType: "application/xcap-caps+xml", Namespace: "urn:ietf:params:xml:ns:xcap-caps", Root: "xcap-caps",
			Readers: []string{"users", "admin", "server"},
		},
		xcap.Selector{AUID: CapabilitiesAUID, Path: "index"},
	}
}

func capabilities() []byte {
	own := capabilitiesShelf().Usage
	doc := etree.NewDocument()
	doc.CreateProcInst("xml", `version="1.0" encoding="UTF-8"`)
	root := doc.CreateElement(own.Root)
	root.CreateAttr("xmlns", own.Namespace)
	auids, namespaces := root.CreateElement("auids"), root.CreateElement("namespaces")
	for _, u := range append(Usages(), own) {
		auids.CreateElement("auid").SetText(u.AUID)
		namespaces.CreateElement("namespace").SetText(u.Namespace)
	}
	body, _ := doc.WriteToBytes() // Writing to memory cannot fail.
	return body
}
