package faults

import (
	"net/http"
	"slices"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/xcap/xcaperror"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// broadFaults are those of a half-finished server. Each touches most scenarios, and must hide no other fault.
func broadFaults() []Fault {
	both := func(prefix string) []Fault {
		return []Fault{
			fault(prefix+"store-nothing", "rfc4825/8.2.7/accepted-is-stored", "Every PUT and DELETE gets 204, and changes nothing.",
				answerWrites(func() *xcap.Response { return xcap.Status(http.StatusNoContent) })),
			fault(prefix+"serve-placeholders", "rfc4825/8.3/absent-document", "A GET of any absent document gets 200 with an empty root element.",
				onResponse(http.StatusNotFound, servePlaceholder)),
			fault(prefix+"never-notify", "rfc6665/4.2.1.2/immediate-notify", "No NOTIFY is ever sent.",
				tamper.Effect{Notify: func(notifier.Notification) bool { return false }}),
		}
	}
	return slices.Concat(both(""), onGMS(both("gms-")), []Fault{
		fault("refuse-every-write", "24.484/6.3.4.3/update", "Every PUT and DELETE gets 409 with <constraint-failure>.",
			answerWrites(func() *xcap.Response { return xcap.Conflict(xcaperror.Report{Element: "constraint-failure"}) })),
		fault("400-for-every-409", "24.484/8.4.2.6/alias-length", "Whatever is due a 409 gets a bare 400.",
			onResponse(http.StatusConflict, func(_ *xcap.Request, resp *xcap.Response) { *resp = *xcap.Status(http.StatusBadRequest) })),
		fault("ignore-every-precondition", "rfc7232/3.1/no-match", "If-Match and If-None-Match are not read.",
			onRequest(func(_ tamper.Server, req *xcap.Request) {
				req.Header.Del("If-Match")
				req.Header.Del("If-None-Match")
			})),
		fault("ignore-every-selector", "rfc4825/8.3/no-match", "A request for a node is taken for one for its document.",
			onRequest(func(_ tamper.Server, req *xcap.Request) { req.Node = nil })),
		fault("501-to-every-node-write", "24.484/6.3.6.3/replace-element", "A PUT or DELETE of a node gets 501.",
			tamper.Effect{HTTP: func(_ tamper.Server, req *xcap.Request, next xcap.Handler) *xcap.Response {
				if req.Node != nil && req.Method != http.MethodGet {
					return xcap.Status(http.StatusNotImplemented)
				}
				return next(req)
			}}),
	})
}

func answerWrites(answer func() *xcap.Response) tamper.Effect {
	return tamper.Effect{HTTP: func(_ tamper.Server, req *xcap.Request, next xcap.Handler) *xcap.Response {
		if req.Method == http.MethodPut || req.Method == http.MethodDelete {
			return answer()
		}
		return next(req)
	}}
}

func servePlaceholder(req *xcap.Request, resp *xcap.Response) {
	if u, known := usage.ByAUID(req.Document.AUID); known && isDocument(req, http.MethodGet) {
		resp.Status, resp.Body = http.StatusOK, []byte(`<`+u.Root+` xmlns="`+u.Namespace+`"/>`)
		resp.Header.Set("Content-Type", u.MediaType)
		resp.Header.Set("ETag", `"placeholder"`)
	}
}
