package judge

import (
	"cmp"
	"errors"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// Seen is a step's observation, with what the report needs to show it.
type Seen struct {
	*Observation
	Actor, Sent string
	Evidence    []int
	// Defaulted names a default of the target that the request relied on.
	Defaulted string
	// Awaited names a wait for anything but a NOTIFY.
	Awaited string
}

// Answer is the message in a few words, or why there is none.
func (p *Seen) Answer() string {
	if p.Message == nil {
		return p.Missing
	}
	return p.Message.Summary()
}

// asked names the request or the wait. It leaves out the path, so that scenarios with one cause share one reason.
func (p *Seen) asked() string {
	switch {
	case p.Request == nil || p.Awaited != "":
		return cmp.Or(p.Awaited, "the wait for a NOTIFY")
	case p.Node:
		return p.Request.Method + " of a node by " + p.Actor
	}
	return p.Request.Method + " by " + p.Actor
}

// Trial collects the checks of one scenario.
type Trial struct {
	Catalogue *scenarios.Catalogue
	// Doubts names the defaults of the target that may keep a server from trusting an actor, or returns "".
	Doubts func(actor string) string
	Checks []reports.Check
	// CleaningUp is set once the steps are over. What follows may lack its controls, so it gets no unasked check.
	CleaningUp bool

	// served holds the actors that the server has answered with a 2xx.
	served    []string
	withdrawn string
	doubt     doubt
	// told is set once a NOTIFY has carried state.
	told bool
	// unreached are the requirements that went untested, and finished is why, if a legal answer left nothing to test.
	unreached []string
	finished  string
	// latest is what the latest step saw.
	latest *Seen
}

// Step holds a step's control and expectations against what it saw. Neither ends the scenario if it is broken.
func (t *Trial) Step(step *scenarios.Step, seen *Seen) error {
	t.latest = seen
	if err := putOff(step, seen); err != nil {
		return err
	}
	t.told = t.told || len(entries(seen.Observation)) > 0
	expectations := step.Expect
	if step.Control != nil {
		match, err := Evaluate(step.Control, seen.Observation)
		if err != nil {
			return err
		}
		if !match.Holds {
			failure := t.failedControl(seen, match)
			if t.CleaningUp {
				return failure
			}
			t.blameControl(step, seen)
			t.doubt.add(step, failure)
			t.NotReached([]scenarios.Step{*step})
			expectations = nil
		}
	}
	asked, before := len(expectations), len(t.Checks)
	if step.Writes() && !t.CleaningUp && seen.ReadBack != nil && !seen.Message.Success() && seen.Document.Before.Status < http.StatusInternalServerError {
		unchanged := scenarios.Expectation{Requirement: scenarios.RefusalChangesNothing}
		unchanged.Document = "unchanged"
		expectations = append(slices.Clip(expectations), unchanged)
	}
	for i, expectation := range expectations {
		check, applies, err := Judge(&expectation, t.Catalogue.Requirement(expectation.Requirement), seen.Observation)
		if err != nil {
			return err
		}
		// That a refusal changes nothing needs no control, and alone earns no pass.
		unasked := i >= asked
		if unasked && check.Verdict == reports.Pass && (t.InDoubt() || len(t.Checks) == before) {
			continue
		}
		if !unasked && !t.CleaningUp && (!t.doubt.spares(step, &expectation) || !t.doubt.upholds(step, &expectation, seen, check.Verdict)) {
			t.unreached = append(t.unreached, expectation.Requirement)
			continue
		}
		if !applies {
			continue
		}
		check.Sent, check.Evidence = seen.Sent, seen.Evidence
		if check.Verdict != reports.Fail && t.silenceIsUsual(&expectation, seen) {
			check.Verdict, check.Note = reports.Inconclusive, "the server has told no subscriber of any state, so its silence shows nothing"
		} else if limit := beyondLimits(seen, check); limit != "" && !expectation.Refusal() {
			check.Verdict, check.Note = reports.Inconclusive, limit
		} else if guess := cmp.Or(t.Guess(seen), secondHand(seen)); guess != "" && check.Verdict == reports.Fail && !expectation.Refusal() && expectation.Document != "unchanged" {
			check.Verdict, check.Note = reports.Inconclusive, guess
		} else if check.Verdict == reports.Fail && check.Note == "" && !seen.Message.Success() && !slices.Contains(t.served, seen.Actor) {
			check.Note = seen.Defaulted
		}
		t.Checks = append(t.Checks, check)
	}
	if seen.Message.Success() {
		t.served = append(t.served, seen.Actor)
	}
	return nil
}

// putOff halts on an answer that says "not now", unless the step is about one: it names the status, or waits for the server's own time-out.
func putOff(step *scenarios.Step, seen *Seen) error {
	if !seen.Message.NotNow() || step.Within > 0 && step.HTTP() || slices.ContainsFunc(step.Conditions(), func(c *scenarios.Conditions) bool {
		return slices.Contains(c.Status, strconv.Itoa(seen.Message.Status))
	}) {
		return nil
	}
	return seen.Message.PutOff(seen.Evidence)
}

// beyondLimits excuses a failure on a body that we do not read to its end: the limit is ours, not the standard's.
func beyondLimits(seen *Seen, check reports.Check) string {
	if check.Verdict != reports.Fail && check.Verdict != reports.Warn || !seen.Message.Success() {
		return ""
	}
	_, err := seen.Message.XML()
	if refused, ok := errors.AsType[*xmldoc.Error](err); ok && refused.Kind == xmldoc.Limit {
		return "the body exceeds a limit of mcxspec (" + refused.Message + ")"
	}
	return ""
}

func (t *Trial) failedControl(seen *Seen, match Match) *transcript.Halt {
	what := seen.asked()
	if seen.Document != nil {
		what += " on " + seen.Document.Usage.Name
	}
	failure := transcript.Inconclusive(seen.Evidence, "the control failed: %s should get %s, but got %s", what, match.Expected, match.Actual)
	if guess := t.Guess(seen); guess != "" {
		failure.Reason += "; " + guess
	}
	return failure
}

// Guess names a default of the target that may be why a server turned a proper request down.
// Such a refusal says nothing of the server, so it must not fail it.
func (t *Trial) Guess(seen *Seen) string {
	if seen.Message == nil || slices.Contains(t.served, seen.Actor) && seen.Message.Status != http.StatusNotFound {
		return ""
	}
	switch seen.Message.Status {
	case http.StatusUnauthorized, http.StatusForbidden, http.StatusProxyAuthRequired:
		return cmp.Or(t.Doubts(seen.Actor), seen.Defaulted)
	case http.StatusNotFound:
		if !slices.Contains(t.served, seen.Actor) {
			return seen.Defaulted
		}
	}
	return ""
}

// secondHand says why an answer may show a gap in our knowledge of a usage, and not a fault of the server.
func secondHand(seen *Seen) string {
	if seen.Document == nil || !seen.Document.Usage.Provisional() || seen.Request == nil || seen.Message == nil {
		return ""
	}
	doubt := "provisional: what we know of " + seen.Document.Usage.Name + " is second-hand"
	if seen.Document.Usage.Declared() {
		doubt = "provisional: our edits of " + seen.Document.Usage.Name + " are guessed from its sample (check its marker)"
	}
	refusals := []int{http.StatusBadRequest, http.StatusConflict, http.StatusUnprocessableEntity}
	if seen.Request.Method != http.MethodGet && seen.Message.HTTP && slices.Contains(refusals, seen.Message.Status) {
		return doubt + ", so the server may be right to refuse our content"
	}
	if seen.Request.Method == http.MethodGet && seen.Message.Success() && !seen.Node && !seen.Document.Usage.Declared() {
		if doc, err := seen.Message.XML(); err == nil {
			if _, known := usage.ByRoot(doc); !known {
				return doubt + ", so its root element may be another than we expect"
			}
		}
	}
	return ""
}

// NotReached notes the checks that were cut off, so that none is taken for tested.
func (t *Trial) NotReached(steps []scenarios.Step) {
	for _, step := range steps {
		for _, expectation := range step.Expect {
			t.unreached = append(t.unreached, expectation.Requirement)
		}
	}
}

// Finish notes that an answer leaves nothing more to test.
func (t *Trial) Finish(match Match) {
	found := match.Actual
	if t.latest != nil && match.Expected != "" {
		found = t.latest.asked() + " got " + strings.Replace(found, "a NOTIFY reports ", "a NOTIFY that reports ", 1)
		// A status speaks for itself.
		if !statusLead.MatchString(match.Actual) && match.Expected != match.Actual {
			found += ", and the scenario ends where it finds " + match.Expected
		}
	}
	t.finished = "the server's answer leaves nothing to test: " + found
}

// Suspicious reports whether a check or a control did not pass.
func (t *Trial) Suspicious() bool {
	return t.InDoubt() || slices.ContainsFunc(t.Checks, func(c reports.Check) bool { return c.Verdict != reports.Pass })
}

// Withdraw takes back every verdict, for a cause that is not the server's.
func (t *Trial) Withdraw(cause string) {
	t.withdrawn = cause
	for i := range t.Checks {
		t.Checks[i].Verdict, t.Checks[i].Note = reports.Inconclusive, cause
	}
}

// Conclude sums the scenario up in a result that starts as skipped. err is why it ended early.
func (t *Trial) Conclude(result *reports.Result, err error) {
	_, halted := errors.AsType[*transcript.Halt](err)
	switch {
	case t.withdrawn != "":
		err = transcript.Inconclusive(nil, "%s", t.withdrawn)
	case t.InDoubt() && (err == nil || halted):
		err = t.doubt.first
	}
	result.Checks = t.Checks
	for _, check := range t.Checks {
		result.Verdict = reports.Worst(result.Verdict, check.Verdict)
		if check.Verdict == reports.Inconclusive && result.Reason == "" {
			result.Reason, result.Evidence = cmp.Or(check.Note, "it cannot be judged")+": "+check.Actual, check.Evidence
		}
	}
	switch halt, ok := errors.AsType[*transcript.Halt](err); {
	case ok:
		result.Verdict, result.Reason, result.Evidence = reports.Worst(result.Verdict, reports.Inconclusive), halt.Reason, halt.Evidence
	case err != nil:
		result.Verdict, result.Reason = reports.Worst(result.Verdict, reports.Error), err.Error()
	case len(t.Checks) == 0:
		result.Reason = cmp.Or(t.finished, "the server's answers gave no occasion for its checks")
	}
	for i, id := range t.unreached {
		if slices.Contains(t.unreached[:i], id) {
			continue
		}
		requirement := t.Catalogue.Requirement(id)
		check := NewCheck(requirement)
		if check.Verdict, check.Expected, check.Actual = reports.Inconclusive, requirement.Text, reports.NotReached; err == nil {
			check.Verdict, check.Actual = reports.Skipped, cmp.Or(t.finished, reports.NotReached)
		}
		result.Checks = append(result.Checks, check)
	}
}
