package main

import (
	"path/filepath"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
)

// finishLoad runs load or merge, and reads the reports.
func finishLoad(t *testing.T, code int, args ...string) finishedRun {
	t.Helper()
	dir := t.TempDir()
	c := mcxspec(t, append(args, "--out", dir)...).wantExit(t, code)
	return finishedRun{c, must(readReports([]string{dir}))[0].Report, dir}
}

func TestLoadRefusesBadFlags(t *testing.T) {
	g := parallel(t)
	for flags, complaint := range map[string]string{
		"--workload fecth":                      `unknown workload "fecth"`,
		"--rate 0":                              "--rate takes",
		"--rate NaN":                            "rate",
		"--count 0":                             "--count takes",
		"--duration -1s":                        "--duration takes",
		"--subscribers 0":                       "--subscribers takes",
		"--max-p99.9 0s":                        "--max-p99.9 takes",
		"--max-p99 50":                          "missing unit",
		"--max-errors 100%":                     "--max-errors takes",
		"--max-errors 0.5":                      "--max-errors takes",
		"--max-errors NaN%":                     "--max-errors takes",
		"--max-errors Inf":                      "--max-errors takes",
		"--shard 3/2":                           "--shard takes",
		"--workload fetch --no-core":            "sends no SIP",
		"--workload fetch --keep-subscriptions": "makes no subscription",
		"--target a.yaml --read-only":           "cannot go with --target",
	} {
		args := append([]string{"load", "--out", t.TempDir()}, strings.Fields(flags)...)
		g.Expect(mcxspec(t, args...).wantExit(t, exitBadInput).stderr).To(ContainSubstring(complaint), flags)
	}
}

func TestLoadHoldsThresholds(t *testing.T) {
	g := parallel(t)
	load := finishLoad(t, exitFailure, "load", "--workload", "fetch", "--count", "4", "--subscribers", "1", "--max-p50", "1m", "--max-p99.9", "1ns")
	g.Expect(load.Load.Completed).To(BeEquivalentTo(4))
	g.Expect(load.stdout).To(And(ContainSubstring("shared its CPU"), ContainSubstring("FAIL load/fetch/p99.9")))
	_, cases := load.junit(t)
	g.Expect(cases).To(And(HaveLen(3),
		HaveKeyWithValue("load/fetch/errors", And(HaveField("Failure", BeNil()), HaveField("Error", BeNil()), HaveField("Skipped", BeNil()))),
		HaveKeyWithValue("load/fetch/p50", And(HaveField("Failure", BeNil()), HaveField("Error", BeNil()), HaveField("Skipped", BeNil()))),
		HaveKeyWithValue("load/fetch/p99.9", HaveField("Failure", Not(BeNil())))))
}

func TestMergeAddsTheShardsOfALoad(t *testing.T) {
	g := parallel(t)
	first := finishLoad(t, 0, "load", "--count", "5", "--subscribers", "2", "--shard", "1/2")
	second := finishLoad(t, 0, "load", "--count", "5", "--subscribers", "2", "--shard", "2/2")
	whole := finishLoad(t, 0, "merge", first.dir, second.dir)
	g.Expect(whole.Load.Completed).To(BeEquivalentTo(5))
	g.Expect(whole.Load.Latencies[0].Count()).To(BeEquivalentTo(5))
	g.Expect(finishLoad(t, exitIncomplete, "merge", first.dir).stderr).To(ContainSubstring("shard 2/2 is missing"))
	mcxspec(t, "merge", first.dir, "--write-waivers", filepath.Join(t.TempDir(), "w.yaml")).wantExit(t, exitBadInput)
}
