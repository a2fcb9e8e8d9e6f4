package clientfaults

import (
	"strings"

	"github.com/mcxspec/mcxspec/internal/mcs"
	"github.com/mcxspec/mcxspec/internal/mcs/mcpttinfo"
	"github.com/mcxspec/mcxspec/internal/mcs/pocsettings"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xcap/resourcelist"
	"github.com/mcxspec/mcxspec/internal/xml/xmlprotect"
)

const mikey = "application/mikey"

func sipFaults() []Fault {
	const dialog = "rfc3261/12.2.1.1/client-"
	return []Fault{
		sip(CMC, "no-max-forwards", "rfc3261/7/client-syntax", "No request has Max-Forwards.", without("Max-Forwards")),
		sip(CMC, "wrong-boundary", "rfc3261/7.4.1/client-multipart", "Content-Type names another boundary than the body has.", nth(1, set("Content-Type", "multipart/mixed;boundary=other"))),
		sip(CMC, "reuses-call-id", "rfc3261/8.1.1.4/client-call-id", "A new subscription has the Call-ID of the last.", nth(4, asIn(1, "Call-ID"))),
		sip(CMC, "few-hops", "rfc3261/8.1.1.6/client-max-forwards", "Requests set out with Max-Forwards 10.", set("Max-Forwards", "10")),
		sip(Publisher, "reuses-branch", "rfc3261/8.1.1.7/client-branch", "A request has the Via of an earlier one.", nth(2, asIn(1, "Via"))),
		sip(PlainSubscriber, "no-contact", "rfc3261/8.1.1.8/client-contact", "A SUBSCRIBE has no Contact.", without("Contact")),
		sip(CMC, "changes-from-tag", dialog+"tags", "A refresh has a new From tag.", nth(2, swap("From", ";tag=", ";tag=new"))),
		sip(CMC, "no-to-tag", dialog+"tags", "A refresh has no To tag.", nth(2, asIn(1, "To"))),
		sip(CMC, "changes-to-uri", dialog+"uris", "A refresh has another URI in To.", nth(2, swap("To", "sip:", "sip:other-"))),
		sip(CMC, "same-cseq", dialog+"cseq", "A refresh has the CSeq of the initial SUBSCRIBE.", nth(2, asIn(1, "CSeq"))),
		sip(CMC, "ignores-route-set", dialog+"route-set", "A refresh has no Route.", nth(2, without("Route"))),
		sip(CMC, "wrong-target", dialog+"remote-target", "A refresh goes to another URI than the notifier's Contact.",
			nth(2, func(m *sipmsg.Message, _ []*sipmsg.Message) { m.URI = "sip:elsewhere@example.com" })),
		sip(CMCOverTCP, "wrong-via-transport", "rfc3261/18.1.1/client-via-transport", "A request over TCP has a Via of UDP.", swap("Via", "/TCP", "/UDP")),
		sip(CMCOverTCP, "no-content-length", "rfc3261/18.3/client-content-length", "A request over TCP has no Content-Length.", func(m *sipmsg.Message, _ []*sipmsg.Message) {
			m.SetParts()
			m.Del("Content-Length")
			m.Unframed = true
		}),
		{
			Name: "client-answer-changes-to", Requirement: "rfc3261/8.2.6.2/client-response", Description: "The answer to a NOTIFY has another To tag.", In: CMC,
			Answer: func(m *sipmsg.Message) { swap("To", ";tag=", ";tag=new")(m, nil) },
		},
	}
}

func subscriberFaults() []Fault {
	const notify = "rfc6665/4.1.3/client-"
	answer := func(name, requirement, description string, status int) Fault {
		return Fault{Name: "client-" + name, Requirement: requirement, Description: description, In: CMC, Answer: func(m *sipmsg.Message) { m.Status, m.Reason = status, "Refused" }}
	}
	early := answer("refuses-early-notify", "rfc6665/4.1.2.4/client-early-notify", "A NOTIFY that overtakes the 200 gets 481.", 481)
	early.Variation = "notify-before-200"
	return []Fault{
		early,
		answer("ignores-notify", notify+"answers", "No NOTIFY is answered.", 0),
		answer("refuses-notify", notify+"accepts", "Every NOTIFY gets 400.", 400),
		sip(CMC, "no-expires", "rfc6665/3.1.1/client-expires", "The initial SUBSCRIBE has no Expires.", nth(1, without("Expires"))),
		sip(CMC, "no-event", "rfc6665/3.1.2/client-event", "A SUBSCRIBE has no Event.", without("Event")),
		sip(CMC, "refreshes-ended-dialog", notify+"terminated", "A SUBSCRIBE follows in the dialog that has been terminated.", nth(4, func(m *sipmsg.Message, before []*sipmsg.Message) {
			asIn(3, "Call-ID", "From", "To")(m, before)
			m.Set("CSeq", "4 SUBSCRIBE")
		})),
		sip(CMC, "changes-event-id", "rfc6665/4.5.2/client-event-id", "A refresh has an id that the initial SUBSCRIBE lacked.", nth(2, set("Event", "xcap-diff;id=2"))),
		sip(CMC, "subscribes-to-bindings", "rfc5875/4.1/client-entries", "An entry selects namespace bindings.", swapInBody(`.xml"`, `.xml/~~/*/namespace::*"`)),
		sip(PlainSubscriber, "plain-without-list", "rfc5875/4.4/client-list", "A plain subscriber sends no list.", part(resourcelist.MediaType, nil)),
		sip(CMC, "nested-list", "rfc5875/4.4/client-flat-list", "The list holds another list.", swapInBody("<list>", "<list><list/>")),
		sip(CMC, "wrong-accept", "rfc5875/4.4/client-accept", "Accept lacks application/xcap-diff+xml.", set("Accept", "application/pidf+xml")),
	}
}

func missionCriticalFaults() []Fault {
	const cmc, server, gmc = "24.484/6.3.13.2.2/", "24.484/6.3.13.2.3/", "24.481/6.3.13.3.2.2/client-"
	noICSI, noTag := without("P-Preferred-Service", "P-Asserted-Service"), swap("Contact", mcs.ContactParams, "")
	noToken, noList := part(mcpttinfo.MediaType, nil), part(resourcelist.MediaType, nil)
	return []Fault{
		sip(CMC, "no-token", cmc+"access-token", "A CMC's SUBSCRIBE has no mcptt-info body.", noToken),
		sip(CMC, "no-icsi", cmc+"icsi", "A CMC's SUBSCRIBE names no service.", noICSI),
		sip(CMC, "no-feature-tag", cmc+"feature-tag", "A CMC's Contact has no feature tag.", nth(1, noTag)),
		sip(CMC, "renews-without-feature-tag", cmc+"renewed-feature-tag", "A CMC's later Contact has no feature tag.", nth(2, noTag)),
		sip(CMC, "no-list", cmc+"list-or-auid", "A CMC's SUBSCRIBE names no document.", noList),
		sip(CMC, "absolute-entries", cmc+"relative-entries", "A CMC's entry is an absolute URI.", swapInBody(`uri="`, `uri="https://cms.example.com/`)),
		sip(HidingCMC, "no-csk", cmc+"csk", "A CMC encrypts, and sends no key.", part(mikey, nil)),
		sip(HidingCMC, "unsigned", cmc+"hiding", "A CMC encrypts, and does not sign.", part(xmlprotect.SignatureMediaType, nil)),
		sip(ServerAtCMS, "server-without-auid", server+"auid", "An MCS server's Request-URI has no auid.",
			func(m *sipmsg.Message, _ []*sipmsg.Message) { m.URI, _, _ = strings.Cut(m.URI, ";auid=") }),
		sip(ServerAtCMS, "server-without-identity", server+"asserted-identity", "An MCS server asserts no identity.", without("P-Asserted-Identity")),
		sip(ServerAtCMS, "server-without-icsi", server+"icsi", "An MCS server names no service.", noICSI),
		sip(ServerAtCMS, "server-without-feature-tag", server+"feature-tag", "An MCS server's later Contact has no feature tag.", nth(2, noTag)),
		sip(GMC, "gmc-without-token", gmc+"token", "A GMC's SUBSCRIBE has no mcptt-info body.", noToken),
		sip(GMC, "gmc-without-list", gmc+"list", "A GMC's SUBSCRIBE has no list.", noList),
		sip(GMC, "gmc-without-icsi", gmc+"icsi", "A GMC's SUBSCRIBE names no service.", noICSI),
		sip(HidingGMC, "gmc-without-csk", gmc+"csk", "A GMC encrypts, and sends no key.", part(mikey, nil)),
		sip(ServerAtGMS, "server-without-list", "24.481/6.3.13.3.2.3/client-request", "An MCS server's SUBSCRIBE to a GMS has no list.", noList),
	}
}

func publisherFaults() []Fault {
	const settings, tag = "24.379/7.2.3/", "SIP-If-Match"
	return []Fault{
		sip(Publisher, "publish-empty-token", "24.379/7.2.2/client-token", "The token of a PUBLISH is empty.",
			part(mcpttinfo.MediaType, mcpttinfo.Info{AccessToken: " "}.Bytes())),
		sip(HidingPublisher, "publish-without-csk", "24.379/7.2.2/client-csk", "A PUBLISH is encrypted, and has no key.", part(mikey, nil)),
		sip(Publisher, "publish-to-another", settings+"request-uri", "A PUBLISH goes to another URI than the user's.",
			func(m *sipmsg.Message, _ []*sipmsg.Message) { m.URI = "sip:mcptt@example.com" }),
		sip(Publisher, "publish-not-explicit", settings+"accept-contact", "Accept-Contact lacks explicit.", swap("Accept-Contact", ";explicit", "")),
		sip(Publisher, "publish-without-icsi", settings+"icsi", "A PUBLISH names no service.", without("P-Preferred-Service", "P-Asserted-Service")),
		sip(Publisher, "publish-wrong-event", settings+"event", "Settings are published as presence.", set("Event", "presence")),
		sip(Publisher, "publish-for-an-hour", settings+"expires", "Settings are published with Expires 3600.", nth(1, set("Expires", "3600"))),
		sip(Publisher, "publish-related", settings+"multipart", "The parts of a PUBLISH are multipart/related.", nth(1, swap("Content-Type", "/mixed", "/related"))),
		sip(Publisher, "publish-without-settings", settings+"answer-mode", "An initial PUBLISH has no settings.", nth(1, part(pocsettings.MediaType, nil))),
		sip(Publisher, "publish-without-event", "rfc3903/4.1/client-event", "A PUBLISH has no Event.", without("Event")),
		sip(Publisher, "publish-old-tag", "rfc3903/4.1/client-tag", "A PUBLISH names the tag that a refresh has replaced.", nth(3, asIn(2, tag))),
		sip(Publisher, "refresh-without-tag", "rfc3903/4.2/client-state-or-tag", "A refresh of a publication has no SIP-If-Match.", nth(2, without(tag))),
		sip(Publisher, "removal-with-body", "rfc3903/4.5/client-removal", "The PUBLISH that removes the settings holds them.", nth(4, func(m *sipmsg.Message, before []*sipmsg.Message) {
			m.SetParts(sipmsg.Part{ContentType: pocsettings.MediaType, Body: before[2].Body})
		})),
		sip(Publisher, "keeps-refused-tag", "rfc3903/5/client-discards-tag", "A tag that has got 412 is sent again.", func(m *sipmsg.Message, _ []*sipmsg.Message) {
			if m.Has(tag) {
				m.Set(tag, "unknown")
			}
		}),
	}
}
