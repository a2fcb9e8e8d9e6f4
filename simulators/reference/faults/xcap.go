package faults

import (
	"net/http"
	"strings"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// xcapFaults break RFC 4825 and HTTP.
func xcapFaults() []Fault {
	return []Fault{
		fault("store-refused-document", "rfc4825/8.2.5/refusal-changes-nothing",
			"A well-formed document that gets 409 replaces the stored one all the same.", tamper.AfterHTTP(storeRefused)),
		fault("answer-204-to-writes", "rfc4825/8.2.7/success-status", "A PUT or DELETE gets 204 instead of 200.",
			onResponse(http.StatusOK, func(req *xcap.Request, resp *xcap.Response) {
				if req.Method == http.MethodPut || req.Method == http.MethodDelete {
					resp.Status = http.StatusNoContent
				}
			})),
		fault("serve-as-application-xml", "rfc4825/8.3/media-type", "A document is served as application/xml.",
			onResponse(http.StatusOK, func(req *xcap.Request, resp *xcap.Response) {
				if isDocument(req, http.MethodGet) && !isCapabilities(req) {
					resp.Header.Set("Content-Type", "application/xml")
				}
			})),
		fault("get-200-without-etag", "rfc4825/8.5/etag-present", "A 200 to a GET has no ETag.",
			onResponse(http.StatusOK, func(req *xcap.Request, resp *xcap.Response) {
				if req.Method == http.MethodGet {
					resp.Header.Del("ETag")
				}
			})),
		fault("etag-without-quotes", "rfc7232/2.3/etag-quoted", "An ETag has no quotes.", tamper.Effect{HTTP: bareETags}),
		fault("error-report-as-application-xml", "rfc4825/11/error-report", "The body of a 409 is sent as application/xml.",
			onResponse(http.StatusConflict, func(_ *xcap.Request, resp *xcap.Response) {
				resp.Header.Set("Content-Type", "application/xml")
			})),
		fault("basic-challenge-in-clear", "rfc4825/14/no-cleartext-basic", "Over plain HTTP, a refusal asks for Basic authentication.",
			onResponse(http.StatusForbidden, func(_ *xcap.Request, resp *xcap.Response) {
				resp.Header.Set("WWW-Authenticate", `Basic realm="xcap"`)
			})).withoutTLS(),
		fault("garble-401", "rfc7230/3/message-syntax", "A request with a bad token gets an answer that is no HTTP message.",
			onResponse(http.StatusUnauthorized, func(_ *xcap.Request, resp *xcap.Response) {
				resp.Raw = []byte("HTTP/1.1 Unauthorized\r\nthe token is not valid\r\n\r\n")
			})),
	}
}

func storeRefused(s tamper.Server, req *xcap.Request, resp *xcap.Response) {
	if old := s.Store.Get(req.Document); resp.Status == http.StatusConflict && old.Exists() {
		if _, err := xmldoc.Parse(req.Body); err == nil {
			s.Store.Swap(req.Document, old, req.Body)
		}
	}
}

// bareETags takes its own tags back too, so that preconditions go on working.
func bareETags(_ tamper.Server, req *xcap.Request, next xcap.Handler) *xcap.Response {
	for _, name := range []string{"If-Match", "If-None-Match"} {
		if tags := req.Header.Get(name); tags != "" && tags != "*" {
			req.Header.Set(name, `"`+strings.NewReplacer(`"`, "", " ", "", ",", `","`).Replace(tags)+`"`)
		}
	}
	resp := next(req)
	if tag := resp.Header.Get("ETag"); tag != "" {
		resp.Header.Set("ETag", strings.Trim(tag, `"`))
	}
	return resp
}
