package main

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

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
	var options suites.ExamineOptions
	cmd := &cobra.Command{
		Use:   "doctor --target FILE",
		Short: "Find what is wrong with a target, and what a run can show",
		Long: "Doctor probes the servers of a target with GET, SUBSCRIBE and OPTIONS: connections, TLS, tokens, paths, editions,\n" +
			"authorisation, key material, protection and the way back for NOTIFY.\n" +
			"A PROBLEM may lie in the target, and comes with the line to change. A FAULT is the server's, and comes with its clause.\n" +
			"It ends with what a run can decide, and the profiles within reach. It writes nothing without --write.\n\n" +
			"Exit codes: 0 no problem with the target, whatever faults the server has; 1 problems; 2 bad usage or input; 3 interrupted.",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return diagnose(cmd, path, options) },
	}
	cmd.Flags().StringVar(&path, "target", "", "probe the servers in `FILE`")
	cmd.Flags().BoolVar(&options.Write, "write", false, "try one write of each usage that the target lets a run write, and put the document back")
	return cmd
}

func diagnose(cmd *cobra.Command, path string, options suites.ExamineOptions) error {
	if path == "" {
		return errors.New(`doctor needs --target FILE; "mcxspec init" writes one`)
	}
	target, err := suites.LoadTarget(path)
	if err != nil {
		return err
	}
	catalogue, err := scenarios.LoadWith(target.OwnUsages())
	if err != nil {
		return err
	}
	out, problems, faults := cmd.OutOrStdout(), 0, 0
	options.OnFinding = func(f suites.Finding) {
		switch printFinding(out, f); f.Condition {
		case suites.Faulty:
			problems++
		case suites.Breach:
			faults++
		}
	}
	forecast, err := suites.Examine(cmd.Context(), target, catalogue, options)
	if err != nil {
		return err
	}
	if cmd.Context().Err() != nil {
		complain(cmd.ErrOrStderr(), "interrupted before all was probed")
		return exit(exitIncomplete)
	}
	printReach(out, target, catalogue)
	printLength(out, forecast)
	printForecast(out, forecast, options.Write)
	fmt.Fprintln(out)
	if faults > 0 {
		fmt.Fprintf(out, "Faults of the server: %d. Leave their tests on.\n", faults)
	}
	if problems > 0 {
		fmt.Fprintf(out, "Problems: %d. Mend them, and run doctor again.\n", problems)
		return exit(exitFailure)
	}
	fmt.Fprintf(out, "No problem found in the target. Next: mcxspec run --target %s\n", shellWord(path))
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

func printLength(out io.Writer, forecast *suites.Forecast) {
	saved := func(length time.Duration) string {
		if share := 100 - 100*length/max(forecast.Length, 1); share >= 3 {
			return fmt.Sprintf("about %d%%", share)
		}
		return "next to nothing"
	}
	fmt.Fprintf(out, "On a quick server a run takes about %.0f s. One more user would save %s, and one more organisation %s.\n",
		forecast.Length.Seconds(), saved(forecast.WithAnotherUser), saved(forecast.WithAnotherOrganisation))
}

func printForecast(out io.Writer, forecast *suites.Forecast, write bool) {
	undecided := 0
	for _, o := range forecast.Undecided {
		undecided += o.Scenarios
	}
	if undecided > 0 {
		fmt.Fprintf(out, "Of those that run, %d need what was seen not to work. They will be undecided, or fail for that cause.\n", undecided)
	}
	for _, o := range forecast.Undecided {
		fmt.Fprintf(out, "%6d undecided: %s\n", o.Scenarios, printable(o.Reason))
	}
	switch {
	case forecast.Untried == 0:
	case write:
		fmt.Fprintf(out, "%d that run depend on writes or hooks that were not tried.\n", forecast.Untried)
	default:
		fmt.Fprintf(out, "Writes were not tried, and %d that run depend on them. --write tries one for each usage.\n", forecast.Untried)
	}
	for _, p := range forecast.Profiles {
		if len(p.Gaps) > 0 {
			fmt.Fprintf(out, "\nProfile %s is out of reach. These keep its requirements from being tested:\n", p.Name)
		} else {
			fmt.Fprintf(out, "\nProfile %s is within reach: a run with --profile %[1]s can test all that it demands.\n", p.Name)
		}
		for _, gap := range p.Gaps {
			fmt.Fprintf(out, "%6d %s\n", gap.Requirements, printable(gap.Reason))
		}
		if len(p.Options) > 0 {
			fmt.Fprintf(out, "Its options within reach: %s\n", strings.Join(p.Options, ", "))
		}
	}
}
