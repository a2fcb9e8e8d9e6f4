package faults

import (
	"bytes"
	"slices"

	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
)

// diffFaults break RFC 5874 and RFC 5875.
func diffFaults() []Fault {
	return slices.Concat(diffListFaults(), diffChangeFaults(), diffNodeFaults(), diffPretenceFaults(), []Fault{
		fault("diff-in-wrong-namespace", "rfc5874/3/well-formed", "The body of a NOTIFY is in another namespace.",
			onNotify(func(n notifier.Notification) {
				n.Body = bytes.Replace(n.Body, []byte(xcapdiff.Namespace), []byte("urn:example:xcap-diff"), 1)
			})),
		fault("diff-without-xcap-root", "rfc5874/3/xcap-root", "The body of a NOTIFY has no xcap-root.",
			onDiff(func(_ notifier.Notification, diff *xcapdiff.Diff) { diff.Root, diff.HasRoot = "", false })),
		fault("diff-with-own-etags", "rfc5874/3/etag-matches", "The ETags in a NOTIFY form a chain, but are not those of HTTP.",
			onEntry(func(_ notifier.Notification, entry *xcapdiff.Entry) {
				entry.PreviousETag, entry.NewETag = misspell(entry.PreviousETag), misspell(entry.NewETag)
			})),
		fault("diff-with-dangling-sel", "rfc5874/3/sel-resolves", "For a SUBSCRIBE without a body, the sel in a NOTIFY names no document.",
			onEntry(func(n notifier.Notification, entry *xcapdiff.Entry) {
				if len(n.Subscribe.Body) == 0 {
					entry.Sel = misspell(entry.Sel)
				}
			})),
		fault("diff-with-wrong-previous-etag", "rfc5874/6/etag-chain", "The previous-etag of a change is not the last one reported.",
			onEntry(func(_ notifier.Notification, entry *xcapdiff.Entry) {
				entry.PreviousETag = misspell(entry.PreviousETag)
			})),
		fault("first-notify-empty", "rfc5875/4.7/initial-state", "The first NOTIFY names no document.",
			onDiff(func(n notifier.Notification, diff *xcapdiff.Diff) {
				if n.Cause == notifier.Subscribed {
					diff.Entries = nil
				}
			})),
		fault("never-notify-changes", "rfc5875/4.7/notify-on-change", "No NOTIFY follows a change.", dropNotify(notifier.Changed)),
		fault("tell-server-of-unreadable", "rfc5875/4.7/unreadable-left-out",
			"A listed server's initial SUBSCRIBE is told of documents that it may not read.",
			switchOff(
				cms.Rule{Check: cms.LeaveOutForbidden, Door: cms.XCAPRoot, Stage: cms.Initial},
				cms.Rule{Check: cms.LeaveOutForbidden, Door: cms.Organisation, Stage: cms.Initial})),
	})
}

func onDiff(rewrite func(notifier.Notification, *xcapdiff.Diff)) tamper.Effect {
	return onNotify(func(n notifier.Notification) {
		if diff, err := xcapdiff.Parse(n.Body); err == nil {
			rewrite(n, diff)
			n.Body = diff.Bytes()
		}
	})
}

func onEntry(rewrite func(notifier.Notification, *xcapdiff.Entry)) tamper.Effect {
	return onDiff(func(n notifier.Notification, diff *xcapdiff.Diff) {
		for i := range diff.Entries {
			rewrite(n, &diff.Entries[i])
		}
	})
}

// misspell leaves an absent value absent.
func misspell(value string) string {
	if value == "" {
		return ""
	}
	return value + "x"
}
