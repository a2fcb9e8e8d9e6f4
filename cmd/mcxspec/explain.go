package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mcxspec/mcxspec/internal/files/nearest"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/reference/variations"
	"github.com/mcxspec/mcxspec/suites"
)

func explainCommand() *cobra.Command {
	var own []string
	var target string
	cmd := &cobra.Command{
		Use:     "explain ID",
		Short:   "Describe a scenario, a requirement, a fault or a variation",
		Example: "  mcxspec explain cms/service-config/alias-length\n  mcxspec explain 24.484/8.4.2.6/duration-format",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			catalogue, err := catalogueFor(target, own)
			if err != nil {
				return err
			}
			return explain(cmd.OutOrStdout(), catalogue, args[0])
		},
	}
	scenariosFlag(cmd, &own)
	ownUsagesFlag(cmd, &target)
	return cmd
}

func explain(out io.Writer, catalogue *scenarios.Catalogue, id string) error {
	var names []string
	for _, s := range slices.Concat(catalogue.Scenarios, catalogue.ClientChecks) {
		if names = append(names, s.ID); s.ID == id {
			explainScenario(out, catalogue, s)
			return nil
		}
	}
	for _, row := range slices.Concat(coverageOf(catalogue), clientCoverageOf(catalogue)) {
		if names = append(names, row.ID); row.ID == id {
			explainRequirement(out, catalogue.Requirement(id))
			field(out, "checked by", row.Scenarios...)
			field(out, "faults", row.Faults...)
			return nil
		}
	}
	for _, fault := range allFaults() {
		if names = append(names, fault.Name); fault.Name == id {
			of, try := "reference servers", "mcxspec run --fault "
			if fault.client != nil {
				of, try = "simulated clients", "mcxspec selftest --verbose "
			}
			fmt.Fprintf(out, "%s (a fault of the %s)\n  %s\n", fault.Name, of, fault.Description)
			field(out, "try", try+fault.Name)
			fmt.Fprint(out, "\nIt breaks ")
			explainRequirement(out, catalogue.Requirement(fault.Requirement))
			return nil
		}
	}
	for _, variation := range variations.All() {
		if names = append(names, variation.Name); variation.Name == id {
			fmt.Fprintf(out, "%s (a legal variation of the reference servers)\n  %s\n", variation.Name, variation.Description)
			field(out, "basis", variation.Basis)
			field(out, "try", "mcxspec run --variation "+variation.Name)
			return nil
		}
	}
	return fmt.Errorf("%q is no scenario, requirement, fault or variation%s", id, nearest.Hint(id, names))
}

func explainScenario(out io.Writer, catalogue *scenarios.Catalogue, s *scenarios.Scenario) {
	fmt.Fprintf(out, "%s\n  %s\n", s.ID, s.Title)
	field(out, "labels", strings.Join(s.Labels, ", "))
	field(out, "needs", s.Needs...)
	var documents []string
	for _, document := range s.Documents {
		documents = append(documents, strings.TrimSuffix(document.Value.Usage+", as "+document.Key, ", as "+scenarios.MainDocument))
	}
	field(out, "documents", documents...)
	field(out, "source", s.Pos.String())
	field(out, "steps", suites.Outline(s)...)
	for _, id := range s.Requirements() {
		fmt.Fprintln(out)
		explainRequirement(out, catalogue.Requirement(id))
	}
}

func explainRequirement(out io.Writer, r *scenarios.Requirement) {
	level := r.Level
	if r.Provisional() {
		level += "; provisional, so a breach only warns"
	} else if r.Conflict {
		level += "; two texts conflict, so a breach only warns"
	}
	fmt.Fprintf(out, "%s\n  %s\n", r.ID, r.Text)
	field(out, "clause", fmt.Sprintf("%s (%s)", r.Clause(), level))
	field(out, "binds", r.Of)
	field(out, "reading", r.Reading)
	field(out, "excluded", r.KindOfExclusion(), r.Excluded)
}

// field prints a name and its lines, or nothing if there are none.
func field(out io.Writer, name string, lines ...string) {
	for _, line := range slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return line == "" }) {
		fmt.Fprintf(out, "  %-11s %s\n", name, line)
		name = ""
	}
}
