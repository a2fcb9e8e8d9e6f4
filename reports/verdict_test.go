package reports

import (
	"testing"

	. "github.com/onsi/gomega"
)

func with(verdicts ...Verdict) []Result {
	var results []Result
	for _, v := range verdicts {
		results = append(results, Result{ID: "cms/area/" + string(v), Verdict: v, Reason: "why " + string(v), Seconds: 0.1})
	}
	return results
}

func TestExitCodeAndJUnitAgree(t *testing.T) {
	for name, c := range map[string]struct {
		report Report
		want   int
	}{
		"pass":          {Report{Results: with(Pass, Skipped)}, 0},
		"warn":          {Report{Results: with(Warn)}, 0},
		"strict warn":   {Report{Results: with(Pass, Warn), Strict: true}, 1},
		"fail":          {Report{Results: with(Error, Fail), Interrupted: true}, 1},
		"inconclusive":  {Report{Results: with(Pass, Inconclusive)}, 3},
		"error":         {Report{Results: with(Pass, Error)}, 3},
		"no verdict":    {Report{Results: with(Pass, "")}, 3},
		"interrupted":   {Report{Results: with(Pass), Interrupted: true}, 3},
		"problem":       {Report{Results: with(Pass), Problems: []string{"not restored"}}, 3},
		"empty":         {Report{}, 3},
		"all skipped":   {Report{Results: with(Skipped)}, 3},
		"only standing": {Report{Results: []Result{{Verdict: Pass, Standing: &Tally{Exercised: 1}}}}, 3},
	} {
		g := NewWithT(t)
		g.Expect(c.report.ExitCode()).To(Equal(c.want), name)
		suites := junit(g, &c.report)
		g.Expect(suites.Failures > 0).To(Equal(c.want == 1), name)
		g.Expect(suites.Failures+suites.Errors > 0).To(Equal(c.want != 0), name)
	}
}

func TestWorst(t *testing.T) {
	g := NewWithT(t)
	order := []Verdict{Fail, Error, Inconclusive, Warn, Pass, Skipped}
	for i, graver := range order {
		for _, other := range order[i:] {
			g.Expect([]Verdict{Worst(graver, other), Worst(other, graver)}).To(HaveEach(graver))
		}
	}
	g.Expect(Worst()).To(Equal(Skipped))
	g.Expect(Worst(Pass, "")).To(Equal(Error))
}
