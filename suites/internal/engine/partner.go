package engine

import (
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/suites/internal/target"
)

const partnerActor = "partner"

// missingPartner says what the target lacks for the steps that use the partner, or "".
func (j *Job) missingPartner(t *target.Target) string {
	for _, step := range j.AllSteps() {
		named := slices.ContainsFunc(step.Variables(), func(name string) bool { return strings.HasPrefix(name, partnerActor+".") })
		if t.Partner == nil && (named || slices.Contains([]string{step.Actor(), step.AssertedAs, step.CallingUser}, partnerActor)) {
			return "the target has no partner section"
		}
	}
	return ""
}
