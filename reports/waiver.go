package reports

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/reports/internal/text"
)

// Waiver accepts a known failure. It changes the exit code, never a verdict.
type Waiver struct {
	Scenario    string `json:"scenario,omitempty"` // a glob
	Requirement string `json:"requirement,omitempty"`
	// Inconclusive makes it accept that its scenarios reach no verdict, in place of their failures.
	Inconclusive bool   `json:"inconclusive,omitempty"`
	Reason       string `json:"reason"`
	Where        string `json:"where"` // file and line
	// Covers lists the scenarios of the catalogue that it can apply to, so that a report can be judged again alone.
	Covers []string `json:"covers,omitempty"`
}

func (w Waiver) describe() string {
	subject := w.Scenario + w.Requirement
	if w.Scenario != "" && w.Requirement != "" {
		subject = w.Requirement + " in " + w.Scenario
	}
	return w.Where + ": the waiver of " + subject
}

func (c Check) broken() bool { return c.Verdict == Fail || c.Verdict == Warn }

// against reports whether a check fails the run unless it is waived.
func (c Check) against(strict bool) bool { return c.Verdict == Fail || strict && c.Verdict == Warn }

// unfinished reports whether some of a result is undecided, which a failure beside it hides from the verdict.
func (r Result) unfinished() bool {
	return r.Verdict == Inconclusive || r.Verdict == Fail && r.Reason != "" ||
		slices.ContainsFunc(r.Checks, func(c Check) bool { return c.Verdict == Inconclusive })
}

// Excuse marks what the report's waivers cover in a result, and returns the indexes of those that found a use.
func (r *Report) Excuse(result *Result) (used []int) {
	result.Waived, result.Checks = "", slices.Clone(result.Checks)
	for i := range result.Checks {
		result.Checks[i].Waived = ""
	}
	var reasons []string
	undecided := result.unfinished()
	for i, w := range r.Waivers {
		if !slices.Contains(w.Covers, result.ID) {
			continue
		}
		applies := w.Inconclusive && result.unfinished()
		for j, c := range result.Checks {
			if !w.Inconclusive && c.broken() && (w.Requirement == "" || w.Requirement == c.Requirement) {
				applies, result.Checks[j].Waived = true, w.Reason
			}
		}
		if !applies {
			continue
		}
		// Whoever waives a whole scenario also accepts what its failure kept from being checked.
		undecided = undecided && !w.Inconclusive && (w.Requirement != "" || result.Verdict != Fail)
		if used = append(used, i); !slices.Contains(reasons, w.Reason) {
			reasons = append(reasons, w.Reason)
		}
	}
	red := result.Verdict == Fail || result.Verdict == Inconclusive || result.Verdict == Warn && r.Strict
	if red && !undecided && len(result.unwaived(r.Strict)) == 0 {
		result.Waived = strings.Join(reasons, "; ")
	}
	return used
}

// unwaived returns the requirements whose checks fail the run.
func (r Result) unwaived(strict bool) (requirements []string) {
	for _, c := range r.Checks {
		if c.against(strict) && c.Waived == "" && !slices.Contains(requirements, c.Requirement) {
			requirements = append(requirements, c.Requirement)
		}
	}
	return requirements
}

// gate is the verdict that a result brings to the exit code.
func (r Result) gate(strict bool) Verdict {
	switch {
	case r.Waived != "":
		return Skipped
	case r.Verdict == Fail && len(r.unwaived(strict)) == 0 && slices.ContainsFunc(r.Checks, func(c Check) bool { return c.Waived != "" }):
		return Inconclusive // its failures are waived, but not what they left undecided
	}
	return r.Verdict.orError()
}

// JudgeWaivers holds the report's waivers against all its results, and lists those that are stale.
func (r *Report) JudgeWaivers() {
	used, results := map[int]bool{}, map[string]Result{}
	for i := range r.Results {
		for _, waiver := range r.Excuse(&r.Results[i]) {
			used[waiver] = true
		}
		results[r.Results[i].ID] = r.Results[i]
	}
	r.StaleWaivers = nil
	for i, w := range r.Waivers {
		switch {
		case len(w.Covers) == 0:
			r.StaleWaivers = append(r.StaleWaivers, w.describe()+" matches nothing in the catalogue")
		case !used[i] && r.disproves(w, results):
			r.StaleWaivers = append(r.StaleWaivers, w.describe()+" is no longer needed; remove it")
		}
	}
}

// disproves reports whether the run gave an unused waiver every chance to apply.
func (r *Report) disproves(w Waiver, results map[string]Result) bool {
	if r.Interrupted || len(r.Problems) > 0 {
		return false
	}
	tested := false
	for _, id := range w.Covers {
		result, ran := results[id]
		switch {
		case !ran, result.Verdict.orError() == Error, result.unfinished():
			return false
		case result.Standing != nil && !r.playedAll(): // any scenario may draw the message that breaks it
			return false
		case result.Verdict == Skipped && slices.Contains(result.Labels, "slow"):
			return false
		}
		tested = tested || result.Verdict != Skipped && (w.Requirement == "" ||
			slices.ContainsFunc(result.Checks, func(c Check) bool { return c.Requirement == w.Requirement }))
	}
	return tested
}

// playedAll reports whether the whole catalogue was played to its end, but for what is skipped or waived.
func (r *Report) playedAll() bool {
	return !r.Narrowed && r.Shard == nil && !slices.ContainsFunc(r.Results, func(result Result) bool {
		return result.Waived == "" && (result.unfinished() || result.Verdict == Error)
	})
}

// NeededWaivers returns the report's waivers that are not stale, and then the narrowest ones for all that they leave.
func (r *Report) NeededWaivers() []Waiver {
	needed := slices.DeleteFunc(slices.Clone(r.Waivers), func(w Waiver) bool {
		return slices.ContainsFunc(r.StaleWaivers, func(stale string) bool { return strings.HasPrefix(stale, w.describe()+" ") })
	})
	known := "Known since " + r.Started.Format("2006-01-02")
	for _, result := range r.Results {
		if result.Waived != "" || result.Verdict.orError() == Error {
			continue
		}
		for _, id := range result.unwaived(r.Strict) {
			c := result.Checks[slices.IndexFunc(result.Checks, func(c Check) bool { return c.Requirement == id && c.against(r.Strict) })]
			needed = append(needed, Waiver{Scenario: result.ID, Requirement: id, Reason: text.Inline(fmt.Sprintf("%s: got %s", known, c.Actual))})
		}
		accepted := slices.ContainsFunc(r.Waivers, func(w Waiver) bool { return w.Inconclusive && slices.Contains(w.Covers, result.ID) })
		if result.unfinished() && !accepted {
			needed = append(needed, Waiver{Scenario: result.ID, Inconclusive: true, Reason: text.Inline(strings.TrimSuffix(known+": "+result.Reason, ": "))})
		}
	}
	return needed
}
