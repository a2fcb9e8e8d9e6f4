package suites

import (
	"context"
	"fmt"
	"time"

	"github.com/mcxspec/mcxspec/internal/version"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
	"github.com/mcxspec/mcxspec/suites/internal/load"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// LoadOptions say what a load does. The zero value plays 1,000 subscribe flows, 50 at a time.
type LoadOptions struct {
	// Workload is subscribe, fetch or fanout.
	Workload string
	// Usage names the documents. The default is the first of the CMS's usages that will do.
	Usage string
	// Rate is the flows to start each second, however slow the server is. In a fan-out it paces the SUBSCRIBEs.
	// At 0, Subscribers flows are kept in flight.
	Rate float64
	// Count is the number of flows, or of a fan-out's changes. With neither Count nor Duration it is 1,000, or 3 changes.
	Count int
	// Duration ends the load, unless Count does so first.
	Duration time.Duration
	// Subscribers is how many of the target's users take part, or how many subscriptions a fan-out holds. The default is 50.
	Subscribers int
	// NoCore has the actors talk to the server directly, whatever the target's core.mode.
	NoCore bool
	// KeepUDP sends SIP requests of more than 1,300 bytes over UDP too, if that is the target's transport.
	KeepUDP bool
	// KeepSubscriptions skips the closing unsubscribe.
	KeepSubscriptions bool
	// Shard takes its share of the flows, the rate, the subscribers and the users.
	Shard Shard

	// OnStart hears what is tested, and the settings with their defaults.
	OnStart func(reports.Target, reports.LoadSettings)
	// OnProgress is called each second.
	OnProgress func(LoadProgress)
	// OnProblem hears once of each problem that concerns the whole load.
	OnProblem func(string)
}

// LoadProgress is the state of a load so far.
type LoadProgress = load.Progress

// RunLoad measures a CMS. The report has Load set, and no results. An error means bad input, and that nothing was sent.
// If ctx ends, RunLoad cleans up and returns what it has.
func RunLoad(ctx context.Context, target *Target, options LoadOptions) (*reports.Report, error) {
	whole, err := load.Settings{
		Workload: options.Workload, Rate: options.Rate, Count: options.Count, Duration: options.Duration,
		Subscribers: options.Subscribers, KeepSubscriptions: options.KeepSubscriptions,
	}.Complete()
	if err != nil {
		return nil, err
	}
	described := new(*target.loaded)
	described.KeepUDP = options.KeepUDP
	if options.NoCore {
		described.Core.Mode, described.Core.Register = "none", false
	}
	cast, err := whole.Plan(described, options.Usage)
	if err != nil {
		return nil, err
	}
	asked := reports.LoadSettings{
		Workload: whole.Workload, Usage: cast.Document.Name, Rate: whole.Rate, Count: whole.Count, Seconds: whole.Duration.Seconds(),
		Subscribers: whole.Subscribers, NoCore: options.NoCore, KeepSubscriptions: whole.KeepSubscriptions,
	}
	report := &reports.Report{Format: reports.Format, Harness: version.String(), Started: time.Now(), Target: target.describe()}
	settings := whole
	if shard := options.Shard; shard != (Shard{}) {
		if described, settings, err = shard.ofLoad(described, cast, whole); err != nil {
			return nil, err
		}
		report.Shard = &reports.Shard{Index: shard.Index, Count: shard.Count, Selection: fmt.Sprint(asked)}
	}
	mode := lab.NoSIP
	if cast.SIP {
		mode = lab.Unrecorded
	}
	l, err := lab.Open(described, lab.Operator{OnProblem: options.OnProblem}, mode)
	if err != nil {
		return nil, err
	}
	defer l.Close()
	if options.OnStart != nil {
		options.OnStart(report.Target, asked)
	}
	report.Load = load.Run(ctx, l, cast, settings, options.OnProgress)
	report.Load.Settings = asked
	report.Seconds, report.Problems, report.Interrupted = time.Since(report.Started).Seconds(), l.Problems(), ctx.Err() != nil
	return report, nil
}

// ofLoad returns the shard's part of the pool and of the settings.
func (s Shard) ofLoad(t *target.Target, cast load.Cast, whole load.Settings) (*target.Target, load.Settings, error) {
	if s.Index < 1 || s.Index > s.Count {
		return nil, whole, fmt.Errorf("there is no shard %d/%d: I in I/N counts from 1 to N", s.Index, s.Count)
	}
	settings, err := whole.Share(s.Index-1, s.Count)
	if err != nil || s.Alone {
		return t, settings, err
	}
	part, shared := t.Part(s.Index-1, s.Count, func(u *target.Usage) bool { return cast.Document.Written && u == cast.Document.Usage })
	if shared != "" {
		return nil, whole, fmt.Errorf("%d shards would write the same %s documents: each needs two users and an organisation of its own, "+
			"and a folder in the usage's path that depends on them. Add identities, or use fewer shards", s.Count, shared)
	}
	return part, settings, nil
}
