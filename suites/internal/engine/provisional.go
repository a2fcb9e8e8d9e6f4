package engine

import (
	"net/http"
	"slices"

	"github.com/mcxspec/mcxspec/internal/xcap/usage"
)

// secondHand says why an answer may show a gap in our knowledge of a usage, and not a fault of the server.
func secondHand(seen *played) string {
	if seen.Document == nil || !seen.Document.Usage.Provisional() || seen.Request == nil || seen.Message == nil {
		return ""
	}
	doubt := "provisional: what we know of " + seen.Document.Usage.Name + " is second-hand"
	refusals := []int{http.StatusBadRequest, http.StatusConflict, http.StatusUnprocessableEntity}
	if seen.Request.Method != http.MethodGet && seen.Message.HTTP && slices.Contains(refusals, seen.Message.Status) {
		return doubt + ", so the server may be right to refuse our content"
	}
	if seen.Request.Method == http.MethodGet && seen.Message.Success() && !seen.Node {
		if doc, err := seen.Message.XML(); err == nil {
			if _, known := usage.ByRoot(doc); !known {
				return doubt + ", so its root element may be another than we expect"
			}
		}
	}
	return ""
}
