package faults

import (
	"bytes"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
)

// procedureFaults break the subscription procedures of TS 24.484 6.3.13.3.2.
func procedureFaults() []Fault {
	const proxy, root, psi = "24.484/6.3.13.3.2.2/", "24.484/6.3.13.3.2.3/", "24.484/6.3.13.3.2.4/"
	return []Fault{
		fault("proxy-refuses-subscribe", proxy+"notifier",
			"Every SUBSCRIBE to the subscription proxy gets 404.", shut(cms.Proxy)),
		fault("proxy-expiry-not-checked", proxy+"token-identity",
			"The subscription proxy accepts an expired token.", lenientProxy(overlookExpiry)),
		fault("proxy-signature-not-checked", proxy+"token-identity",
			"The subscription proxy accepts a token with a wrong signature.", lenientProxy(overlookSignature)),
		fault("proxy-alg-none-accepted", proxy+"token-identity",
			"The subscription proxy accepts an unsigned token.", lenientProxy(overlookAlgNone)),
		fault("proxy-ignores-scope", "33.180/B.10/subscribe-scope",
			"The subscription proxy accepts a token for another service.", lenientProxy(func(key *accesstoken.Key, token string) string {
				if holder, _ := cms.TokenHolder(key, token); holder != "" {
					return tokenFor(key, holder)
				}
				return token
			})),
		fault("proxy-open-for-video-and-data", proxy+"token-identity",
			"The subscription proxy tells anyone of MCVideo and MCData documents.",
			onSubscribe(cms.Proxy, func(s tamper.Server, req *sipmsg.Message) {
				if bytes.Contains(req.Body, []byte("org.3gpp.mcvideo")) || bytes.Contains(req.Body, []byte("org.3gpp.mcdata")) {
					replaceToken(req, func(string) string { return tokenFor(s.Key, cms.Admin) })
				}
			})),
		fault("proxy-trusts-asserted-identity", proxy+"token-identity",
			"The subscription proxy takes the identity from P-Asserted-Identity instead of the token.",
			onSubscribe(cms.Proxy, func(s tamper.Server, req *sipmsg.Message) {
				replaceToken(req, func(string) string { return tokenFor(s.Key, cms.SIPIdentity(req)) })
			})),
		fault("proxy-accepts-forbidden-list", proxy+"forbidden",
			"A list of forbidden documents only gets 200 and an empty NOTIFY, instead of 403.",
			switchOff(cms.Rule{Check: cms.RefuseForbidden, Door: cms.Proxy, Stage: cms.Initial})),
		fault("proxy-notifies-after-403", proxy+"forbidden",
			"A list of forbidden documents only gets 403, and then a NOTIFY with their state.", tamper.Effect{SIP: notifyAfter403}),
		fault("proxy-leaks-mixed-list", proxy+"mixed-list",
			"One allowed document in a list opens all the others.",
			switchOff(cms.Rule{Check: cms.LeaveOutForbidden, Door: cms.Proxy, Stage: cms.Initial})),
		fault("proxy-ignores-new-list", proxy+"resubscribe",
			"A re-SUBSCRIBE at the subscription proxy gets 200, but the old list stays.",
			switchOff(cms.Rule{Check: cms.TakeNewList, Door: cms.Proxy, Stage: cms.Refresh})),
		fault("proxy-leaks-on-resubscribe", proxy+"resubscribe-forbidden",
			"The list of a re-SUBSCRIBE at the subscription proxy is not authorised.", unguarded(cms.Proxy, cms.Refresh)),

		fault("xcap-root-refuses-subscribe", root+"notifier",
			"Every SUBSCRIBE to the XCAP root URI gets 404.", shut(cms.XCAPRoot)),
		fault("xcap-root-accepts-unlisted-server", root+"unlisted-server",
			"Any sender may subscribe at the XCAP root URI as if it were a listed server.", onSubscribe(cms.XCAPRoot, assertListed)),
		fault("calling-user-not-authorised", root+"calling-user",
			"A re-SUBSCRIBE that names a calling user is told of documents that the user may not read.",
			unguarded(cms.XCAPRoot, cms.RefreshForUser)),
		fault("xcap-root-leaks-on-resubscribe", root+"resubscribe-forbidden",
			"A re-SUBSCRIBE at the XCAP root URI that names no calling user is not authorised.",
			unguarded(cms.XCAPRoot, cms.Refresh, cms.RefreshByOther)),

		fault("psi-refuses-subscribe", psi+"notifier",
			"Every SUBSCRIBE to the CMS's public service identity gets 404.", shut(cms.Organisation)),
		fault("psi-accepts-unlisted-server", psi+"unlisted-server",
			"Any sender may subscribe at the public service identity as if it were a listed server.", onSubscribe(cms.Organisation, assertListed)),
		fault("psi-accepts-resubscribe-by-anyone", psi+"resubscribe-identity",
			"A re-SUBSCRIBE in a listed server's dialog is accepted whatever other identity it asserts.",
			unguarded(cms.Organisation, cms.RefreshByOther)),
		fault("psi-leaks-on-resubscribe", psi+"resubscribe-forbidden",
			"The list of a listed server's re-SUBSCRIBE is not authorised.", unguarded(cms.Organisation, cms.Refresh)),

		fault("direct-refuses-subscribe", "24.484/6.3.13.2.2/direct", "Every direct SUBSCRIBE of a CMC gets 404.", shut(cms.Direct)),
		fault("direct-expiry-not-checked", "24.484/6.3.13.2.2/direct-identity", "A direct SUBSCRIBE is accepted with an expired token.",
			onSubscribe(cms.Direct, func(s tamper.Server, req *sipmsg.Message) {
				replaceToken(req, func(token string) string { return overlookExpiry(s.Key, token) })
			})),
		fault("response-source-with-wrong-role", "24.484/6.2.4.2/response-source", "A failure response names the role gms as its source.",
			onStatus(489, func(resp *sipmsg.Message) { resp.Set("Response-Source", "fe=<urn:3gpp:fe:as>;role=gms") })),
	}
}

func shut(door cms.Door) tamper.Effect {
	return refuseSubscribe(404, func(req notifier.Request) bool { return opensAt(door, req) })
}

// unguarded lets a subscriber have all that it asks for.
func unguarded(door cms.Door, stages ...cms.Stage) tamper.Effect {
	var rules []cms.Rule
	for _, stage := range stages {
		rules = append(rules,
			cms.Rule{Check: cms.RefuseForbidden, Door: door, Stage: stage},
			cms.Rule{Check: cms.LeaveOutForbidden, Door: door, Stage: stage})
	}
	return switchOff(rules...)
}

func assertListed(_ tamper.Server, req *sipmsg.Message) {
	req.Set("P-Asserted-Identity", "<"+cms.ListedServer+">")
}

// notifyAfter403 repeats a refused SUBSCRIBE with the administrator's rights, if its own token is good.
func notifyAfter403(s tamper.Server, req notifier.Request, next notifier.Handler) notifier.Answer {
	refusal := next(req)
	if !opensAt(cms.Proxy, req) || refusal.Response.Status != 403 {
		return refusal
	}
	replaceToken(req.Message, func(token string) string {
		if _, valid := cms.TokenIdentity(s.Key, token); !valid {
			return token
		}
		return tokenFor(s.Key, cms.Admin)
	})
	leak := next(req)
	refusal.Response.Set("To", leak.Response.Get("To"))
	return notifier.Answer{Response: refusal.Response, Then: leak.Then}
}
