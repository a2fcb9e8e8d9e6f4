package soundness_test

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/simulators/reference"
	"github.com/mcxspec/mcxspec/simulators/reference/faults"
	"github.com/mcxspec/mcxspec/suites"
)

// TestASmallTargetHidesNoFault holds the scenarios that run in chains or share a change against the same ones run alone.
func TestASmallTargetHidesNoFault(t *testing.T) {
	t.Parallel()
	const most = 12
	var all sync.WaitGroup
	slots := make(chan struct{}, 32)
	for _, fault := range faults.All() {
		var ids []string
		for _, s := range builtIn().Scenarios {
			if s.Has("cms") && s.Has("writes") && !s.Has("slow") && !s.Has("last") && slices.Contains(s.Requirements(), fault.Requirement) {
				ids = append(ids, s.ID)
			}
		}
		if ids == nil || fault.GMS || !inShare("small"+fault.Name, 60) {
			continue
		}
		// These two give each of the others a chain or a change to share.
		ids = append(ids[:min(len(ids), most)], "cms/service-config/alias-length", "cms/diff/no-patching/initial")
		slots <- struct{}{}
		all.Go(func() {
			defer func() { <-slots }()
			alone, joined := verdictsOn(t, fault, ids, false), verdictsOn(t, fault, ids, true)
			for _, id := range ids {
				// Which scenarios come too late for a server that has been given up on depends on their order.
				if a, b := alone[id], joined[id]; a.Verdict != b.Verdict && a.Usage == b.Usage && !strings.Contains(a.Reason+b.Reason, "has stopped waiting") {
					t.Errorf("with %s, %s is %s on a large target and %s on a small one: %s%s", fault.Name, id, a.Verdict, b.Verdict, a.Reason, b.Reason)
				}
			}
		})
	}
	all.Wait()
}

func verdictsOn(t *testing.T, fault faults.Fault, ids []string, small bool) map[string]reports.Result {
	servers := orFail(reference.Start(reference.Options{PlainHTTP: true, Faults: []string{fault.Name}}))
	defer servers.Close()
	text := servers.Target()
	if small {
		text = regexp.MustCompile(`(ue: "[^"]*", count: )\d+`).ReplaceAll(text, []byte("${1}2"))
		text = regexp.MustCompile(`(domain: \S+, count: )\d+`).ReplaceAll(text, []byte("${1}1"))
		if !strings.Contains(string(text), "count: 2}") || !strings.Contains(string(text), "count: 1}") {
			t.Error("the target has not become small")
		}
	}
	report := orFail(suites.Run(t.Context(), orFail(suites.ParseTarget(text)), builtIn(), suites.Options{Selection: suites.Selection{IDs: ids}, DropPassedEvidence: true}))
	results := map[string]reports.Result{}
	for _, result := range report.Results {
		results[result.ID] = result
	}
	return results
}
