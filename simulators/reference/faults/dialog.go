package faults

import (
	"context"
	"fmt"
	"net"
	"slices"
	"strconv"
	"strings"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
)

// dialogFaults break what holds for every message of a dialog. Most spare the first NOTIFY.
func dialogFaults() []Fault {
	return []Fault{
		fault("later-notify-without-route", "rfc3261/12.2.1.1/route-set", "Only the first NOTIFY has a Route.",
			onLaterNotify(func(n notifier.Notification) { n.Del("Route") })),
		fault("notify-with-reversed-route", "rfc3261/12.2.1.1/route-set", "The Route of a NOTIFY is in reverse order.",
			onNotify(func(n notifier.Notification) {
				routes := n.Values("Route")
				n.Del("Route")
				for _, route := range slices.Backward(routes) {
					n.Add("Route", route)
				}
			})),
		fault("later-notify-with-new-tag", "rfc3261/12.2.1.1/local-tag", "Later NOTIFYs have another From tag than the first.",
			onLaterNotify(func(n notifier.Notification) { n.Set("From", misspell(n.Get("From"))) })),
		fault("later-notify-to-other-uri", "rfc3261/12.2.1.1/dialog-uris", "Later NOTIFYs have another URI in To.",
			onLaterNotify(func(n notifier.Notification) { n.Set("To", "<sip:somebody@example.net>;tag="+n.ToTag()) })),
		fault("first-notify-without-contact", "rfc3261/8.1.1.8/contact", "The first NOTIFY has no Contact.",
			onNotify(func(n notifier.Notification) {
				if n.Cause == notifier.Subscribed {
					n.Del("Contact")
				}
			})),
		fault("later-notify-without-contact", "rfc3261/12.2.1.1/contact", "Only the first NOTIFY has a Contact.",
			onLaterNotify(func(n notifier.Notification) { n.Del("Contact") })),
		fault("later-notify-for-from-uri", "rfc3261/12.2.1.1/remote-target", "Later NOTIFYs have the subscriber's From as their Request-URI.",
			onLaterNotify(func(n notifier.Notification) {
				from, _ := sipmsg.ParseAddress(n.Subscribe.Get("From"))
				n.URI = from.URI
			})),
		fault("notify-to-via", "rfc3261/8.1.2/next-hop", "A NOTIFY goes to the top Via of the SUBSCRIBE.", tamper.Effect{Deliver: sendToVia}),
		fault("notify-with-one-hop", "rfc3261/8.1.1.6/max-forwards", "A NOTIFY has Max-Forwards 1.",
			onNotify(func(n notifier.Notification) { n.Set("Max-Forwards", "1") })),
		fault("notify-with-same-branch", "rfc3261/8.1.1.7/unique-branch", "All NOTIFYs of a dialog have one branch.",
			onNotify(func(n notifier.Notification) {
				addVia(n, n.To.Transport, n.FromTag())
			})),
		fault("notify-with-tcp-via", "rfc3261/18.1.1/via-transport", "A NOTIFY over UDP has a Via that says TCP.",
			onNotify(func(n notifier.Notification) {
				if n.To.Transport == wire.UDP {
					addVia(n, wire.TCP, sipmsg.Token())
				}
			})),
		fault("subscribe-200-without-length", "rfc3261/18.3/content-length", "A 200 to a SUBSCRIBE has no Content-Length, over TCP too.",
			onAcceptance(func(resp *sipmsg.Message) { resp.Unframed = true })),
		fault("active-after-terminated", "rfc6665/4.4.1/stays-terminated", "An active NOTIFY follows the last one.", tamper.Effect{Deliver: sendOneMore}),
		fault("change-lists-foreign-document", "rfc5875/4.6/subscribed-only", "A NOTIFY of changes also lists another user's profile.",
			onChange(func(diff *xcapdiff.Diff) {
				const sel = "org.3gpp.mcptt.user-profile/users/sip:somebody@example.com/user-profile"
				diff.Entries = append(diff.Entries, xcapdiff.Entry{Kind: xcapdiff.Document, Sel: sel, NewETag: "1"})
			})),
		fault("change-lists-unchanged-document", "rfc5874/3/only-changes", "A NOTIFY of changes lists its last document once more, unchanged.",
			onChange(func(diff *xcapdiff.Diff) {
				if last := diff.Entries[len(diff.Entries)-1]; last.NewETag != "" {
					diff.Entries = append(diff.Entries, xcapdiff.Entry{Kind: xcapdiff.Document, Sel: last.Sel, NewETag: last.NewETag})
				}
			})),
		fault("refresh-with-other-etag", "rfc5874/3/etag-matches", "The NOTIFY after a refresh has an ETag that is not that of HTTP.",
			onEntry(func(n notifier.Notification, entry *xcapdiff.Entry) {
				if n.Cause == notifier.Resubscribed {
					entry.NewETag = misspell(entry.NewETag)
				}
			})),
	}
}

func onLaterNotify(rewrite func(notifier.Notification)) tamper.Effect {
	return onNotify(func(n notifier.Notification) {
		if n.Cause != notifier.Subscribed {
			rewrite(n)
		}
	})
}

// addVia writes the server's own Via, which has the address of its Contact.
func addVia(n notifier.Notification, transport wire.Transport, branch string) {
	contact, _ := sipmsg.ParseAddress(n.Get("Contact"))
	uri, _ := sipmsg.ParseURI(contact.URI)
	sentBy := net.JoinHostPort(uri.Host, strconv.Itoa(uri.Port))
	n.Prepend("Via", fmt.Sprintf("SIP/2.0/%s %s;rport;branch=%s%s", strings.ToUpper(string(transport)), sentBy, sipmsg.BranchCookie, branch))
}

func onChange(rewrite func(*xcapdiff.Diff)) tamper.Effect {
	return onDiff(func(n notifier.Notification, diff *xcapdiff.Diff) {
		if n.Cause == notifier.Changed && len(diff.Entries) > 0 {
			rewrite(diff)
		}
	})
}

func sendToVia(ctx context.Context, n notifier.Notification, send notifier.Sender) notifier.Outcome {
	if via, err := sipmsg.ParseVia(n.Subscribe.First("Via")); err == nil && via.Host == n.To.Host {
		n.To.Port = via.Port
	}
	return send(ctx, n)
}

func sendOneMore(ctx context.Context, n notifier.Notification, send notifier.Sender) notifier.Outcome {
	more := n
	more.Message = n.Clone()
	outcome := send(ctx, n)
	if number, _ := n.CSeq(); strings.HasPrefix(n.Get("Subscription-State"), "terminated") {
		more.Set("CSeq", fmt.Sprint(number+1, " NOTIFY"))
		more.Set("Subscription-State", "active;expires=0")
		more.SetParts()
		send(ctx, more)
	}
	return outcome
}
