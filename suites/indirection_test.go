package suites

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
)

// indirectNotifier accepts each SUBSCRIBE, and sends a NOTIFY whose content is at a URL (RFC 4483).
func indirectNotifier(t *testing.T, url string) string {
	var self atomic.Pointer[sipnet.Endpoint]
	endpoint, err := sipnet.Listen(sipnet.Config{Handle: func(in *sipnet.Incoming) {
		request, contact := in.Message, "<sip:"+self.Load().HostPort()+">"
		response := sipmsg.NewResponse(request, 200, "OK")
		if request.ToTag() == "" {
			response.Set("To", request.Get("To")+";tag=stub")
		}
		response.Set("Contact", contact)
		response.Set("Expires", "600")
		target, err := sipmsg.ParseAddress(request.Get("Contact"))
		if in.Respond(response) != nil || err != nil || request.Method != "SUBSCRIBE" {
			return
		}
		sequence, _ := request.CSeq()
		notify := &sipmsg.Message{Method: "NOTIFY", URI: target.URI, Body: []byte("Content-Type: application/xcap-diff+xml\r\n\r\n")}
		for name, value := range map[string]string{
			"From": response.Get("To"), "To": request.Get("From"), "Call-ID": request.CallID(), "CSeq": fmt.Sprint(sequence, " NOTIFY"),
			"Max-Forwards": "70", "Contact": contact, "Event": "xcap-diff", "Subscription-State": "terminated",
			"Content-Type": `message/external-body;access-type="URL";URL="` + url + `"`,
		} {
			notify.Add(name, value)
		}
		go self.Load().Request(t.Context(), notify, in.Source)
	}})
	if err != nil {
		t.Fatal(err)
	}
	self.Store(endpoint)
	t.Cleanup(func() { endpoint.Close() })
	return endpoint.HostPort()
}

func TestIndirectContentIsFetchedOnlyBelowTheRoot(t *testing.T) {
	t.Parallel()
	catalogue, err := scenarios.Load()
	if err != nil {
		t.Fatal(err)
	}
	for url, want := range map[string]reports.Verdict{
		"OWN/xcap/state":        reports.Pass,
		"OWN/xcap/lost":         reports.Inconclusive,
		"OWN/state":             reports.Inconclusive,
		"OWN/xcap/%2e%2e/state": reports.Inconclusive,
		"OTHER/xcap/state":      reports.Inconclusive,
	} {
		t.Run(url, func(t *testing.T) {
			t.Parallel()
			var fetched atomic.Bool
			handler := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				if !strings.HasSuffix(r.URL.Path, "/state") {
					http.NotFound(w, r)
					return
				}
				fetched.Store(true)
				fmt.Fprint(w, `<xcap-diff xmlns="urn:ietf:params:xml:ns:xcap-diff"><document sel="a/global/b" new-etag="1"/></xcap-diff>`)
			})
			own, other := httptest.NewServer(handler), httptest.NewServer(handler)
			defer own.Close()
			defer other.Close()
			sip := indirectNotifier(t, strings.NewReplacer("OWN", own.URL, "OTHER", other.URL).Replace(url))
			target, err := ParseTarget(fmt.Appendf(nil, "format: 1\ncms: {xcap_root: '%s/xcap', sip: 'udp:%s'}\ncore: {mode: none}\n", own.URL, sip))
			if err != nil {
				t.Fatal(err)
			}
			const id = "cms/annex-a/service-config/udp"
			report, err := Run(t.Context(), target, catalogue, Options{Selection: Selection{IDs: []string{id}}})
			if err != nil {
				t.Fatal(err)
			}
			result := report.Results[slices.IndexFunc(report.Results, func(r reports.Result) bool { return r.ID == id })]
			judged := slices.ContainsFunc(result.Checks, func(c reports.Check) bool {
				return c.Requirement == "rfc5875/4.7/initial-state" && c.Verdict == want
			})
			if !judged || fetched.Load() != (want == reports.Pass) {
				t.Errorf("want %s; fetched: %t\n%s", want, fetched.Load(), reports.Explain(result))
			}
		})
	}
}
