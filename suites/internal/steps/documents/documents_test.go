package documents

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"path"
	"sync/atomic"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/suites/internal/play/playtest"
)

func TestAWriteIsJudgedByItsReadBackAndPutBack(t *testing.T) {
	t.Parallel()
	const original = `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"/>`
	const scenario = `labels: [cms]
document: resource-lists
steps:
  - writer: put
    expect: {requirement: rfc4825/8.2.7/success-status, outcome: accepted, read-back: {xpath: {count(//comment()): 0}}}`
	for name, c := range map[string]struct {
		keys    string
		stores  bool
		verdict reports.Verdict
	}{"it stores": {"write: [admin]", true, reports.Pass}, "it does not": {"write: [admin]", false, reports.Fail}, "no leave to write": {"", true, reports.Skipped}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var stored atomic.Value
			stored.Store(original)
			server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				switch body, _ := io.ReadAll(r.Body); {
				case path.Base(r.URL.Path) != "index":
					w.WriteHeader(http.StatusNotFound)
				case r.Method == http.MethodGet:
					io.WriteString(w, stored.Load().(string))
				case c.stores:
					stored.Store(string(body))
				}
			}))
			defer server.Close()
			result := playtest.Play(t, fmt.Sprintf("cms: {xcap_root: %q, usages: {resource-lists: {%s}}}\ntimeouts: {settle: 1ms}", server.URL, c.keys), scenario, Kind())
			g := NewWithT(t)
			g.Expect(result.Verdict).To(Equal(c.verdict), reports.Explain(result))
			g.Expect(stored.Load()).To(Equal(original))
		})
	}
}
