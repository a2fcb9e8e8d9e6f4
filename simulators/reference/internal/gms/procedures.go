package gms

import (
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/mcs/mcpttinfo"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/keyring"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/rule"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// The rules of 6.3.13.3 that a fault can switch off.
const (
	RefuseClient       rule.Name = "a GMC that may have nothing gets 403"
	RefuseServer       rule.Name = "an MCPTT server's re-SUBSCRIBE for nothing that it may have gets 403"
	RefuseCallingUser  rule.Name = "a calling user who may have nothing gets 403"
	RefuseCallingGroup rule.Name = "a calling group that may have nothing gets 403"
	SiftFirstList      rule.Name = "forbidden entries of an initial SUBSCRIBE are left out"
	SiftNewList        rule.Name = "forbidden entries of a re-SUBSCRIBE are left out"
	TakeClientList     rule.Name = "a GMC's re-SUBSCRIBE replaces its list"
	TakeServerList     rule.Name = "a server's re-SUBSCRIBE replaces its list"
)

// procedure returns the procedure at a Request-URI, or nil.
func (g *GMS) procedure(uri sipmsg.URI) notifier.Procedure {
	judge := g.atProxy
	switch cms.Canonical("sip:" + strings.TrimPrefix(uri.User+"@"+uri.Host, "@")) {
	case g.config.ProxyPSI:
	case g.config.PSI:
		judge = g.atOwner
	default:
		return nil
	}
	return notifier.MCPTTProcedure(g.config.Keyring.Opener(keyring.GMS, g.config.Roster.All), judge)
}

// atProxy tells the two procedures of the subscription proxy apart.
func (g *GMS) atProxy(subscribe *sipmsg.Message, body notifier.Body, previous *notifier.Grant) (notifier.Grant, int) {
	sender := cms.SIPIdentity(subscribe)
	switch {
	case previous != nil && g.isServer(previous.Subscriber):
		return g.renewServer(sender, body, *previous)
	case previous != nil:
		return g.sift(g.relisted(*previous, body, TakeClientList), SiftNewList, g.relayed), 200
	case g.isGMS(sender):
		return notifier.Grant{}, 403
	case !body.HasList:
		return notifier.Grant{}, 400
	case g.isServer(sender):
		// 6.3.13.3.2.3 has no 403 here, so forbidden entries are only left out (RFC 5875 4.7).
		return g.sift(notifier.Grant{Subscriber: sender, Asked: g.listed(body.List)}, SiftFirstList, nil), 200
	}
	identity, valid := g.tokenIdentity(body.Info.AccessToken)
	if !valid {
		return notifier.Grant{}, 403
	}
	return g.refuseEmpty(notifier.Grant{Subscriber: identity, Asked: g.listed(body.List)}, SiftFirstList, g.relayed, RefuseClient)
}

// renewServer is the second half of 6.3.13.3.2.3.
func (g *GMS) renewServer(sender string, body notifier.Body, grant notifier.Grant) (notifier.Grant, int) {
	if !body.HasList {
		return grant, 200
	}
	server := grant.Subscriber
	grant.Subscriber = sender
	grant, status := g.refuseEmpty(g.relisted(grant, body, TakeServerList), SiftNewList, nil, RefuseServer)
	grant.Subscriber = server
	return grant, status
}

// atOwner is 6.3.13.3.3.
func (g *GMS) atOwner(subscribe *sipmsg.Message, body notifier.Body, previous *notifier.Grant) (notifier.Grant, int) {
	sender := cms.SIPIdentity(subscribe)
	switch {
	case previous != nil && (sender == previous.Subscriber || !body.HasList):
		return g.sift(g.relisted(*previous, body, TakeServerList), SiftNewList, nil), 200
	case previous != nil || !g.isGMS(sender):
		return notifier.Grant{}, 403
	case !body.HasList:
		return notifier.Grant{}, 400
	}
	grant, refusal := notifier.Grant{Subscriber: sender, Asked: g.listed(body.List)}, RefuseCallingGroup
	grant.For = mcpttinfo.Info{CallingUserID: cms.Canonical(body.Info.CallingUserID), CallingGroupID: cms.Canonical(body.Info.CallingGroupID)}
	if body.Info.CallingUserID != "" {
		refusal = RefuseCallingUser
	}
	return g.refuseEmpty(grant, SiftFirstList, nil, refusal)
}

// listed returns the documents and nodes that the entries name, and any collections that are offered.
func (g *GMS) listed(uris []string) (resources []notifier.Resource) {
	namespace := func(string) string { return ListServiceNS }
	for _, uri := range uris {
		if r, ok := notifier.ParseResource(notifier.Relative(g.config.XCAPRoot, uri), namespace); ok {
			resources = append(resources, r)
		} else if folder, ok := xcap.ParseFolder(notifier.Relative(g.config.XCAPRoot, uri)); ok && g.config.Collections {
			resources = append(resources, notifier.Resource{Document: folder})
		}
	}
	return resources
}

func (g *GMS) relisted(grant notifier.Grant, body notifier.Body, take rule.Name) notifier.Grant {
	if body.HasList && g.enforces(take) {
		grant.Asked = g.listed(body.List)
	}
	return grant
}

// relayer returns the source of another provider's resource for a user, or nil.
type relayer func(user string, r notifier.Resource) notifier.Source

// sift fills in what the subscriber is told of. Without a relayer, that is only what this GMS holds.
func (g *GMS) sift(grant notifier.Grant, leaveOut rule.Name, relay relayer) notifier.Grant {
	grant.Allowed = nil
	who := subscriberOf(grant)
	for _, r := range grant.Asked {
		if relay != nil {
			r.Source = relay(who.identity, r)
		}
		if r.Source == nil && g.maySubscribe(who, r) {
			r.View = g.view(who, r)
		} else if r.Source == nil && g.enforces(leaveOut) {
			continue
		}
		grant.Allowed = append(grant.Allowed, r)
	}
	return grant
}

// refuseEmpty is sift, with 403 for a subscriber who may have nothing that it asks for.
func (g *GMS) refuseEmpty(grant notifier.Grant, leaveOut rule.Name, relay relayer, refusal rule.Name) (notifier.Grant, int) {
	grant = g.sift(grant, leaveOut, relay)
	byRight := func(r notifier.Resource) bool { return r.Source != nil || r.View != nil }
	if !slices.ContainsFunc(grant.Allowed, byRight) && g.enforces(refusal) {
		return grant, 403
	}
	return grant, 200
}
