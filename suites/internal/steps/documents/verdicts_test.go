package documents

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"path"
	"strings"
	"sync"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/suites/internal/play/playtest"
)

const provisioned = `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list name="a"><entry uri="sip:a@b"/><entry uri="sip:c@d"/></list></resource-lists>`

// quirk answers a request in the server's place, or reports false. n counts the requests of the scenario's own steps.
type quirk func(w http.ResponseWriter, r *http.Request, body string, n int) bool

// playAgainst plays steps against a store of one document, which must be as before afterwards.
func playAgainst(t *testing.T, keys, steps string, q quirk) reports.Result {
	var mu sync.Mutex
	stored, n := provisioned, 0
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		mu.Lock()
		defer mu.Unlock()
		if r.Header.Get("X-Step") != "" {
			n++
		}
		switch body, _ := io.ReadAll(r.Body); {
		case q(w, r, string(body), n):
		case r.Method == http.MethodPut:
			stored = string(body)
		case path.Base(r.URL.Path) != "index" || stored == "":
			w.WriteHeader(http.StatusNotFound)
		case r.Method == http.MethodDelete:
			stored = ""
		default:
			io.WriteString(w, stored)
		}
	}))
	defer server.Close()
	target := fmt.Sprintf("cms: {xcap_root: %q, usages: {resource-lists: {write: [admin], provisioned: true}}}\ntimeouts: {settle: 1ms, retry: 250ms}\n%s", server.URL, keys)
	result := playtest.Play(t, target, "labels: [cms]\ndocument: resource-lists\nsteps:\n"+strings.ReplaceAll(steps, "$own", "headers: {X-Step: own}"), Kind())
	NewWithT(t).Expect(stored).To(Equal(provisioned))
	return result
}

func answering(status int, when func(r *http.Request, body string, n int) bool, fields ...string) quirk {
	return func(w http.ResponseWriter, r *http.Request, body string, n int) bool {
		if !when(r, body, n) {
			return false
		}
		for i := 0; i < len(fields); i += 2 {
			w.Header().Set(fields[i], fields[i+1])
		}
		w.WriteHeader(status)
		return true
	}
}

func TestVerdictsOnHalfFinishedServers(t *testing.T) {
	t.Parallel()
	const (
		invalid, stale, stored = "rfc4825/8.2.2/well-formed", "rfc4825/8.5/new-etag", "rfc4825/8.2.7/accepted-is-stored"
		control                = "  - {writer: put, $own, control: accepted}\n"
		wrongInItself          = "  - {writer: put, $own, body: '<broken', expect: {requirement: " + invalid + ", status: 409}}\n"
		conditional            = "  - {writer: put, headers: {If-Match: '\"x\"'}, expect: {requirement: " + stale + ", status: 412}}\n"
		refused                = "  - {reader: get, control: accepted}\n  - {anonymous: get, $own, expect: {requirement: " + invalid + ", outcome: refused}}\n"
		accepted               = "  - {writer: put, $own, expect: {requirement: " + stored + ", outcome: accepted}}\n"
	)
	puts := func(r *http.Request, _ string, _ int) bool { return r.Method == http.MethodPut }
	own := func(r *http.Request, _ string, _ int) bool { return r.Header.Get("X-Step") != "" }
	first := func(r *http.Request, body string, n int) bool { return own(r, body, n) && n == 1 }
	type verdicts = map[string]reports.Verdict
	for name, c := range map[string]struct {
		steps  string
		quirk  quirk
		checks verdicts
		reason string
	}{
		"a write that is not stored fails, and so does a 2xx to a wrong one; a precondition stays open": {control + wrongInItself + conditional,
			answering(204, puts), verdicts{stored: reports.Fail, invalid: reports.Fail, stale: reports.Inconclusive}, "the control failed"},
		"a refusal proves nothing without its control": {control + wrongInItself, answering(409, puts), verdicts{invalid: reports.Inconclusive}, "the control failed"},
		"regardless lets a precondition fail": {control + strings.Replace(conditional, "put,", "put, regardless: true,", 1),
			answering(204, puts), verdicts{stored: reports.Fail, stale: reports.Fail}, "the control failed"},
		"nothing more is written where the original is not taken back": {control + wrongInItself,
			answering(409, func(r *http.Request, body string, _ int) bool { return puts(r, "", 0) && body != "<broken" }), verdicts{invalid: reports.Inconclusive}, "the control failed"},
		"a 429 is no refusal":            {refused, answering(429, own), verdicts{invalid: reports.Inconclusive}, "set rate in the target"},
		"a 503 is no failure":            {refused, answering(503, own), verdicts{invalid: reports.Inconclusive}, "503"},
		"Retry-After is honoured":        {accepted, answering(503, first, "Retry-After", "0"), verdicts{stored: reports.Pass}, ""},
		"within a bound":                 {accepted, answering(429, own, "Retry-After", "0"), verdicts{stored: reports.Inconclusive}, "429"},
		"but not after a gateway's loss": {accepted, answering(504, first, "Retry-After", "0"), verdicts{stored: reports.Inconclusive}, "504"},
		"a read-back that is put off shows nothing": {accepted, func() quirk {
			left := 1
			return answering(503, func(r *http.Request, _ string, n int) bool {
				if r.Method == http.MethodGet && n == 1 {
					left--
					return left == 0
				}
				return false
			})
		}(), verdicts{stored: reports.Inconclusive}, "could not be read back"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			result, got := playAgainst(t, "rate: 10000\n", c.steps, c.quirk), verdicts{}
			for _, check := range result.Checks {
				got[check.Requirement] = check.Verdict
			}
			g := NewWithT(t)
			g.Expect(got).To(Equal(c.checks), reports.Explain(result))
			g.Expect(result.Reason).To(ContainSubstring(c.reason))
		})
	}
}

func TestAPlaceholderIsNotTheDocument(t *testing.T) {
	t.Parallel()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { fmt.Fprintf(w, "<unknown path=%q/>", r.URL.Path) }))
	defer server.Close()
	result := playtest.Play(t, fmt.Sprintf("cms: {xcap_root: %q}", server.URL), `labels: [cms]
document: mcptt-user-profile
steps: {reader: get, control: {status: 2xx}, expect: {requirement: 24.484/8.3.2.6/served-valid, valid: true}}`, Kind())
	NewWithT(t).Expect(result).To(And(HaveField("Verdict", reports.Inconclusive), HaveField("Reason", ContainSubstring("what any name gets"))))
}
