package documents

import (
	"errors"
	"fmt"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/editor"
	"github.com/mcxspec/mcxspec/suites/internal/plan"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

func verifier(s *scenarios.Scenario) func(*scenarios.Step) error {
	return func(step *scenarios.Step) error {
		switch {
		case len(s.Documents) == 0 && step.HTTP() && step.Path+step.Raw+step.RawBase64 == "":
			return errors.New(`this step needs a "path", or the scenario a "document"`)
		case step.Action() != "put" || step.Body != nil || step.BodyBase64 != nil || len(step.Variables()) > 0:
			return nil
		case step.Node != "":
			return errors.New(`a put of a node needs a "body"`)
		}
		if u := usageOf(s, step.Document); u != nil {
			return editor.TryEdits(u, step.Edits)
		}
		return nil
	}
}

// usageOf is nil for a target's own usage, whose edits are tried when they are planned.
func usageOf(s *scenarios.Scenario, document string) *usage.Usage {
	declared, ok := s.Documents.Get(document)
	if !ok {
		declared = s.Documents[0].Value
	}
	if declared.Usage == scenarios.AnyUsage {
		return usage.All()[0]
	}
	u, _ := usage.ByName(declared.Usage)
	return u
}

func planSteps(j *plan.Job, _ *target.Target) string {
	for _, step := range j.AllSteps() {
		if !step.Writes() {
			continue
		}
		d, deletes := j.Document(step.Document), step.Action() == "delete" && step.Node == "" && step.Path == ""
		d.Written, d.Deleted = true, d.Deleted || deletes && !d.Absent
		switch {
		case hooked(j, &step):
			if d.Prompted = d.Usage.Change.Prompt; witness(j, d) == "" {
				return "the target lets nobody read " + d.Usage.Name + ", so a change cannot be confirmed"
			}
		case step.Action() == "change" && len(d.Usage.Writers) == 0:
			return fmt.Sprintf("the target does not allow writing %[1]s (usages.%[1]s.write), and has no hook to change it (hooks.change)", d.Usage.Name)
		case len(d.Usage.Writers) == 0:
			return fmt.Sprintf("the target does not allow writing %[1]s (usages.%[1]s.write)", d.Usage.Name)
		case d.Usage.Declared() && step.Action() == "put" && len(step.Variables()) == 0 && editor.TryEdits(d.Usage.Usage, step.Edits) != nil:
			return fmt.Sprintf("its edits do not fit the sample of %s: %v", d.Usage.Name, editor.TryEdits(d.Usage.Usage, step.Edits))
		case deletes && step.Actor() == "writer" && !d.Usage.Deletable:
			return plan.Undeletable(d.Usage)
		}
	}
	return ""
}

// hooked reports whether a step is a change that a hook makes.
func hooked(j *plan.Job, step *scenarios.Step) bool {
	return step.Action() == "change" && j.Document(step.Document).Usage.Change != nil
}

// witness is who reads a hook's change back. Readers may be given only their part of a document,
// and no NOTIFY is due for a change outside it, so this is the scenario's own reader if there is one.
func witness(j *plan.Job, d *plan.Document) string {
	for _, step := range j.Steps {
		if actor := d.Actor(step.Actor()); !step.Writes() && j.Document(step.Document) == d && target.Allows(d.Usage.Readers, actor, d.Owner) {
			return actor
		}
	}
	return d.Actor("reader")
}
