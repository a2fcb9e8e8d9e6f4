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

// Breach is the condition of a finding that is a fault of the server, and none of the target.
const Breach = doctor.Breach

// Diagnose probes a target without writing to it, and tells found of each finding. An error means bad input.
func Diagnose(ctx context.Context, target *Target, found func(Finding)) error {
	_, err := doctor.Diagnose(ctx, target.loaded, false, found)
	return err
}

// ExamineOptions say what Examine does.
type ExamineOptions struct {
	// Write has it try one write of each usage that the target lets a run write. The document is put back.
	Write bool
	// OnFinding hears of each finding.
	OnFinding func(Finding)
}

// Examine is Diagnose with a forecast of a run.
func Examine(ctx context.Context, target *Target, catalogue *scenarios.Catalogue, options ExamineOptions) (*Forecast, error) {
	if options.OnFinding == nil {
		options.OnFinding = func(Finding) {}
	}
	outlook, err := doctor.Diagnose(ctx, target.loaded, options.Write, options.OnFinding)
	if err != nil {
		return nil, err
	}
	return forecast(target.loaded, catalogue, outlook), nil
}

// Omission is a reason for which scenarios are skipped, or left undecided.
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
	return runnable, commonestFirst(skipped)
}

func commonestFirst(counts map[string]int) (omissions []Omission) {
	for reason, count := range counts {
		omissions = append(omissions, Omission{reason, count})
	}
	slices.SortFunc(omissions, func(a, b Omission) int { return cmp.Or(b.Scenarios-a.Scenarios, cmp.Compare(a.Reason, b.Reason)) })
	return omissions
}
