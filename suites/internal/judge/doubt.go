package judge

import (
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// doubt is what the failed controls of a scenario leave open. Nothing passes under it, but a breach needs no control.
type doubt struct {
	// first is why the scenario is inconclusive.
	first *transcript.Halt
	// content is set if a document does not hold what the scenario has put there, and all if more than that is unknown.
	content, all bool
}

// add notes a failed control. The step is nil for a document that could not be created.
func (d *doubt) add(step *scenarios.Step, failure *transcript.Halt) {
	if d.first == nil {
		d.first = failure
	}
	switch {
	case step == nil:
		d.content = true
	case step.Kind() == scenarios.ServiceStep, step.Kind() == scenarios.PartnerStep:
		d.all = true
	case step.Writes():
		// The plain sample gives nobody other rights than the document before it.
		d.content = d.content || step.Action() == "delete" || step.Action() == "post" || slices.ContainsFunc(step.Keys(), func(key string) bool {
			return slices.Contains(strings.Fields("set remove duplicate append replace body body-base64 raw raw-base64 path"), key)
		})
	}
}

// spares reports whether an expectation can still be broken.
func (d *doubt) spares(step *scenarios.Step, e *scenarios.Expectation) bool {
	if d.first == nil || step.Regardless {
		return true
	}
	wants := func(statuses ...string) bool {
		return len(e.Status) > 0 && !slices.ContainsFunc(e.Status, func(status string) bool { return !slices.Contains(statuses, status) })
	}
	conditional := slices.ContainsFunc(step.Headers.Keys(), func(name string) bool { return strings.HasPrefix(strings.ToLower(name), "if-") })
	switch {
	case d.all, step.Kind() == scenarios.ServiceStep, step.Kind() == scenarios.PartnerStep:
		return false
	case conditional, step.Node != "", wants("404", "410", "481"), step.Action() == "await" && len(e.Omits) == 0:
		return false
	case d.content:
		return step.Action() == "put" && step.Path == "" && wants("400", "409", "415")
	}
	return e.Refusal() || len(e.Omits) > 0 || e.State == "none"
}

// upholds reports whether the verdict on a spared expectation stands.
func (d *doubt) upholds(step *scenarios.Step, e *scenarios.Expectation, seen *Seen, verdict reports.Verdict) bool {
	negative := e.Refusal() || step.Listens()
	switch {
	case d.first == nil, step.Regardless && !negative:
		return true
	case verdict != reports.Fail && verdict != reports.Warn:
		return false
	}
	// A server that refuses the sound request may refuse this one for the same reason, whatever the status.
	return seen.Request == nil || seen.Message.Success() || someState(seen.Observation).value == true
}

// InDoubt reports whether a control has failed.
func (t *Trial) InDoubt() bool { return t.doubt.first != nil }

// WorthPlaying reports whether some steps can still give a verdict.
func (t *Trial) WorthPlaying(steps []scenarios.Step) bool {
	return slices.ContainsFunc(steps, func(step scenarios.Step) bool {
		return !t.InDoubt() || slices.ContainsFunc(step.Expect, func(e scenarios.Expectation) bool { return t.doubt.spares(&step, &e) })
	})
}

// NotCreated counts a document that could not be created as a failed control.
func (t *Trial) NotCreated(seen *Seen, failure *transcript.Halt) {
	t.doubt.add(nil, failure)
	t.blameLostWrite(seen)
}

// blameControl fails an answer to a control that breaks a rule by itself.
func (t *Trial) blameControl(step *scenarios.Step, seen *Seen) {
	c := step.Control
	switch {
	case t.CleaningUp || !seen.Message.Success() || seen.Request == nil:
	case c.Outcome == "accepted" && step.Writes() && !t.InDoubt():
		t.blameLostWrite(seen)
	case seen.Request.Method == "SUBSCRIBE" && step.Until == nil:
		if match, _ := Evaluate(&scenarios.Conditions{NotifyConditions: scenarios.NotifyConditions{Notified: new(true)}}, seen.Observation); !match.Holds && !match.Unknown {
			t.blame(immediateNotify, seen, match.Expected, match.Actual)
		}
	}
}

const (
	acceptedIsStored = "rfc4825/8.2.7/accepted-is-stored"
	immediateNotify  = "rfc6665/4.2.1.2/immediate-notify"
)

// blameLostWrite leaves a node alone: it may have been written with the value that it had.
func (t *Trial) blameLostWrite(seen *Seen) {
	if !seen.Message.Success() || seen.Node || seen.ReadBack == nil || !slices.Contains([]string{"PUT", "DELETE"}, seen.Request.Method) {
		return
	}
	if effect := accepted(seen.Observation, seen.Message); effect.value == false && compareStates(seen.Document.Before, seen.ReadBack).value == true {
		t.blame(acceptedIsStored, seen, effect.expected, effect.shown)
	}
}

func (t *Trial) blame(requirement string, seen *Seen, expected, actual string) {
	if slices.ContainsFunc(t.Checks, func(c reports.Check) bool { return c.Requirement == requirement && c.Verdict == reports.Fail }) {
		return
	}
	check := NewCheck(t.Catalogue.Requirement(requirement))
	check.Verdict, check.Sent, check.Expected, check.Actual, check.Evidence = reports.Fail, seen.Sent, expected, actual, seen.Evidence
	t.Checks = append(t.Checks, check)
}

// silenceIsUsual reports an expectation of no state, in a subscription that was accepted, of a server that has given none to anybody.
func (t *Trial) silenceIsUsual(e *scenarios.Expectation, seen *Seen) bool {
	accepted := seen.Request != nil && seen.Request.Method == "SUBSCRIBE" && seen.Message.Success()
	return accepted && !t.told && (e.Outcome == "refused" || e.State == "none" || len(e.Omits) > 0)
}
