package faults

import (
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/mcs/mcpttinfo"
	"github.com/mcxspec/mcxspec/internal/mikey"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xcap/resourcelist"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/internal/xml/xmlprotect"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/keyring"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
)

// protectionFaults break identity hiding (TS 24.484 6.3.13.3.2.2).
func protectionFaults() []Fault {
	const proxy = "24.484/6.3.13.3.2.2/"
	all := []notifier.Cause{notifier.Subscribed, notifier.Resubscribed, notifier.Changed}
	return []Fault{
		fault("encrypted-token-refused", proxy+"decrypt-info", "Every SUBSCRIBE that brings a CSK gets 403.",
			refuseSubscribe(403, func(req notifier.Request) bool { return bringsCSK(req.Message) })),
		fault("encrypted-list-ignored", proxy+"decrypt-list", "An encrypted resource list is taken for an empty one.",
			reprotect(all, func(key xmlprotect.Key, state []sipmsg.Part) []sipmsg.Part {
				if diff, err := xcapdiff.Parse(state[0].Body); err == nil {
					diff.Entries = nil
					state[0].Body = diff.Bytes()
				}
				return key.Sign(state)
			})),
		fault("csk-forgotten", proxy+"decrypt-new-list", "A protected re-SUBSCRIBE gets 403, as if the dialog had no CSK.",
			refuseSubscribe(403, func(req notifier.Request) bool {
				return req.ToTag() != "" && req.Get("Expires") != "0" && lacksCSK(req.Message)
			})),

		fault("notify-sent-in-clear", proxy+"protect-notify", "No NOTIFY is encrypted or signed.", reprotect(all, inClear)),
		fault("change-notified-in-clear", proxy+"protect-notify", "The NOTIFY of a change is neither encrypted nor signed.",
			reprotect([]notifier.Cause{notifier.Changed}, inClear)),
		fault("refresh-notified-in-clear", proxy+"protect-notify", "The NOTIFY after a re-SUBSCRIBE is neither encrypted nor signed.",
			reprotect([]notifier.Cause{notifier.Resubscribed}, inClear)),
		fault("notify-not-encrypted", proxy+"protect-notify", "A NOTIFY is signed, but not encrypted.", reprotect(all, xmlprotect.Key.Sign)),
		fault("notify-not-signed", proxy+"protect-notify", "A NOTIFY is encrypted, but not signed.", reprotect(all, encrypted)),
		fault("notify-encrypted-under-other-key", proxy+"notify-encryption", "A NOTIFY is encrypted under another key than the CSK.",
			reprotect(all, func(key xmlprotect.Key, state []sipmsg.Part) []sipmsg.Part {
				return key.Sign(encrypted(another(key), state))
			})),
		fault("notify-signed-under-other-key", proxy+"notify-signature", "A NOTIFY is signed under another key than the CSK.",
			reprotect(all, func(key xmlprotect.Key, state []sipmsg.Part) []sipmsg.Part {
				return another(key).Sign(encrypted(key, state))
			})),

		fault("xml-signature-not-checked", proxy+"request-signature", "The XML signature of a request is not checked.", without(keyring.CheckSignature)),
		fault("eccsi-signature-not-checked", proxy+"csk-signature", "The ECCSI signature of a MIKEY message is not checked.", without(keyring.CheckSender)),
		fault("csk-of-other-server-accepted", proxy+"csk-recipient", "A CSK that is encrypted to another server is decrypted with that server's keys.",
			without(keyring.OwnKeysOnly)),
		fault("undecryptable-accepted", proxy+"undecryptable", "An encrypted SUBSCRIBE without a CSK gets 200, though no state follows.",
			answerUndecryptable("missing")),
		fault("undecryptable-trusts-asserted-identity", proxy+"token-identity",
			"An encrypted SUBSCRIBE without a CSK gets the profile of the user in P-Asserted-Identity.",
			answerUndecryptable("")),
		fault("encrypted-list-not-authorised", proxy+"forbidden", "Whoever encrypts its resource list may read all that it names.",
			actAs(func(sender, asserted string) string {
				if sender == asserted {
					return cms.Admin
				}
				return sender
			})),
		fault("encrypted-token-not-read", proxy+"token-identity", "A protected SUBSCRIBE is served for the user in P-Asserted-Identity.",
			actAs(func(_, asserted string) string { return asserted })),
	}
}

func bringsCSK(req *sipmsg.Message) bool {
	parts, _ := req.Parts()
	return slices.ContainsFunc(parts, func(part sipmsg.Part) bool { return strings.EqualFold(part.ContentType, mikey.MediaType) })
}

func lacksCSK(req *sipmsg.Message) bool {
	parts, _ := req.Parts()
	return xmlprotect.IsEncrypted(parts) && !bringsCSK(req)
}

// reprotect has some NOTIFYs of a protected subscription made from their state in another way.
func reprotect(causes []notifier.Cause, protect func(xmlprotect.Key, []sipmsg.Part) []sipmsg.Part) tamper.Effect {
	return onNotify(func(n notifier.Notification) {
		if n.Key != nil && len(n.Body) > 0 && slices.Contains(causes, n.Cause) {
			n.SetParts(protect(*n.Key, []sipmsg.Part{{ContentType: xcapdiff.MediaType, Body: n.State()}})...)
		}
	})
}

func inClear(_ xmlprotect.Key, state []sipmsg.Part) []sipmsg.Part { return state }

func encrypted(key xmlprotect.Key, state []sipmsg.Part) []sipmsg.Part {
	parts, _ := key.Encrypt(state) // They have been parsed, or are the server's own.
	return parts
}

func another(key xmlprotect.Key) xmlprotect.Key {
	key.CSK[0]++
	return key
}

// actAs replaces the token inside a sound protected SUBSCRIBE by that of another identity.
func actAs(identity func(sender, asserted string) string) tamper.Effect {
	return onSubscribe(cms.Proxy, func(s tamper.Server, req *sipmsg.Message) {
		parts, _ := req.Parts()
		parts, key, err := keyring.New(nil).Open(keyring.CMS, cms.Roster(nil).All, nil, parts)
		if err != nil || key == nil {
			return
		}
		req.SetParts(parts...)
		replaceToken(req, func(string) string { return tokenFor(s.Key, identity(key.UserID, cms.SIPIdentity(req))) })
		parts, _ = req.Parts()
		req.SetParts(key.Sign(encrypted(*key, parts))...)
	})
}

// answerUndecryptable takes an encrypted SUBSCRIBE without a CSK for one in clear by the asserted identity,
// which asks for a name in its folder of profiles.
func answerUndecryptable(name string) tamper.Effect {
	return onSubscribe(cms.Proxy, func(s tamper.Server, req *sipmsg.Message) {
		if user := cms.SIPIdentity(req); lacksCSK(req) {
			req.SetParts(
				sipmsg.Part{ContentType: mcpttinfo.MediaType, Body: mcpttinfo.Info{AccessToken: tokenFor(s.Key, user)}.Bytes()},
				sipmsg.Part{ContentType: resourcelist.MediaType, Body: resourcelist.Build([]string{"org.3gpp.mcptt.user-profile/users/" + user + "/" + name})})
		}
	})
}
