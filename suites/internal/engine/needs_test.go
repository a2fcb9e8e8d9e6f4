package engine

import (
	"net/url"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/xcap/usage"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

func TestNeedsOfTheRootAndOfADocument(t *testing.T) {
	g := NewWithT(t)
	unmet := func(need, scheme, usageName string, deletable bool) string {
		u, _ := usage.ByName(usageName)
		j := &Job{
			Scenario:  &scenarios.Scenario{Needs: []string{need}},
			server:    &target.Server{Root: &url.URL{Scheme: scheme}},
			documents: []plannedDocument{{name: "document", usage: &target.Usage{Usage: u, Deletable: deletable}}},
		}
		return j.unmetNeed(&target.Target{})
	}
	for need, reason := range map[string]string{
		"https":                 "plain HTTP",
		"document is deletable": "usages.mcptt-service-config.deletable",
		"document is per-user":  "outside the users tree",
	} {
		g.Expect(unmet(need, "https", "resource-lists", true)).To(BeEmpty())
		g.Expect(unmet(need, "http", "mcptt-service-config", false)).To(ContainSubstring(reason))
	}
	g.Expect(verifyNeed(&scenarios.Scenario{}, "other is deletable")).To(MatchError(ContainSubstring(`unknown document "other"`)))
}
