// Package adapter makes every scenario an It in a Ginkgo suite.
package adapter

import (
	"regexp"
	"slices"
	"strings"

	"github.com/onsi/ginkgo/v2"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites"
)

// Describe adds a container with an It for each chosen scenario, named by its ID and carrying its labels.
//
// target is called when the container starts, so it can use a server that BeforeSuite brought up. The scenarios
// that Ginkgo's label filter, focus and skip leave then run together, and each It reports its own result:
// fail, inconclusive and error fail it, skipped skips it, and warn passes with a report entry unless options.Strict.
func Describe(text string, target func() (*suites.Target, error), options suites.Options, scenarioPaths ...string) bool {
	return ginkgo.Describe(text, ginkgo.Ordered, ginkgo.ContinueOnFailure, func() {
		catalogue, err := scenarios.Load(scenarioPaths...)
		must(err)
		chosen, err := options.From(catalogue)
		must(err)

		var report *reports.Report
		ginkgo.BeforeAll(func(ctx ginkgo.SpecContext) {
			loaded, err := target()
			must(err)
			report, err = suites.Run(ctx, loaded, catalogue, narrowed(options, text, chosen))
			must(err)
		})
		for _, s := range chosen {
			ginkgo.It(s.ID, ginkgo.Label(s.Labels...), func() { conclude(report, s.ID) })
		}
		ginkgo.AfterAll(func() {
			if report != nil && len(report.Problems) > 0 {
				ginkgo.Fail(strings.Join(report.Problems, "\n"))
			}
		})
	})
}

func must(err error) {
	if err != nil {
		ginkgo.Fail(err.Error(), 1)
	}
}

// narrowed limits a run to the specs that Ginkgo will ask for, so that a spec left out sends nothing.
func narrowed(options suites.Options, text string, chosen []*scenarios.Scenario) suites.Options {
	config, _ := ginkgo.GinkgoConfiguration()
	matches := func(patterns []string, name string) bool {
		return slices.ContainsFunc(patterns, func(pattern string) bool {
			matched, _ := regexp.MatchString(pattern, name) // Ginkgo has refused a bad one by now
			return matched
		})
	}
	options.IDs = nil
	for _, s := range chosen {
		name := text + " " + s.ID
		if (len(config.FocusStrings) == 0 || matches(config.FocusStrings, name)) && !matches(config.SkipStrings, name) {
			options.IDs = append(options.IDs, s.ID)
		}
	}
	if options.IDs == nil {
		ginkgo.Skip("the focus matches no scenario's container and ID")
	}
	if config.LabelFilter != "" && options.Filter != "" {
		options.Filter = "(" + options.Filter + ") && (" + config.LabelFilter + ")"
	} else if config.LabelFilter != "" {
		options.Filter = config.LabelFilter
	}
	return options
}

func conclude(report *reports.Report, id string) {
	index := slices.IndexFunc(report.Results, func(r reports.Result) bool { return r.ID == id })
	if index < 0 {
		ginkgo.Skip("the label filter leaves it out for this target")
	}
	switch result := report.Results[index]; {
	case result.Verdict == reports.Pass:
	case result.Verdict == reports.Skipped:
		ginkgo.Skip(result.Reason)
	case result.Verdict == reports.Warn && !report.Strict:
		ginkgo.AddReportEntry("warning", reports.Explain(result))
	default:
		ginkgo.Fail(reports.Explain(result))
	}
}
