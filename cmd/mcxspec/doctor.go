package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites"
)

const (
	reasonsShown = 5
	// findingWidth bounds a line that quotes a server.
	findingWidth = 500
)

func doctorCommand() *cobra.Command {
	var path string
	cmd := &cobra.Command{
		Use:   "doctor --target FILE",
		Short: "Find what is wrong with a target, without writing to it",
		Long: "Doctor probes the servers of a target with GET, SUBSCRIBE and OPTIONS: connections, TLS, tokens, paths, editions,\n" +
			"authorisation, key material, protection and the way back for NOTIFY.\n" +
			"For each problem it gives the likely cause and the line to change.\n\n" +
			"Exit codes: 0 no problem; 1 problems; 2 bad usage or input; 3 interrupted.",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return diagnose(cmd, path) },
	}
	cmd.Flags().StringVar(&path, "target", "", "probe the servers in `FILE`")
	return cmd
}

func diagnose(cmd *cobra.Command, path string) error {
	if path == "" {
		return errors.New(`doctor needs --target FILE; "mcxspec init" writes one`)
	}
	target, err := suites.LoadTarget(path)
	if err != nil {
		return err
	}
	catalogue, err := scenarios.Load()
	if err != nil {
		return err
	}
	out, problems := cmd.OutOrStdout(), 0
	err = suites.Diagnose(cmd.Context(), target, func(f suites.Finding) {
		if printFinding(out, f); f.Condition == suites.Faulty {
			problems++
		}
	})
	if err != nil {
		return err
	}
	if cmd.Context().Err() != nil {
		complain(cmd.ErrOrStderr(), "interrupted before all was probed")
		return exit(exitIncomplete)
	}
	printReach(out, target, catalogue)
	if problems > 0 {
		fmt.Fprintf(out, "\nProblems: %d. Mend the first, and run doctor again.\n", problems)
		return exit(exitFailure)
	}
	fmt.Fprintf(out, "\nNo problem found. Next: mcxspec run --target %s\n", shellWord(path))
	return nil
}

func printFinding(out io.Writer, f suites.Finding) {
	fmt.Fprintf(out, "%-9s  %s: %.*s\n", f.Condition, f.Subject, findingWidth, printable(f.Seen))
	if f.Change != "" {
		fmt.Fprintf(out, "%11scause   %.*s\n", "", findingWidth, printable(f.Cause))
		fmt.Fprintf(out, "%11schange  %.*s\n", "", findingWidth, printable(f.Change))
	}
}

func printReach(out io.Writer, target *suites.Target, catalogue *scenarios.Catalogue) {
	runnable, omissions := target.Reach(catalogue)
	fmt.Fprintf(out, "\nThis target can run %d of %d scenarios.\n", runnable, len(catalogue.Scenarios))
	rest := len(catalogue.Scenarios) - runnable
	for _, o := range omissions[:min(len(omissions), reasonsShown)] {
		fmt.Fprintf(out, "%6d skipped: %s\n", o.Scenarios, printable(o.Reason))
		rest -= o.Scenarios
	}
	if rest > 0 {
		fmt.Fprintf(out, "%6d skipped for other reasons, which a run lists\n", rest)
	}
}
