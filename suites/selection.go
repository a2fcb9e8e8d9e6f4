package suites

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/onsi/ginkgo/v2/types"

	"github.com/mcxspec/mcxspec/internal/files/nearest"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/play"
)

// Selection chooses scenarios. The zero value chooses all.
type Selection struct {
	// IDs are globs, in which * also matches a slash. One that names a standing check brings in the scenarios that exercise it.
	IDs []string
	// Filter is a Ginkgo label filter, such as "sip && !writes".
	Filter string
}

// From returns the chosen scenarios. A glob that matches nothing, or an empty selection, is an error.
func (s Selection) From(catalogue *scenarios.Catalogue) ([]*scenarios.Scenario, error) {
	return s.choose(catalogue, func(scenario *scenarios.Scenario) []string { return scenario.Labels })
}

func (s Selection) choose(catalogue *scenarios.Catalogue, labels func(*scenarios.Scenario) []string) ([]*scenarios.Scenario, error) {
	filter, err := parseFilter(s.Filter)
	if err != nil {
		return nil, err
	}
	named := map[string]bool{}
	for _, glob := range s.IDs {
		matches := []*scenarios.Scenario{catalogue.Scenario(glob)}
		if matches[0] == nil || matches[0].OfClient() {
			matches = slices.DeleteFunc(slices.Clone(catalogue.Scenarios), func(c *scenarios.Scenario) bool { return !scenarios.Match(glob, c.ID) })
		}
		if len(matches) == 0 {
			return nil, noMatch(glob, catalogue)
		}
		for _, scenario := range matches {
			for _, id := range append([]string{scenario.ID}, scenario.ExercisedBy...) {
				named[id] = true
			}
		}
	}
	chosen := slices.DeleteFunc(slices.Clone(catalogue.Scenarios), func(scenario *scenarios.Scenario) bool {
		return len(s.IDs) > 0 && !named[scenario.ID] || !filter(labels(scenario))
	})
	if len(chosen) == 0 {
		return nil, fmt.Errorf("no scenario fits the filter %q; \"mcxspec list\" shows the labels", s.Filter)
	}
	return chosen, nil
}

func noMatch(glob string, catalogue *scenarios.Catalogue) error {
	if slices.ContainsFunc(catalogue.ClientChecks, func(s *scenarios.Scenario) bool { return scenarios.Match(glob, s.ID) }) {
		return fmt.Errorf("%q checks clients, which no run does; \"mcxspec inspect\" and \"mcxspec serve --out\" apply it", glob)
	}
	var ids []string
	for _, scenario := range catalogue.Scenarios {
		if strings.HasPrefix(scenario.ID, strings.TrimSuffix(glob, "/")+"/") {
			return fmt.Errorf("no scenario is named %q; did you mean %q?", glob, strings.TrimSuffix(glob, "/")+"/*")
		}
		ids = append(ids, scenario.ID)
	}
	return fmt.Errorf("no scenario matches %q%s", glob, nearest.Hint(glob, ids))
}

// decoration is the colour and layout that Ginkgo puts in its errors.
var decoration = regexp.MustCompile(`\x1b\[[0-9;]*m|\{\{[^}]*\}\}`)

func parseFilter(expression string) (types.LabelFilter, error) {
	filter, err := types.ParseLabelFilter(expression)
	if err == nil {
		return filter, nil
	}
	cause := err.Error()
	if detailed, ok := errors.AsType[types.GinkgoError](err); ok {
		cause = detailed.Message
	}
	lines := strings.Split(strings.TrimSpace(decoration.ReplaceAllString(cause, "")), "\n")
	return nil, fmt.Errorf("the filter %q is not valid: %s", expression, strings.TrimSpace(lines[len(lines)-1]))
}

// Verify finds the mistakes in scenarios that loading them does not: unknown variables, paths that lead nowhere, bad XPath.
func Verify(chosen []*scenarios.Scenario) error {
	for _, scenario := range chosen {
		if err := stepKinds().Verify(scenario); err != nil {
			return err
		}
	}
	return nil
}

// Outline says in plain lines what a scenario does and expects.
func Outline(s *scenarios.Scenario) []string { return play.Outline(s) }
