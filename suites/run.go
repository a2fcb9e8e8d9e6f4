package suites

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/version"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
	"github.com/mcxspec/mcxspec/suites/internal/plan"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// Options say what a run does. The zero value runs all but the slow scenarios.
type Options struct {
	Selection
	// Parallel overrides the target's limit on scenarios at once.
	Parallel int
	// Slow also runs the scenarios that wait long on a protocol timer.
	Slow bool
	// Strict makes warnings fail the run.
	Strict bool
	// Profile judges the run by a frozen set of requirements, and leaves out the scenarios that do not bear on it: NAME[@VERSION][+OPTION...].
	Profile string
	// DropPassedEvidence keeps no messages of the results that passed or were skipped.
	DropPassedEvidence bool
	// Waivers keep known failures out of the exit code.
	Waivers *Waivers
	// Shard runs only a part of the selection.
	Shard Shard
	// Command, followed by a scenario's ID, is what the reports offer to repeat it.
	Command string

	// Prompt asks the operator to do something, and returns when that is done. Without it, what needs a prompt is inconclusive.
	Prompt func(ctx context.Context, request string) error

	// OnStart hears what is tested and about how many results will come.
	OnStart func(target reports.Target, total int)
	// OnResult hears of each result as it is reached, one at a time.
	OnResult func(reports.Result)
	// OnProblem hears once of each problem that concerns the whole run.
	OnProblem func(string)
	// OnWait hears what the run waits for: once of another run or a Retry-After, and now and then when no result has come.
	OnWait func(string)
}

// Run plays the chosen scenarios against a target. An error means bad input, and that nothing was sent:
// whatever the servers do ends in the report. If ctx ends, Run cleans up and returns what it has.
func Run(ctx context.Context, target *Target, catalogue *scenarios.Catalogue, options Options) (*reports.Report, error) {
	p, err := planRun(target, catalogue, options)
	if err != nil {
		return nil, err
	}
	l, err := lab.Open(p.target, lab.Operator{OnProblem: options.OnProblem, OnWait: options.OnWait, Prompt: options.Prompt}, lab.Recorded)
	if err != nil {
		return nil, err
	}
	defer l.Close()
	kinds := stepKinds()
	defer kinds.Close()

	report := newReport(target, catalogue, options)
	report.Narrowed, report.Shard, report.Profile = p.narrowed, p.shard, p.profile
	if options.OnStart != nil {
		options.OnStart(report.Target, len(p.asked))
	}
	player := &player{lab: l, kinds: kinds, catalogue: catalogue, dropPassed: options.DropPassedEvidence}
	player.done = func(result reports.Result, again string) {
		// A standing check that nobody asked for is reported only if it saw something.
		if !p.asked[result.ID] && result.Verdict == reports.Skipped {
			return
		}
		if options.Command != "" && result.Verdict != reports.Skipped {
			result.Again = options.Command + " " + again
		}
		if result.Standing == nil && catalogue.Scenario(result.ID).Standing() {
			result.Standing = &reports.Tally{} // the target rules it out
		}
		report.Excuse(&result)
		report.Results = append(report.Results, result)
		if options.OnResult != nil {
			options.OnResult(result)
		}
	}
	player.run(ctx, p.jobs, cmp.Or(options.Parallel, target.loaded.Parallel))
	slices.SortFunc(report.Results, func(a, b reports.Result) int { return strings.Compare(a.ID, b.ID) })
	report.Seconds, report.Problems, report.Interrupted = time.Since(report.Started).Seconds(), l.Problems(), ctx.Err() != nil
	report.JudgeWaivers()
	return report, nil
}

// runPlan is what a run is to do.
type runPlan struct {
	target *target.Target
	// jobs are what was asked for, and every standing check.
	jobs     []*plan.Job
	asked    map[string]bool
	narrowed bool
	shard    *reports.Shard
	profile  *reports.Profile
}

func planRun(target *Target, catalogue *scenarios.Catalogue, options Options) (*runPlan, error) {
	kinds := stepKinds()
	// Filters see the labels that a scenario has for this target, so that "!writes" never writes.
	chosen, err := options.choose(catalogue, func(s *scenarios.Scenario) []string { return kinds.Plan(s, target.loaded, true).Labels })
	if err != nil {
		return nil, err
	}
	p := &runPlan{target: target.loaded, asked: map[string]bool{}}
	if options.Profile != "" {
		profile, err := findProfile(options.Profile)
		if err != nil {
			return nil, err
		}
		if chosen, p.profile = slices.DeleteFunc(chosen, func(s *scenarios.Scenario) bool { return !profile.covers(s) }), &profile.Profile; len(chosen) == 0 {
			return nil, fmt.Errorf("no scenario of the selection bears on the profile %s", p.profile)
		}
	}
	if !slices.ContainsFunc(chosen, func(s *scenarios.Scenario) bool { return !s.Standing() }) {
		return nil, errors.New("the selection holds only standing checks, and no scenario that would send them a message")
	}
	for _, s := range chosen {
		p.asked[s.ID] = true
	}
	planned := planner(catalogue, target.loaded, options.Slow)
	for _, s := range catalogue.Scenarios {
		if !p.asked[s.ID] && !s.Standing() {
			p.narrowed = true
			continue
		}
		if err := kinds.Verify(s); err != nil {
			return nil, err
		}
		p.jobs = append(p.jobs, planned(s))
	}
	if options.Shard != (Shard{}) {
		if err := options.Shard.narrow(p, options.Slow); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func newReport(target *Target, catalogue *scenarios.Catalogue, options Options) *reports.Report {
	report := blankReport(catalogue.Requirements)
	report.Target, report.Strict, report.Waivers = target.describe(), options.Strict, options.Waivers.Resolve(catalogue)
	return report
}

func blankReport(requirements []*scenarios.Requirement) *reports.Report {
	report := &reports.Report{Format: reports.Format, Harness: version.String(), Started: time.Now()}
	for _, r := range requirements {
		report.Requirements = append(report.Requirements, reports.Requirement{
			ID: r.ID, Level: r.Level, Clause: r.Clause(), Text: r.Text, Excluded: r.Excluded, Exclusion: r.KindOfExclusion(), WarnsOnly: r.WarnsOnly(),
		})
	}
	return report
}
