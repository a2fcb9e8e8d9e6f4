package cms

import (
	"slices"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/keyring"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
)

// The public service identities (TS 24.484 6.3.13.3.1).
const (
	host         = "cms." + Domain
	proxyUser    = "subscription-proxy"
	xcapRootUser = "xcap-root"
	directUser   = "direct"

	ProxyPSI        = "sip:" + proxyUser + "@" + host
	XCAPRootPSI     = "sip:" + xcapRootUser + "@" + host
	DirectPSI       = "sip:" + directUser + "@" + host
	OrganisationPSI = "sip:{organisation}@" + host
)

// DoorAt returns the door that a Request-URI names, or 0. The host may be any by which the server is reached.
func DoorAt(uri sipmsg.URI) Door {
	switch {
	case uri.User == proxyUser:
		return Proxy
	case uri.User == xcapRootUser:
		return XCAPRoot
	case uri.User == directUser:
		return Direct
	case number(OrganisationPattern, uri.User) != 0:
		return Organisation
	}
	return 0
}

// Procedure returns the procedure at a Request-URI, or nil.
func (c *CMS) Procedure(uri sipmsg.URI) notifier.Procedure {
	door := DoorAt(uri)
	if door == 0 {
		return nil
	}
	return notifier.MCPTTProcedure(c.config.Keyring.Opener(keyring.CMS, c.config.Roster.All),
		func(subscribe *sipmsg.Message, body notifier.Body, previous *notifier.Grant) (notifier.Grant, int) {
			switch {
			case previous != nil:
				return c.resubscribe(door, subscribe, body, *previous)
			case door == Proxy:
				return c.subscribeClient(subscribe, body)
			case door == Direct:
				return c.subscribeDirectly(uri, body)
			}
			return c.subscribeServer(door, uri, subscribe, body)
		})
}

// SignFailures names the CMS as the source of each failure response (6.2.4.2).
func SignFailures(next notifier.Handler) notifier.Handler {
	return func(req notifier.Request) notifier.Answer {
		answer := next(req)
		if answer.Response.Status >= 400 {
			answer.Response.Add("Response-Source", "fe=<urn:3gpp:fe:as>;role=cms")
		}
		return answer
	}
}

// subscribeClient is the first half of 6.3.13.3.2.2.
func (c *CMS) subscribeClient(subscribe *sipmsg.Message, body notifier.Body) (notifier.Grant, int) {
	identity, valid := TokenIdentity(c.config.Key, body.Info.AccessToken)
	switch {
	case !valid || SIPIdentity(subscribe) == ListedServer:
		return notifier.Grant{}, 403
	case !body.HasList:
		return notifier.Grant{}, 400
	}
	return c.authorise(Proxy, Initial, identity, notifier.Grant{Subscriber: identity, Asked: c.listed(body.List)})
}

// subscribeDirectly serves 6.3.13.2.2 a, for which the CMS has no procedure: the auid names the user's own document.
func (c *CMS) subscribeDirectly(uri sipmsg.URI, body notifier.Body) (notifier.Grant, int) {
	identity, valid := TokenIdentity(c.config.Key, body.Info.AccessToken)
	user := c.config.Roster.number(UserPattern, identity)
	if !valid || user == 0 {
		return notifier.Grant{}, 403
	}
	auid, _ := uri.Params.Get("auid")
	s, known := c.shelves[auid]
	if !known {
		return notifier.Grant{}, 404
	}
	doc := s.document(user)
	return c.authorise(Direct, Initial, identity, notifier.Grant{Subscriber: identity, Asked: []notifier.Resource{{Sel: doc.String(), Document: doc}}})
}

// subscribeServer is the first half of 6.3.13.3.2.3 and .4.
func (c *CMS) subscribeServer(door Door, uri sipmsg.URI, subscribe *sipmsg.Message, body notifier.Body) (notifier.Grant, int) {
	if SIPIdentity(subscribe) != ListedServer {
		return notifier.Grant{}, 403
	}
	grant := notifier.Grant{Subscriber: ListedServer, Asked: c.listed(body.List)}
	if !body.HasList {
		resource, ok := c.named(uri)
		if !ok {
			return notifier.Grant{}, 404
		}
		grant.Asked = []notifier.Resource{resource}
	}
	// These procedures have no 403 step here, so forbidden resources are only left out (RFC 5875 4.7).
	grant, _ = c.authorise(door, Initial, ListedServer, grant)
	return grant, 200
}

// resubscribe is the second half of every procedure.
func (c *CMS) resubscribe(door Door, subscribe *sipmsg.Message, body notifier.Body, grant notifier.Grant) (notifier.Grant, int) {
	stage, identity := Refresh, grant.Subscriber
	switch asserted := SIPIdentity(subscribe); {
	case door == Proxy || door == Direct:
	case door == XCAPRoot && body.Info.CallingUserID != "":
		stage, identity = RefreshForUser, Canonical(body.Info.CallingUserID)
	case asserted != identity && (subscribe.Has("P-Asserted-Identity") || body.HasList):
		// Only a bare refresh may assert nobody (6.3.13.2.3).
		stage, identity = RefreshByOther, asserted
	}
	if body.HasList && c.enforces(Rule{TakeNewList, door, stage}) {
		grant.Asked = c.listed(body.List)
	}
	return c.authorise(door, stage, identity, grant)
}

// authorise fills in what the identity may be told of.
func (c *CMS) authorise(door Door, stage Stage, identity string, grant notifier.Grant) (notifier.Grant, int) {
	readable := slices.DeleteFunc(slices.Clone(grant.Asked), func(r notifier.Resource) bool { return !c.isReader(identity, r.Document) })
	grant.Allowed = grant.Asked
	if c.enforces(Rule{LeaveOutForbidden, door, stage}) {
		grant.Allowed = readable
	}
	if len(readable) == 0 && c.enforces(Rule{RefuseForbidden, door, stage}) {
		return grant, 403
	}
	return grant, 200
}
