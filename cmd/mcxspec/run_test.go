package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/tests/testpeers"
	"github.com/mcxspec/mcxspec/reports"
)

func TestRunWithNoTargetWritesItsReports(t *testing.T) {
	g := parallel(t)
	r := playWith(t, inProcess, annexFlow, aliasLength, "cms/xcap/retrieve/*")
	r.wantExit(t, 0)
	g.Expect(regexp.MustCompile("(?m)^mcxspec: no result for .*\n").ReplaceAllString(r.stderr, "")).To(BeEmpty())
	g.Expect(r.stdout).To(ContainSubstring("reference servers"))
	g.Expect(r.Target.Reference).To(BeTrue())
	g.Expect(r.result(t, annexFlow).Verdict).To(Equal(reports.Pass))

	areas := map[string][]string{}
	for _, result := range r.Results {
		area := strings.Join(strings.Split(result.ID, "/")[:2], "/")
		areas[area] = append(areas[area], result.ID)
	}
	all, cases := r.junit(t)
	g.Expect(all.TestSuites).To(HaveLen(len(areas)))
	for _, suite := range all.TestSuites {
		var names []string
		for _, c := range suite.TestCases {
			names = append(names, c.Name)
		}
		g.Expect(names).To(ConsistOf(areas[suite.Name]))
	}
	for _, result := range r.Results {
		g.Expect(cases[result.ID].Skipped != nil).To(Equal(result.Verdict == reports.Skipped), result.ID)
	}
	g.Expect([]int{all.Tests, all.Failures, all.Errors}).To(Equal([]int{len(r.Results), 0, 0}))
}

func TestAFailureShowsTheClauseAndTheExchange(t *testing.T) {
	g := parallel(t)
	r := playScenarios(t, "--fault", aliasFault, aliasLength)
	r.wantExit(t, exitFailure)
	g.Expect(r.stdout).To(And(ContainSubstring("FAIL "+aliasLength), ContainSubstring("mcxspec run --fault "+aliasFault+" "+aliasLength)))
	g.Expect(r.result(t, aliasLength).Checks).To(ContainElement(And(HaveField("Requirement", aliasRequirement), HaveField("Verdict", reports.Fail))))
	all, cases := r.junit(t)
	g.Expect(all.Failures).To(Equal(1))
	g.Expect(cases[aliasLength].Failure.Description).To(And(
		ContainSubstring("TS 24.484 8.4.2.6"), MatchRegexp(`(?s)PUT /\S+ HTTP/1.1.*<min-length-alias>256<.*HTTP/1.1 200`),
	))
}

// serveTarget runs "mcxspec serve" until the test ends, and returns its target file and what it first printed.
func serveTarget(t *testing.T, args ...string) (file, printed string) {
	t.Helper()
	file = filepath.Join(t.TempDir(), "target.yaml")
	ctx, stop := context.WithCancel(t.Context())
	reader, writer := io.Pipe()
	code := make(chan int, 1)
	go func() {
		code <- execute(ctx, append([]string{"serve", "--write-target", file}, args...), writer, writer)
		writer.Close()
	}()
	output := bufio.NewReader(reader)
	printed, _ = output.ReadString('\n') // the clean-up reports an early end
	t.Cleanup(func() {
		stop()
		rest := must(io.ReadAll(output))
		console{code: <-code, stdout: printed + string(rest)}.wantExit(t, 0)
	})
	return file, printed
}

func TestRunAgainstServe(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		args []string
		root string
		code int
	}{
		"TLS":        {nil, "https://127.0.0.1:", 0},
		"plain HTTP": {[]string{"--plain-http"}, "http://127.0.0.1:", 0},
		"a fault":    {[]string{"--fault", aliasFault}, "https://127.0.0.1:", exitFailure},
	} {
		t.Run(name, func(t *testing.T) {
			g := parallel(t)
			target, printed := serveTarget(t, c.args...)
			g.Expect(printed).To(ContainSubstring(c.root))
			r := playScenarios(t, "--target", target, annexFlow, aliasLength)
			r.wantExit(t, c.code)
			g.Expect(r.Target).To(And(HaveField("File", target), HaveField("Reference", true)))
			g.Expect(r.result(t, annexFlow).Verdict).To(Equal(reports.Pass))
		})
	}
}

func minimalTarget(xcapRoot, sip string) string {
	return fmt.Sprintf("format: 1\ncms:\n  xcap_root: %s\n  sip: udp:%s\n", xcapRoot, sip)
}

func TestAClosedPortIsToldOnce(t *testing.T) {
	g := parallel(t)
	web, sip := testpeers.FreeAddress(t), testpeers.FreeAddress(t)
	r := playScenarios(t, "--target", writeFile(t, "t.yaml", minimalTarget("http://"+web+"/xcap", sip)))
	r.wantExit(t, exitIncomplete)
	g.Expect(strings.Split(strings.TrimSpace(r.stderr), "\n")).To(ConsistOf(And(ContainSubstring(web), ContainSubstring(sip))))
	g.Expect(r.Results).To(HaveEach(HaveField("Verdict", BeElementOf(reports.Inconclusive, reports.Skipped))))
	_, cases := r.junit(t)
	g.Expect(cases[annexFlow].Failure).To(BeNil())
	g.Expect(cases[annexFlow].Error).To(And(HaveField("Type", "inconclusive"), HaveField("Message", ContainSubstring("127.0.0.1:"))))
}

func TestBadInputIsNamed(t *testing.T) {
	t.Parallel()
	target := writeFile(t, "acme.yaml", "format: 1\ncms:\n  xcap_rot: http://127.0.0.1:1/xcap\n")
	scenario := writeFile(t, "mine.yaml", "id: cms/mine/get\ntitle: A GET\nlabels: [cms]\ndocument: mcptt-service-config\nsteps:\n"+
		"  - admin: get\n    expect:\n      requirement: 24.484/6.3.3.3/retrieve\n      staus: 200\n")
	for name, c := range map[string]struct{ args, words []string }{
		"a key of a target":     {[]string{"run", "--target", target}, []string{target + ":3", `"xcap_rot"`, `"xcap_root"`}},
		"a key of a scenario":   {[]string{"run", "--scenarios", filepath.Dir(scenario)}, []string{scenario + ":9", `"staus"`, `"status"`}},
		"a validated target":    {[]string{"validate", target}, []string{target + ":3", `"xcap_root"`}},
		"a validated scenario":  {[]string{"validate", scenario}, []string{scenario + ":9", `"status"`}},
		"a missing target":      {[]string{"run", "--target", target + ".gone"}, []string{target + ".gone"}},
		"a glob without match":  {[]string{"run", "cms/nothing/*"}, []string{"cms/nothing/*"}},
		"a filter that empties": {[]string{"run", "--filter", "sip && !sip"}, []string{"sip && !sip"}},
		"a broken filter":       {[]string{"run", "--filter", "sip &&"}, []string{"sip &&"}},
		"a misspelt fault":      {[]string{"run", "--fault", aliasFault + "s"}, []string{`"` + aliasFault + `"`}},
		"a fault with a target": {[]string{"run", "--fault", aliasFault, "--target", target}, []string{"--fault", "--target"}},
		"a misspelt ID":         {[]string{"explain", aliasLength + "s"}, []string{`"` + aliasLength + `"`}},
	} {
		t.Run(name, func(t *testing.T) {
			g := parallel(t)
			if c.args[0] == "run" {
				c.args = append(c.args, "--out", t.TempDir())
			}
			said := mcxspec(t, c.args...).wantExit(t, exitBadInput)
			g.Expect(said.stdout).To(BeEmpty())
			for _, word := range c.words {
				g.Expect(said.stderr).To(ContainSubstring(word))
			}
		})
	}
}
