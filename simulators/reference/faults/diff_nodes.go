package faults

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
)

// diffNodeFaults are about subscriptions to elements and attributes.
func diffNodeFaults() []Fault {
	return []Fault{
		fault("refuse-components", "rfc5875/4.1/components", "A list with a node selector gets 400.",
			refuseSubscribe(400, func(req notifier.Request) bool { return bytes.Contains(req.Body, []byte("/~~/")) })),
		fault("miss-prefixed-component", "rfc5875/4.6/selector-prefixes", "A node selector with prefixes finds nothing.",
			dropEntries(func(_ notifier.Notification, entry xcapdiff.Entry) bool {
				return strings.Contains(entry.Sel, "?xmlns(")
			})),
		fault("miss-component-removal", "rfc5875/4.7/component-removal", "The removal of an element or attribute is not reported.",
			dropEntries(func(_ notifier.Notification, entry xcapdiff.Entry) bool {
				return entry.Kind != xcapdiff.Document && !entry.Exists
			})),
		fault("component-history", "rfc5875/4.7/component-latest", "A changed element is reported as gone, and then with its content.",
			onDiff(func(n notifier.Notification, diff *xcapdiff.Diff) {
				i := slices.IndexFunc(diff.Entries, func(entry xcapdiff.Entry) bool { return entry.Kind == xcapdiff.Element && entry.Exists })
				if i >= 0 && n.Cause == notifier.Changed {
					diff.Entries = slices.Insert(diff.Entries, i, xcapdiff.Entry{Kind: xcapdiff.Element, Sel: diff.Entries[i].Sel})
				}
			})),
		fault("element-as-text", "rfc5874/3/element-content", "An <element> holds only the text of the element.",
			onContent(xcapdiff.Element, func(entry *xcapdiff.Entry) {
				text := entry.Content.ChildElements()[0].Text()
				entry.Content = xcapdiff.NewElement("element", nil)
				entry.Content.SetText(text)
			})),
		fault("element-without-namespace", "rfc5874/3/element-namespaces", "The default namespace of an <element>'s content is not declared.",
			onContent(xcapdiff.Element, func(entry *xcapdiff.Entry) { entry.Content.CreateAttr("xmlns", xcapdiff.Namespace) })),
		fault("attribute-in-quotes", "rfc5874/3/attribute-value", "An <attribute> has quotes around its value.",
			onContent(xcapdiff.Attribute, func(entry *xcapdiff.Entry) { entry.Content.SetText(strconv.Quote(entry.Content.Text())) })),
	}
}

func onContent(kind xcapdiff.Kind, rewrite func(*xcapdiff.Entry)) tamper.Effect {
	return onEntry(func(_ notifier.Notification, entry *xcapdiff.Entry) {
		if entry.Kind == kind && entry.Content != nil {
			rewrite(entry)
		}
	})
}
