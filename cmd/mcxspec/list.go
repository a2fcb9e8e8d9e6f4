package main

import (
	"bufio"
	"errors"
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/reference/variations"
	"github.com/mcxspec/mcxspec/suites"
)

func listCommand() *cobra.Command {
	var selection suites.Selection
	var own []string
	var target string
	var listFaults, listVariations, clients bool
	cmd := &cobra.Command{
		Use:   "list [ID-GLOB...]",
		Short: "List the scenarios, with their labels and titles",
		RunE: func(cmd *cobra.Command, args []string) error {
			out := bufio.NewWriter(cmd.OutOrStdout())
			table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
			if listFaults {
				for _, fault := range allFaults() {
					if clients == (fault.client != nil) {
						fmt.Fprintf(table, "%s\t%s\t%s\n", fault.Name, fault.Requirement, fault.Description)
					}
				}
				return errors.Join(table.Flush(), out.Flush())
			}
			if listVariations {
				for _, variation := range variations.All() {
					fmt.Fprintf(table, "%s\t%s\t%s\n", variation.Name, variation.Basis, variation.Description)
				}
				return errors.Join(table.Flush(), out.Flush())
			}
			catalogue, err := catalogueFor(target, own)
			if err != nil {
				return err
			}
			if selection.IDs = args; clients || len(args) > 0 && !slices.ContainsFunc(args, func(glob string) bool { return !strings.HasPrefix(glob, "client/") }) {
				catalogue = &scenarios.Catalogue{Scenarios: catalogue.ClientChecks}
			}
			chosen, err := selection.From(catalogue)
			if err != nil {
				return err
			}
			for _, s := range chosen {
				fmt.Fprintf(table, "%s\t%s\t%s\n", s.ID, strings.Join(s.Labels, ","), s.Title)
			}
			return errors.Join(table.Flush(), out.Flush())
		},
	}
	cmd.Flags().BoolVar(&listFaults, "faults", false, "list the faults of the reference servers instead")
	cmd.Flags().BoolVar(&listVariations, "variations", false, "list the legal variations of the reference servers instead")
	cmd.Flags().BoolVar(&clients, "clients", false, "list the checks of clients instead, or with --faults the faults of the simulated clients")
	cmd.MarkFlagsMutuallyExclusive("faults", "variations")
	cmd.MarkFlagsMutuallyExclusive("clients", "variations")
	filterFlag(cmd, &selection.Filter)
	scenariosFlag(cmd, &own)
	ownUsagesFlag(cmd, &target)
	return cmd
}

// catalogueFor loads the catalogue with the scenarios of a target's own usages. The path may be empty.
func catalogueFor(targetPath string, own []string) (*scenarios.Catalogue, error) {
	if targetPath == "" {
		return scenarios.Load(own...)
	}
	target, err := suites.LoadTarget(targetPath)
	if err != nil {
		return nil, err
	}
	return scenarios.LoadWith(target.OwnUsages(), own...)
}

func ownUsagesFlag(cmd *cobra.Command, path *string) {
	cmd.Flags().StringVar(path, "target", "", "add the scenarios of the usages that this target `FILE` declares itself")
}
