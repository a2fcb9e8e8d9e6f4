package main

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/reports"
)

func TestAWaiverFromFirstFailureToFix(t *testing.T) {
	g := parallel(t)
	first, second := filepath.Join(t.TempDir(), "first.yaml"), filepath.Join(t.TempDir(), "second.yaml")
	broken := playScenarios(t, "--fault", aliasFault, "--write-waivers", first, aliasLength)
	broken.wantExit(t, 1)
	edited := writeFile(t, "w.yaml", regexp.MustCompile(`reason: .*`).ReplaceAllString(string(must(os.ReadFile(first))), `reason: "ticket \"7\" é\n\\"`))
	mcxspec(t, "validate", first, edited).wantExit(t, 0)
	refused := mcxspec(t, "run", "--out", t.TempDir(), "--write-waivers", edited, aliasLength).wantExit(t, 2)
	g.Expect(refused.stderr).To(ContainSubstring("replaces no file"))

	playScenarios(t, "--fault", aliasFault, "--waivers", edited, "--write-waivers", second, aliasLength).wantExit(t, 0)
	waived := playScenarios(t, "--fault", aliasFault, "--waivers", second, aliasLength)
	waived.wantExit(t, 0)
	g.Expect(waived.result(t, aliasLength)).To(And(HaveField("Verdict", reports.Fail), HaveField("Waived", "ticket \"7\" é\n\\")))
	_, cases := waived.junit(t)
	g.Expect(cases[aliasLength].Skipped.Message).To(And(ContainSubstring("waived fail: ticket"), ContainSubstring("expected 409")))

	mended := playScenarios(t, "--waivers", edited, aliasLength)
	g.Expect(mended.wantExit(t, 1).stdout).To(ContainSubstring("w.yaml:4: the waiver of " + aliasRequirement))

	g.Expect(mcxspec(t, "compare", mended.dir, waived.dir).wantExit(t, 1).stdout).To(MatchRegexp("Regressions\n  " + aliasLength))
	g.Expect(mcxspec(t, "compare", broken.dir, mended.dir).wantExit(t, 0).stdout).To(MatchRegexp("Fixes\n  " + aliasLength))
	out := t.TempDir()
	mcxspec(t, "compare", "--out", out, broken.dir, waived.dir, mended.dir).wantExit(t, 0)
	g.Expect(string(must(os.ReadFile(filepath.Join(out, "matrix.md"))))).To(ContainSubstring("| **FAIL** | **FAIL (waived)** | pass |"))
	g.Expect(filepath.Join(out, "matrix.html")).To(BeARegularFile())
}

func TestMistakesInWaivers(t *testing.T) {
	g := parallel(t)
	for entry, want := range map[string]string{
		`{scenario: "*"}`:               "reason",
		`{scenario: "*", reason: " "}`:  "needs a reason",
		`{reason: r}`:                   "needs a scenario",
		`{scenario: "[", reason: r}`:    "not a valid glob",
		`{scenario: nosuch, reason: r}`: "matches nothing",
		`{senario: "*", reason: r}`:     "senario",
		`{scenario: "` + annexFlow + `", requirement: ` + aliasRequirement + `, reason: r}`: "matches nothing",
		`{requirement: x, verdict: inconclusive, reason: r}`:                                "no requirement",
	} {
		c := mcxspec(t, "validate", writeFile(t, "w.yaml", "format: 1\nwaivers:\n  - "+entry)).wantExit(t, 2)
		g.Expect(c.stderr).To(And(ContainSubstring("w.yaml:3"), ContainSubstring(want)), entry)
	}
	mcxspec(t, "validate", writeFile(t, "w.yaml", "format: 1\nwaivers: []")).wantExit(t, 0)
}

func TestShardsMergeIntoTheWhole(t *testing.T) {
	g := parallel(t)
	shard := func(part string) finishedRun {
		return playScenarios(t, "--fault", aliasFault, "--shard", part, aliasLength, "cms/service-config/schema/*")
	}
	one, two, out := shard("1/2"), shard("2/2"), t.TempDir()
	merge := func(args ...string) console { return mcxspec(t, append([]string{"merge", "--out", out}, args...)...) }
	g.Expect(merge(two.dir, one.dir).wantExit(t, 1).stdout).To(MatchRegexp(`1 FAIL .*\n +seen +in ` + aliasLength))
	g.Expect(merge(one.dir, one.dir).wantExit(t, 2).stderr).To(ContainSubstring("both shard 1/2"))

	const waivers = "format: 1\nwaivers:\n  - {requirement: " + aliasRequirement + ", reason: known}\n"
	known := writeFile(t, "w.yaml", waivers)
	merge("--waivers", known, one.dir, two.dir).wantExit(t, 0)
	g.Expect(merge("--waivers", known, one.dir).wantExit(t, 3).stderr).To(ContainSubstring("shard 2/2 is missing"))
	stale := writeFile(t, "w.yaml", waivers+"  - {scenario: cms/service-config/schema/*, reason: old}\n")
	g.Expect(merge("--waivers", stale, one.dir, two.dir).wantExit(t, 1).stdout).To(ContainSubstring("no longer needed"))

	for _, bad := range []string{"0/2", "3/2", "1", "1/2/3", "", "1/2"} {
		mcxspec(t, "run", "--out", out, "--shard", bad, aliasLength).wantExit(t, 2)
	}
}
