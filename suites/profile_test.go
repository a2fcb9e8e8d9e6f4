package suites

import (
	"slices"
	"testing"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
)

func TestEachDutyOfAProfileCanBeTestedWithoutSlowScenarios(t *testing.T) {
	catalogue, err := scenarios.Load()
	if err != nil {
		t.Fatal(err)
	}
	for spec, duties := range map[string]int{"cms": 246, "cms@1+mcvideo+mcdata+identity-hiding": 258, "gms+identity-hiding": 182, "mcptt,identity-hiding": 45} {
		p, err := findProfile(spec)
		if err != nil || len(p.Duties) != duties {
			t.Fatalf("%s is frozen at %d duties: got %d, %v", spec, duties, len(p.Duties), err)
		}
		var checked []string
		for _, s := range catalogue.Scenarios {
			if p.covers(s) && !s.Has("slow") {
				checked = append(checked, s.Requirements()...)
			}
		}
		for _, duty := range slices.DeleteFunc(p.Duties, func(d reports.Duty) bool { return slices.Contains(checked, d.Requirement) }) {
			if !duty.Conditional || catalogue.Requirement(duty.Requirement) == nil {
				t.Errorf("%s: no scenario checks %s", spec, duty.Requirement)
			}
		}
	}
}
