package main

import (
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/reports"
)

// The files in testdata/format-1 were written by the first release, and never change.
func TestFilesOfTheFirstReleaseStillOpen(t *testing.T) {
	g := parallel(t)
	dir := t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	g.Expect(os.CopyFS(dir, os.DirFS("testdata/format-1"))).To(Succeed())
	g.Expect(os.WriteFile(in("signing-key.pem"), must(accesstoken.GenerateKey(accesstoken.ES256)).PEM(), 0o600)).To(Succeed())
	mcxspec(t, "validate", in("target.yaml"), in("waivers.yaml"), in("scenario.yaml")).wantExit(t, 0)
	playScenarios(t, "--scenarios", in("scenario.yaml"), "--fault", aliasFault, "--waivers", in("waivers.yaml"), "acme/*", aliasLength).wantExit(t, 0)

	report := must(io.ReadAll(must(gzip.NewReader(must(os.Open(in("report.json.gz")))))))
	g.Expect(must(reports.ReadJSON(bytes.NewReader(report))).Findings()).To(HaveExactElements(
		And(HaveField("Verdict", reports.Fail), HaveField("Results", []string{aliasLength}), HaveField("Summary", HavePrefix("Accepts a PUT"))),
		HaveField("Verdict", reports.Warn)))
	now := playScenarios(t, "--fault", aliasFault, "--fault", "post-gets-501", aliasLength, "cms/xcap/no-cache", "cms/xcap/post")
	g.Expect(mcxspec(t, "compare", writeFile(t, "report.json", string(report)), now.dir).stdout).To(MatchRegexp(
		`New findings\n.* rfc4825/8.1/post.*\n.*\n\nFixed findings\n.*no-cache.*\n.*\n\nRemaining findings\n.*alias-length`))
}
