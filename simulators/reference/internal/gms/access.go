package gms

import (
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/rule"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

const keysAUID = "org.3gpp.MCPTT-GKTP"

// The rules of 7.2.12.1 and 7.7.12 that a fault can switch off.
const (
	ServiceForMembers rule.Name = "only members read a group's settings"
	ListForMembers    rule.Name = "only members read the member list"
	ListNeedsAction   rule.Name = "the member list needs on-network-allow-getting-member-list"
	ListNeedsMatch    rule.Name = "the conditions of a rule are evaluated"
	OwnEntryOnly      rule.Name = "an entry is shown only to its own user"
	ListInAncestors   rule.Name = "the member list is protected inside its ancestors"
	OwnerWrites       rule.Name = "only the owner writes a group"
	KeepTemporary     rule.Name = "on-network-temporary does not change"
	KeepRegrouped     rule.Name = "a regrouped group is not deleted"
	GMSOnlyRegroups   rule.Name = "a listed GMS changes nothing but on-network-regrouped"
	KeysBySIPOnly     rule.Name = "GKTP documents are not served over XCAP"
)

func (p policy) MayRead(identity string, doc xcap.Selector) bool {
	return identity != "" && (doc.AUID != keysAUID || !p.enforces(KeysBySIPOnly))
}

func (p policy) MayWrite(identity string, doc xcap.Selector) bool {
	if doc.AUID != GroupsAUID {
		return doc.AUID == keysAUID && p.MayRead(identity, doc)
	}
	return p.isOwner(identity, p.store.Home(doc)) || p.isGMS(identity)
}

func (p policy) MayReadPart(identity string, doc xcap.Selector, stored xcap.Document, node *xcapnode.Selector) bool {
	group := parseGroup(p.store.Home(doc), stored)
	if group == nil || identity == group.Home.XUI || p.isServer(identity) {
		return true
	}
	if node == nil {
		return p.mayReadElement(identity, group, group.Tree.Root(), true)
	}
	e, err := node.Select(group.Tree)
	return err != nil || p.mayReadElement(identity, group, e, node.Target() == xcapnode.Element)
}

func (p policy) MayChange(identity string, doc xcap.Selector, old xcap.Document, body []byte) bool {
	home := p.store.Home(doc)
	return doc.AUID != GroupsAUID || p.mayChange(identity, home, parseGroup(home, old), parseGroup(home, xcap.Document{Body: body}))
}

func (g *GMS) isOwner(identity string, home xcap.Selector) bool {
	return identity != "" && home.XUI != "" && (identity == home.XUI || !g.enforces(OwnerWrites))
}

// mayReadElement is 7.2.12.1 for whoever is neither the owner nor a listed server. If deep, all that e holds is read too.
func (g *GMS) mayReadElement(identity string, group *Group, e *etree.Element, deep bool) bool {
	var list, entry *etree.Element
	for at := e; at != nil; at = at.Parent() {
		if at.Parent() == group.Service && xmldoc.Is(at, ListServiceNS, "list") {
			list = at
			break
		}
		entry = at
	}
	member := group.isMember(identity)
	switch {
	case list != nil && entry != nil && entry.Tag == "entry" &&
		(cms.Canonical(entry.SelectAttrValue("uri", "")) == identity || !g.enforces(OwnEntryOnly)):
		return true
	case list != nil:
		return (member || !g.enforces(ListForMembers)) && g.allowsList(identity, group)
	case e == group.Tree.Root() && !deep:
		return true
	case !member && g.enforces(ServiceForMembers):
		return false
	case deep && g.enforces(ListInAncestors) && (e == group.Tree.Root() || e == group.Service):
		return !slices.ContainsFunc(children(ListServiceNS, "list", group.Service), func(list *etree.Element) bool {
			return !g.mayReadElement(identity, group, list, true)
		})
	}
	return true
}

// allowsList reports whether a rule that applies to a member has on-network-allow-getting-member-list.
func (g *GMS) allowsList(identity string, group *Group) bool {
	return !g.enforces(ListNeedsAction) || slices.ContainsFunc(group.Rules, func(r *etree.Element) bool {
		allowed := slices.ContainsFunc(children(GroupInfoNS, "on-network-allow-getting-member-list", children(policyNS, "actions", r)...),
			func(action *etree.Element) bool { return xmldoc.Text(action) != "false" && xmldoc.Text(action) != "0" })
		return allowed && (applies(r, identity) || !g.enforces(ListNeedsMatch))
	})
}

// applies evaluates a rule's conditions for a member. One that is not understood is false (RFC 4745 7).
func applies(r *etree.Element, identity string) bool {
	for _, conditions := range children(policyNS, "conditions", r) {
		for _, condition := range conditions.ChildElements() {
			if !xmldoc.Is(condition, ListServiceNS, "is-list-member") && !(xmldoc.Is(condition, policyNS, "identity") && names(condition, identity)) {
				return false
			}
		}
	}
	return true
}

// names evaluates an <identity> condition (RFC 4745 7.1).
func names(condition *etree.Element, identity string) bool {
	fits := func(e *etree.Element) bool {
		return cms.Canonical(e.SelectAttrValue("id", "")) == identity || strings.HasSuffix(identity, "@"+strings.ToLower(e.SelectAttrValue("domain", "")))
	}
	return slices.ContainsFunc(children(policyNS, "one", condition), fits) ||
		slices.ContainsFunc(children(policyNS, "many", condition), func(many *etree.Element) bool {
			return (many.SelectAttr("domain") == nil || fits(many)) && !slices.ContainsFunc(children(policyNS, "except", many), fits)
		})
}

// mayChange is 7.2.12.1 for a write. before is nil for a new group, and after for a deletion.
func (g *GMS) mayChange(identity string, home xcap.Selector, before, after *Group) bool {
	owner := g.isOwner(identity, home)
	switch {
	case before == nil:
		return owner && (after == nil || len(after.Regrouped) == 0)
	case after == nil:
		return owner && (len(before.Regrouped) == 0 || !g.enforces(KeepRegrouped))
	case !same(before.Service, after.Service, "on-network-temporary") && g.enforces(KeepTemporary):
		return false
	case !same(before.Service, after.Service, "on-network-regrouped") && !g.isGMS(identity):
		return false
	}
	return owner || xmldoc.Difference(before.released(), after.released()) == "" || g.isGMS(identity) && !g.enforces(GMSOnlyRegroups)
}

// same reports whether two <list-service> elements agree in their children with a name.
func same(a, b *etree.Element, tag string) bool {
	return slices.EqualFunc(children(GroupInfoNS, tag, a), children(GroupInfoNS, tag, b), func(x, y *etree.Element) bool {
		return xmldoc.ElementDifference(x, y) == ""
	})
}

// released returns the document without its <on-network-regrouped> elements.
func (group *Group) released() *xmldoc.Document {
	tree := group.Tree.Clone()
	for _, e := range children(GroupInfoNS, "on-network-regrouped", children(ListServiceNS, "list-service", tree.Root())...) {
		e.Parent().RemoveChild(e)
	}
	return tree
}
