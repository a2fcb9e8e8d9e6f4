package faults

import (
	"bytes"
	"net/http"

	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// capabilityFaults break RFC 4825 12.
func capabilityFaults() []Fault {
	return []Fault{
		fault("no-capabilities", "rfc4825/12/served", "A GET of the capabilities gets 404.",
			onCapabilities(func(resp *xcap.Response) { *resp = *xcap.Status(http.StatusNotFound) })),
		fault("capabilities-as-application-xml", "rfc4825/12.4/media-type", "The capabilities are served as application/xml.",
			onCapabilities(func(resp *xcap.Response) { resp.Header.Set("Content-Type", "application/xml") })),
		fault("capabilities-without-namespaces", "rfc4825/12.2/structure", "The capabilities have <spaces> in place of <namespaces>.",
			replaceInCapabilities("namespaces>", "spaces>")),
		fault("capabilities-omit-themselves", "rfc4825/12/lists-itself", "The capabilities do not list the AUID xcap-caps.",
			replaceInCapabilities("<auid>"+cms.CapabilitiesAUID+"</auid>", "")),
		fault("capabilities-for-each-user", "rfc4825/12.7/global-only", "The capabilities are served in each user's tree too.",
			onRequest(func(_ tamper.Server, req *xcap.Request) {
				if isCapabilities(req) {
					req.Document.XUI = ""
				}
			})),
		fault("capabilities-take-put", "rfc4825/12.9/read-only", "A user's PUT of the capabilities gets 200.",
			onResponse(http.StatusForbidden, func(req *xcap.Request, resp *xcap.Response) {
				if isCapabilities(req) && req.Method == http.MethodPut {
					resp.Status = http.StatusOK
					resp.Header.Set("ETag", `"taken"`)
				}
			})),
	}
}

func isCapabilities(req *xcap.Request) bool { return req.Document.AUID == cms.CapabilitiesAUID }

func onCapabilities(rewrite func(*xcap.Response)) tamper.Effect {
	return onResponse(http.StatusOK, func(req *xcap.Request, resp *xcap.Response) {
		if isCapabilities(req) {
			rewrite(resp)
		}
	})
}

func replaceInCapabilities(old, replacement string) tamper.Effect {
	return onCapabilities(func(resp *xcap.Response) { resp.Body = bytes.ReplaceAll(resp.Body, []byte(old), []byte(replacement)) })
}
