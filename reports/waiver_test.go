package reports

import (
	"bytes"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
)

// judgedAs makes a result from checks written as "requirement:verdict".
func judgedAs(id string, checks ...string) Result {
	result := Result{ID: id, Verdict: Skipped}
	for _, text := range checks {
		requirement, verdict, _ := strings.Cut(text, ":")
		result.Checks = append(result.Checks, Check{Requirement: requirement, Verdict: Verdict(verdict), Expected: "409", Actual: "200"})
		result.Verdict = Worst(result.Verdict, Verdict(verdict))
	}
	return result
}

func tallied(result Result, exercised, broken int) Result {
	result.Standing = &Tally{exercised, broken}
	return result
}

func TestWaiversChangeOnlyTheExitCode(t *testing.T) {
	t.Parallel()
	whole := Waiver{Scenario: "a", Reason: "known", Covers: []string{"a"}}
	one := Waiver{Requirement: "x", Reason: "known", Covers: []string{"a"}}
	wide := Waiver{Requirement: "x", Reason: "known", Covers: []string{"a", "b"}}
	undecided := Waiver{Scenario: "a", Inconclusive: true, Reason: "known", Covers: []string{"a"}}
	a := func(checks ...string) []Result { return []Result{judgedAs("a", checks...)} }
	for name, c := range map[string]struct {
		Report
		exit, stale int
	}{
		"scenario":                   {Report{Results: a("x:fail", "y:fail"), Waivers: []Waiver{whole}}, 0, 0},
		"requirement":                {Report{Results: a("x:fail", "y:warn"), Waivers: []Waiver{one}}, 0, 0},
		"overlapping":                {Report{Results: a("x:fail"), Waivers: []Waiver{one, whole}}, 0, 0},
		"another check fails":        {Report{Results: a("x:fail", "y:fail"), Waivers: []Waiver{one}}, 1, 0},
		"another scenario fails":     {Report{Results: append(a("x:fail"), judgedAs("b", "x:fail")), Waivers: []Waiver{one}}, 1, 0},
		"strict, warning left":       {Report{Results: a("x:fail", "y:warn"), Waivers: []Waiver{one}, Strict: true}, 1, 0},
		"strict, warning waived":     {Report{Results: a("x:warn"), Waivers: []Waiver{one}, Strict: true}, 0, 0},
		"warning, not strict":        {Report{Results: a("x:warn"), Waivers: []Waiver{one}}, 0, 0},
		"cut short":                  {Report{Results: a("x:fail", "y:inconclusive"), Waivers: []Waiver{one}}, 3, 0},
		"cut short, accepted":        {Report{Results: a("x:fail", "y:inconclusive"), Waivers: []Waiver{one, undecided}}, 0, 0},
		"cut short, whole scenario":  {Report{Results: a("x:fail", "y:inconclusive"), Waivers: []Waiver{whole}}, 0, 0},
		"inconclusive is no failure": {Report{Results: a("x:inconclusive"), Waivers: []Waiver{whole}}, 3, 0},
		"inconclusive accepted":      {Report{Results: a("x:inconclusive"), Waivers: []Waiver{undecided}}, 0, 0},
		"failure is not undecided":   {Report{Results: a("x:fail", "y:inconclusive"), Waivers: []Waiver{undecided}}, 1, 0},
		"error":                      {Report{Results: a("x:error"), Waivers: []Waiver{whole, undecided}}, 3, 0},
		"interrupted":                {Report{Results: a("x:fail"), Waivers: []Waiver{whole}, Interrupted: true}, 3, 0},
		"interrupted, passing":       {Report{Results: a("x:pass"), Waivers: []Waiver{whole}, Interrupted: true}, 3, 0},
		"mended":                     {Report{Results: a("x:pass"), Waivers: []Waiver{one, whole, undecided}}, 1, 3},
		"matches nothing":            {Report{Waivers: []Waiver{{Scenario: "z"}}}, 1, 1},
		"partly selected":            {Report{Results: a("x:pass"), Waivers: []Waiver{wide}}, 0, 0},
		"skipped":                    {Report{Results: a(), Waivers: []Waiver{whole}}, 0, 0},
		"no occasion":                {Report{Results: a("y:pass"), Waivers: []Waiver{one}}, 0, 0},
		"rest ruled out":             {Report{Results: append(a("x:pass"), judgedAs("b")), Waivers: []Waiver{wide}}, 1, 1},
		"rest slow":                  {Report{Results: append(a("x:pass"), Result{ID: "b", Verdict: Skipped, Labels: []string{"slow"}}), Waivers: []Waiver{wide}}, 0, 0},
		"standing, whole run":        {Report{Results: []Result{tallied(judgedAs("a", "x:pass"), 1, 0)}, Waivers: []Waiver{one}}, 1, 1},
		"standing, selection":        {Report{Results: []Result{tallied(judgedAs("a", "x:pass"), 1, 0)}, Waivers: []Waiver{one}, Narrowed: true}, 0, 0},
		"standing, run undecided":    {Report{Results: []Result{tallied(judgedAs("a", "x:pass"), 1, 0), judgedAs("b", "y:inconclusive")}, Waivers: []Waiver{one}}, 3, 0},
		"standing, shard":            {Report{Results: []Result{tallied(judgedAs("a", "x:pass"), 1, 0)}, Waivers: []Waiver{one}, Shard: &Shard{}}, 0, 0},
	} {
		t.Run(name, func(t *testing.T) {
			g, r := NewWithT(t), &c.Report
			r.Results = append(r.Results, judgedAs("other", "z:pass"))
			verdicts := r.Counts()
			r.JudgeWaivers()
			g.Expect(r.ExitCode()).To(Equal(c.exit))
			g.Expect(r.StaleWaivers).To(HaveLen(c.stale))
			g.Expect(r.Counts()).To(Equal(verdicts))
			all := junit(g, r)
			g.Expect(all.Failures > 0).To(Equal(c.exit == 1))
			g.Expect(all.Failures+all.Errors > 0).To(Equal(c.exit != 0))
		})
	}
}

func TestNeededWaiversMakeTheRunPass(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	kept := Waiver{Scenario: "a", Requirement: "x", Reason: "ours", Where: "f:1", Covers: []string{"a"}}
	r := &Report{Strict: true, Waivers: []Waiver{kept, {Scenario: "d", Where: "f:2", Covers: []string{"d"}}}, Results: []Result{
		judgedAs("a", "x:fail", "y:fail", "y:fail", "z:inconclusive"), judgedAs("b", "x:warn"), judgedAs("c", "x:inconclusive"), judgedAs("d", "x:pass"),
	}}
	r.JudgeWaivers()
	r.Waivers = r.NeededWaivers()
	g.Expect(r.Waivers).To(And(HaveLen(5), ContainElement(kept)))
	for i, w := range r.Waivers {
		r.Waivers[i].Covers = []string{w.Scenario}
	}
	r.JudgeWaivers()
	g.Expect(r.ExitCode()).To(BeZero())
}

func TestSummaryKeepsStandingChecksAndWaiversApart(t *testing.T) {
	t.Parallel()
	r := &Report{Results: []Result{judgedAs("a", "x:fail"), tallied(judgedAs("s", "y:pass"), 1, 0)}, Waivers: []Waiver{{Reason: hostile, Covers: []string{"a"}}}}
	r.JudgeWaivers()
	var out bytes.Buffer
	play(NewConsole(&out), r)
	NewWithT(t).Expect(out.String()).To(And(ContainSubstring(`FAIL a (waived: \x1b`),
		ContainSubstring("Passed with waivers in 0.0 s\nScenarios:       0 passed, 1 failed\nStanding checks: 1 passed, 0 failed\nWaived:          1 ")))
}
