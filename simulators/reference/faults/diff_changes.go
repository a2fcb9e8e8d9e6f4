package faults

import (
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
)

// diffChangeFaults are about how and when the changes of a document are told.
func diffChangeFaults() []Fault {
	return []Fault{
		fault("change-without-previous-etag", "rfc5874/3/change-etags", "A change without a patch has new-etag alone.",
			onEntry(func(_ notifier.Notification, entry *xcapdiff.Entry) {
				if entry.NewETag != "" && entry.Content == nil {
					entry.PreviousETag = ""
				}
			})),
		fault("patch-without-previous-etag", "rfc5874/3/etag-forms", "A patch has new-etag alone.",
			onPatch(func(entry *xcapdiff.Entry) { entry.PreviousETag = "" })),
		fault("deletion-with-new-etag", "rfc5874/3/removal", "A deleted document is reported with both ETags.",
			onEntry(func(_ notifier.Notification, entry *xcapdiff.Entry) {
				if entry.NewETag == "" {
					entry.NewETag = misspell(entry.PreviousETag)
				}
			})),
		fault("first-report-with-previous-etag", "rfc5874/3/initial-etags", "The first report of a document has a previous-etag of its own.",
			onEntry(func(n notifier.Notification, entry *xcapdiff.Entry) {
				if n.Cause == notifier.Subscribed {
					entry.PreviousETag = misspell(entry.NewETag)
				}
			})),
		fault("patch-beside-not-changed", "rfc5874/3/schema-valid", "A patch also says that the body has not changed.",
			onPatch(func(entry *xcapdiff.Entry) { entry.Content.AddChild(xcapdiff.NewElement(xcapdiff.NotChanged, nil)) })),
		fault("patch-with-wrong-content", "rfc5874/3/patch-applies", "The elements in a patch have other text than in the document.",
			onPatch(func(entry *xcapdiff.Entry) {
				for _, element := range entry.Content.FindElements("*/*") {
					element.CreateText("0")
				}
			})),
		fault("patches-in-reverse", "rfc5875/4.7/time-order", "The changes in one NOTIFY come newest first.",
			onSteps(func(steps []xcapdiff.Entry) []xcapdiff.Entry { slices.Reverse(steps); return steps })),
		fault("lose-last-change", "rfc5874/6/latest-version", "Of several changes in one NOTIFY, the last is left out.",
			onSteps(func(steps []xcapdiff.Entry) []xcapdiff.Entry { return steps[:len(steps)-1] })),
		fault("refuse-diff-processing", "rfc5875/4.3/mode-accepted", "A SUBSCRIBE that asks for xcap-patching gets 489.",
			refuseSubscribe(489, func(req notifier.Request) bool { return strings.Contains(req.Get("Event"), "xcap-patching") })),
		fault("patch-by-default", "rfc5875/4.3/default-mode", "Without diff-processing, the mode is xcap-patching.", swapMode("xcap-patching", "")),
		fault("patch-despite-no-patching", "rfc5875/4.7/mode-ceiling", "No-patching is served as xcap-patching.", swapMode("xcap-patching", "no-patching")),
		fault("aggregate-unasked", "rfc5875/4.7/mode-ceiling", "Xcap-patching is served as aggregate.", swapMode("aggregate", "xcap-patching")),
		fault("never-patch", "rfc5875/4.3/patching-modes", "Every mode is served as no-patching.", swapMode("no-patching", "xcap-patching", "aggregate")),
		fault("notify-unthrottled", "rfc5875/4.10/rate", "Each change is sent at once.", without(notifier.Throttle)),
		fault("notify-before-answer", "rfc5875/4.7/one-in-flight", "A NOTIFY does not wait for the answer to the one before.", without(notifier.OneInFlight)),
		fault("keep-unreachable-subscriber", "rfc5875/4.7/timeout-removes", "A subscription outlives a NOTIFY that got no answer.", without(notifier.RemoveUnreachable)),
	}
}

func onPatch(rewrite func(*xcapdiff.Entry)) tamper.Effect {
	return onEntry(func(_ notifier.Notification, entry *xcapdiff.Entry) {
		if len(entry.Operations()) > 0 {
			rewrite(entry)
		}
	})
}

// onSteps rewrites a diff that holds several changes of one document.
func onSteps(rewrite func([]xcapdiff.Entry) []xcapdiff.Entry) tamper.Effect {
	return onDiff(func(_ notifier.Notification, diff *xcapdiff.Diff) {
		if len(diff.Entries) > 1 && diff.Entries[0].Sel == diff.Entries[1].Sel {
			diff.Entries = rewrite(diff.Entries)
		}
	})
}

// swapMode serves some values of diff-processing as another. The first of two such parameters counts.
func swapMode(served string, asked ...string) tamper.Effect {
	return tamper.OnSubscribe(func(req *sipmsg.Message) {
		name, params := sipmsg.SplitParams(req.Get("Event"))
		if mode, _ := params.Get("diff-processing"); name != "" && slices.Contains(asked, mode) {
			req.Set("Event", strings.Replace(req.Get("Event"), name, name+";diff-processing="+served, 1))
		}
	})
}
