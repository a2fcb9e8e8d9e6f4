package engine

import (
	"cmp"
	"errors"
	"net/http"
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
)

// judge holds a step's control and expectations against what it saw. A broken expectation does not end the scenario.
func (e *execution) judge(step *scenarios.Step, seen *played) error {
	if step.Control != nil {
		match, err := judge.Evaluate(step.Control, seen.Observation)
		if err != nil {
			return err
		}
		if !match.Holds {
			return e.failedControl(seen, match)
		}
	}
	expectations := step.Expect
	if step.Writes() && !e.cleaningUp && seen.ReadBack != nil && !seen.Message.Success() && seen.Document.Before.Status < http.StatusInternalServerError {
		unchanged := scenarios.Expectation{Requirement: scenarios.RefusalChangesNothing}
		unchanged.Document = "unchanged"
		expectations = append(slices.Clip(expectations), unchanged)
	}
	for _, expectation := range expectations {
		check, applies, err := judge.Judge(&expectation, e.catalogue.Requirement(expectation.Requirement), seen.Observation)
		if err != nil {
			return err
		}
		if !applies {
			continue
		}
		check.Sent, check.Evidence = seen.sent, seen.evidence
		if limit := beyondLimits(seen, check); limit != "" && !expectation.Refusal() {
			check.Verdict, check.Note = reports.Inconclusive, limit
		} else if guess := cmp.Or(e.guess(seen), secondHand(seen)); guess != "" && check.Verdict == reports.Fail && !expectation.Refusal() && expectation.Document != "unchanged" {
			check.Verdict, check.Note = reports.Inconclusive, guess
		} else if check.Verdict == reports.Fail && check.Note == "" && !seen.Message.Success() && !e.served[seen.actor] {
			check.Note = seen.defaulted
		}
		e.checks = append(e.checks, check)
	}
	e.served[seen.actor] = e.served[seen.actor] || seen.Message.Success()
	return nil
}

// beyondLimits excuses a failure on a body that we do not read to its end: the limit is ours, not the standard's.
func beyondLimits(seen *played, check reports.Check) string {
	if check.Verdict != reports.Fail && check.Verdict != reports.Warn || !seen.Message.Success() {
		return ""
	}
	_, err := seen.Message.XML()
	if refused, ok := errors.AsType[*xmldoc.Error](err); ok && refused.Kind == xmldoc.Limit {
		return "the body exceeds a limit of mcxspec (" + refused.Message + ")"
	}
	return ""
}

func (e *execution) failedControl(seen *played, match judge.Match) error {
	// The reason leaves out the path, so that scenarios with one cause share one reason.
	what := cmp.Or(seen.awaited, "the wait for a NOTIFY")
	if seen.Request != nil && seen.awaited == "" {
		what = seen.Request.Method + " by " + seen.actor
	}
	if seen.Document != nil {
		what += " on " + seen.Document.Usage.Name
	}
	failure := inconclusive(seen.evidence, "the control failed: %s should get %s, but got %s", what, match.Expected, match.Actual)
	if guess := e.guess(seen); guess != "" {
		failure.Reason += "; " + guess
	}
	return failure
}

// result sums the scenario up. err is why it ended early.
func (e *execution) result(err error, took time.Duration) reports.Result {
	result := e.job.Result()
	result.Seconds, result.Checks = took.Seconds(), e.checks
	for _, check := range e.checks {
		result.Verdict = reports.Worst(result.Verdict, check.Verdict)
		if check.Verdict == reports.Inconclusive && result.Reason == "" {
			result.Reason, result.Evidence = cmp.Or(check.Note, "it cannot be judged")+": "+check.Actual, check.Evidence
		}
	}
	halted, ok := errors.AsType[*halt](err)
	switch {
	case ok:
		result.Verdict, result.Reason, result.Evidence = reports.Worst(result.Verdict, reports.Inconclusive), halted.Reason, halted.Evidence
	case err != nil:
		result.Verdict, result.Reason = reports.Worst(result.Verdict, reports.Error), err.Error()
	case len(e.checks) == 0:
		result.Reason = "the server's answers gave no occasion for its checks"
	}
	e.stage.finish(&result, inTrueOrder(&result, e.transcript.snapshot()))
	return result
}

// Result starts the job's result, as skipped.
func (j *Job) Result() reports.Result {
	result := reports.Result{ID: j.ID, Title: j.Title, Labels: j.Labels, Verdict: reports.Skipped, Reason: j.Skipped}
	if len(j.documents) > 0 {
		result.Usage = j.documents[0].usage.Name
	} else if len(j.Documents) > 0 {
		result.Usage = j.Documents[0].Value.Usage
	}
	return result
}

// skip is the result of a job that cannot run. It names its requirements, so that a report can say why each is untested.
func (j *Job) skip(catalogue *scenarios.Catalogue) reports.Result {
	result := j.Result()
	for _, id := range j.Requirements() {
		check := judge.NewCheck(catalogue.Requirement(id))
		check.Verdict, check.Expected, check.Actual = reports.Skipped, catalogue.Requirement(id).Text, j.Skipped
		result.Checks = append(result.Checks, check)
	}
	return result
}

// finish adds the messages to a result and masks every secret in it. Nothing leaves the engine another way.
func (s *Stage) finish(result *reports.Result, entries []entry) {
	for _, e := range entries {
		result.Messages = append(result.Messages, e.report(&s.secrets))
	}
	texts := []*string{&result.Reason}
	for i := range result.Checks {
		check := &result.Checks[i]
		texts = append(texts, &check.Sent, &check.Expected, &check.Actual, &check.Note, &check.Offending)
	}
	for _, text := range texts {
		const longest = 4 << 10
		if *text = s.secrets.String(*text); len(*text) > longest {
			*text = (*text)[:longest] + "…"
		}
	}
}
