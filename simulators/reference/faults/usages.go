package faults

import (
	"bytes"
	"net/http"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// usageFaults break the validation constraints of every document but the MCPTT service configuration.
func usageFaults() []Fault {
	serviceRules := []string{"params-missing", "parts-missing", "combination", "domain-syntax", "domain-unknown", "duplicate"}
	all := []Fault{
		fault("mcdata-user-profile-overlook-required", "24.484/10.3/required",
			"An mcdata-user-profile is stored although it lacks a mandatory part.", overlookIn("mcdata-user-profile", "required", nil)),
		fault("mcdata-service-config-without-domain", "24.484/10.4/domain", "An mcdata-service-config is handed out without its domain.",
			onResponse(http.StatusOK, func(req *xcap.Request, resp *xcap.Response) {
				if req.Document.AUID == "org.3gpp.mcdata.service-config" {
					resp.Body = bytes.Replace(resp.Body, []byte(" domain="), []byte(" realm="), 1)
				}
			})),
		fault("profile-as-service-config", "rfc4825/8.3/media-type", "A user profile is served under the media type that Annex A.2.3 gives the service configuration.",
			onResponse(http.StatusOK, func(req *xcap.Request, resp *xcap.Response) {
				if isDocument(req, http.MethodGet) && req.Document.AUID == "org.3gpp.mcptt.user-profile" {
					resp.Header.Set("Content-Type", "application/org.3gpp.mcptt-service-config+xml")
				}
			})),
	}
	for _, c := range []struct {
		usage, clause string
		rules         []string
	}{
		{"mcptt-ue-init-config", "7.2.2.6", []string{"user-id-syntax", "default-profile", "mutual-authentication"}},
		{"mcptt-ue-config", "8.2.2.6", []string{"n10-range", "n4-n5-range", "hierarchy-range"}},
		{"mcptt-user-profile", "8.3.2.6", []string{"xui", "pre-selected", "priority-range", "discovery-group-id", "user-info-id"}},
		{"mcvideo-ue-config", "9.2.2.6", nil},
		{"mcvideo-user-profile", "9.3.2.6", []string{"xui"}},
		{"mcvideo-service-config", "9.4.2.6", serviceRules},
		{"mcdata-user-profile", "10.3.2.6", []string{"xui"}},
		{"mcdata-service-config", "10.4.2.6", append(serviceRules, "file-availability")},
	} {
		u, _ := usage.ByName(c.usage)
		clause := "24.484/" + c.clause + "/"
		for _, rule := range c.rules {
			all = append(all, fault(u.Name+"-overlook-"+rule, clause+rule,
				"An "+u.Name+" is stored although it breaks the rule "+rule+".", overlookIn(u.Name, rule, nil)))
		}
		if u.Root == serviceConfig().Root {
			all = append(all, fault(u.Name+"-accept-wrong-auid", clause+"auid", "An "+u.Name+" sent under another AUID gets 201.", acceptWrongAUID(u)))
		}
		all = append(all, fault(u.Name+"-serve-invalid", clause+"served-valid",
			"Each "+u.Name+" is handed out with an element that its schema does not have.", serveInvalid(u)))
	}
	return all
}

// serveInvalid spares the administrator, so that a writer still reads back what it wrote.
func serveInvalid(u *usage.Usage) tamper.Effect {
	return tamper.AfterHTTP(func(s tamper.Server, req *xcap.Request, resp *xcap.Response) {
		if req.Method != http.MethodGet || req.Document.AUID != u.AUID {
			return
		}
		if sender, _ := cms.TokenIdentity(s.Key, cms.BearerToken(req.Header)); sender == cms.Admin {
			return
		}
		if doc, err := xmldoc.Parse(resp.Body); err == nil && u.IsRoot(doc) {
			doc.Root().CreateElement("novelty")
			resp.Body = doc.Bytes()
		}
	})
}
