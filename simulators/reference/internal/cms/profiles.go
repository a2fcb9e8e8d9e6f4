package cms

import (
	"math"
	"strconv"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

const profileAUID = "org.3gpp.mcptt.user-profile"

// Consult gives the CMS the documents that a constraint may refer to. Call it before the first request.
func (c *CMS) Consult(store *xcap.Store) { c.store = store }

func profileOf(user string, index int) xcap.Selector {
	return xcap.Selector{AUID: profileAUID, XUI: user, Path: "mcptt-user-profile-" + strconv.Itoa(index) + ".xml"}
}

// checkDefaultProfile applies TS 24.484 7.2.2.6. A provisioned profile counts even while it is deleted, since
// scenarios that run side by side delete and restore it.
func (c *CMS) checkDefaultProfile(u *usage.Usage, config *xmldoc.Document) []usage.Violation {
	user, named := config.Lookup(u.Base, "Default-user-profile/@User-ID")
	text, _ := config.Lookup(u.Base, "Default-user-profile/@user-profile-index")
	index, _ := strconv.Atoi(text) // The schema has vouched for it.
	if !named || c.Provision(profileOf(user, index)) != nil || c.store.Get(profileOf(user, index)).Exists() {
		return nil
	}
	return []usage.Violation{{Rule: "default-profile", Error: "constraint-failure"}}
}

// checkPreSelection applies TS 24.484 8.3.2.6: of a user's profiles, at most one is pre-selected.
func (c *CMS) checkPreSelection(u *usage.Usage, at xcap.Selector, profile *xmldoc.Document) []usage.Violation {
	isPreSelected := func(profile *xmldoc.Document) bool {
		_, found := profile.Lookup(u.Base, "Pre-selected-indication")
		return found
	}
	if !isPreSelected(profile) {
		return nil
	}
	for index := range math.MaxUint8 + 1 {
		sibling := profileOf(at.XUI, index)
		if other, err := xmldoc.Parse(c.store.Get(sibling).Body); err == nil && sibling != at && isPreSelected(other) {
			return []usage.Violation{{Rule: "pre-selected", Error: "constraint-failure"}}
		}
	}
	return nil
}
