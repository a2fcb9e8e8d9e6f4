package faults

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
)

// sipFaults break RFC 3261 and RFC 6665.
func sipFaults() []Fault {
	return slices.Concat(lifeFaults(), dialogFaults(), []Fault{
		fault("notify-with-two-from-fields", "rfc3261/7/message-syntax", "A NOTIFY has its From twice.",
			onNotify(func(n notifier.Notification) { n.Add("From", n.Get("From")) })),
		fault("subscribe-200-without-lower-via", "rfc3261/8.2.6.2/response-fields", "A 200 to a SUBSCRIBE has only the top Via.",
			onAcceptance(func(resp *sipmsg.Message) { resp.Set("Via", resp.First("Via")) })),
		fault("subscribe-200-without-contact", "rfc3261/12.1.1/contact", "A 200 to a SUBSCRIBE has no Contact.",
			onAcceptance(func(resp *sipmsg.Message) { resp.Del("Contact") })),
		fault("subscribe-200-without-record-route", "rfc3261/12.1.1/record-route", "A 200 to a SUBSCRIBE has no Record-Route.",
			onAcceptance(func(resp *sipmsg.Message) { resp.Del("Record-Route") })),
		fault("refuse-subscribe-over-tcp", "rfc3261/18/tcp", "A SUBSCRIBE over TCP gets 500.",
			refuseSubscribe(500, func(req notifier.Request) bool { return req.Source.Transport == wire.TCP })),
		fault("refuse-compact-event", "rfc3261/7.3.3/compact-forms", "A SUBSCRIBE whose Event is written o gets 489.",
			refuseSubscribe(489, hasFieldSpelt("o"))),
		fault("refuse-upper-case-names", "rfc3261/7.3.1/header-forms", "A SUBSCRIBE whose Event is written EVENT gets 489.",
			refuseSubscribe(489, hasFieldSpelt("EVENT"))),
		fault("refuse-folded-from", "rfc3261/7.3.1/header-forms", "A SUBSCRIBE with a fold before its From tag gets 400.",
			refuseSubscribe(400, func(req notifier.Request) bool { return strings.Contains(req.Get("From"), " ;tag") })),
		fault("refuse-quoted-boundary", "rfc3261/7.4.1/quoted-boundary", "A SUBSCRIBE with a quoted multipart boundary gets 400.",
			refuseSubscribe(400, func(req notifier.Request) bool { return strings.Contains(req.Get("Content-Type"), `boundary="`) })),
		fault("notify-with-same-cseq", "rfc3261/12.2.1.1/cseq", "Every NOTIFY has CSeq 1.",
			onNotify(func(n notifier.Notification) { n.Set("CSeq", "1 NOTIFY") })),
		fault("answer-404-to-unknown-dialog", "rfc3261/12.2.2/unknown-dialog", "A SUBSCRIBE in a dialog that has ended gets 404.",
			onStatus(481, func(resp *sipmsg.Message) { resp.Status, resp.Reason = 404, "Not Found" })),
		fault("never-retransmit-notify", "rfc3261/17.1.2.2/retransmit", "An unanswered NOTIFY is not sent again over UDP.",
			tamper.Effect{Deliver: sendOnce}),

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
		fault("notify-without-event-id", "rfc6665/3.2.1/notify-event", "The Event of a NOTIFY lacks the id of the SUBSCRIBE.",
			onNotify(func(n notifier.Notification) { n.Set("Event", "xcap-diff") })),
		fault("refuse-event-id", "rfc6665/8.2.1/event-id", "A SUBSCRIBE whose Event has an id gets 489.",
			refuseSubscribe(489, func(req notifier.Request) bool { return strings.Contains(req.Get("Event"), ";id=") })),
		fault("answer-400-to-unknown-event", "rfc6665/4.2.1.1/bad-event", "A SUBSCRIBE for an unknown event package gets 400.",
			onStatus(489, func(resp *sipmsg.Message) { resp.Status, resp.Reason = 400, "Bad Request" })),
		fault("challenge-with-407", "rfc6665/4.2.1.3/no-407", "An unlisted server's SUBSCRIBE gets 407.",
			refuseSubscribe(407, func(req notifier.Request) bool {
				return opensAt(cms.Organisation, req) && cms.SIPIdentity(req.Message) != cms.ListedServer
			})),
		fault("subscribe-200-with-event", "rfc6665/8.2/not-in-responses", "A 200 to a SUBSCRIBE has an Event.",
			onAcceptance(func(resp *sipmsg.Message) { resp.Add("Event", "xcap-diff") })),
		fault("subscribe-200-without-allow-events", "rfc6665/4.4.4/allow-events", "A 200 to a SUBSCRIBE has no Allow-Events.",
			onAcceptance(func(resp *sipmsg.Message) { resp.Del("Allow-Events") })),
		fault("allow-events-without-xcap-diff", "rfc6665/4.4.4/allow-events-complete", "Allow-Events names only another package.",
			onAcceptance(func(resp *sipmsg.Message) { resp.Set("Allow-Events", "presence") })),
		fault("contact-without-gruu", "rfc6665/4.5.1/gruu", "The Contact of a NOTIFY has no gr parameter.",
			onNotify(func(n notifier.Notification) { n.Set("Contact", strings.Replace(n.Get("Contact"), ";gr", "", 1)) })),
		fault("notify-without-subscription-state", "rfc6665/4.2.2/subscription-state", "A NOTIFY has no Subscription-State.",
			onNotify(func(n notifier.Notification) { n.Del("Subscription-State") })),
		fault("notify-as-application-xml", "rfc6665/3.2.1/notify-media-type", "The body of a NOTIFY is sent as application/xml.",
			onNotify(func(n notifier.Notification) {
				if len(n.Body) > 0 {
					n.Set("Content-Type", "application/xml")
				}
			})),
	})
}

func hasFieldSpelt(name string) func(notifier.Request) bool {
	return func(req notifier.Request) bool {
		return slices.ContainsFunc(req.Headers, func(h sipmsg.Header) bool { return h.Name == name })
	}
}

// sendOnce leaves the transaction before Timer E first fires, and takes the NOTIFY as delivered.
func sendOnce(ctx context.Context, n notifier.Notification, send notifier.Sender) notifier.Outcome {
	ctx, cancel := context.WithTimeout(ctx, 250*time.Millisecond)
	defer cancel()
	if outcome := send(ctx, n); ctx.Err() == nil {
		return outcome
	}
	return notifier.Delivered
}
