package faults

import (
	"context"
	"fmt"
	"net/http"
	"regexp"
	"sync"

	"github.com/mcxspec/mcxspec/internal/sipua"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

var listedURI = regexp.MustCompile(`<entry uri="([^"]*)"`)

// diffPretenceFaults tell of what is not so.
func diffPretenceFaults() []Fault {
	const falseChange = "rfc5875/4.7/no-false-change"
	return []Fault{
		fault("echo-components-as-documents", "rfc5875/4.1/components", "An element or attribute is reported as a <document>.",
			onEntry(func(_ notifier.Notification, entry *xcapdiff.Entry) {
				if entry.Kind != xcapdiff.Document {
					*entry = xcapdiff.Entry{Kind: xcapdiff.Document, Sel: entry.Sel, NewETag: "echo"}
				}
			})),
		fault("echo-absent-documents", "rfc5875/4.7/existing-only", "The first NOTIFY has a <document> for each entry of the list, whether it exists or not.",
			onDiff(func(n notifier.Notification, diff *xcapdiff.Diff) {
				listed := listedURI.FindAllSubmatch(n.Subscribe.Body, -1)
				for i := len(diff.Entries); i < len(listed) && n.Cause == notifier.Subscribed; i++ {
					diff.Entries = append(diff.Entries, xcapdiff.Entry{Kind: xcapdiff.Document, Sel: string(listed[i][1]), NewETag: "echo"})
				}
			})),
		fault("bare-refresh-forgets-list", "rfc5875/4.4/kept-list", "After a refresh without a body, no NOTIFY names a document.",
			dropEntries(func(n notifier.Notification, _ xcapdiff.Entry) bool {
				return len(n.Latest.Body) == 0 && len(n.Subscribe.Body) > 0
			})),
		fault("notify-refused-write", falseChange, "A refused PUT is reported to every subscriber as a change.",
			inventChange(func(status int) bool { return status >= http.StatusBadRequest })),
		fault("notify-unrelated-write", falseChange, "Any accepted PUT is reported to every subscriber as a change.",
			inventChange(func(status int) bool { return status < http.StatusBadRequest })),
	}
}

// inventChange repeats the latest NOTIFY of each dialog with other entity tags, after a PUT that gets a certain status.
func inventChange(after func(status int) bool) tamper.Effect {
	var repeats sync.Map // by Call-ID
	effect := tamper.AfterHTTP(func(_ tamper.Server, req *xcap.Request, resp *xcap.Response) {
		if req.Method != http.MethodPut || !after(resp.Status) {
			return
		}
		for callID := range repeats.Range {
			if repeat, found := repeats.LoadAndDelete(callID); found {
				go repeat.(func())() // it ends with the server's context
			}
		}
	})
	effect.Deliver = func(ctx context.Context, n notifier.Notification, send notifier.Sender) notifier.Outcome {
		// Every other number is left free for a repeat.
		sequence, _ := n.CSeq()
		n.Set("CSeq", fmt.Sprintf("%d NOTIFY", 2*sequence))
		repeats.Delete(n.CallID())
		if diff, err := xcapdiff.Parse(n.Body); err == nil && len(diff.Entries) > 0 && !sipua.Terminates(n.Message) {
			entry, invented := &diff.Entries[0], n
			entry.PreviousETag, entry.NewETag = entry.NewETag, misspell(entry.NewETag)
			invented.Message = n.Clone()
			invented.Set("CSeq", fmt.Sprintf("%d NOTIFY", 2*sequence+1))
			invented.Body = diff.Bytes()
			repeats.Store(n.CallID(), func() { send(ctx, invented) })
		}
		return send(ctx, n)
	}
	return effect
}
