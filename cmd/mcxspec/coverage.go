package main

import (
	"encoding/json"
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/mcxspec/mcxspec/scenarios"
)

// covered is one row of the coverage matrix.
type covered struct {
	ID        string   `json:"id"`
	Level     string   `json:"level"`
	Scenarios []string `json:"scenarios"`
	Faults    []string `json:"faults"`
	Excluded  string   `json:"excluded,omitempty"`
	Exclusion string   `json:"exclusion,omitempty"`
	WarnsOnly string   `json:"warns_only,omitempty"`
}

// gap says what the row lacks, or "".
func (c *covered) gap() string {
	switch {
	case c.Excluded != "" && len(c.Scenarios) > 0:
		return "both checked and excluded"
	case c.Excluded != "":
		return ""
	case len(c.Scenarios) == 0:
		return "neither checked nor excluded"
	case c.Level == "must" && len(c.Faults) == 0:
		return "no fault shows that its check can fail"
	}
	return ""
}

func coverageOf(catalogue *scenarios.Catalogue) []*covered {
	return cover(catalogue.Requirements, catalogue.Scenarios)
}

func clientCoverageOf(catalogue *scenarios.Catalogue) []*covered {
	return cover(catalogue.ClientRequirements, catalogue.ClientChecks)
}

func cover(requirements []*scenarios.Requirement, checks []*scenarios.Scenario) []*covered {
	var rows []*covered
	byID := map[string]*covered{}
	for _, r := range requirements {
		byID[r.ID] = &covered{
			ID: r.ID, Level: r.Level, Scenarios: []string{}, Faults: []string{},
			Excluded: r.Excluded, Exclusion: r.KindOfExclusion(), WarnsOnly: r.WarnsOnly(),
		}
		rows = append(rows, byID[r.ID])
	}
	for _, s := range checks {
		for _, id := range s.Requirements() {
			byID[id].Scenarios = append(byID[id].Scenarios, s.ID)
		}
	}
	for _, fault := range allFaults() {
		if row := byID[fault.Requirement]; row != nil {
			row.Faults = append(row.Faults, fault.Name)
		}
	}
	return rows
}

func coverageCommand() *cobra.Command {
	var asJSON bool
	var own []string
	cmd := &cobra.Command{
		Use:   "coverage",
		Short: "Show each requirement with the scenarios that check it and the faults that prove them",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			catalogue, err := scenarios.Load(own...)
			if err != nil {
				return err
			}
			if !asJSON {
				// The servers' figures stay the last lines.
				out := cmd.OutOrStdout()
				if err := printRows(out, clientCoverageOf(catalogue), "REQUIREMENT OF A CLIENT", "requirements of clients", "client"); err != nil {
					return err
				}
				fmt.Fprintln(out)
				return printCoverage(out, coverageOf(catalogue))
			}
			encoder := json.NewEncoder(cmd.OutOrStdout())
			encoder.SetIndent("", "  ")
			encoder.SetEscapeHTML(false)
			return encoder.Encode(struct {
				Requirements []*covered `json:"requirements"`
				Clients      []*covered `json:"client_requirements"`
			}{coverageOf(catalogue), clientCoverageOf(catalogue)})
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON, with the names of the scenarios and faults")
	scenariosFlag(cmd, &own)
	return cmd
}

func printCoverage(out io.Writer, rows []*covered) error {
	return printRows(out, rows, "REQUIREMENT", "requirements", "server")
}

func printRows(out io.Writer, rows []*covered, heading, counted, party string) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, heading+"\tLEVEL\tSCENARIOS\tFAULTS")
	var checked, excluded, gaps, musts, warnOnly int
	kinds := map[string]int{}
	for _, row := range rows {
		remark := ""
		switch {
		case row.gap() != "":
			gaps, remark = gaps+1, "  GAP: "+row.gap()
		case row.Excluded != "":
			excluded, remark = excluded+1, "  excluded: "+row.Exclusion+": "+row.Excluded
			kinds[row.Exclusion]++
		default:
			if checked++; row.Level == "must" {
				musts++
			}
			if row.WarnsOnly != "" {
				warnOnly, remark = warnOnly+1, "  can only warn: "+row.WarnsOnly
			}
		}
		fmt.Fprintf(table, "%s\t%s\t%d\t%d%s\n", row.ID, row.Level, len(row.Scenarios), len(row.Faults), remark)
	}
	fmt.Fprintf(table, "\nOf the %d checked at level must, %d can fail and %d can only warn\n", musts, musts-warnOnly, warnOnly)
	fmt.Fprintf(table, "Of the excluded, %d are not covered, %d not observable and %d no duty of this %s\n",
		kinds["not-covered"], kinds["not-observable"], kinds["no-duty"], party)
	fmt.Fprintf(table, "%d %s: %d checked, %d excluded, %d with a gap\n", len(rows), counted, checked, excluded, gaps)
	return table.Flush()
}
