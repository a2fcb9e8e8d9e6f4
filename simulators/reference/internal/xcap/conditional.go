package xcap

import (
	"net/http"
	"slices"
	"strings"
)

// ifMatch reports whether If-Match holds. It compares strongly (RFC 7232 3.1).
func ifMatch(header http.Header, doc Document) bool {
	fields := header.Values("If-Match")
	return len(fields) == 0 || names(fields, doc, "*", quoted(doc))
}

// ifNoneMatch reports whether If-None-Match holds. It compares weakly (RFC 7232 3.2).
func ifNoneMatch(header http.Header, doc Document) bool {
	return !names(header.Values("If-None-Match"), doc, "*", quoted(doc), "W/"+quoted(doc))
}

func names(fields []string, doc Document, forms ...string) bool {
	return doc.Exists() && slices.ContainsFunc(strings.Split(strings.Join(fields, ","), ","), func(tag string) bool {
		return slices.Contains(forms, strings.TrimSpace(tag))
	})
}

func quoted(doc Document) string { return `"` + doc.ETag + `"` }
