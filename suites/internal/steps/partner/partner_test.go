package partner

import (
	"net/http"
	"net/http/httptest"
	"regexp"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/suites/internal/play/playtest"
	"github.com/mcxspec/mcxspec/suites/internal/steps/documents"
)

func TestThePartnerAnswersByItsScriptAndShowsWhatItGot(t *testing.T) {
	t.Parallel()
	// This server passes a GET of /PORT/GROUP on to the partner, and answers with its status.
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		port := regexp.MustCompile(`\.(\d+)\.\d+@`).FindStringSubmatch(r.URL.Path)[1]
		if response, err := http.Get("http://127.0.0.1:" + port + r.URL.Path); err == nil {
			response.Body.Close()
			w.WriteHeader(response.StatusCode)
		}
	}))
	defer server.Close()
	const scenario = `labels: [gms]
steps:
  - {partner: script, answers: [{status: "299"}]}
  - {user: get, path: a/$partner.group, control: {status: 299}}
  - {partner: receive, expect: {requirement: rfc3261/12.1.1/contact, method: GET, uri: {contains: $partner.group}}}`
	g, keys := NewWithT(t), "gms: {xcap_root: '"+server.URL+"'}\n"
	g.Expect(playtest.Play(t, keys, scenario, Kind(), documents.Kind()).Reason).To(Equal("the target has no partner section"))
	result := playtest.Play(t, keys+"partner: {id: 'sip:gms.example.net', group_id: 'sip:{unique}.{xcap_port}.{sip_port}@example.net'}", scenario, Kind(), documents.Kind())
	g.Expect(result.Verdict).To(Equal(reports.Pass), reports.Explain(result))
}
