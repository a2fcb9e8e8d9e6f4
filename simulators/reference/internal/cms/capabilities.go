package cms

import (
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// CapabilitiesAUID names the usage in which a server describes itself (RFC 4825 12).
const CapabilitiesAUID = "xcap-caps"

// capabilitiesShelf holds one document. Nobody writes it, so its usage needs no content model.
func capabilitiesShelf() shelf {
	return shelf{
		Usage: &usage.Usage{
			AUID: CapabilitiesAUID, MediaType: xcap.CapabilitiesType, Namespace: "urn:ietf:params:xml:ns:xcap-caps", Root: "xcap-caps",
			Readers: []string{"users", "admin", "server"},
		},
		pattern: xcap.Selector{AUID: CapabilitiesAUID, Path: "index"},
	}
}
