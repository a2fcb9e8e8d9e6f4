package suites

import (
	"cmp"
	"context"
	"slices"

	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/doctor"
)

// Finding is what one probe of Diagnose found.
type Finding = doctor.Finding

// Faulty is the condition of a finding that stands in the way of true verdicts.
const Faulty = doctor.Faulty

// Diagnose probes a target without writing to it, and tells found of each finding. An error means bad input.
func Diagnose(ctx context.Context, target *Target, found func(Finding)) error {
	return doctor.Diagnose(ctx, target.loaded, found)
}

// Omission is a reason for which scenarios are skipped.
type Omission struct {
	Reason    string
	Scenarios int
}

// Reach returns how many scenarios a run would play against the target, and why not the others, the commonest reason first.
func (t *Target) Reach(catalogue *scenarios.Catalogue) (runnable int, omissions []Omission) {
	skipped := map[string]int{}
	for _, s := range catalogue.Scenarios {
		if reason := stepKinds().Plan(s, t.loaded, false).Skipped; reason == "" {
			runnable++
		} else {
			skipped[reason]++
		}
	}
	for reason, count := range skipped {
		omissions = append(omissions, Omission{reason, count})
	}
	slices.SortFunc(omissions, func(a, b Omission) int { return cmp.Or(b.Scenarios-a.Scenarios, cmp.Compare(a.Reason, b.Reason)) })
	return runnable, omissions
}
