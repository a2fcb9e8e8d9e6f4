package plan

import (
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/yamlfile"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

func TestAnyStandsForTheFirstUsageThatWillDo(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	described, err := target.Parse("", []byte("format: 1\ncms: {xcap_root: 'http://h/', usages: {mcptt-service-config: {}, resource-lists: {write: [owner]}}}"))
	g.Expect(err).NotTo(HaveOccurred())
	s := &scenarios.Scenario{Labels: []string{"cms"}, Documents: yamlfile.Pairs[scenarios.Document]{{Key: "document", Value: scenarios.Document{Usage: scenarios.AnyUsage}}}}
	cast := described.Pool.Cast(0)

	read := Plan(s, described, false)
	g.Expect(read.Claims(cast)).To(Equal(map[string]bool{"cms org.3gpp.mcptt.service-config/global/org1": false}))
	g.Expect(read.Has("writes")).To(BeFalse())

	s.Needs = []string{"user may write document"}
	created := Plan(s, described, false)
	g.Expect(created.Claims(cast)).To(Equal(map[string]bool{"cms resource-lists/users/sip:user1@example.com": true}))
	g.Expect(created.Has("writes")).To(BeTrue(), "it must first be created")

	s.Needs = nil
	g.Expect(Plan(s, described, false, func(j *Job, _ *target.Target) string { return "no " + j.Planned[0].Usage.Name }).Skipped).To(Equal("no mcptt-service-config"))
	s.Labels = []string{"cms", "slow"}
	g.Expect(Plan(s, described, false).Skipped).To(ContainSubstring("--slow"))
	s.Labels = []string{"gms"}
	g.Expect(Plan(s, described, true).Skipped).To(Equal("the target has no gms section"))
}
