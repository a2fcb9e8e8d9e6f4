package soundness_test

import (
	"bytes"
	"context"
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/reference"
	"github.com/mcxspec/mcxspec/simulators/reference/faults"
	"github.com/mcxspec/mcxspec/suites"
)

// catch is the check that caught a fault, with its scenario's result.
type catch struct {
	reports.Result
	check reports.Check
}

// involves reports whether the evidence holds a request with one of some methods.
func (c *catch) involves(methods ...string) bool {
	return slices.ContainsFunc(c.check.Evidence, func(i int) bool {
		method, _, _ := bytes.Cut(c.Messages[i].Raw, []byte(" "))
		return slices.Contains(methods, string(method))
	})
}

func (c *catch) isWait() bool { return strings.HasPrefix(c.check.Sent, "wait for") }

// broadFault is a server's fault that touches most scenarios.
type broadFault struct {
	name  string
	onCMS []string
	onGMS []string
	// suppresses says that a fault which is caught in this way cannot show on the wire beside it.
	suppresses func(*catch) bool
}

func broadFaults() []broadFault {
	needsWrite := func(c *catch) bool { return c.involves("PUT", "DELETE", "POST") || c.isWait() }
	return []broadFault{
		{"read-only", []string{"refuse-every-write"}, nil, needsWrite},
		{"stores-nothing", []string{"store-nothing"}, nil, needsWrite},
		{"invents-documents", []string{"serve-placeholders"}, []string{"gms-serve-placeholders"}, func(*catch) bool { return false }},
		{"no-authorisation", []string{
			"serve-without-identity", "http-expiry-not-checked", "http-signature-not-checked", "http-alg-none-accepted", "serve-unlisted-server",
			"let-anyone-read", "let-anyone-write", "proxy-expiry-not-checked", "proxy-signature-not-checked", "proxy-alg-none-accepted",
			"proxy-accepts-forbidden-list", "proxy-leaks-mixed-list", "xcap-root-accepts-unlisted-server", "psi-accepts-unlisted-server",
		}, nil, func(*catch) bool { return false }},
		{"never-notifies", []string{"never-notify"}, []string{"gms-never-notify"}, func(c *catch) bool { return c.involves("NOTIFY") || c.isWait() }},
	}
}

// TestMasking wants each fault to be caught beside each broad one, unless it cannot show there.
func TestMasking(t *testing.T) {
	listed := readExcuses(t, "testdata/masking.txt")
	checkedBy := map[string][]string{}
	for _, s := range builtIn().Scenarios {
		for _, id := range s.Requirements() {
			// These wait for minutes, and no broad fault bears on what they add.
			if !s.Has("slow") {
				checkedBy[id] = append(checkedBy[id], s.ID)
			}
		}
	}
	var mu sync.Mutex
	var all sync.WaitGroup
	// A trial mostly waits on timers.
	outcomes, slots := map[string]int{}, make(chan struct{}, 32)
	for _, fault := range faults.All() {
		if !inShare(fault.Name, 60) || checkedBy[fault.Requirement] == nil {
			continue
		}
		slots <- struct{}{}
		all.Go(func() {
			defer func() { <-slots }()
			ids := checkedBy[fault.Requirement]
			alone := hunt(t.Context(), fault, nil, ids)
			if alone == nil {
				t.Logf("%s takes a slow scenario, and is left to selftest", fault.Name)
				return
			}
			for _, broad := range broadFaults() {
				beside, outcome := broad.onCMS, "caught"
				if fault.GMS {
					beside = broad.onGMS
				}
				switch {
				case beside == nil || slices.Contains(beside, fault.Name) || strings.HasPrefix(alone.ID, "mcptt/"):
					continue
				case broad.suppresses(alone):
					outcome = "suppressed"
				case hunt(t.Context(), fault, beside, []string{alone.ID}) != nil, len(ids) > 1 && hunt(t.Context(), fault, beside, ids) != nil:
				case listed.cover(broad.name, fault.Name):
					outcome = "listed"
				default:
					t.Errorf("%s hides %s, which %s catches: %s", broad.name, fault.Name, alone.ID, alone.check.Actual)
				}
				mu.Lock()
				outcomes[broad.name+" "+outcome]++
				mu.Unlock()
			}
		})
	}
	all.Wait()
	for _, key := range slices.Sorted(maps.Keys(outcomes)) {
		t.Log(key, outcomes[key])
	}
}

// hunt plays scenarios against a fault, beside others, until a check gives the verdict that its requirement calls for.
func hunt(ctx context.Context, fault faults.Fault, beside, ids []string) (caught *catch) {
	servers := orFail(reference.Start(reference.Options{Faults: append([]string{fault.Name}, beside...)}))
	defer servers.Close()
	running, cancel := context.WithCancel(ctx)
	defer cancel()
	want := breachOf(builtIn().Requirement(fault.Requirement))
	orFail(suites.Run(running, orFail(suites.ParseTarget(servers.Target())), builtIn(), suites.Options{
		Selection: suites.Selection{IDs: ids}, Parallel: 4,
		OnResult: func(result reports.Result) {
			if i := slices.IndexFunc(result.Checks, func(c reports.Check) bool { return c.Requirement == fault.Requirement && c.Verdict == want }); i >= 0 && caught == nil {
				caught = &catch{result, result.Checks[i]}
				cancel()
			}
		},
	}))
	return caught
}

func breachOf(r *scenarios.Requirement) reports.Verdict {
	if r.Level != "must" || r.Provisional() || r.Conflict {
		return reports.Warn
	}
	return reports.Fail
}
