package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/reference"
	"github.com/mcxspec/mcxspec/suites"
)

// faultsAtOnce is high because a trial mostly waits on timers.
const faultsAtOnce = 64

func selftestCommand() *cobra.Command {
	var verbose bool
	command := &cobra.Command{
		Use:   "selftest [FAULT-GLOB...]",
		Short: "Show that each fault of the reference servers and the simulated clients is caught",
		Long: "Selftest injects each fault into reference servers of its own, and runs scenarios that check the\n" +
			"fault's requirement. A fault named client-… goes into the simulated clients. It exits 1 if a fault goes\n" +
			"unnoticed, a checked MUST has no fault, or the sound clients break a check.",
		RunE: func(cmd *cobra.Command, globs []string) error {
			catalogue, err := scenarios.Load()
			if err != nil {
				return err
			}
			chosen := slices.DeleteFunc(allFaults(), func(f anyFault) bool {
				return len(globs) > 0 && !slices.ContainsFunc(globs, func(glob string) bool { return scenarios.Match(glob, f.Name) })
			})
			if len(chosen) == 0 {
				return fmt.Errorf(`no fault matches %s; see "mcxspec list --faults"`, strings.Join(globs, " "))
			}
			return selftest(cmd, catalogue, chosen, verbose)
		},
	}
	command.Flags().BoolVar(&verbose, "verbose", false, "show what the check that catches each fault says")
	return command
}

func selftest(cmd *cobra.Command, catalogue *scenarios.Catalogue, chosen []anyFault, verbose bool) error {
	out, started := cmd.OutOrStdout(), time.Now()
	checkedBy := map[string][]string{}
	gaps := 0
	for _, row := range slices.Concat(coverageOf(catalogue), clientCoverageOf(catalogue)) {
		if checkedBy[row.ID] = row.Scenarios; row.gap() != "" {
			gaps++
			fmt.Fprintf(out, "GAP     %s: %s\n", row.ID, row.gap())
		}
	}
	// The trials that sit out a long timer go first, so that the others run in their shadow.
	quick := func(f anyFault) int {
		return min(1, len(slices.DeleteFunc(slices.Clone(checkedBy[f.Requirement]), func(id string) bool { return catalogue.Scenario(id).Has("slow") })))
	}
	slices.SortStableFunc(chosen, func(a, b anyFault) int { return quick(a) - quick(b) })
	try := func(faults []anyFault, note string) (missed []miss) {
		var mu sync.Mutex
		var trials sync.WaitGroup
		slots := make(chan struct{}, faultsAtOnce)
		for _, fault := range faults {
			slots <- struct{}{}
			trials.Go(func() {
				defer func() { <-slots }()
				by, err := trial(cmd.Context(), catalogue, fault, checkedBy[fault.Requirement])
				mu.Lock()
				defer mu.Unlock()
				if err != nil {
					missed = append(missed, miss{fault, err})
				} else {
					by.print(out, fault, note, verbose)
				}
			})
		}
		trials.Wait()
		return missed
	}
	missed := try(chosen, "")
	// On a busy machine so many trials starve each other, which leaves scenarios undecided.
	if len(chosen) > faultsAtOnce && cmd.Context().Err() == nil {
		var again []anyFault
		for _, m := range missed {
			again = append(again, m.anyFault)
		}
		missed = try(again, ", at a second try without the others")
	}
	for _, m := range missed {
		fmt.Fprintf(out, "MISSED  %-44s %s: %v\n", m.Name, m.Requirement, m.why)
	}
	caught := len(chosen) - len(missed)
	var unsound error
	if slices.ContainsFunc(chosen, func(f anyFault) bool { return f.client != nil }) {
		passed, err := soundClients(cmd.Context(), catalogue)
		if unsound = err; err != nil {
			fmt.Fprintf(out, "UNSOUND the simulated clients: %v\n", err)
		} else {
			fmt.Fprintf(out, "sound   the simulated clients pass the %d checks of clients that they exercise, of %d\n", passed, len(catalogue.ClientChecks))
		}
	}
	fmt.Fprintf(out, "\n%d of %d faults caught in %.1f s\n", caught, len(chosen), time.Since(started).Seconds())
	switch {
	case cmd.Context().Err() != nil:
		return exit(exitIncomplete)
	case caught < len(chosen) || gaps > 0 || unsound != nil:
		return exit(exitFailure)
	}
	return nil
}

// catch is the check that has caught a fault, with the ID and the reason of its result.
type catch struct {
	reports.Check
	scenario, reason string
}

func (c *catch) print(out io.Writer, fault anyFault, note string, verbose bool) {
	fmt.Fprintf(out, "caught  %-44s %s by %s%s\n", fault.Name, fault.Requirement, c.scenario, note)
	for _, line := range [][2]string{{"sent", c.Sent}, {"expected", c.Expected}, {"got", c.Actual}, {"note", c.Note}, {"reason", c.reason}} {
		if verbose && line[1] != "" {
			fmt.Fprintf(out, "        %-9s %s\n", line[0], line[1])
		}
	}
}

type miss struct {
	anyFault
	why error
}

func catchIn(result reports.Result, requirement string, want reports.Verdict) *catch {
	i := slices.IndexFunc(result.Checks, func(c reports.Check) bool { return c.Requirement == requirement && c.Verdict == want })
	if i < 0 {
		return nil
	}
	return &catch{result.Checks[i], result.ID, result.Reason}
}

// trial runs scenarios against one fault until one catches it.
func trial(ctx context.Context, catalogue *scenarios.Catalogue, fault anyFault, ids []string) (*catch, error) {
	requirement := catalogue.Requirement(fault.Requirement)
	if requirement == nil || len(ids) == 0 {
		return nil, errors.New("no scenario checks this requirement")
	}
	// A fault counts as caught only with the full verdict that its requirement's level calls for.
	want := reports.Fail
	if requirement.Level != "must" || requirement.Provisional() || requirement.Conflict {
		want = reports.Warn
	}
	if fault.client != nil {
		return clientTrial(ctx, catalogue, *fault.client, want)
	}
	target, stop, err := openTarget("", reference.Options{Faults: []string{fault.Name}})
	if err != nil {
		return nil, err
	}
	defer stop()
	running, cancel := context.WithCancel(ctx)
	defer cancel()
	var by *catch
	report, err := suites.Run(running, target, catalogue, suites.Options{
		Selection: suites.Selection{IDs: ids}, Parallel: 12, Slow: true,
		OnResult: func(result reports.Result) {
			if found := catchIn(result, requirement.ID, want); by == nil && found != nil {
				by = found
				cancel()
			}
		},
	})
	if err != nil || by != nil {
		return by, err
	}
	return nil, fmt.Errorf("no check of it gave %s (%s)", want, strings.Join(append([]string{report.Counts().String()}, report.Problems...), "; "))
}
