package soundness_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/suites"
)

// TestLazyServers wants a reason for each scenario that passes on a server which does next to nothing.
func TestLazyServers(t *testing.T) {
	listed := readExcuses(t, "testdata/lazy.txt")
	for _, server := range []struct {
		name string
		xcap http.Handler
		sip  lazyNotifier
	}{
		{"says-yes", answerWrites(http.StatusOK, ""), lazyNotifier{status: 200, entries: defaultDocuments}},
		{"read-only", answerWrites(http.StatusConflict, constraintFailure), lazyNotifier{status: 200}},
		{"stores-anything", &blindStore{bodies: map[string][]byte{}}, lazyNotifier{status: 200, entries: echoedEntries}},
		{"forbids", answerAll(http.StatusForbidden), lazyNotifier{status: 403}},
		{"knows-nothing", answerAll(http.StatusNotFound), lazyNotifier{status: 404}},
		{"breaks", answerAll(http.StatusInternalServerError), lazyNotifier{status: 500}},
		{"throttles", answerAll(http.StatusTooManyRequests), lazyNotifier{status: 503}},
	} {
		t.Run(server.name, func(t *testing.T) {
			t.Parallel()
			web := httptest.NewServer(server.xcap)
			defer web.Close()
			var ids []string
			for _, s := range builtIn().Scenarios {
				if !s.Standing() && inShare(server.name+s.ID, 12) {
					ids = append(ids, s.ID)
				}
			}
			target := orFail(suites.ParseTarget(lazyTarget(web.URL+"/xcap", server.sip.start(t, web.URL+"/xcap"), t.TempDir())))
			report := orFail(suites.Run(t.Context(), target, builtIn(), suites.Options{Selection: suites.Selection{IDs: ids}}))
			played, passed := 0, 0
			for _, result := range report.Results {
				passes := result.Standing == nil && result.Verdict == reports.Pass
				if result.Standing == nil && len(result.Messages) > 0 {
					played++
				}
				if passes {
					passed++
				}
				if passes && !listed.cover(server.name, result.ID) || result.Verdict == reports.Error || server.name == "throttles" && result.Verdict == reports.Fail {
					t.Errorf("%s is %s", result.ID, result.Verdict)
				}
			}
			if t.Logf("%d scenarios played, %d of them passed", played, passed); played < len(ids)/2 {
				t.Errorf("only %d of %d scenarios were played", played, len(ids))
			}
		})
	}
}

// lazyTarget lets every scenario run that needs no keys, and waits only briefly for what never comes.
func lazyTarget(root, sip, backups string) []byte {
	var usages strings.Builder
	for _, u := range usage.Of("cms") {
		fmt.Fprintf(&usages, "    %s: {path: %q, read: [%s], write: [admin], provisioned: true}\n", u.Name, u.Path, strings.Join(u.Readers, ", "))
	}
	return fmt.Appendf(nil, `format: 1
parallel: 64
backup_dir: %[4]q
timeouts: {notify: 500ms, quiet: 200ms, settle: 50ms, connect: 300ms, landing: 100ms}
cms:
  xcap_root: %[1]s
  sip: udp:%[2]s
  psi: "sip:{organisation}@example.com"
  proxy_psi: sip:proxy@example.com
  xcap_root_psi: sip:xcap-root@example.com
  direct_psi: sip:direct@example.com
  usages:
%[3]s
gms: {xcap_root: %[1]s, sip: "udp:%[2]s", group_id: "sip:{unique}@example.com"}
partner: {id: "sip:gms.example.net"}
mcptt: {sip: "udp:%[2]s", psi: "sip:mcptt@example.com"}
identities:
  users: [{id: "sip:user{n}@example.com", ue: "ue{n}", count: 64}]
  organisations: [{id: "org{n}", count: 64}]
`, root, sip, &usages, backups)
}
