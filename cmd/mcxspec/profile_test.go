package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/simulators/reference"
)

func TestAProfileCannotBeMetByWaivingOrSwitchingOff(t *testing.T) {
	t.Parallel()
	statement := func(r finishedRun) string { return string(must(os.ReadFile(filepath.Join(r.dir, "statement.html")))) }
	t.Run("met", func(t *testing.T) {
		r := playScenarios(t, "--profile", "mcptt+identity-hiding")
		r.wantExit(t, 0)
		parallel(t).Expect(statement(r)).To(And(ContainSubstring("Specimen: no real product"), ContainSubstring("no official certificate"), ContainSubstring("identity-hiding")))
	})
	t.Run("broken, though waived", func(t *testing.T) {
		g := parallel(t)
		r := playScenarios(t, "--profile", "cms", "--fault", aliasFault, "--waivers", "testdata/format-1/waivers.yaml", aliasLength)
		r.wantExit(t, exitFailure)
		g.Expect(statement(r)).To(ContainSubstring("Accepts a PUT"))
		all, _ := r.junit(t)
		g.Expect(all.Errors).To(Equal(1))
	})
	t.Run("untested", func(t *testing.T) {
		g := parallel(t)
		servers := must(reference.Start(reference.Options{}))
		defer servers.Close()
		target := writeFile(t, "target.yaml", strings.Replace(string(servers.Target()), "cms:\n", "cms:\n  authorization: {subscribe: false}\n", 1))
		r := playScenarios(t, "-v", "--profile", "cms", "--target", target, "cms/authorization/proxy/*")
		r.wantExit(t, exitIncomplete)
		g.Expect(r.stdout).To(MatchRegexp(`untested, such as \S+: the target says that subscriptions are not authorised`))
	})
	mcxspec(t, "run", "--profile", "cms+mcvidoe").wantExit(t, 2)
}

func TestOnlyWhatFailedRunsAgainAndKeepsItsMessages(t *testing.T) {
	g := parallel(t)
	broken := []string{"--fault", aliasFault, "--fault", "get-200-without-etag"}
	first := playScenarios(t, append(broken, "--evidence", "failed", aliasLength, "cms/xcap/retrieve/*/mcptt-user-profile")...)
	g.Expect(first.result(t, aliasLength).Messages).NotTo(BeEmpty())
	g.Expect(first.result(t, "cms/xcap/retrieve/user/mcptt-user-profile")).To(And(HaveField("Verdict", reports.Pass), HaveField("Messages", BeEmpty())))
	g.Expect(first.stdout).NotTo(ContainSubstring("PASS"))
	g.Expect(string(must(os.ReadFile(filepath.Join(first.dir, "summary.md"))))).To(ContainSubstring("| 1 | fail | Accepts a PUT"))

	again := playScenarios(t, append(broken, "--failed", first.dir)...)
	g.Expect(again.Findings()).To(HaveExactElements(HaveField("ID", first.Findings()[0].ID), HaveField("ID", first.Findings()[1].ID)))
	mended := playScenarios(t, "--failed", first.dir)
	mended.wantExit(t, 0)
	played := 0
	for _, result := range mended.Results {
		if result.Standing == nil {
			played++
		}
	}
	g.Expect(played).To(BeNumerically("<=", 2), "the failed scenario, and the one that broke the standing check")
	g.Expect(mcxspec(t, "run", "--failed", mended.dir).wantExit(t, 0).stdout).To(ContainSubstring("nothing to run again"))
}
