package main

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/reports"
)

// sipStub gives every request the same status and never notifies.
func sipStub(t *testing.T, status int) string {
	endpoint := must(sipnet.Listen(sipnet.Config{Handle: func(in *sipnet.Incoming) {
		response := sipmsg.NewResponse(in.Message, status, http.StatusText(status))
		if in.Message.ToTag() == "" {
			response.Set("To", in.Message.Get("To")+";tag=stub")
		}
		response.Set("Contact", "<sip:stub@127.0.0.1>")
		response.Set("Expires", "600")
		_ = in.Respond(response) // the harness reports a lost answer
	}}))
	t.Cleanup(func() { endpoint.Close() })
	return endpoint.HostPort()
}

// xcapStub returns the XCAP root of a handler.
func xcapStub(t *testing.T, handler http.HandlerFunc) string {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL + "/xcap"
}

// serveSample answers with a valid document of the usage that the path names, whoever asks.
func serveSample(w http.ResponseWriter, r *http.Request) {
	auid, _, _ := strings.Cut(strings.TrimPrefix(r.URL.Path, "/xcap/"), "/")
	w.Header().Set("ETag", `"e1"`)
	if u, known := usage.ByAUID(auid); known {
		w.Header().Set("Content-Type", u.MediaType)
		w.Write(u.Sample(usage.Subject{}))
	}
}

func refuseEveryPut(w http.ResponseWriter, r *http.Request) {
	if r.Method != http.MethodPut {
		serveSample(w, r)
		return
	}
	w.Header().Set("Content-Type", "application/xcap-error+xml")
	w.WriteHeader(http.StatusConflict)
	io.WriteString(w, `<xcap-error xmlns="urn:ietf:params:xml:ns:xcap-error"><constraint-failure/></xcap-error>`)
}

// writableTarget lets every scenario run, and waits only briefly for NOTIFYs that never come.
func writableTarget(xcapRoot, sip string) string {
	target := minimalTarget(xcapRoot, sip) + "  xcap_root_psi: sip:xcap-root@example.com\n  direct_psi: sip:direct@example.com\n  usages:\n"
	for _, u := range usage.All() {
		if u.Server == "cms" {
			target += fmt.Sprintf("    %s: {read: [%s], write: [admin], provisioned: true}\n", u.Name, strings.Join(u.Readers, ", "))
		}
	}
	return target + `parallel: 32
identities:
  users: [{id: "sip:user{n}@example.com", ue: "ue{n}", count: 64}]
  organisations: [{id: "org{n}", count: 64}]
timeouts: {notify: 100ms, quiet: 100ms, settle: 50ms}
`
}

// wantNoCredit rejects a scenario that is green, as a warning is too, and any error of our own.
func wantNoCredit(t *testing.T, result reports.Result) {
	t.Helper()
	green := result.Verdict == reports.Pass || result.Verdict == reports.Warn
	if green && result.Standing == nil || result.Verdict == reports.Error {
		t.Error(reports.Explain(result))
	}
}
