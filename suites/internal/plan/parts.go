package plan

import (
	"cmp"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// planParts plans a scenario that is made of others. It has all that its parts have, so that it is scheduled as one.
func planParts(s *scenarios.Scenario, t *target.Target, slow bool, rules []Rule) *Job {
	j := &Job{Scenario: s, Server: t.Server(s.Server())}
	j.Labels = slices.DeleteFunc(slices.Clone(s.Labels), func(label string) bool { return label == "writes" })
	var leftOut []string
	for _, part := range s.Parts {
		var chosen *Job
		reason := ""
		for _, choice := range part.Choices() {
			if next := Plan(choice, t, slow, rules...); next.Skipped == "" {
				chosen = cmp.Or(chosen, next)
			} else {
				reason = " (" + next.Skipped + ")"
			}
		}
		if chosen == nil {
			leftOut = append(leftOut, part.Name+reason)
			continue
		}
		j.Parts, j.Planned, j.Users, j.Waits = append(j.Parts, chosen), append(j.Planned, chosen.Planned...), append(j.Users, chosen.Users...), j.Waits+chosen.Waits
		if chosen.Has("writes") && !j.Has("writes") {
			j.Labels = append(j.Labels, "writes")
		}
	}
	if leftOut != nil {
		j.LeftOut = "left out: " + strings.Join(leftOut, "; ")
	}
	if j.Parts == nil {
		j.Skipped = j.LeftOut
	}
	return j
}

// Played returns the job itself, or its parts.
func (j *Job) Played() []*Job {
	if j.Parts != nil {
		return j.Parts
	}
	return []*Job{j}
}
