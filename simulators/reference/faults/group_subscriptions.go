package faults

import (
	"bytes"
	"slices"
	"strings"
	"sync"

	"github.com/mcxspec/mcxspec/internal/mcs/mcpttinfo"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xcap/resourcelist"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/gms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
)

// groupSubscriptionFaults break the subscription procedures of TS 24.481 6.3.13.3, and the policy behind them.
func groupSubscriptionFaults() []Fault {
	return onGMS(slices.Concat(gmcFaults(), relayFaults(), groupServerFaults(), subscriberPolicyFaults()))
}

func gmcFaults() []Fault {
	const proxy = "24.481/6.3.13.3.2.2/"
	return append(asOnTheCMS(
		"proxy-expiry-not-checked", "proxy-signature-not-checked", "proxy-trusts-asserted-identity",
		"encrypted-token-refused", "encrypted-list-ignored", "csk-forgotten", "notify-sent-in-clear", "change-notified-in-clear",
		"notify-encrypted-under-other-key", "notify-signed-under-other-key"),
		fault("gms-without-proxy", "24.481/6.3.13.3.1/proxy-identity", "Every SUBSCRIBE to the GMS's subscription proxy gets 404.", shut(cms.Proxy)),
		fault("group-change-not-notified", proxy+"notifier", "The GMS notifies of no change.", dropNotify(notifier.Changed)),
		fault("gms-accepts-forbidden-list", proxy+"forbidden", "A non-member gets 200 and an empty NOTIFY, instead of 403.", without(gms.RefuseClient)),
		fault("gms-leaks-mixed-list", proxy+"mixed-list", "One allowed group in a list opens all the others.", without(gms.SiftFirstList)),
		fault("gms-ignores-new-list", proxy+"resubscribe", "A GMC's re-SUBSCRIBE gets 200, but the old list stays.", without(gms.TakeClientList)),
		fault("gms-leaks-on-resubscribe", proxy+"resubscribe-forbidden", "The list of a GMC's re-SUBSCRIBE is not authorised.", without(gms.SiftNewList)),
	)
}

// asOnTheCMS returns faults of the CMS's subscription proxy for that of the GMS, whose clause has the same number.
func asOnTheCMS(names ...string) []Fault {
	chosen := slices.DeleteFunc(slices.Concat(procedureFaults(), protectionFaults()), func(f Fault) bool { return !slices.Contains(names, f.Name) })
	for i, f := range chosen {
		chosen[i].Name, chosen[i].Requirement = "gms-"+f.Name, strings.Replace(f.Requirement, "24.484/", "24.481/", 1)
	}
	return chosen
}

func relayFaults() []Fault {
	const proxy = "24.481/6.3.13.3.2.2/"
	return []Fault{
		fault("partner-group-not-subscribed", proxy+"subscribe-at-owner", "The GMS does not subscribe to another provider's group document.",
			without(gms.RelayGroups)),
		fault("partner-keys-not-subscribed", proxy+"subscribe-at-owner", "The GMS does not subscribe to another provider's <GKTPs>.",
			without(gms.RelayKeys)),
		fault("added-partner-group-ignored", proxy+"resubscribe-at-owner", "Another provider's group in a re-SUBSCRIBE is left out.",
			tamper.OnSubscribe(func(req *sipmsg.Message) {
				if own := slices.DeleteFunc(listOf(req), isPartners); req.ToTag() != "" && len(own) < len(listOf(req)) {
					req.SetParts(sipmsg.Part{ContentType: resourcelist.MediaType, Body: resourcelist.Build(own)})
				}
			})),
		fault("partner-subscribed-again", proxy+"subscribe-once", "Each re-SUBSCRIBE makes a new subscription at the partner.",
			without(notifier.KeepSources)),
		fault("relay-names-no-user", proxy+"usable-subscription", "A SUBSCRIBE to a partner has no <mcptt-calling-user-id>.",
			without(gms.NameCallingUser)),
		fault("partner-news-not-relayed", proxy+"interwork", "A partner's NOTIFYs are answered, but not passed on.", without(gms.PassNewsOn)),
		fault("partner-state-invented", proxy+"interwork", "The first NOTIFY tells of another provider's group, whatever its GMS says.",
			onNotify(func(n notifier.Notification) {
				diff, err := xcapdiff.Parse(n.State())
				if list := listOf(n.Subscribe); err == nil && n.Cause == notifier.Subscribed && len(list) == 1 && isPartners(list[0]) && !isKeys(list[0]) {
					diff.Entries = []xcapdiff.Entry{{Kind: xcapdiff.Document, Sel: list[0], NewETag: "invented"}}
					n.SetState(diff.Bytes())
				}
			})),
	}
}

func groupServerFaults() []Fault {
	const server, owner = "24.481/6.3.13.3.2.3/", "24.481/6.3.13.3.3/"
	return []Fault{
		fault("gms-ignores-servers-new-list", server+"notifier", "An MCPTT server's re-SUBSCRIBE gets 200, but the old list stays.",
			without(gms.TakeServerList)),
		fault("gms-accepts-resubscribe-by-anyone", server+"resubscribe-identity", "A re-SUBSCRIBE has the rights of whoever began the dialog.",
			tamper.OnSubscribe(func(req *sipmsg.Message) {
				if from, err := sipmsg.ParseAddress(req.Get("From")); err == nil && req.ToTag() != "" {
					req.Set("P-Asserted-Identity", "<"+from.URI+">")
				}
			})),
		fault("gms-accepts-servers-forbidden-list", server+"resubscribe-forbidden",
			"An MCPTT server's re-SUBSCRIBE for what it may not have gets 200 and an empty NOTIFY.", without(gms.RefuseServer)),

		fault("partner-not-told-of-change", owner+"notifier", "A partner GMS is notified of no change.",
			tamper.Effect{Notify: func(n notifier.Notification) bool {
				return n.Cause != notifier.Changed || cms.SIPIdentity(n.Subscribe) != gms.PartnerPSI
			}}),
		fault("unlisted-gms-may-subscribe", owner+"unlisted-gms", "Any sender may subscribe as if it were a listed GMS.",
			tamper.OnSubscribe(func(req *sipmsg.Message) {
				if infoOf(req).CallingUserID != "" {
					req.Set("P-Asserted-Identity", "<"+gms.PartnerPSI+">")
				}
			})),
		fault("gms-trusts-any-calling-user", owner+"calling-user", "A listed GMS is told of any group, whichever user it names.",
			tamper.OnSubscribe(func(req *sipmsg.Message) {
				if infoOf(req).CallingUserID != "" {
					callAsServer(req)
				}
			})),
		fault("forbidden-calling-user-accepted", owner+"calling-user-forbidden",
			"A calling user who is no member gets 200 and an empty NOTIFY.", without(gms.RefuseCallingUser)),
		fault("forbidden-calling-group-accepted", owner+"calling-group-forbidden",
			"A calling group that is no constituent gets 200 and an empty NOTIFY.", without(gms.RefuseCallingGroup)),
		fault("constituent-opens-any-group", owner+"other-temporary-group",
			"A constituent of one temporary group opens the documents of all others.", trustKnownConstituents()),
	}
}

func subscriberPolicyFaults() []Fault {
	const group, keys = "24.481/7.2.12.1/", "24.481/7.7.12/"
	isServer := func(g notifier.Grant) bool { return g.Subscriber == cms.ListedServer }
	isGMS := func(g notifier.Grant) bool { return g.For.CallingGroupID != "" }
	isUser := func(g notifier.Grant) bool { return !isServer(g) && g.Subscriber != gms.PartnerPSI }
	return []Fault{
		fault("non-member-may-subscribe", group+"subscribe-member", "Any user may subscribe to any group.", without(gms.GroupNewsForMembers)),
		fault("member-may-not-subscribe", group+"subscribe-member", "No user may subscribe to a group.", refuseGrants(isUser, false)),
		fault("server-may-not-subscribe", group+"subscribe-server", "No MCPTT server may subscribe to a group.", refuseGrants(isServer, false)),
		fault("unlisted-server-may-subscribe", group+"subscribe-server", "Whoever sends no mcptt-info body may subscribe to a group as a listed server.",
			listAnyServer(false)),
		fault("gms-may-not-subscribe", group+"subscribe-gms", "No GMS may subscribe to a group on behalf of a constituent.", refuseGrants(isGMS, false)),
		fault("gms-may-subscribe-for-any-group", group+"subscribe-gms", "A listed GMS may subscribe to a group on behalf of any other.",
			without(gms.GroupNewsForConstituents)),
		fault("member-list-notified", group+"member-list-in-notify", "Elements and patches show the member list to every member.",
			without(gms.ListHiddenInNews)),

		fault("keys-sent-to-non-member", keys+"subscribe-member", "Any user may subscribe to any group's <GKTPs>.", without(gms.KeysForMembers)),
		fault("keys-refused-to-member", keys+"subscribe-member", "No user may subscribe to <GKTPs>.", refuseGrants(isUser, true)),
		fault("mkfc-refused-to-server", keys+"subscribe-server", "No MCPTT server may subscribe to <MKFC-GKTPs>.", refuseGrants(isServer, true)),
		fault("mkfc-sent-to-unlisted-server", keys+"subscribe-server", "Whoever sends no mcptt-info body may subscribe to keys as a listed server.",
			listAnyServer(true)),
		fault("gmk-sent-to-server", keys+"no-gmk-for-server", "A listed MCPTT server may subscribe to all of a GKTP document.",
			without(gms.NoGMKForServers)),
		fault("keys-sent-for-any-group", keys+"subscribe-gms", "A listed GMS may subscribe to <GKTPs> on behalf of any group.",
			without(gms.KeysForConstituents)),
	}
}

func isPartners(uri string) bool { return strings.Contains(uri, "@partner.") }

func isKeys(uri string) bool { return strings.Contains(uri, "MCPTT-GKTP") }

// refuseGrants answers 403 to some subscribers when they ask for keys, or else when they ask for groups.
func refuseGrants(who func(notifier.Grant) bool, keys bool) tamper.Effect {
	return tamper.Effect{Refuse: func(g notifier.Grant) bool {
		return who(g) && slices.ContainsFunc(g.Asked, func(r notifier.Resource) bool { return isKeys(r.Sel) == keys })
	}}
}

func listAnyServer(keys bool) tamper.Effect {
	return onSubscribe(cms.Proxy, func(s tamper.Server, req *sipmsg.Message) {
		if list := listOf(req); len(list) > 0 && isKeys(list[0]) == keys && !bytes.Contains(req.Body, []byte(mcpttinfo.MediaType)) {
			assertListed(s, req)
		}
	})
}

// trustKnownConstituents stops checking a calling group once it has been accepted.
func trustKnownConstituents() tamper.Effect {
	var known sync.Map
	return tamper.Effect{SIP: func(_ tamper.Server, req notifier.Request, next notifier.Handler) notifier.Answer {
		group := infoOf(req.Message).CallingGroupID
		if _, trusted := known.Load(group); trusted {
			callAsServer(req.Message)
		}
		answer := next(req)
		if group != "" && answer.Response.Status == 200 {
			known.Store(group, true)
		}
		return answer
	}}
}

// callAsServer gives a listed GMS's SUBSCRIBE for group documents the rights of an MCPTT server, who may have them all.
func callAsServer(req *sipmsg.Message) {
	if list := listOf(req); len(list) > 0 && !slices.ContainsFunc(list, isKeys) {
		req.SetParts(
			sipmsg.Part{ContentType: resourcelist.MediaType, Body: resourcelist.Build(list)},
			sipmsg.Part{ContentType: mcpttinfo.MediaType, Body: mcpttinfo.Info{CallingUserID: cms.ListedServer}.Bytes()})
	}
}

func listOf(req *sipmsg.Message) []string { return bodyOf(req).List }

func infoOf(req *sipmsg.Message) mcpttinfo.Info { return bodyOf(req).Info }

// bodyOf returns nothing for what cannot be read.
func bodyOf(req *sipmsg.Message) notifier.Body {
	parts, _ := req.Parts()
	body, _ := notifier.ReadBody(parts)
	return body
}
