package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
)

// selectFailed narrows a run to what an earlier one left to do. If that is nothing, it is done, and ends as that one did.
func (f *runFlags) selectFailed(cmd *cobra.Command, catalogue *scenarios.Catalogue) (done bool, err error) {
	sources, err := readSources([]string{f.failed}, reports.ReadVerdicts)
	if err != nil {
		return false, err
	}
	earlier := sources[0]
	switch {
	case earlier.Load != nil:
		return false, fmt.Errorf("%s is the report of a load, which has no scenarios", earlier.File)
	case f.target == "" && !earlier.Target.Reference:
		return false, fmt.Errorf("%s is about a real server; add --target %s", earlier.File, shellWord(earlier.Target.File))
	}
	globs := f.IDs
	f.IDs = nil
	for _, result := range earlier.Results {
		settled := result.Verdict == reports.Pass || result.Verdict == reports.Skipped || result.Verdict == reports.Warn && !earlier.Strict && !f.Strict
		if settled || len(globs) > 0 && !slices.ContainsFunc(globs, func(glob string) bool { return scenarios.Match(glob, result.ID) }) {
			continue
		}
		for _, id := range repeatedBy(result) {
			scenario := catalogue.Scenario(id)
			if scenario == nil {
				return false, fmt.Errorf("%s names the scenario %s, which is not in the catalogue; is --scenarios missing?", earlier.File, printable(id))
			}
			f.IDs, f.Slow = append(f.IDs, id), f.Slow || scenario.Has("slow")
		}
	}
	if f.IDs != nil {
		return false, nil
	}
	fmt.Fprintf(cmd.OutOrStdout(), "There is nothing to run again: no such result failed or was undecided in %s.\n", printable(earlier.File))
	return true, exitWith(earlier.ExitCode())
}

// repeatedBy names the scenario, or for a standing check those whose messages broke it.
func repeatedBy(result reports.Result) (ids []string) {
	for _, check := range result.Checks {
		if id, seen := strings.CutPrefix(check.Sent, "first seen in "); seen && result.Standing != nil && check.Verdict != reports.Pass {
			ids = append(ids, id)
		}
	}
	if ids == nil {
		return []string{result.ID}
	}
	return ids
}
