package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/mcxspec/mcxspec/reports"
)

type mergeFlags struct {
	gateFlags
	strict    bool
	target    string
	scenarios []string
}

func mergeCommand() *cobra.Command {
	var f mergeFlags
	cmd := &cobra.Command{
		Use:   "merge REPORT...",
		Short: "Make one set of reports from the shards of a run or a load",
		Long: "Merge joins the report.json files (or their folders) that \"run --shard\" wrote, and exits as the whole\n" +
			"run would have. It judges the shards' waivers on the whole, unless --waivers names others.\n" +
			"Of \"load --shard\" it adds the counts and histograms, and judges the thresholds on the whole.",
		Example: "  mcxspec merge shard-*/report.json",
		Args:    cobra.MinimumNArgs(1),
		RunE:    f.merge,
	}
	f.register(cmd)
	cmd.Flags().BoolVar(&f.strict, "strict", false, "let warnings fail the run")
	scenariosFlag(cmd, &f.scenarios)
	ownUsagesFlag(cmd, &f.target)
	return cmd
}

func (f *mergeFlags) merge(cmd *cobra.Command, paths []string) error {
	spool, err := reports.NewSpool()
	if err != nil {
		return err
	}
	defer spool.Close()
	shards, err := readSources(paths, spool.ReadJSON)
	if err != nil {
		return err
	}
	if shards[0].Load != nil && (f.waivers != "" || f.writeWaivers != "") {
		return errors.New("waivers are for runs; a load is judged by its thresholds")
	}
	waivers, err := f.prepare(cmd)
	if err != nil {
		return err
	}
	if waivers != nil {
		catalogue, err := catalogueFor(f.target, f.scenarios)
		if err != nil {
			return err
		}
		resolved := waivers.Resolve(catalogue)
		for _, shard := range shards {
			shard.Waivers = resolved
		}
	}
	shards[0].Strict = shards[0].Strict || f.strict
	report, err := reports.Merge(shards)
	if err != nil {
		return err
	}
	for _, problem := range report.Problems {
		complain(cmd.ErrOrStderr(), problem)
	}
	return f.conclude(cmd, f.console(cmd), report)
}
