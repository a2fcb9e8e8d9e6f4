package faults

import (
	"strconv"
	"strings"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
)

// sipFaults break RFC 3261 and RFC 6665.
func sipFaults() []Fault {
	return []Fault{
		fault("notify-with-two-from-fields", "rfc3261/7/message-syntax", "A NOTIFY has its From twice.",
			onNotify(func(n notifier.Notification) { n.Add("From", n.Get("From")) })),
		fault("subscribe-200-without-lower-via", "rfc3261/8.2.6.2/response-fields", "A 200 to a SUBSCRIBE has only the top Via.",
			onAcceptance(func(resp *sipmsg.Message) { resp.Set("Via", resp.First("Via")) })),
		fault("subscribe-200-without-contact", "rfc3261/12.1.1/contact", "A 200 to a SUBSCRIBE has no Contact.",
			onAcceptance(func(resp *sipmsg.Message) { resp.Del("Contact") })),
		fault("subscribe-200-without-record-route", "rfc3261/12.1.1/record-route", "A 200 to a SUBSCRIBE has no Record-Route.",
			onAcceptance(func(resp *sipmsg.Message) { resp.Del("Record-Route") })),
		fault("refuse-subscribe-over-tcp", "rfc3261/18/tcp", "A SUBSCRIBE over TCP gets 503.",
			refuseSubscribe(503, func(req notifier.Request) bool { return req.Source.Transport == wire.TCP })),

		fault("subscribe-200-without-expires", "rfc6665/3.1.1/expires-present", "A 200 to a SUBSCRIBE has no Expires.",
			onAcceptance(func(resp *sipmsg.Message) { resp.Del("Expires") })),
		fault("lengthen-expires", "rfc6665/4.2.1.1/expires-not-longer", "A 200 to a SUBSCRIBE names a minute more than was asked for.",
			onAcceptance(func(resp *sipmsg.Message) {
				if seconds, _ := strconv.Atoi(resp.Get("Expires")); seconds > 0 {
					resp.Set("Expires", strconv.Itoa(seconds+60))
				}
			})),
		fault("answer-202-to-subscribe", "rfc6665/8.3.1/no-202", "A SUBSCRIBE gets 202 instead of 200.",
			onAcceptance(func(resp *sipmsg.Message) { resp.Status, resp.Reason = 202, "Accepted" })),
		fault("skip-first-notify", "rfc6665/4.2.1.2/immediate-notify", "No NOTIFY follows the 200 to an initial SUBSCRIBE.",
			dropNotify(notifier.Subscribed)),
		fault("notify-with-wrong-to-tag", "rfc6665/4.4.1/notify-dialog", "The To tag of a NOTIFY is not the subscriber's.",
			onNotify(func(n notifier.Notification) { n.Set("To", strings.Replace(n.Get("To"), "tag=", "tag=wrong", 1)) })),
		fault("notify-without-event", "rfc6665/3.2.1/notify-event", "A NOTIFY has no Event.",
			onNotify(func(n notifier.Notification) { n.Del("Event") })),
		fault("notify-without-subscription-state", "rfc6665/4.2.2/subscription-state", "A NOTIFY has no Subscription-State.",
			onNotify(func(n notifier.Notification) { n.Del("Subscription-State") })),
		fault("notify-as-application-xml", "rfc6665/3.2.1/notify-media-type", "The body of a NOTIFY is sent as application/xml.",
			onNotify(func(n notifier.Notification) {
				if len(n.Body) > 0 {
					n.Set("Content-Type", "application/xml")
				}
			})),
	}
}
