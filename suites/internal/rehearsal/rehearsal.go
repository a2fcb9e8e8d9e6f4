// Package rehearsal has the simulated clients go through their procedures, sound or with a fault, and holds the checks of clients against them.
package rehearsal

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/clientfaults"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// glance is how often a procedure with a fault is judged while it runs. It may be waiting for an answer that never comes.
const glance = 200 * time.Millisecond

// Play returns a result for each check of clients. The zero fault plays every procedure, and any other its own.
// Documents are written and not put back, so the target must be the reference servers.
func Play(ctx context.Context, t *target.Target, catalogue *scenarios.Catalogue, fault clientfaults.Fault) ([]reports.Result, error) {
	if t.Reference == nil {
		return nil, errors.New("clients are rehearsed only against the reference servers")
	}
	l, err := lab.Open(t, lab.Operator{}, lab.Recorded)
	if err != nil {
		return nil, err
	}
	defer l.Close()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var scenes []*scene
	for i, p := range procedures() {
		if fault.In == "" || fault.In == p.name {
			scenes = append(scenes, &scene{Visit: l.Visit(string(p.name), t.Server(p.server), t.Pool.Cast(i%t.Pool.Size())), procedure: p, fault: fault, word: fmt.Sprint("rehearsal", i)})
		}
	}
	ended := make(chan error)
	go func() {
		var all []error
		for _, s := range scenes {
			if err := s.play(s, ctx); err != nil {
				all = append(all, fmt.Errorf("%s: %w", s.Name, err))
			}
		}
		ended <- errors.Join(all...)
	}()
	for {
		select {
		case err := <-ended:
			if fault.In != "" {
				err = nil // a client with a fault may well be refused
			}
			return conclude(catalogue, scenes), err
		case <-time.After(glance):
			if fault.In != "" && shows(conclude(catalogue, scenes), fault.Requirement) {
				cancel()
			}
		}
	}
}

func shows(results []reports.Result, requirement string) bool {
	return slices.ContainsFunc(results, func(r reports.Result) bool {
		return slices.ContainsFunc(r.Checks, func(c reports.Check) bool { return c.Requirement == requirement && c.Verdict != reports.Pass })
	})
}

// conclude judges each procedure on both sides of the core.
func conclude(catalogue *scenarios.Catalogue, scenes []*scene) (results []reports.Result) {
	// A SIP request must show by itself what it is.
	standing := &judge.Standing{Catalogue: catalogue, MissionCritical: func(e transcript.Entry) bool { return e.Protocol == wire.HTTP }}
	for _, check := range catalogue.ClientChecks {
		standing.Add(check, nil)
	}
	for _, s := range scenes {
		var inner, outer []transcript.Entry
		for _, e := range s.Transcript.Snapshot() {
			if e.Outer {
				outer = append(outer, e)
				continue
			}
			// Its sender has recorded it.
			if e.Theirs = s.Server.Kind; e.Ours == lab.Core {
				e.Inbound, e.Local, e.Remote = true, e.Remote, e.Local
			}
			inner = append(inner, e)
		}
		root := func(string) *url.URL { return cmp.Or(s.Server.Root, &url.URL{}) }
		standing.InspectClients(s.Name, root, inner)
		standing.InspectClients(s.Name+", as the server saw it", root, outer)
	}
	for _, check := range catalogue.ClientChecks {
		result := reports.Result{ID: check.ID, Title: check.Title, Verdict: reports.Skipped}
		standing.Conclude(&result)
		results = append(results, result)
	}
	return results
}
