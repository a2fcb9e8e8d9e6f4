package reports

import (
	"fmt"
	"slices"
	"strings"
)

// severity ranks a verdict, and is -1 for an unknown one.
func (v Verdict) severity() int {
	return slices.Index([]Verdict{Skipped, Pass, Warn, Inconclusive, Error, Fail}, v)
}

// orError keeps a missing or unknown verdict from ever counting as green.
func (v Verdict) orError() Verdict {
	if v.severity() < 0 {
		return Error
	}
	return v
}

// Worst returns the gravest verdict: fail, error, inconclusive, warn, pass, skipped. Of none it is Skipped.
func Worst(verdicts ...Verdict) Verdict {
	worst := Skipped
	for _, v := range verdicts {
		if v = v.orError(); v.severity() > worst.severity() {
			worst = v
		}
	}
	return worst
}

// Counts is the number of results with each verdict.
type Counts struct{ Pass, Warn, Fail, Skipped, Inconclusive, Error int }

// Total is the number of results.
func (c Counts) Total() int { return c.Pass + c.Warn + c.Fail + c.Skipped + c.Inconclusive + c.Error }

// String lists the counts. Passes and failures are named even when there are none.
func (c Counts) String() string {
	parts := []string{fmt.Sprintf("%d passed, %d failed", c.Pass, c.Fail)}
	add := func(n int, what string) {
		if n > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", n, what))
		}
	}
	add(c.Warn, "warned")
	add(c.Inconclusive, "inconclusive")
	add(c.Error, "in error")
	add(c.Skipped, "skipped")
	return strings.Join(parts, ", ")
}

func (c *Counts) add(v Verdict) {
	switch v {
	case Pass:
		c.Pass++
	case Warn:
		c.Warn++
	case Fail:
		c.Fail++
	case Skipped:
		c.Skipped++
	case Inconclusive:
		c.Inconclusive++
	default:
		c.Error++
	}
}

// Counts counts the results by verdict.
func (r *Report) Counts() Counts {
	var c Counts
	for _, result := range r.Results {
		c.add(result.Verdict)
	}
	return c
}

const (
	exitPassed    = 0
	exitFailed    = 1
	exitUndecided = 3
)

// ExitCode is 1 for a failure that is not waived or a stale waiver, 3 if the run is incomplete or tested nothing, and otherwise 0.
// Under a profile it is 0 only if that is met, 1 if it is broken, and otherwise 3.
func (r *Report) ExitCode() int {
	if outcome := r.assess().outcome; outcome != "" {
		return map[profileOutcome]int{met: exitPassed, notMet: exitFailed, notShown: exitUndecided}[outcome]
	}
	var c Counts
	for _, result := range r.Results {
		c.add(result.gate(r.Strict))
	}
	switch {
	case c.Fail > 0, r.Strict && c.Warn > 0, len(r.StaleWaivers) > 0:
		return exitFailed
	case c.Inconclusive > 0, c.Error > 0, r.Interrupted, len(r.Problems) > 0, !r.tested():
		return exitUndecided
	}
	return exitPassed
}

// tested reports whether any scenario reached a judgement. Standing checks alone prove nothing.
func (r *Report) tested() bool {
	return slices.ContainsFunc(r.Results, func(result Result) bool {
		return result.Standing == nil && result.Verdict.judged()
	})
}

// findings returns the checks that did not hold, the gravest first.
func (r Result) findings() []Check {
	found := slices.DeleteFunc(slices.Clone(r.Checks), func(c Check) bool { return c.Verdict == Pass || c.Verdict == Skipped })
	slices.SortStableFunc(found, func(a, b Check) int { return b.Verdict.severity() - a.Verdict.severity() })
	return found
}

func (v Verdict) judged() bool { return v == Pass || v == Warn || v == Fail }

func (v Verdict) label() string { return strings.ToUpper(string(v.orError())) }

// outcome is the exit code in words, and the verdict whose colour it has.
func (r *Report) outcome() (Verdict, string) {
	if outcome := r.assess().outcome; outcome != "" {
		return map[profileOutcome]Verdict{met: Pass, notMet: Fail, notShown: Inconclusive}[outcome], "Profile " + r.Profile.String() + " " + outcome.words()
	}
	switch r.ExitCode() {
	case exitPassed:
		if slices.ContainsFunc(r.Results, func(result Result) bool { return result.Waived != "" }) {
			return Warn, "Passed with waivers"
		}
		return Pass, "Passed"
	case exitFailed:
		return Fail, "Failed"
	}
	return Inconclusive, "Incomplete"
}

// notices say what limits the meaning of a report.
func (r *Report) notices() (all []string) {
	for _, notice := range []struct {
		applies bool
		text    string
	}{
		{r.Target.Reference, "This run tested " + r.Target.describe() + "."},
		{r.Narrowed && r.Profile == nil, "Only some of the scenarios were selected for this run."},
		{r.Shard != nil, "This report holds only one shard of a run."},
		{r.Interrupted, "The run was interrupted, so this report is partial."},
		{!r.tested(), r.nothingTested()},
	} {
		if notice.applies {
			all = append(all, notice.text)
		}
	}
	return append(all, r.Observed.lines(mostClients)...)
}
