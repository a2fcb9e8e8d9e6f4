package plan

import (
	"slices"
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

func TestAWriteClaimsWhatItsDocumentRefersTo(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	described, err := target.Parse("", []byte("format: 1\ncms: {xcap_root: 'http://h/', usages: {mcptt-ue-init-config: {write: [admin]}, mcptt-user-profile: {}}}"))
	g.Expect(err).NotTo(HaveOccurred())
	s := &scenarios.Scenario{Labels: []string{"cms"}, Documents: yamlfile.Pairs[scenarios.Document]{{Key: "document", Value: scenarios.Document{Usage: "mcptt-ue-init-config"}}}}
	job := Plan(s, described, false)
	job.Planned[0].Written = true
	g.Expect(job.Claims(described.Pool.Cast(0))).To(HaveKeyWithValue("cms org.3gpp.mcptt.user-profile/users/sip:user1@example.com", false))
}

func TestATokenIsTestedOnlyWhereItHasOneDefect(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	catalogue, err := scenarios.Load()
	g.Expect(err).NotTo(HaveOccurred())
	skipped := func(id, usage, rest string) string {
		described, err := target.Parse("", []byte("format: 1\ncms: {xcap_root: 'http://h/', usages: {mcdata-user-profile: "+usage+"}}\n"+rest))
		g.Expect(err).NotTo(HaveOccurred())
		at := slices.IndexFunc(catalogue.Scenarios, func(s *scenarios.Scenario) bool { return s.ID == "cms/authorization/http/"+id+"/mcdata-user-profile" })
		return Plan(catalogue.Scenarios[at], described, false).Skipped
	}
	g.Expect(skipped("no-identity", "{read: [server]}", "")).To(BeEmpty())
	g.Expect(skipped("forged-token", "{read: [server]}", "")).To(ContainSubstring("has no token"))
	g.Expect(skipped("unknown-user/read", "{}", "")).To(BeEmpty())
	g.Expect(skipped("unknown-user/read", "{}", "identities: {users: [{id: 'sip:a@h', token: abc}, {id: 'sip:b@h', token: def}]}")).To(ContainSubstring("from elsewhere"))
}
