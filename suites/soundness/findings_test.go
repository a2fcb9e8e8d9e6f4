package soundness_test

import (
	"path"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/simulators/reference"
	"github.com/mcxspec/mcxspec/simulators/reference/faults"
	"github.com/mcxspec/mcxspec/suites"
)

// TestOneFaultIsOneFinding counts the findings that fail for each single fault.
func TestOneFaultIsOneFinding(t *testing.T) {
	const most = 3
	// An echo of every entry leaks, invents documents and breaks the chain of ETags: a report cannot tell that one cause does it all.
	beyond := map[string]int{"echo-absent-documents": 5}
	var mu sync.Mutex
	var all sync.WaitGroup
	distribution, slots := map[int]int{}, make(chan struct{}, 8)
	for _, fault := range faults.All() {
		if !inShare("findings"+fault.Name, 150) {
			continue
		}
		slots <- struct{}{}
		all.Go(func() {
			defer func() { <-slots }()
			failing := failingFindings(t, fault)
			if len(failing) > max(most, beyond[fault.Name]) {
				t.Errorf("%s gives %d findings:\n%s", fault.Name, len(failing), strings.Join(failing, "\n"))
			}
			mu.Lock()
			defer mu.Unlock()
			distribution[len(failing)]++
		})
	}
	all.Wait()
	t.Log("faults by their number of failing findings:", distribution)
}

func TestUnrelatedFaultsStayApart(t *testing.T) {
	var three []faults.Fault
	for _, fault := range faults.All() {
		if slices.Contains([]string{"accept-long-alias", "accept-senseless-value", "let-anyone-write"}, fault.Name) {
			three = append(three, fault)
		}
	}
	if failing := failingFindings(t, three...); len(failing) != 3 || !strings.Contains(failing[0], "a refusal") {
		t.Errorf("want three findings, and the missing authorisation first:\n%s", strings.Join(failing, "\n"))
	}
}

func failingFindings(t *testing.T, chosen ...faults.Fault) (summaries []string) {
	options := reference.Options{PlainHTTP: !strings.Contains(chosen[0].Requirement, "/tls")}
	for _, fault := range chosen {
		options.Faults = append(options.Faults, fault.Name)
	}
	servers := orFail(reference.Start(options))
	defer servers.Close()
	report := orFail(suites.Run(t.Context(), orFail(suites.ParseTarget(servers.Target())), builtIn(),
		suites.Options{Selection: suites.Selection{IDs: within(chosen)}, DropPassedEvidence: true}))
	for _, finding := range report.Findings() {
		if finding.Verdict == reports.Fail {
			summaries = append(summaries, finding.Summary)
		}
	}
	return summaries
}

// within returns the scenarios that faults can reach. Of those that differ only in their usage or timer, it takes
// one or two and a few that check the faults' own requirements.
func within(chosen []faults.Fault) (ids []string) {
	own := 0
	for _, s := range builtIn().Scenarios {
		aimed := slices.ContainsFunc(chosen, func(f faults.Fault) bool { return slices.Contains(s.Requirements(), f.Requirement) })
		reached := slices.ContainsFunc(chosen, func(f faults.Fault) bool {
			e := f.Effect
			onSIP := e.SIP != nil || e.Notify != nil || e.Deliver != nil || e.Refuse != nil || e.Off != nil && strings.Contains(f.Requirement, "/6.3.13")
			switch {
			case e.MCPTT != nil || strings.HasPrefix(f.Requirement, "24.379/") || strings.HasPrefix(f.Requirement, "rfc3903/"):
				return s.Has("mcptt")
			case f.GMS != s.Has("gms") || s.Has("mcptt") || s.Has("protection") && !strings.Contains(f.Description, "crypt"):
				return false
			case e.Review != nil && e.HTTP == nil:
				return s.Has("constraints")
			}
			return f.GMS || onSIP == s.Has("sip") || s.Has("annex-a")
		})
		twin := strings.Contains(s.ID, "/duration/") && path.Base(s.ID) != "group-time-limit" || slices.ContainsFunc(usage.Of("cms"), func(u *usage.Usage) bool {
			return strings.Contains(s.ID+"/", "/"+u.Name+"/") && u.Name != "mcptt-user-profile" && (u.Name != "resource-lists" || s.Has("authorization"))
		})
		if aimed && twin {
			own++
		}
		if !s.Standing() && (reached && !twin || aimed && (!twin || own <= 40)) {
			ids = append(ids, s.ID)
		}
	}
	return ids
}
