package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/clientfaults"
	"github.com/mcxspec/mcxspec/simulators/reference"
	"github.com/mcxspec/mcxspec/simulators/reference/faults"
	"github.com/mcxspec/mcxspec/suites"
)

// anyFault is a fault of the reference servers or of the simulated clients.
type anyFault struct {
	Name, Requirement, Description string
	// client is nil for a fault of the servers.
	client *clientfaults.Fault
}

func allFaults() (all []anyFault) {
	for _, f := range faults.All() {
		all = append(all, anyFault{f.Name, f.Requirement, f.Description, nil})
	}
	for _, f := range clientfaults.All() {
		all = append(all, anyFault{f.Name, f.Requirement, f.Description, &f})
	}
	return all
}

// rehearse plays the simulated clients, with a fault or with the zero one, against reference servers of their own.
func rehearse(ctx context.Context, catalogue *scenarios.Catalogue, fault clientfaults.Fault) ([]reports.Result, error) {
	options := reference.Options{PlainHTTP: fault.PlainHTTP}
	if fault.Variation != "" {
		options.Variations = []string{fault.Variation}
	}
	target, stop, err := openTarget("", options)
	if err != nil {
		return nil, err
	}
	defer stop()
	return suites.RehearseClients(ctx, target, catalogue, fault.Name)
}

func clientTrial(ctx context.Context, catalogue *scenarios.Catalogue, fault clientfaults.Fault, want reports.Verdict) (*catch, error) {
	results, err := rehearse(ctx, catalogue, fault)
	for _, result := range results {
		if by := catchIn(result, fault.Requirement, want); by != nil {
			return by, nil
		}
	}
	return nil, errors.Join(err, fmt.Errorf("no check of it gave %s", want))
}

// soundClients returns how many checks the simulated clients pass, and an error for each that they break.
func soundClients(ctx context.Context, catalogue *scenarios.Catalogue) (passed int, err error) {
	results, err := rehearse(ctx, catalogue, clientfaults.Fault{})
	for _, result := range results {
		if result.Verdict == reports.Pass {
			passed++
		} else if result.Verdict == reports.Error {
			err = errors.Join(err, errors.New(result.Reason))
		}
		for _, c := range result.Checks {
			if c.Verdict != reports.Pass {
				err = errors.Join(err, fmt.Errorf("%s: %s, %s", c.Requirement, c.Actual, c.Sent))
			}
		}
	}
	return passed, err
}
