package faults

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
)

// folderEntry finds a collection in a resource list.
var folderEntry = regexp.MustCompile(`uri="[^"]*/"`)

// diffListFaults are about what a SUBSCRIBE asks for.
func diffListFaults() []Fault {
	return []Fault{
		fault("refuse-collections", "rfc5875/4.1/collection", "A list with a collection gets 400.",
			refuseSubscribe(400, func(req notifier.Request) bool { return folderEntry.Match(req.Body) })),
		fault("shallow-collections", "rfc5875/4.1/subcollections", "The collection of all users is reported as empty.",
			dropEntries(func(n notifier.Notification, _ xcapdiff.Entry) bool { return lists(n, `/users/"`) })),
		fault("miss-new-in-collection", "rfc5875/4.7/new-in-collection", "A new document in a collection is not reported.",
			dropEntries(func(n notifier.Notification, entry xcapdiff.Entry) bool {
				return n.Cause == notifier.Changed && entry.PreviousETag == "" && folderEntry.Match(n.Subscribe.Body)
			})),
		fault("report-overlap-twice", "rfc5875/4.7/no-overlap", "A document that is listed beside its folder is reported twice at first.",
			onDiff(func(n notifier.Notification, diff *xcapdiff.Diff) {
				if n.Cause == notifier.Subscribed && folderEntry.Match(n.Subscribe.Body) && bytes.Count(n.Subscribe.Body, []byte("<entry")) > 1 {
					diff.Entries = slices.Repeat(diff.Entries, 2)
				}
			})),
		fault("miss-creation", "rfc5875/4.7/missing-resource", "The creation of a subscribed document is not reported.",
			dropEntries(func(n notifier.Notification, entry xcapdiff.Entry) bool {
				return n.Cause == notifier.Changed && entry.Kind == xcapdiff.Document && entry.PreviousETag == "" && !folderEntry.Match(n.Subscribe.Body)
			})),
		fault("refresh-drops-list", "rfc5875/4.4/new-list", "The list in a refresh is taken for an unknown body.",
			tamper.OnSubscribe(func(req *sipmsg.Message) {
				if req.ToTag() != "" {
					req.Set("Content-Type", "application/octet-stream")
				}
			})),
		fault("refresh-without-state", "rfc5875/4.7/refresh-state", "The NOTIFY after a refresh names no document.",
			dropEntries(func(n notifier.Notification, _ xcapdiff.Entry) bool { return n.Cause == notifier.Resubscribed })),
		fault("refuse-unmatched-condition", "rfc5875/4.7/unmatched-condition", "A SUBSCRIBE with Suppress-If-Match gets 400.",
			refuseSubscribe(400, func(req notifier.Request) bool { return req.Has("Suppress-If-Match") })),
		fault("require-accept", "rfc5875/4.4/default-accept", "A SUBSCRIBE without Accept gets 406.",
			refuseSubscribe(406, func(req notifier.Request) bool { return !req.Has("Accept") })),
		fault("default-to-two-hours", "rfc5875/4.5/default-duration", "A SUBSCRIBE without Expires gets 7200 seconds.",
			tamper.OnSubscribe(func(req *sipmsg.Message) {
				if !req.Has("Expires") {
					req.Set("Expires", "7200")
				}
			})),
		fault("refuse-list-extensions", "rfc5875/4.4/unknown-content", "A list with content of another namespace gets 400.",
			refuseSubscribe(400, func(req notifier.Request) bool { return bytes.Contains(req.Body, []byte("<list xmlns:")) })),
		fault("respell-sel", "rfc5875/4.6/same-sel", "A sel has its brackets escaped in upper case, whatever the entry had.",
			onEntry(func(_ notifier.Notification, entry *xcapdiff.Entry) {
				entry.Sel = strings.NewReplacer("%5b", "%5B", "%5d", "%5D").Replace(entry.Sel)
			})),
		fault("absolute-sel", "rfc5874/3/relative-sel", "The sel in a NOTIFY of changes begins with the XCAP root.",
			onDiff(func(n notifier.Notification, diff *xcapdiff.Diff) {
				for i := 0; i < len(diff.Entries) && n.Cause == notifier.Changed; i++ {
					diff.Entries[i].Sel = strings.TrimSuffix(diff.Root, "/") + "/" + diff.Entries[i].Sel
				}
			})),
		fault("echo-auid-entry", "24.484/6.3.13.3.2.2/auid-entry", "An entry with an auid parameter is reported without the document's URI.",
			onEntry(func(n notifier.Notification, entry *xcapdiff.Entry) {
				if auid, _, _ := strings.Cut(entry.Sel, "/"); lists(n, ";auid="+auid) {
					entry.Sel = ";auid=" + auid
				}
			})),
		fault("misread-auid-on-refresh", "24.484/6.3.13.3.2.2/auid-entry-on-refresh", "In a refresh, an auid parameter always names the service configuration.",
			tamper.OnSubscribe(func(req *sipmsg.Message) {
				if req.ToTag() != "" {
					req.Body = regexp.MustCompile(`;auid=[^"]*`).ReplaceAll(req.Body, []byte("org.3gpp.mcptt.service-config/global/org1/"))
				}
			})),
	}
}

// lists reports whether the initial SUBSCRIBE's body holds a text.
func lists(n notifier.Notification, text string) bool {
	return bytes.Contains(n.Subscribe.Body, []byte(text))
}

func dropEntries(when func(notifier.Notification, xcapdiff.Entry) bool) tamper.Effect {
	return onDiff(func(n notifier.Notification, diff *xcapdiff.Diff) {
		diff.Entries = slices.DeleteFunc(diff.Entries, func(entry xcapdiff.Entry) bool { return when(n, entry) })
	})
}
