package reports

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"
)

// measuredLoad completed flows in one second, each in the same time, and is held to a p99 of 50 ms.
func measuredLoad(flows int64, each time.Duration) *Report {
	latency := NewLatency("flow")
	for range flows {
		latency.Record(each)
	}
	return &Report{Format: Format, Started: time.Unix(1e9, 0), Seconds: 1, Load: &Load{
		Settings: LoadSettings{Workload: "fanout"}, Seconds: 1, Started: flows, Completed: flows,
		Latencies: []Latency{latency}, Series: []Interval{latency.Interval(0, time.Second, 0)},
		Thresholds: []Threshold{{Percentile: 99, Limit: 50}},
	}}
}

func TestThresholdsDecideTheVerdictsOfALoad(t *testing.T) {
	t.Parallel()
	const fast, slow = time.Millisecond, 51 * time.Millisecond
	allow := func(l *Load, limit float64, percent bool) {
		l.Thresholds = append([]Threshold{{Limit: limit, Percent: percent}}, l.Thresholds...)
	}
	for name, c := range map[string]struct {
		flows       int64
		each        time.Duration
		change      func(*Load)
		errors, p99 Verdict
		exit        int
	}{
		"clean":                   {100, fast, func(*Load) {}, Pass, Pass, 0},
		"slow":                    {100, slow, func(*Load) {}, Pass, Fail, 1},
		"slow, harness limited":   {100, slow, func(l *Load) { l.HarnessLimit = "busy" }, Pass, Inconclusive, 3},
		"fast, harness limited":   {100, fast, func(l *Load) { l.HarnessLimit = "busy" }, Pass, Pass, 0},
		"one error":               {100, fast, func(l *Load) { l.Errors = map[string]int64{"503": 1} }, Fail, Pass, 1},
		"one lost":                {100, fast, func(l *Load) { l.Lost = 1 }, Fail, Pass, 1},
		"one doubled":             {100, fast, func(l *Load) { l.Doubled = 1 }, Fail, Pass, 1},
		"one wrong ETag":          {100, fast, func(l *Load) { l.WrongETag = 1 }, Fail, Pass, 1},
		"errors at the count":     {100, fast, func(l *Load) { l.Lost = 2; allow(l, 2, false) }, Pass, Pass, 0},
		"errors at the share":     {200, fast, func(l *Load) { l.Lost = 1; allow(l, 0.5, true) }, Pass, Pass, 0},
		"errors above the share":  {200, fast, func(l *Load) { l.Lost = 2; allow(l, 0.5, true) }, Fail, Pass, 1},
		"nothing started":         {0, 0, func(*Load) {}, Inconclusive, Inconclusive, 3},
		"all failed":              {0, 0, func(l *Load) { l.Started, l.Lost = 5, 5 }, Fail, Inconclusive, 1},
		"all failed, all allowed": {0, 0, func(l *Load) { l.Started, l.Lost = 5, 5; allow(l, 9, false) }, Inconclusive, Inconclusive, 3},
	} {
		t.Run(name, func(t *testing.T) {
			g, r := NewWithT(t), measuredLoad(c.flows, c.each)
			c.change(r.Load)
			r.JudgeLoad()
			g.Expect(r.Results).To(HaveExactElements(
				And(HaveField("ID", "load/fanout/errors"), HaveField("Verdict", c.errors)),
				And(HaveField("ID", "load/fanout/p99"), HaveField("Verdict", c.p99))))
			g.Expect(r.ExitCode()).To(Equal(c.exit))
			var junit, page bytes.Buffer
			g.Expect(WriteJUnit(&junit, r)).To(Succeed())
			g.Expect(strings.Contains(junit.String(), "<failure") || strings.Contains(junit.String(), "<error")).To(Equal(c.exit != 0))
			g.Expect(writeHTML(&page, r)).To(Succeed())
			g.Expect(page.String()).NotTo(MatchRegexp(`\bNaN|\bInf\b`))
		})
	}
}

// throughJSON writes a shard's report and reads it back.
func throughJSON(g Gomega, r *Report, index, count int) Source {
	r.Shard = &Shard{Index: index, Count: count}
	r.JudgeLoad()
	var file bytes.Buffer
	g.Expect(WriteJSON(&file, r)).To(Succeed())
	read, err := ReadJSON(&file)
	g.Expect(err).To(Succeed())
	return Source{fmt.Sprint("shard-", index), read}
}

func TestMergeJudgesTheWholeLoad(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	fast := throughJSON(g, measuredLoad(995, time.Millisecond), 1, 2)
	slow := throughJSON(g, measuredLoad(5, 200*time.Millisecond), 2, 2)
	g.Expect(slow.ExitCode()).To(Equal(1))

	whole, err := Merge([]Source{slow, fast})
	g.Expect(err).To(Succeed())
	g.Expect(whole.ExitCode()).To(Equal(0), "five slow flows in a thousand are beyond p99")
	g.Expect(whole.Load).To(And(HaveField("Completed", int64(1000)), HaveField("Rate", 1000.0), HaveField("Notes", BeEmpty())))
	g.Expect(whole.Load.Latencies[0].At(99)).To(Equal(time.Millisecond))
	g.Expect(whole.Load.Latencies[0].At(99.9)).To(BeNumerically("~", 200*time.Millisecond, 200*time.Microsecond))
	g.Expect(whole.Load.Series).To(HaveExactElements(HaveField("Completed", int64(1000))))

	slow.Started, slow.Load.Lost, slow.Load.Errors = slow.Started.Add(time.Second), 1, map[string]int64{"503": 2}
	fast.Load.Errors = map[string]int64{"503": 4}
	whole, err = Merge([]Source{fast, slow})
	g.Expect(err).To(Succeed())
	g.Expect(whole.Load.Failures()).To(BeEquivalentTo(7))
	g.Expect(whole.Load).To(And(HaveField("Rate", 500.0), HaveField("Notes", ConsistOf(ContainSubstring("1.0 s apart")))))

	fast.Load.Errors = nil
	whole, err = Merge([]Source{fast})
	g.Expect(err).To(Succeed())
	g.Expect(whole.ExitCode()).To(Equal(3), "a shard is missing")

	slow.Target.Digest = "with another core.advertise"
	g.Expect(Merge([]Source{fast, slow})).To(HaveField("Load.Notes", ContainElement(ContainSubstring("another target file"))))

	slow.Load.Thresholds = nil
	g.Expect(Merge([]Source{fast, slow})).Error().To(MatchError(ContainSubstring("different thresholds")))
	slow.Load.Settings.Rate = 7
	g.Expect(Merge([]Source{fast, slow})).Error().To(MatchError(ContainSubstring("different workloads or settings")))
	slow.Load = nil
	g.Expect(Merge([]Source{fast, slow})).Error().To(MatchError(ContainSubstring("run and load")))
}

func TestABrokenHistogramIsAnError(t *testing.T) {
	t.Parallel()
	for _, latency := range []string{`null`, `{"name": "flow"}`, `{"name": "flow", "hdr": "HISTFAAAAC14"}`} {
		_, err := ReadJSON(strings.NewReader(`{"format": 1, "results": [], "load": {"latencies": [` + latency + `]}}`))
		NewWithT(t).Expect(err).To(MatchError(ContainSubstring("cannot be read")), latency)
	}
}

func TestASeriesIsBoundedAndKeepsItsPeaks(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	const seconds, peak = 5000, 1234
	var series []Interval
	for second := range seconds {
		next := Interval{Start: float64(second), Seconds: 1, Completed: 1}
		if second == peak {
			next.Max = 99
		}
		series = AppendInterval(series, next)
	}
	g.Expect(len(series)).To(And(BeNumerically("<=", maxIntervals), BeNumerically(">=", maxIntervals/2)))
	var completed int64
	for _, i := range series {
		completed += i.Completed
		g.Expect(i.Max == 99).To(Equal(i.Start <= peak && peak < i.Start+i.Seconds))
		g.Expect(i.Seconds).To(BeNumerically("<=", 2*seconds*2/maxIntervals))
	}
	g.Expect(completed).To(BeEquivalentTo(seconds))
}

func TestTheFilesOfALoad(t *testing.T) {
	t.Parallel()
	g, dir := NewWithT(t), t.TempDir()
	r := measuredLoad(10, time.Millisecond)
	r.Load.Errors = map[string]int64{"<script>\x1b[2J": 1}
	r.JudgeLoad()
	g.Expect(os.WriteFile(filepath.Join(dir, captureFile), nil, 0o600)).To(Succeed())
	g.Expect(WriteFiles(dir, r)).To(Succeed())
	g.Expect(filepath.Join(dir, captureFile)).NotTo(BeAnExistingFile(), "an earlier run's trace")
	page, err := os.ReadFile(filepath.Join(dir, "report.html"))
	g.Expect(err).To(Succeed())
	g.Expect(string(page)).To(And(ContainSubstring("Latency over time"), ContainSubstring("p99 ≤ 50"), ContainSubstring("&lt;script&gt;")))
	g.Expect(string(page)).NotTo(Or(ContainSubstring("<script"), ContainSubstring("Conformance"), ContainSubstring("Scenarios")))
	var console bytes.Buffer
	NewConsole(&console).Finish(r, dir)
	g.Expect(console.String()).To(MatchRegexp(`flow +10( +1\.00){5}\n`))
	g.Expect(console.String()).NotTo(Or(ContainSubstring("\x1b"), ContainSubstring(captureFile)))
}
