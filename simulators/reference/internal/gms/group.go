package gms

import (
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// The names of the group document (7.2).
const (
	GroupsAUID = "org.openmobilealliance.groups"

	ListServiceNS = "urn:oma:xml:poc:list-service"
	GroupInfoNS   = "urn:3gpp:ns:mcpttGroupInfo:1.0"

	policyNS = "urn:ietf:params:xml:ns:common-policy"

	aliasFolder = "byGroupID/"
)

// Group is one version of a group document, parsed. Its IDs are canonical.
type Group struct {
	ID string
	// Home is the document in its owner's tree.
	Home xcap.Selector
	// Stored is what Store.Swap takes as the old version.
	Stored  xcap.Document
	Tree    *xmldoc.Document
	Service *etree.Element
	Members []string
	Rules   []*etree.Element
	// Temporary is <on-network-temporary>, or nil. Constituents are the group IDs in it.
	Temporary    *etree.Element
	Constituents []string
	Regrouped    []regrouping
}

// regrouping is an <on-network-regrouped> element.
type regrouping struct {
	TemporaryID string
	Element     *etree.Element
}

// isMember reports whether the list has an entry for an identity.
func (group *Group) isMember(identity string) bool {
	return identity != "" && slices.Contains(group.Members, identity)
}

// isRegroupedInto reports whether the group says that it is a constituent of a temporary group.
func (group *Group) isRegroupedInto(temporaryID string) bool {
	return slices.ContainsFunc(group.Regrouped, func(r regrouping) bool { return r.TemporaryID == temporaryID })
}

// ByGroupID names a group's document in the global tree of a usage (7.2.10.2, 7.7.10).
func ByGroupID(auid, id string) xcap.Selector {
	return xcap.Selector{AUID: auid, Path: aliasFolder + id}
}

// GroupIDOf is the inverse of ByGroupID. It returns "" for any other document.
func GroupIDOf(doc xcap.Selector) string {
	if id, ok := strings.CutPrefix(doc.Path, aliasFolder); ok && doc.XUI == "" {
		return cms.Canonical(id)
	}
	return ""
}

// group returns the group with an ID, or nil.
func (g *GMS) group(id string) *Group { return g.groupAt(ByGroupID(GroupsAUID, cms.Canonical(id))) }

// groupAt returns the group under either of its names, or nil.
func (g *GMS) groupAt(doc xcap.Selector) *Group {
	return parseGroup(g.store.Home(doc), g.store.Get(doc))
}

func aliasOf(home xcap.Selector, body []byte) (xcap.Selector, bool) {
	group := parseGroup(home, xcap.Document{Body: body})
	if group == nil || group.ID == "" {
		return xcap.Selector{}, false
	}
	return ByGroupID(GroupsAUID, group.ID), true
}

// parseGroup returns nil for what is no group document.
func parseGroup(home xcap.Selector, stored xcap.Document) *Group {
	if home.AUID != GroupsAUID {
		return nil
	}
	tree, err := xmldoc.Parse(stored.Body)
	if err != nil {
		return nil
	}
	service := xmldoc.Child(tree.Root(), ListServiceNS, "list-service")
	if service == nil {
		return nil
	}
	group := &Group{ID: cms.Canonical(service.SelectAttrValue("uri", "")), Home: home, Stored: stored, Tree: tree, Service: service}
	for _, list := range children(ListServiceNS, "list", service) {
		for _, entry := range list.SelectElements("entry") {
			group.Members = append(group.Members, cms.Canonical(entry.SelectAttrValue("uri", "")))
		}
	}
	group.Rules = children(policyNS, "rule", children(policyNS, "ruleset", service)...)
	temporary := children(GroupInfoNS, "on-network-temporary", service)
	if len(temporary) > 0 {
		group.Temporary = temporary[0]
	}
	for _, id := range children(GroupInfoNS, "constituent-MCPTT-group-ID", children(GroupInfoNS, "constituent-MCPTT-group-IDs", temporary...)...) {
		group.Constituents = append(group.Constituents, cms.Canonical(xmldoc.Text(id)))
	}
	for _, e := range children(GroupInfoNS, "on-network-regrouped", service) {
		group.Regrouped = append(group.Regrouped, regrouping{cms.Canonical(e.SelectAttrValue("temporary-MCPTT-group-ID", "")), e})
	}
	return group
}

// children returns the parents' child elements with a name.
func children(namespace, tag string, parents ...*etree.Element) (found []*etree.Element) {
	for _, parent := range parents {
		found = append(found, xmldoc.Children(parent, namespace, tag)...)
	}
	return found
}
