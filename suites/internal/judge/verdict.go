package judge

import (
	"cmp"
	"strings"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
)

// NewCheck starts a check of a requirement.
func NewCheck(r *scenarios.Requirement) reports.Check {
	return reports.Check{Requirement: r.ID, Clause: r.Clause(), Level: r.Level}
}

// Judge gives the verdict on one expectation. applies is false if its "when" does not hold.
func Judge(e *scenarios.Expectation, r *scenarios.Requirement, o *Observation) (check reports.Check, applies bool, err error) {
	if e.When != nil {
		guard, err := evaluateGuard(e.When, o)
		if guard.Unknown {
			check = NewCheck(r)
			check.Verdict, check.Expected, check.Actual = reports.Inconclusive, Describe(&e.Conditions, o.Namespaces), guard.Actual
			return check, true, nil
		}
		if err != nil || !guard.Holds {
			return check, false, err
		}
	}
	match, err := Evaluate(&e.Conditions, o)
	if err != nil {
		return check, false, err
	}
	check = NewCheck(r)
	check.Verdict, check.Expected, check.Actual = reports.Pass, match.Expected, match.Actual
	if match.Holds {
		return check, true, nil
	}
	check.Offending = match.Offending
	unsettled := match.Unknown
	for _, alternative := range e.Or {
		other, err := Evaluate(&alternative.Conditions, o)
		if err != nil {
			return check, false, err
		}
		verdict := reports.Verdict(cmp.Or(alternative.Verdict, string(reports.Pass)))
		if verdict == reports.Pass {
			check.Expected += "; or " + other.Expected
		}
		if other.Holds {
			check.Verdict, check.Note, check.Actual = verdict, alternative.Because, join([]string{other.Actual, match.Actual})
			return check, true, nil
		}
		unsettled = unsettled || other.Unknown
	}
	check.Verdict, check.Note = breach(r, match.Soft)
	if unsettled {
		check.Verdict, check.Note = reports.Inconclusive, ""
	}
	check.Actual = withContext(check.Actual, o)
	return check, true, nil
}

// breach is the verdict on a broken requirement: its level and grade decide.
func breach(r *scenarios.Requirement, soft bool) (reports.Verdict, string) {
	switch {
	case r.Level == "may":
		return reports.Pass, "the specification leaves this to the server"
	case r.Provisional():
		return reports.Warn, "provisional: this requirement rests on second-hand facts, not on the specification's text"
	case r.Conflict:
		return reports.Warn, "two normative texts disagree on this"
	case r.Level == "should" || soft:
		return reports.Warn, ""
	}
	return reports.Fail, ""
}

// withContext adds what a reader wants to know next: did the wrong answer have an effect?
func withContext(actual string, o *Observation) string {
	if !o.Message.Success() || o.ReadBack == nil || o.Document == nil || o.Document.Before == nil || strings.Contains(actual, "GET") {
		return actual
	}
	switch compareStates(o.Document.Before, o.ReadBack).value {
	case true:
		return actual + ", and the document did not change"
	case false:
		return actual + ", and the change was stored"
	}
	return actual
}
