package main

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/reference"
	"github.com/mcxspec/mcxspec/suites"
)

type runFlags struct {
	suites.Options
	gateFlags
	target, shard, failed, evidence string
	scenarios                       []string
	reference                       reference.Options
}

func runCommand() *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "run [ID-GLOB...]",
		Short: "Run scenarios against a target and write the reports",
		Long: "Run plays scenarios against the servers that a target file describes. With no target it starts\n" +
			"the reference servers on loopback. In a glob, * also matches /.",
		Example: "  mcxspec run\n  mcxspec run --target acme.yaml --filter '!writes'\n  mcxspec run --fault accept-long-alias 'cms/service-config/*'",
		RunE: func(cmd *cobra.Command, args []string) error {
			f.IDs = args
			return f.run(cmd)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&f.target, "target", "", "test the servers in `FILE`")
	flags.StringVar(&f.shard, "shard", "", "run only part `I/N` of the selection, such as 2/4")
	flags.BoolVar(&f.Shard.Alone, "shard-alone", false, "no other shard uses the server at the same time, so take the whole pool")
	flags.IntVar(&f.Parallel, "parallel", 0, "run at most `N` scenarios at once (default: the target's)")
	flags.BoolVar(&f.Slow, "slow", false, "also run the scenarios that wait long on a protocol timer")
	flags.BoolVar(&f.Strict, "strict", false, "let warnings fail the run")
	flags.StringVar(&f.Profile, "profile", "", "judge by the frozen set `NAME`: cms, gms or mcptt, and any options, as in cms+mcvideo")
	flags.StringVar(&f.failed, "failed", "", "run only what failed or was undecided in `REPORT`")
	flags.StringVar(&f.evidence, "evidence", "all", "keep the messages of `WHICH` results: all, or failed")
	f.register(cmd)
	filterFlag(cmd, &f.Filter)
	scenariosFlag(cmd, &f.scenarios)
	referenceFlags(cmd, &f.reference)
	return cmd
}

func (f *runFlags) run(cmd *cobra.Command) error {
	if cmd.Flags().Changed("parallel") && f.Parallel < 1 {
		return errors.New("--parallel takes a number from 1")
	}
	if f.DropPassedEvidence = f.evidence == "failed"; !f.DropPassedEvidence && f.evidence != "all" {
		return fmt.Errorf("--evidence takes all or failed, not %q", f.evidence)
	}
	if err := cmp.Or(refuseEmpty(cmd, "profile", "failed"), checkTargetFlags(cmd, f.target, f.reference)); err != nil {
		return err
	}
	if err := f.parseShard(cmd); err != nil {
		return err
	}
	target, stop, err := openTarget(f.target, f.reference)
	if err != nil {
		return err
	}
	defer stop()
	catalogue, err := scenarios.LoadWith(target.OwnUsages(), f.scenarios...)
	if err != nil {
		return err
	}
	if f.failed != "" {
		if done, err := f.selectFailed(cmd, catalogue); done || err != nil {
			return err
		}
	}
	if f.Waivers, err = f.prepare(cmd); err != nil {
		return err
	}

	console := f.console(cmd)
	f.Command, f.OnStart, f.OnResult = f.commandLine(), console.Start, console.Result
	f.OnProblem = func(problem string) {
		console.Mute(problem)
		complain(cmd.ErrOrStderr(), problem)
	}
	f.OnWait = f.OnProblem
	f.Prompt = prompter(cmd, func() { console.Mute("") })
	report, err := suites.Run(cmd.Context(), target, catalogue, f.Options)
	if err != nil {
		return err
	}
	return f.conclude(cmd, console, report)
}

func (f *runFlags) parseShard(cmd *cobra.Command) error {
	if !cmd.Flags().Changed("shard") {
		if f.Shard.Alone {
			return errors.New("--shard-alone goes with --shard")
		}
		return nil
	}
	before, after, _ := strings.Cut(f.shard, "/")
	index, badIndex := strconv.Atoi(before)
	count, badCount := strconv.Atoi(after)
	if badIndex != nil || badCount != nil || index < 1 || index > count {
		return fmt.Errorf("--shard takes I/N with I from 1 to N, such as 2/4, not %q", f.shard)
	}
	// With no target, each shard starts servers of its own.
	f.Shard = suites.Shard{Index: index, Count: count, Alone: f.Shard.Alone || f.target == ""}
	return nil
}

func checkTargetFlags(cmd *cobra.Command, path string, options reference.Options) error {
	switch words := referenceArguments(options); {
	case cmd.Flags().Changed("target") && path == "":
		return errors.New("--target is empty; leave it out to test the reference servers")
	case path != "" && len(words) > 0:
		return errors.New(words[0] + " is for the reference servers, and cannot go with --target")
	}
	return nil
}

// openTarget loads a target file, or with none starts the reference servers.
func openTarget(path string, options reference.Options) (target *suites.Target, stop func(), err error) {
	if path != "" {
		target, err = suites.LoadTarget(path)
		return target, func() {}, err
	}
	servers, err := reference.Start(options)
	if err != nil {
		return nil, nil, err
	}
	stop = func() { _ = servers.Close() } // the verdicts are in by then
	if target, err = suites.ParseTarget(servers.Target()); err != nil {
		stop()
	}
	return target, stop, err
}

// commandLine is what repeats a scenario of this run when its ID is added.
func (f *runFlags) commandLine() string {
	words := append([]string{"mcxspec", "run"}, referenceArguments(f.reference)...)
	if f.target != "" {
		words = append(words, "--target", f.target)
	}
	for _, dir := range f.scenarios {
		words = append(words, "--scenarios", dir)
	}
	if f.Slow {
		words = append(words, "--slow")
	}
	for i, word := range words {
		words[i] = shellWord(word)
	}
	return strings.Join(words, " ")
}

var shellSafe = regexp.MustCompile(`^[A-Za-z0-9_./:+=@-]+$`)

// shellWord quotes a word of a command that the user is to paste.
func shellWord(word string) string {
	if shellSafe.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
