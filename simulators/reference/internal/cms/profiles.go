package cms

import (
	"strconv"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/xmldoc"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

const profileAUID = "org.3gpp.mcptt.user-profile"

func profileOf(user string, index int) xcap.Selector {
	return xcap.Selector{AUID: profileAUID, XUI: user, Path: "mcptt-user-profile-" + strconv.Itoa(index) + ".xml"}
}

// checkDefaultProfile applies TS 24.484 7.2.2.6. A provisioned profile counts even while it is deleted, since
// scenarios that run side by side delete and restore it.
func (c *CMS) checkDefaultProfile(u *usage.Usage, config *xmldoc.Document) []usage.Violation {
	user, named := config.Lookup(u.Base, "Default-user-profile/@User-ID")
	text, _ := config.Lookup(u.Base, "Default-user-profile/@user-profile-index")
	index, _ := strconv.Atoi(text) // The schema has vouched for it.
	if !named || c.Provision(profileOf(user, index)) != nil {
		return nil
	}
	return []usage.Violation{{Rule: "default-profile", Error: "constraint-failure"}}
}
