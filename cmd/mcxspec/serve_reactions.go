package main

import (
	"slices"
	"sync"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/simulators/reference"
)

// maxReactions bounds what is kept of each verdict of a requirement.
const maxReactions = 100

// reactionLog keeps the reactions to provocations for the reports, which traffic alone cannot give: silence is one too.
type reactionLog struct {
	mu      sync.Mutex
	results []reports.Result
}

func (l *reactionLog) add(r reference.Reaction) {
	if r.Verdict == "note" || r.Duty.Requirement == "" {
		return
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	id := "client/provoked/" + r.Duty.Name
	i := slices.IndexFunc(l.results, func(result reports.Result) bool { return result.ID == id })
	if i < 0 {
		i, l.results = len(l.results), append(l.results, reports.Result{ID: id, Title: r.Duty.Title, Labels: []string{"client"}, Verdict: reports.Pass})
	}
	result := &l.results[i]
	check := reports.Check{
		Requirement: r.Duty.Requirement, Verdict: reports.Verdict(r.Verdict), Sent: r.Provocation + " to " + r.Client, Expected: r.Expected, Actual: r.Actual,
	}
	if result.Verdict != reports.Fail && check.Verdict != reports.Pass {
		result.Verdict = check.Verdict
	}
	others := slices.DeleteFunc(slices.Clone(result.Checks), func(c reports.Check) bool { return c.Verdict != check.Verdict })
	if len(others) < maxReactions {
		result.Checks = append(result.Checks, check)
	}
}

func (l *reactionLog) addTo(report *reports.Report) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, result := range l.results {
		for i := range result.Checks {
			check := &result.Checks[i]
			if at := slices.IndexFunc(report.Requirements, func(r reports.Requirement) bool { return r.ID == check.Requirement }); at >= 0 {
				// What a capture cannot show, a provocation has.
				requirement := &report.Requirements[at]
				check.Clause, check.Level, requirement.Excluded, requirement.Exclusion = requirement.Clause, requirement.Level, "", ""
			}
		}
		report.Results = append(report.Results, result)
	}
}
