package main

import (
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/reports"
)

// readOnlyLists serves one resource list under any user's name "index", without TLS, ETags or writes. node answers for its nodes.
func readOnlyLists(t *testing.T, mediaType string, node http.HandlerFunc) (target string) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch document, _, isNode := strings.Cut(r.URL.Path, "/~~/"); {
		case !strings.HasSuffix(document, "/index"):
			w.WriteHeader(http.StatusNotFound)
		case isNode:
			node(w, r)
		default:
			w.Header().Set("Content-Type", mediaType)
			io.WriteString(w, `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list name="a"><display-name>1</display-name></list></resource-lists>`)
		}
	}))
	t.Cleanup(server.Close)
	return writeFile(t, "target.yaml", "format: 1\ncms:\n  xcap_root: "+server.URL+"/xcap\n  usages:\n    resource-lists: {read: [anyone]}\n")
}

func (r finishedRun) verdictsOn(requirement string) (verdicts []reports.Verdict) {
	for _, result := range r.Results {
		for _, check := range result.Checks {
			if check.Requirement == requirement && check.Verdict != reports.Skipped && !slices.Contains(verdicts, check.Verdict) {
				verdicts = append(verdicts, check.Verdict)
			}
		}
	}
	return verdicts
}

func TestVerdictsOnAHalfFinishedXCAPServer(t *testing.T) {
	g := parallel(t)
	target := readOnlyLists(t, `Application/Resource-Lists+XML ; charset="utf-8"`, func(w http.ResponseWriter, r *http.Request) {
		if _, selector, _ := strings.Cut(r.URL.Path, "/~~/"); strings.Contains(selector, ":") {
			w.WriteHeader(http.StatusBadRequest)
			return
		}
		io.WriteString(w, "<display-name>1</display-name>")
	})
	run := playScenarios(t, "--target", target, "cms/xcap/tls", "cms/served/resource-lists", "cms/xcap/selector-*/resource-lists",
		"cms/xcap/unknown-xui/resource-lists", "cms/xcap/conditional-get/document/resource-lists")
	// Every prefix gets 400, so that for an unbound one shows nothing.
	g.Expect(run.verdictsOn("rfc4825/8/unbound-prefix")).To(BeEmpty())
	g.Expect(run.verdictsOn("rfc4825/8.3/media-type")).To(ConsistOf(reports.Pass))
	g.Expect(run.verdictsOn("24.484/6.2.2/tls")).To(ConsistOf(reports.Warn))
	// These need neither a write nor an ETag.
	for _, broken := range []string{"rfc4825/8/unknown-xui", "rfc4825/6.3/predicates", "rfc7232/3.1/no-match", "rfc7232/3.2/not-modified"} {
		g.Expect(run.verdictsOn(broken)).To(ContainElement(reports.Fail), broken)
	}
}
