package gms

import (
	"cmp"
	"slices"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/rule"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// The rules of 7.2.12.1 and 7.7.12 for subscriptions that a fault can switch off.
const (
	GroupNewsForMembers      rule.Name = "among users, only members subscribe to a group"
	GroupNewsForConstituents rule.Name = "a GMS subscribes to a group only for a constituent"
	ListHiddenInNews         rule.Name = "a NOTIFY shows the member list only to its readers"
	KeysForMembers           rule.Name = "among users, only members subscribe to GKTPs"
	KeysForConstituents      rule.Name = "a GMS subscribes to GKTPs only for a constituent"
	NoGMKForServers          rule.Name = "an MCPTT server subscribes only to MKFC-GKTPs"
)

// subscriber is the authenticated identity of a subscription, and the group on whose behalf it asks, if any.
type subscriber struct{ identity, forGroup string }

func subscriberOf(grant notifier.Grant) subscriber {
	return subscriber{cmp.Or(grant.For.CallingUserID, grant.Subscriber), grant.For.CallingGroupID}
}

func (g *GMS) maySubscribe(who subscriber, r notifier.Resource) bool {
	if r.Document.IsFolder() {
		return r.Document.AUID == GroupsAUID && r.Document.XUI == who.identity
	}
	if r.Document.AUID == keysAUID {
		return g.mayHaveKeys(who, r)
	}
	return g.mayFollow(who, g.groupAt(r.Document))
}

// mayFollow is the last paragraph of 7.2.12.1. A listed server may also wait for a group that does not exist yet.
func (g *GMS) mayFollow(who subscriber, group *Group) bool {
	return g.isServer(who.identity) || g.belongs(who, group, GroupNewsForMembers, GroupNewsForConstituents)
}

// mayHaveKeys is 7.7.12.
func (g *GMS) mayHaveKeys(who subscriber, r notifier.Resource) bool {
	if g.isServer(who.identity) {
		return g.namesPartOf(r, "MKFC-GKTPs") || !g.enforces(NoGMKForServers)
	}
	return g.namesPartOf(r, "GKTPs") && g.belongs(who, g.group(GroupIDOf(r.Document)), KeysForMembers, KeysForConstituents)
}

// belongs reports whether the subscriber is a member of the group, or a listed GMS that asks for one of its constituents.
func (g *GMS) belongs(who subscriber, group *Group, members, constituents rule.Name) bool {
	switch {
	case group == nil:
		return false
	case g.isGMS(who.identity):
		return who.forGroup != "" && slices.Contains(group.Constituents, who.forGroup) || !g.enforces(constituents)
	}
	return group.isMember(who.identity) || !g.enforces(members) && g.isUser(who.identity)
}

// namesPartOf reports whether a resource is an element of a GKTP document with this name, or lies inside one.
func (g *GMS) namesPartOf(r notifier.Resource, tag string) bool {
	tree, err := xmldoc.Parse(g.store.Get(r.Document).Body)
	if err != nil || r.Node == nil {
		return false
	}
	e, err := r.Node.Select(tree)
	for ; err == nil && e != nil; e = e.Parent() {
		if xmldoc.Is(e, keysNS, tag) {
			return true
		}
	}
	return false
}

// view applies the policy to each version anew, since a change may take the subscriber's rights away.
func (g *GMS) view(who subscriber, r notifier.Resource) func([]byte) []byte {
	return func(body []byte) []byte {
		if r.Document.AUID == keysAUID {
			if !g.mayHaveKeys(who, r) {
				return nil
			}
			return body
		}
		group := parseGroup(g.store.Home(r.Document), xcap.Document{Body: body})
		if group == nil || !g.mayFollow(who, group) {
			return nil
		}
		return g.shown(who.identity, group)
	}
}

// shown returns a group's document without the entries that a member may not read. It spoils the group's tree.
func (g *GMS) shown(identity string, group *Group) []byte {
	if !group.isMember(identity) || identity == group.Home.XUI || g.allowsList(identity, group) || !g.enforces(ListHiddenInNews) {
		return group.Stored.Body
	}
	for _, list := range children(ListServiceNS, "list", group.Service) {
		for _, entry := range list.ChildElements() {
			if !g.mayReadElement(identity, group, entry, true) {
				list.RemoveChild(entry)
			}
		}
	}
	return group.Tree.Bytes()
}
