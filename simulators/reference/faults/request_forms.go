package faults

import (
	"bytes"
	"net/http"
	"regexp"
	"strings"
	"sync"

	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// preconditionFormFaults understand only the plainest form of a precondition.
func preconditionFormFaults() []Fault {
	const ifMatch, ifNoneMatch = "If-Match", "If-None-Match"
	return []Fault{
		fault("if-match-first-tag-only", "rfc7232/3.1/match", "Only the first tag in a PUT's If-Match counts.",
			onField(http.MethodPut, ifMatch, func(tags string) string { return strings.Split(tags, ",")[0] })),
		fault("if-none-match-first-line-only", "rfc7232/3.2/not-modified", "Only the first line of a GET's If-None-Match counts.",
			onField(http.MethodGet, ifNoneMatch, func(tags string) string { return tags })),
		fault("if-match-compares-weakly", "rfc7232/3.1/no-match", "A weak tag matches in a PUT's If-Match.",
			onField(http.MethodPut, ifMatch, func(tags string) string { return strings.ReplaceAll(tags, "W/", "") })),
		fault("if-none-match-compares-strongly", "rfc7232/3.2/not-modified", "A weak tag never matches in a GET's If-None-Match.",
			onField(http.MethodGet, ifNoneMatch, func(tags string) string { return strings.ReplaceAll(tags, `W/"`, `"weak-`) })),
		fault("delete-ignores-if-none-match", "rfc7232/3.2/write", "A DELETE of a document ignores If-None-Match.", ignoreField(http.MethodDelete, ifNoneMatch)),
		fault("node-get-ignores-if-none-match", "rfc7232/3.2/not-modified", "A GET of a node ignores If-None-Match.",
			onRequest(func(_ tamper.Server, req *xcap.Request) {
				if req.Node != nil && req.Method == http.MethodGet {
					req.Header.Del(ifNoneMatch)
				}
			})),
		fault("if-match-silences-if-none-match", "rfc7232/6/precedence", "Beside If-Match, If-None-Match is ignored.",
			onRequest(func(_ tamper.Server, req *xcap.Request) {
				if req.Header.Get(ifMatch) != "" {
					req.Header.Del(ifNoneMatch)
				}
			})),
	}
}

// requestFormFaults refuse or misread what ordinary clients send.
func requestFormFaults() []Fault {
	const typeForms = "rfc7231/3.1.1.1/type-forms"
	return []Fault{
		fault("media-type-case-sensitive", typeForms, "A media type in upper case gets 415.",
			turnAway(http.StatusUnsupportedMediaType, fieldHolds("Content-Type", "APPLICATION/"))),
		fault("media-type-space-before-semicolon", typeForms, "A media type with a space before its semicolon gets 415.",
			turnAway(http.StatusUnsupportedMediaType, fieldHolds("Content-Type", " ;"))),
		fault("media-type-quoted-charset", typeForms, "A media type with a quoted charset gets 415.",
			turnAway(http.StatusUnsupportedMediaType, fieldHolds("Content-Type", `charset="`))),
		fault("media-type-by-prefix", "rfc4825/8.2.2/document-type", "Any media type that begins like the usage's is taken.",
			onField(http.MethodPut, "Content-Type", func(sent string) string {
				if name, _, found := strings.Cut(sent, "+xml"); found {
					return name + "+xml"
				}
				return sent
			})),
		fault("accept-wildcard-gets-406", "rfc7231/5.3.2/accept", "An Accept with a wildcard gets 406.",
			turnAway(http.StatusNotAcceptable, fieldHolds("Accept", "/*"))),
		fault("bearer-case-sensitive", "rfc7230/3.2/field-forms", "A token whose scheme is in lower case gets 403.",
			turnAway(http.StatusForbidden, fieldHolds("Authorization", "bearer "))),
		fault("continue-gets-400", "rfc7231/5.1.1/continue", "A request that expects 100-continue gets 400.",
			turnAway(http.StatusBadRequest, fieldHolds("Expect", "100-continue"))),
		fault("absolute-form-gets-404", "rfc7230/5.3.2/absolute-form", "A request whose target is an absolute URI gets 404.",
			turnAway(http.StatusNotFound, func(req *xcap.Request) bool { return req.AbsoluteForm })),
		fault("chunked-body-is-empty", "rfc7230/4.1/chunked", "A chunked body is taken for an empty one.",
			onRequest(func(_ tamper.Server, req *xcap.Request) {
				if req.Chunked {
					req.Body = nil
				}
			})),
		fault("body-cut-at-64-kb", "rfc7230/3.3/whole-body", "Only the first 64 kB of a body are read.",
			onRequest(func(_ tamper.Server, req *xcap.Request) { req.Body = req.Body[:min(len(req.Body), 64<<10)] })),
		fault("selector-lower-case-escapes", "rfc4825/6/encoded-selector", "A selector with %5b in place of %5B gets 404.",
			turnAway(http.StatusNotFound, func(req *xcap.Request) bool { return req.Node != nil && strings.Contains(req.Node.Selector, "%5b") })),
		fault("identical-put-gets-409", "rfc4825/8.2.4/identical", "A PUT that repeats the last one gets 409.", refuseRepetition()),
		fault("node-delete-with-old-etag", "rfc4825/8.5/etag-of-write", "The answer to a DELETE of a node has the ETag from before it.",
			tamper.Effect{HTTP: func(s tamper.Server, req *xcap.Request, next xcap.Handler) *xcap.Response {
				before := s.Store.Get(req.Document).ETag
				resp := next(req)
				if req.Node != nil && req.Method == http.MethodDelete && resp.Status == http.StatusOK {
					resp.Header.Set("ETag", `"`+before+`"`)
				}
				return resp
			}}),
		fault("capabilities-omit-usages", "rfc4825/12/lists-usages", "The capabilities name none of 3GPP's AUIDs.",
			onResponse(http.StatusOK, func(req *xcap.Request, resp *xcap.Response) {
				if isCapabilities(req) {
					resp.Body = bytes.ReplaceAll(resp.Body, []byte("org.3gpp."), []byte("org.example."))
				}
			})),
	}
}

// characterFaults are those of a server that handles XML as text.
func characterFaults() []Fault {
	const forms, characters = "rfc4825/8.2.2/xml-forms", "rfc4825/8.2.4/characters"
	refuse := func(pattern string) tamper.Effect {
		spelling := regexp.MustCompile(pattern)
		return turnAway(http.StatusConflict, func(req *xcap.Request) bool { return isDocument(req, http.MethodPut) && spelling.Match(req.Body) })
	}
	garble := func(old, replacement string) tamper.Effect {
		return onRequest(func(_ tamper.Server, req *xcap.Request) {
			req.Body = bytes.ReplaceAll(req.Body, []byte(old), []byte(replacement))
		})
	}
	return []Fault{
		fault("refuse-byte-order-mark", forms, "A document with a byte-order mark gets 409.", refuse(`^\x{FEFF}`)),
		fault("demand-xml-declaration", forms, "A document without an XML declaration gets 409.", refuse(`^\s*<[^?]`)),
		fault("refuse-single-quotes", forms, "A document with single quotes in its declaration gets 409.", refuse(`version='`)),
		fault("refuse-cdata", forms, "A document with a CDATA section gets 409.", refuse(`<!\[CDATA\[`)),
		fault("refuse-character-references", forms, "A document with a character reference gets 409.", refuse(`&#`)),
		fault("ignore-second-root", "rfc4825/8.2.2/well-formed", "An element after the root element is ignored.", garble("<second/>", "")),
		fault("text-read-as-latin-1", characters, "An ë is stored as the two characters that its bytes are in Latin-1.", garble("ë", "Ã«")),
		fault("ampersand-escaped-twice", characters, "An &amp; is stored as &amp;amp;.", garble("&amp;", "&amp;amp;")),
	}
}

// turnAway answers some requests in the server's place.
func turnAway(status int, when func(*xcap.Request) bool) tamper.Effect {
	return tamper.Effect{HTTP: func(_ tamper.Server, req *xcap.Request, next xcap.Handler) *xcap.Response {
		if when(req) {
			return xcap.Status(status)
		}
		return next(req)
	}}
}

func fieldHolds(name, text string) func(*xcap.Request) bool {
	return func(req *xcap.Request) bool { return strings.Contains(req.Header.Get(name), text) }
}

func refuseRepetition() tamper.Effect {
	var written sync.Map
	return tamper.Effect{HTTP: func(s tamper.Server, req *xcap.Request, next xcap.Handler) *xcap.Response {
		if isDocument(req, http.MethodPut) {
			if _, again := written.LoadOrStore(req.Document, true); again && bytes.Equal(req.Body, s.Store.Get(req.Document).Body) {
				return xcap.Status(http.StatusConflict)
			}
		}
		return next(req)
	}}
}
