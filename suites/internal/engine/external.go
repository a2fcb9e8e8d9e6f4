package engine

import (
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// unreachableThroughCore says why a scenario cannot be played truly through a core that is not ours, or returns "".
func (j *Job) unreachableThroughCore(t *target.Target) string {
	if t.Core.Mode != "external" {
		return ""
	}
	for _, step := range j.AllSteps() {
		if step.Raw+step.RawBase64+step.Spelling != "" {
			return "an external core would rewrite or drop the exact bytes that it sends (core.mode)"
		}
	}
	return ""
}
