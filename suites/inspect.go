package suites

import (
	"cmp"
	"context"
	"io"
	"slices"
	"sync"

	"github.com/mcxspec/mcxspec/internal/capture"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/observe"
)

// ObserverOptions say what an Observer judges, and who hears of it.
type ObserverOptions struct {
	// Target adds what the traffic does not show: roles, rights, usages and the edition. It may be nil.
	Target *Target
	// Name says in the reports what was observed.
	Name string
	// ClientsOnly leaves the servers unjudged.
	ClientsOnly bool
	// OnFinding hears, once for each party and requirement, of a failure or a warning, with secrets masked. It must not call the Observer.
	OnFinding func(party string, check reports.Check)
	// OnStartUp hears once of each step of the start-up that a client has done. It must not call the Observer.
	OnStartUp func(client, step string)
}

// Observer judges messages between other parties as they pass, and must be shown all of them. It is safe for concurrent use.
type Observer struct {
	mu       sync.Mutex
	observer *observe.Observer // nil once it has reported
	report   *reports.Report
}

// NewObserver returns an Observer that has seen nothing.
func NewObserver(catalogue *scenarios.Catalogue, options ObserverOptions) (*Observer, error) {
	return newObserver(catalogue, options, true), nil
}

func newObserver(catalogue *scenarios.Catalogue, options ObserverOptions, live bool) *Observer {
	settings := observe.Options{Catalogue: catalogue, Live: live, ClientsOnly: options.ClientsOnly, OnFinding: options.OnFinding, OnStartUp: options.OnStartUp}
	report := blankReport(catalogue.ClientRequirements)
	if !options.ClientsOnly {
		report.Requirements = append(blankReport(catalogue.Requirements).Requirements, report.Requirements...)
	}
	if options.Target != nil {
		settings.Target, report.Target = options.Target.loaded, options.Target.describe()
	}
	report.Target.Observed = cmp.Or(options.Name, "the observed traffic")
	return &Observer{observer: observe.New(settings), report: report}
}

// See takes the next message, and keeps its Raw. A request must come before its response, and what a server sends before the answer to it.
func (o *Observer) See(m wire.Passing) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.observer != nil {
		o.observer.See(m)
	}
}

// Report ends the observation. [reports.WriteFiles] writes what it returns.
func (o *Observer) Report() *reports.Report { return o.finish(false) }

func (o *Observer) finish(lossy bool) *reports.Report {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.observer != nil {
		o.observer.Finish(o.report, lossy)
		o.observer = nil
	}
	return o.report
}

// InspectOptions say how a capture is read and judged.
type InspectOptions struct {
	ObserverOptions
	// KeyLog holds TLS secrets in the format of SSLKEYLOGFILE.
	KeyLog []byte
}

// Inspect judges the parties in a pcap or pcapng capture. An error means that r is none, or cannot be read. If ctx ends, Inspect returns what it has.
func Inspect(ctx context.Context, r io.Reader, catalogue *scenarios.Catalogue, options InspectOptions) (*reports.Report, error) {
	o := newObserver(catalogue, options.ObserverOptions, false)
	s, err := capture.Read(ctx, r, capture.Options{KeyLog: options.KeyLog}, o.See)
	if err != nil && ctx.Err() == nil {
		return nil, err
	}
	report := o.finish(s.LostSegments+s.LostFragments+s.Evicted > 0)
	seen := report.Observed
	report.Interrupted, seen.CutShort = ctx.Err() != nil, s.CutShort
	seen.Held = slices.Concat([]reports.Amount{{Key: "packets", What: "packets", Count: s.Packets}}, observe.Amounts([]reports.Amount{
		{Key: "sip", What: "SIP messages", Count: s.SIP},
		{Key: "http", What: "HTTP messages", Count: s.HTTP},
		{Key: "other_packets", What: "packets of other traffic", Count: s.Other},
	}...), seen.Held)
	lateKeys := 0
	if s.LateKeys {
		lateKeys = 1
	}
	seen.Unjudged = append(observe.Amounts([]reports.Amount{
		{Key: "duplicates", What: "duplicate packets", Count: s.Duplicates},
		{Key: "cut_packets", What: "cut packets", Count: s.CutPackets},
		{Key: "lost_segments", What: "lost TCP segments", Count: s.LostSegments},
		{Key: "lost_fragments", What: "datagrams that lack a fragment", Count: s.LostFragments},
		{Key: "unreadable_tls", What: "unreadable TLS connections (see --keylog)", Count: s.UnreadableTLS},
		{Key: "late_keys", What: "files whose TLS secrets come after the traffic (give them with --keylog)", Count: lateKeys},
		{Key: "unreadable_http2", What: "unreadable HTTP/2 connections", Count: s.UnreadableHTTP2},
		{Key: "large_bodies", What: "bodies too large to keep", Count: s.LargeBodies},
		{Key: "esp", What: "ESP packets", Count: s.ESP},
		{Key: "sctp", What: "SCTP packets", Count: s.SCTP},
		{Key: "unknown_link", What: "packets of an unknown link type", Count: s.UnknownLink},
		{Key: "evicted", What: "connections and datagrams that a limit gave up", Count: s.Evicted},
	}...), seen.Unjudged...)
	return report, nil
}
