package judge

import (
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// onEntries makes a rule of a function that says what is wrong with one entry of a diff, or "".
func onEntries(breach func(xcapdiff.Entry) string) func(*Observation, *Message) reading {
	return func(_ *Observation, m *Message) reading {
		diff, err := m.Diff()
		if err != nil {
			return broken(err.Error())
		}
		for _, entry := range diff.Entries {
			if shown := breach(entry); shown != "" {
				return reading{value: false, shown: shown, offending: entry.Sel}
			}
		}
		return holds("")
	}
}

func relativeSel(entry xcapdiff.Entry) string {
	if uri, err := url.Parse(entry.Sel); strings.HasPrefix(entry.Sel, "/") || err == nil && uri.IsAbs() {
		return "sel " + quote(entry.Sel)
	}
	return ""
}

// etagForm allows the rows of figure 1 of RFC 5874.
func etagForm(entry xcapdiff.Entry) string {
	switch {
	case entry.Kind != xcapdiff.Document:
	case entry.PreviousETag+entry.NewETag == "":
		return "a <document> with no ETag"
	case len(entry.Instructions()) > 0 && (entry.PreviousETag == "" || entry.NewETag == ""):
		return "a <document> with a patch and only one ETag"
	}
	return ""
}

func schemaBreach(entry xcapdiff.Entry) string {
	instructions := entry.Instructions()
	if entry.Kind == xcapdiff.Document && entry.Content != nil && xmldoc.Text(entry.Content) != "" {
		return "text in a <document>"
	}
	for _, el := range instructions {
		switch {
		case el.Tag == xcapdiff.NotChanged && len(instructions) > 1:
			return "<body-not-changed> beside other instructions"
		case el.Tag == xcapdiff.NotChanged:
		case !slices.Contains([]string{"add", "replace", "remove"}, el.Tag):
			return fmt.Sprintf("a <%s> in a <document>", el.Tag)
		case !slices.ContainsFunc(el.Attr, func(a etree.Attr) bool { return a.FullKey() == "sel" }):
			return fmt.Sprintf("a <%s> with no sel", el.Tag)
		}
	}
	return ""
}
