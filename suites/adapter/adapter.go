// Package adapter makes every scenario an It in a Ginkgo suite.
package adapter

import (
	"context"
	"regexp"
	"slices"
	"strings"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites"
)

// Describe adds a container with an It for each chosen scenario, named by its ID and carrying its labels.
//
// target is called when the container starts, so it can use a server that BeforeSuite brought up. The scenarios
// that Ginkgo's label filter, focus and skip leave then run together, and each It reports its own result:
// fail, inconclusive and error fail it, skipped skips it, and warn passes with a report entry unless options.Strict.
// A waived result skips its It, and a stale waiver fails the container.
func Describe(text string, target func() (*suites.Target, error), options suites.Options, scenarioPaths ...string) bool {
	return ginkgo.Describe(text, ginkgo.Ordered, ginkgo.ContinueOnFailure, func() {
		if options.Shard.Count != 0 {
			ginkgo.Fail("the adapter takes no Options.Shard; divide the suite with Ginkgo's filters")
		}
		catalogue, err := scenarios.Load(scenarioPaths...)
		must(err)
		chosen, err := options.From(catalogue)
		must(err)

		r := &runner{catalogue: catalogue, options: options, results: map[string]reports.Result{}}
		ginkgo.BeforeAll(func(ctx ginkgo.SpecContext) {
			r.target, err = target()
			must(err)
			r.narrowing = currentNarrowing()
			r.run(ctx, slices.DeleteFunc(slices.Clone(chosen), func(s *scenarios.Scenario) bool { return !r.wants(s) }))
		})
		for _, s := range chosen {
			ginkgo.It(s.ID, ginkgo.Label(s.Labels...), func(ctx ginkgo.SpecContext) {
				// Ginkgo also matches the suite's own description and labels, which a container cannot see.
				if _, known := r.results[s.ID]; !known {
					r.run(ctx, []*scenarios.Scenario{s})
				}
				r.conclude(r.results[s.ID])
			})
		}
		ginkgo.AfterAll(func() {
			if len(r.problems) > 0 {
				ginkgo.Fail(strings.Join(r.problems, "\n"))
			}
		})
	})
}

func must(err error) {
	if err != nil {
		ginkgo.Fail(err.Error(), 1)
	}
}

// narrowing foresees which specs Ginkgo will ask for, so that a spec left out sends nothing.
type narrowing struct {
	focus, skip []string
	filter      types.LabelFilter
	// prefix and labels are those of the containers around the specs.
	prefix string
	labels []string
}

func currentNarrowing() narrowing {
	config, _ := ginkgo.GinkgoConfiguration()
	spec := ginkgo.CurrentSpecReport()
	return narrowing{
		focus: config.FocusStrings, skip: config.SkipStrings, filter: types.MustParseLabelFilter(config.LabelFilter),
		prefix: strings.Join(spec.ContainerHierarchyTexts, " ") + " ", labels: slices.Concat(spec.ContainerHierarchyLabels...),
	}
}

func (n narrowing) wants(s *scenarios.Scenario) bool {
	return (len(n.focus) == 0 || n.matches(n.focus, s)) && !n.excludes(s)
}

func (n narrowing) excludes(s *scenarios.Scenario) bool {
	return n.matches(n.skip, s) || !n.filter(slices.Concat(n.labels, s.Labels))
}

func (n narrowing) matches(patterns []string, s *scenarios.Scenario) bool {
	return slices.ContainsFunc(patterns, func(pattern string) bool {
		matched, _ := regexp.MatchString(pattern, n.prefix+s.ID) // Ginkgo has refused a bad one by now
		return matched
	})
}

// forbidsWrites reports whether the filter would leave a scenario out on a target where its set-up has to write.
func (n narrowing) forbidsWrites(s *scenarios.Scenario) bool {
	return !s.Standing() && !s.Has("writes") && !n.filter(slices.Concat(n.labels, s.Labels, []string{"writes"}))
}

// runner keeps the results of a container's scenarios.
type runner struct {
	narrowing
	target    *suites.Target
	catalogue *scenarios.Catalogue
	options   suites.Options
	results   map[string]reports.Result
	problems  []string
}

func (r *runner) run(ctx context.Context, batch []*scenarios.Scenario) {
	options := r.options
	options.IDs = nil
	readOnly := slices.ContainsFunc(batch, r.forbidsWrites)
	if readOnly && options.Filter != "" {
		options.Filter = "(" + options.Filter + ") && !writes"
	} else if readOnly {
		options.Filter = "!writes"
	}
	leftOut := map[string]string{}
	for _, s := range batch {
		// A standing check sees every run, but naming it brings in the scenarios that exercise it.
		if s.Standing() {
			leftOut[s.ID] = "no scenario that ran sent it a message"
		} else if r.forbidsWrites(s) {
			leftOut[s.ID] = "it writes to this target, which the label filter rules out"
		}
		if !slices.ContainsFunc(s.ExercisedBy, func(id string) bool { return r.excludes(r.catalogue.Scenario(id)) }) {
			options.IDs = append(options.IDs, s.ID)
		}
	}
	if options.IDs != nil {
		report, err := suites.Run(ctx, r.target, r.catalogue, options)
		must(err)
		for _, problem := range slices.Concat(report.Problems, report.StaleWaivers) {
			if !slices.Contains(r.problems, problem) {
				r.problems = append(r.problems, problem)
			}
		}
		for _, result := range report.Results {
			r.keep(result)
		}
	}
	for id, reason := range leftOut {
		r.keep(reports.Result{ID: id, Verdict: reports.Skipped, Reason: reason})
	}
}

// keep holds on to the gravest result, since a standing check has one from each run.
func (r *runner) keep(result reports.Result) {
	kept, known := r.results[result.ID]
	graver := reports.Worst(kept.Verdict, result.Verdict) != kept.Verdict
	if r.red(kept) != r.red(result) {
		graver = r.red(result) // a waived result must not hide one that is not
	}
	if !known || graver {
		r.results[result.ID] = result
	}
}

// red reports whether a result fails its spec.
func (r *runner) red(result reports.Result) bool {
	v := result.Verdict
	return result.Waived == "" && v != reports.Pass && v != reports.Skipped && (v != reports.Warn || r.options.Strict)
}

func (r *runner) conclude(result reports.Result) {
	switch {
	case r.red(result):
		ginkgo.Fail(reports.Explain(result))
	case result.Waived != "":
		ginkgo.Skip(reports.Explain(result))
	case result.Verdict == reports.Skipped:
		ginkgo.Skip(result.Reason)
	case result.Verdict == reports.Warn:
		ginkgo.AddReportEntry("warning", reports.Explain(result))
	}
}
