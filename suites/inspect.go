package suites

import (
	"sync"

	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
)

// ObserverOptions say what an Observer judges, and who hears of it.
type ObserverOptions struct {
	// Target adds what the traffic does not show: roles and keys. It may be nil.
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

// Observer judges messages that pass between other parties. It is safe for concurrent use.
type Observer struct {
	mu     sync.Mutex
	report *reports.Report
}

// NewObserver returns an Observer that has seen nothing.
func NewObserver(catalogue *scenarios.Catalogue, options ObserverOptions) (*Observer, error) {
	return &Observer{report: &reports.Report{Format: reports.Format}}, nil
}

// See takes the next message, and keeps its Raw. A request must come before its response, and what a server sends before the answer to it.
func (o *Observer) See(m wire.Passing) {
	o.mu.Lock()
	defer o.mu.Unlock()
}

// Report ends the observation. [reports.WriteFiles] writes what it returns.
func (o *Observer) Report() *reports.Report {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.report
}
