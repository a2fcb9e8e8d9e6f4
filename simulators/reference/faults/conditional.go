package faults

import (
	"net/http"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// conditionalFaults break RFC 7232 for whole documents.
func conditionalFaults() []Fault {
	const ifMatch, ifNoneMatch = "If-Match", "If-None-Match"
	const stale = `"stale"`
	return slices.Concat(preconditionFormFaults(), requestFormFaults(), characterFaults(), []Fault{
		fault("put-ignores-if-match", "rfc7232/3.1/no-match", "A PUT of a document ignores If-Match.", ignoreField(http.MethodPut, ifMatch)),
		fault("delete-ignores-if-match", "rfc7232/3.1/no-match", "A DELETE of a document ignores If-Match.", ignoreField(http.MethodDelete, ifMatch)),
		fault("current-if-match-gets-412", "rfc7232/3.1/match", "A PUT of a document gets 412 for the current tag in If-Match.",
			onField(http.MethodPut, ifMatch, func(tags string) string {
				if tags == "*" {
					return tags
				}
				return stale
			})),
		fault("if-match-star-gets-412", "rfc7232/3.1/any", "A PUT of a document takes the * in If-Match for a tag.",
			onField(http.MethodPut, ifMatch, func(tags string) string { return strings.ReplaceAll(tags, "*", stale) })),
		fault("get-ignores-if-none-match", "rfc7232/3.2/not-modified", "A GET of a document ignores If-None-Match.",
			ignoreField(http.MethodGet, ifNoneMatch)),
		fault("if-none-match-first-tag-only", "rfc7232/3.2/not-modified", "Only the first tag in a GET's If-None-Match counts.",
			onField(http.MethodGet, ifNoneMatch, func(tags string) string { return strings.Split(tags, ",")[0] })),
		fault("any-if-none-match-gets-304", "rfc7232/3.2/no-match", "A GET of a document gets 304 for any tag in If-None-Match.",
			onField(http.MethodGet, ifNoneMatch, func(string) string { return "*" })),
		fault("put-ignores-if-none-match", "rfc7232/3.2/write", "A PUT of a document ignores If-None-Match.", ignoreField(http.MethodPut, ifNoneMatch)),
		fault("304-without-etag", "rfc7232/4.1/etag", "A 304 has no ETag.",
			onResponse(http.StatusNotModified, func(_ *xcap.Request, resp *xcap.Response) { resp.Header.Del("ETag") })),
	})
}

// onField rewrites a header field in the requests for whole documents that have it. An empty result removes it.
func onField(method, name string, rewrite func(string) string) tamper.Effect {
	return onRequest(func(_ tamper.Server, req *xcap.Request) {
		if value := req.Header.Get(name); value != "" && isDocument(req, method) {
			req.Header.Del(name)
			if value = rewrite(value); value != "" {
				req.Header.Set(name, value)
			}
		}
	})
}

func ignoreField(method, name string) tamper.Effect {
	return onField(method, name, func(string) string { return "" })
}
