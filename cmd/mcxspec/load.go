package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/simulators/reference"
	"github.com/mcxspec/mcxspec/suites"
)

type loadFlags struct {
	suites.LoadOptions
	target, shard, out, maxErrors string
	maxLatencies                  []latencyFlag
	reference                     reference.Options
}

// latencyFlag is the threshold on one percentile.
type latencyFlag struct {
	reports.Threshold
	limit *time.Duration
}

func (l latencyFlag) flag() string { return "max-" + l.Name() }

func loadCommand() *cobra.Command {
	var f loadFlags
	cmd := &cobra.Command{
		Use:   "load",
		Short: "Measure a CMS's throughput and latency, and hold them to thresholds",
		Long: "Load plays one workload against the CMS of a target file. With no target it starts the reference\n" +
			"servers in its own process. The workloads are:\n\n" +
			"  subscribe  SUBSCRIBE, 200, NOTIFY, 200, and the unsubscribe\n" +
			"  fetch      XCAP GETs, plain and conditional\n" +
			"  fanout     hold subscriptions, change the document, and time each NOTIFY\n\n" +
			"Each threshold is a JUnit case and counts towards the exit code. By default any error fails.",
		Example: "  mcxspec load --workload fetch --count 5000\n" +
			"  mcxspec load --target acme.yaml --rate 200 --duration 1m --max-p99 50ms --max-errors 0.1%\n" +
			"  mcxspec load --target acme.yaml --workload fanout --subscribers 1000",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.load(cmd) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.Workload, "workload", "subscribe", "play the workload `NAME`: subscribe, fetch or fanout")
	flags.StringVar(&f.target, "target", "", "load the CMS in `FILE`")
	flags.StringVar(&f.Usage, "usage", "", "use the documents of the usage `NAME` (default: the first of the target's that will do)")
	flags.Float64Var(&f.Rate, "rate", 0, "start `N` flows a second, however slow the server is; in a fanout, N SUBSCRIBEs (default: one flow in flight for each subscriber)")
	flags.IntVar(&f.Count, "count", 0, "stop after `N` flows, or N changes of a fanout (default without --duration: 1000 flows, 3 changes)")
	flags.DurationVar(&f.Duration, "duration", 0, "start no flow after `TIME`, such as 30s")
	flags.IntVar(&f.Subscribers, "subscribers", 0, "play `N` subscribers; a fanout holds a subscription for each (default 50)")
	flags.BoolVar(&f.NoCore, "no-core", false, "send SIP straight to the CMS, not through the SIP core")
	flags.BoolVar(&f.KeepUDP, "keep-udp", false, "keep SIP requests of more than 1,300 bytes on UDP, where they would go over TCP")
	flags.BoolVar(&f.KeepSubscriptions, "keep-subscriptions", false, "skip the closing unsubscribe, so that the server holds each until it expires")
	flags.StringVar(&f.shard, "shard", "", "play only part `I/N` of the load, such as 2/4")
	flags.StringVar(&f.out, "out", "mcxspec-out", "write the reports into `DIR`")
	flags.StringVar(&f.maxErrors, "max-errors", "0", "fail above `N` errors, or a share of the flows such as 0.1%")
	for _, percentile := range []float64{50, 90, 99, 99.9} {
		l := latencyFlag{Threshold: reports.Threshold{Percentile: percentile}}
		l.limit = flags.Duration(l.flag(), 0, "fail if the "+l.Name()+" latency is above `TIME`, such as 50ms")
		f.maxLatencies = append(f.maxLatencies, l)
	}
	_ = cmd.RegisterFlagCompletionFunc("workload", // fails only for an unknown flag
		cobra.FixedCompletions([]string{"subscribe", "fetch", "fanout"}, cobra.ShellCompDirectiveNoFileComp))
	referenceFlags(cmd, &f.reference)
	return cmd
}

func (f *loadFlags) load(cmd *cobra.Command) error {
	if err := f.check(cmd); err != nil {
		return err
	}
	thresholds, err := f.thresholds(cmd)
	if err != nil {
		return err
	}
	part := runFlags{target: f.target, shard: f.shard}
	if err := part.parseShard(cmd); err != nil {
		return err
	}
	f.Shard = part.Shard
	target, stop, err := openTarget(f.target, f.reference)
	if err != nil {
		return err
	}
	defer stop()
	if err := reports.PrepareDir(f.out); err != nil {
		return err
	}

	if (f.Workload == "subscribe" && f.NoCore || f.Workload == "fetch") && f.target != "" && os.Getenv("GOMAXPROCS") == "" {
		// Waking a second core for each of these flows costs more than that core saves.
		runtime.GOMAXPROCS(1)
		defer runtime.SetDefaultGOMAXPROCS()
	}
	console := reports.NewConsole(cmd.OutOrStdout())
	f.OnStart = console.StartLoad
	f.OnProgress = func(p suites.LoadProgress) { console.LoadProgress(describeProgress(p)) }
	f.OnProblem = func(problem string) {
		console.Mute(problem)
		complain(cmd.ErrOrStderr(), problem)
	}
	report, err := suites.RunLoad(cmd.Context(), target, f.LoadOptions)
	if err != nil {
		return err
	}
	report.Load.Thresholds = thresholds
	report.JudgeLoad()
	return (&gateFlags{out: f.out}).conclude(cmd, console, report)
}

// check refuses flags that would be ignored, and zeros that would pass for the default.
func (f *loadFlags) check(cmd *cobra.Command) error {
	if err := checkTargetFlags(cmd, f.target, f.reference); err != nil {
		return err
	}
	given := cmd.Flags().Changed
	switch {
	case f.Workload == "":
		return errors.New("--workload takes subscribe, fetch or fanout")
	case given("rate") && f.Rate <= 0:
		return errors.New("--rate takes a number of flows a second above 0")
	case given("count") && f.Count < 1:
		return errors.New("--count takes a number from 1")
	case given("subscribers") && f.Subscribers < 1:
		return errors.New("--subscribers takes a number from 1")
	case given("duration") && f.Duration <= 0:
		return errors.New("--duration takes a time above 0, such as 30s")
	case f.Workload == "fetch" && f.KeepSubscriptions:
		return errors.New("--keep-subscriptions cannot go with --workload fetch, which makes no subscription")
	case f.Workload == "fetch" && f.KeepUDP:
		return errors.New("--keep-udp cannot go with --workload fetch, which sends no SIP")
	case f.Workload == "fetch" && f.NoCore:
		return errors.New("--no-core cannot go with --workload fetch, which sends no SIP")
	}
	return nil
}

func (f *loadFlags) thresholds(cmd *cobra.Command) ([]reports.Threshold, error) {
	number, percent := strings.CutSuffix(f.maxErrors, "%")
	limit, err := strconv.ParseFloat(number, 64)
	valid := limit >= 0 && (percent && limit < 100 || !percent && limit == math.Trunc(limit) && !math.IsInf(limit, 0))
	if err != nil || !valid {
		return nil, fmt.Errorf("--max-errors takes a whole number, or a percentage below 100 such as 0.1%%, not %q", f.maxErrors)
	}
	thresholds := []reports.Threshold{{Limit: limit, Percent: percent}}
	for _, l := range f.maxLatencies {
		if !cmd.Flags().Changed(l.flag()) {
			continue
		}
		if *l.limit <= 0 {
			return nil, fmt.Errorf("--%s takes a time above 0, such as 50ms", l.flag())
		}
		l.Limit = float64(*l.limit) / float64(time.Millisecond)
		thresholds = append(thresholds, l.Threshold)
	}
	return thresholds, nil
}

func describeProgress(p suites.LoadProgress) string {
	if p.Elapsed == 0 {
		return p.Phase
	}
	state := fmt.Sprintf("[%3.0f s] %d of %d completed, errors %d", p.Elapsed.Seconds(), p.Completed, p.Started, p.Failures)
	if latest := p.Latest; latest.Completed > 0 && latest.Seconds > 0 {
		state += fmt.Sprintf("; now %.0f/s, p99 %.2f ms", float64(latest.Completed)/latest.Seconds, latest.P99)
	}
	return state
}
