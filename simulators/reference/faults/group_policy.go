package faults

import (
	"net/http"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/gms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// groupPolicyFaults break TS 24.481 6.2.5, 7.2.12.1 and 7.7.12, and regrouping at the owner of a constituent.
func groupPolicyFaults() []Fault {
	return onGMS(slices.Concat(groupIdentityFaults(), groupReadFaults(), groupWriteFaults(), regroupFaults()))
}

const groupPolicy = "24.481/7.2.12.1/"

func groupIdentityFaults() []Fault {
	const token = "24.481/6.2.5.x/authenticated-identity"
	return []Fault{
		fault("gms-serves-without-identity", "24.481/6.2.5.1/http-server", "A GET with no identity is served as a listed MCPTT server's.",
			asListedServer(func(req *xcap.Request) bool { return req.Header.Get("Authorization") == "" && !isFromServer(req) })),
		fault("gms-serves-unlisted-server", "24.481/6.2.5.1/server-list", "A GET with any asserted identity is served as a listed MCPTT server's.",
			asListedServer(isFromServer)),
		fault("gms-expiry-not-checked", token, "An HTTP request with an expired token is served.", lenientHTTP(overlookExpiry)),
		fault("gms-signature-not-checked", token, "An HTTP request whose token has a wrong signature is served.", lenientHTTP(overlookSignature)),
	}
}

func groupReadFaults() []Fault {
	return []Fault{
		fault("member-list-shown-to-non-member", groupPolicy+"list-for-members",
			"The rules alone decide who reads the member list, so one without conditions shows it to anyone.", without(gms.ListForMembers)),
		fault("settings-shown-to-non-member", groupPolicy+"settings-for-members",
			"Any user reads what a group holds beside its member list.", without(gms.ServiceForMembers)),
		fault("member-list-needs-no-rule", groupPolicy+"list-needs-rule", "Every member reads the member list.", without(gms.ListNeedsAction)),
		fault("rule-conditions-ignored", groupPolicy+"list-needs-rule",
			"A rule that allows one member the member list allows it to all.", without(gms.ListNeedsMatch)),
		fault("member-list-inside-document", groupPolicy+"list-needs-rule",
			"The member list is refused by itself, but comes with the whole document.", without(gms.ListInAncestors)),
		fault("other-entries-shown", groupPolicy+"list-needs-rule", "Anyone reads any single entry of the member list.", without(gms.OwnEntryOnly)),
		fault("settings-hidden-from-members", groupPolicy+"member-reads-settings", "Only the owner reads a group's name.", forbidMembers("display-name")),
		fault("member-list-never-shown", groupPolicy+"member-reads-list", "Only the owner reads <list>.", forbidMembers("/list")),
		fault("own-entry-hidden", groupPolicy+"own-entry", "Only the owner reads the attributes of an entry.", forbidMembers("%5D/@uri")),
		fault("groups-hidden-from-server", groupPolicy+"server-reads", "A listed MCPTT server's GET gets 403.",
			answerWhen(http.StatusForbidden, func(_ tamper.Server, req *xcap.Request) bool {
				return req.Method == http.MethodGet && isFromServer(req)
			})),
		fault("gktp-served-over-xcap", "24.481/7.7.12/not-over-xcap", "GKTP documents are read and written like any other.", without(gms.KeysBySIPOnly)),
	}
}

func groupWriteFaults() []Fault {
	return []Fault{
		fault("owner-may-not-write-nodes", groupPolicy+"owner-manages", "The owner's PUT of an element gets 403.",
			answerWhen(http.StatusForbidden, func(_ tamper.Server, req *xcap.Request) bool { return putsNode(req) && !isFromServer(req) })),
		fault("anyone-writes-groups", groupPolicy+"others-by-policy", "Any authenticated sender has the owner's right to write.", without(gms.OwnerWrites)),
		fault("gms-writes-any-node", groupPolicy+"others-by-policy", "A listed GMS modifies any part of a group.", without(gms.GMSOnlyRegroups)),
		fault("temporary-element-writable", groupPolicy+"temporary-is-fixed",
			"The owner creates, modifies and deletes <on-network-temporary>.", without(gms.KeepTemporary)),
		fault("regrouped-group-deletable", groupPolicy+"regrouped-group-stays", "The owner deletes a regrouped group.", without(gms.KeepRegrouped)),
		fault("gms-may-not-put-regrouped", groupPolicy+"gms-creates-regrouped", "A listed GMS's PUT of an element gets 403.",
			answerWhen(http.StatusForbidden, func(_ tamper.Server, req *xcap.Request) bool { return putsNode(req) && isFromServer(req) })),
		fault("any-server-puts-regrouped", groupPolicy+"regrouped-by-gms-only", "A PUT of an element with any asserted identity is taken as a listed GMS's.",
			asListedGMS(func(req *xcap.Request) bool { return putsNode(req) && isFromServer(req) })),
		fault("owner-puts-regrouped", groupPolicy+"regrouped-not-by-owner", "A user's PUT of <on-network-regrouped> is taken as a listed GMS's.",
			asListedGMS(func(req *xcap.Request) bool { return putsNode(req) && namesRegrouped(req) && !isFromServer(req) })),
	}
}

func putsNode(req *xcap.Request) bool { return req.Method == http.MethodPut && req.Node != nil }

// answerWhen answers some requests in the server's place.
func answerWhen(status int, when func(tamper.Server, *xcap.Request) bool) tamper.Effect {
	return tamper.Effect{HTTP: func(s tamper.Server, req *xcap.Request, next xcap.Handler) *xcap.Response {
		if when(s, req) {
			return xcap.Status(status)
		}
		return next(req)
	}}
}

// forbidMembers refuses all users but the owner a GET whose node selector has an ending.
func forbidMembers(ending string) tamper.Effect {
	return answerWhen(http.StatusForbidden, func(s tamper.Server, req *xcap.Request) bool {
		claims, err := accesstoken.Decode(cms.BearerToken(req.Header))
		return err == nil && claims.MCPTTID != s.Store.Home(req.Document).XUI &&
			req.Method == http.MethodGet && req.Node != nil && strings.HasSuffix(req.Node.Selector, ending)
	})
}

func asListedServer(when func(*xcap.Request) bool) tamper.Effect {
	return assertWhen(cms.ListedServer, func(req *xcap.Request) bool { return req.Method == http.MethodGet && when(req) })
}

func asListedGMS(when func(*xcap.Request) bool) tamper.Effect {
	return assertWhen(gms.PartnerPSI, when)
}

// assertWhen gives some requests another sender.
func assertWhen(identity string, when func(*xcap.Request) bool) tamper.Effect {
	return onRequest(func(_ tamper.Server, req *xcap.Request) {
		if when(req) {
			req.Header.Del("Authorization")
			req.Header.Set(cms.AssertedIdentity, identity)
		}
	})
}
