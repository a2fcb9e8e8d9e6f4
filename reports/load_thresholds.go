package reports

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/reports/internal/text"
)

// Threshold is one limit that a load is held to.
type Threshold struct {
	// Percentile is 99 for a limit on p99, and 0 for a limit on errors.
	Percentile float64 `json:"percentile,omitempty"`
	// Limit is in milliseconds for a percentile. For errors it is a count, or with Percent a share of the started flows.
	Limit   float64 `json:"limit"`
	Percent bool    `json:"percent,omitempty"`
}

// Name is "errors", or a percentile such as "p99.9".
func (t Threshold) Name() string {
	if t.Percentile == 0 {
		return "errors"
	}
	return "p" + text.Decimal(t.Percentile)
}

// JudgeLoad makes the results of a load's report: one for each threshold. With no threshold on errors, any error fails.
func (r *Report) JudgeLoad() {
	thresholds := r.Load.Thresholds
	if !slices.ContainsFunc(thresholds, func(t Threshold) bool { return t.Percentile == 0 }) {
		thresholds = append([]Threshold{{}}, thresholds...)
	}
	r.Results = nil
	for _, t := range thresholds {
		r.Results = append(r.Results, r.Load.judge(t))
	}
}

func (l *Load) judge(t Threshold) Result {
	check, reason := Check{Requirement: "load/" + t.Name(), Verdict: Pass}, ""
	measured, missed := l.Completed > 0, false
	if t.Percentile == 0 {
		check.Expected, check.Actual, missed = l.holdErrors(t)
	} else if measured = measured && len(l.Latencies) > 0 && l.Latencies[0].Count() > 0; measured {
		latency := l.Latencies[0]
		ms := latency.millisecondsAt(t.Percentile)
		check.Expected = fmt.Sprintf("at most %s ms", text.Decimal(t.Limit))
		check.Actual, missed = fmt.Sprintf("%s ms (%s)", text.Decimal(ms), latency.Name), ms > t.Limit
	} else {
		check.Expected, check.Actual = fmt.Sprintf("at most %s ms", text.Decimal(t.Limit)), "no measurement"
	}
	switch {
	case missed && t.Percentile > 0 && l.HarnessLimit != "":
		check.Verdict, reason = Inconclusive, "the harness was the limit: "+l.HarnessLimit
	case missed:
		check.Verdict = Fail
		if l.HarnessLimit != "" {
			check.Note = "the harness was at its limit, and may have caused some of these: " + l.HarnessLimit
		}
	case !measured:
		check.Verdict, reason = Inconclusive, "no flow completed"
	}
	return Result{
		ID: "load/" + l.Settings.Workload + "/" + t.Name(), Title: t.Name() + ": " + check.Expected, Labels: []string{"load"},
		Usage: l.Settings.Usage, Verdict: check.Verdict, Reason: reason, Checks: []Check{check},
	}
}

func (l *Load) holdErrors(t Threshold) (expected, actual string, missed bool) {
	failures := l.Failures()
	expected, missed = "at most "+text.Decimal(t.Limit), float64(failures) > t.Limit
	if t.Percent {
		expected, missed = expected+"% of the flows", float64(failures)*100 > t.Limit*float64(l.Started)
	} else if t.Limit == 0 {
		expected = "none"
	}
	actual = fmt.Sprintf("%d in %s", failures, text.Plural(int(l.Started), "flow"))
	var causes []string
	for _, c := range l.causes() {
		causes = append(causes, fmt.Sprintf("%d × %s", c.Count, c.Text))
	}
	if len(causes) > 0 {
		actual += ": " + strings.Join(causes, "; ")
	}
	return expected, actual, missed
}
