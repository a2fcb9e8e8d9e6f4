package starter

import (
	"bytes"
	"cmp"
	"fmt"

	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// listGroupSettings writes what a GMS must be configured with (TS 24.481 6.2.5.1).
func listGroupSettings(list *bytes.Buffer, t *target.Target) {
	cast, partner := t.Pool.Cast(0), t.Partner
	list.WriteString("\n## Settings of the GMS\n\n")
	if ids := t.GMS.GroupID; ids != "" {
		fmt.Fprintf(list, "- Let each user create groups in their own tree, with IDs of the form `%s`.\n", ids)
	}
	fmt.Fprintf(list, "- Put `%s` on the authorised MCPTT server list.\n", cast.Identity("server").ID)
	if partner != nil {
		fmt.Fprintf(list, "- Put `%s` on the authorised GMS list, beside the server's own identity.\n", partner.ID)
	}
	fmt.Fprintf(list, "- Keep `%s` off both lists.\n", cast.Identity("unlisted-server").ID)
	if partner.Receives() {
		fmt.Fprintf(list, "- Route group IDs of the form `%s` to the partner. Its public service identity is `%s`, its XCAP root `%s`, and its SIP address `%s`.\n",
			partner.GroupID, partner.ID, cmp.Or(partner.XCAPRoot, partnerScheme(partner)+"://"+cmp.Or(partner.XCAPListen, ":{xcap_port}")+"/xcap"), cmp.Or(partner.SIP, partner.SIPListen, ":{sip_port}"))
	}
}

func partnerScheme(partner *target.PartnerKeys) string {
	if partner.ServerCertificate() != nil {
		return "https"
	}
	return "http"
}
