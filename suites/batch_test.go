package suites

import (
	"fmt"
	"slices"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/plan"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

func plannedOn(g *WithT, users, organisations int) (*target.Target, []*plan.Job, map[string]*plan.Job) {
	catalogue, err := scenarios.Load()
	g.Expect(err).NotTo(HaveOccurred())
	described, err := target.Parse("", fmt.Appendf(nil, `format: 1
cms:
  xcap_root: 'http://h/'
  sip: udp:h:5060
  usages: {mcptt-service-config: {write: [admin], provisioned: true}, mcptt-user-profile: {write: [admin], provisioned: true}}
identities: {users: [{id: 'sip:u{n}@h', count: %d}], organisations: [{id: 'o{n}', count: %d}]}
`, users, organisations))
	g.Expect(err).NotTo(HaveOccurred())
	var jobs []*plan.Job
	for _, s := range catalogue.Scenarios {
		if j := stepKinds().Plan(s, described, false); j.Skipped == "" && !s.Standing() {
			jobs = append(jobs, j)
		}
	}
	return described, jobs, plan.Spread(catalogue.Scenarios, described, stepKinds().Rules()...)
}

func TestJobsAreJoinedOnlyWhereDocumentsAreFew(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	large, jobs, moved := plannedOn(g, 40, 40)
	g.Expect(plan.Batches(jobs, &large.Pool)).To(HaveLen(len(jobs)))
	g.Expect(moved).To(BeEmpty())

	small, jobs, moved := plannedOn(g, 2, 1)
	g.Expect(moved).NotTo(BeEmpty())
	batches := plan.Batches(jobs, &small.Pool)
	with := func(id string) *plan.Batch {
		return batches[slices.IndexFunc(batches, func(b *plan.Batch) bool {
			return slices.ContainsFunc(b.Jobs, func(j *plan.Job) bool { return j.ID == id })
		})]
	}
	chain, shared := with("cms/service-config/alias-length"), with("cms/diff/no-patching/initial")
	g.Expect([]bool{len(chain.Jobs) > 1, chain.Together, len(shared.Jobs) > 1, shared.Together}).To(Equal([]bool{true, false, true, true}))
	g.Expect(with("cms/diff/changes").Jobs).To(HaveLen(1), "it makes several changes")
	g.Expect(with("cms/diff/no-change/refused-write").Jobs).To(HaveLen(1), "another's change would break its silence")
	g.Expect(with("cms/subscription/retransmission").Early).To(BeTrue())
	var all []*plan.Job
	for _, b := range batches {
		all = append(all, b.Jobs...)
		for _, j := range b.Jobs[1:] {
			g.Expect(j.Planned[0].Path(small.Pool.Cast(0))).To(Equal(b.Jobs[0].Planned[0].Path(small.Pool.Cast(0))))
			g.Expect(j.Any(func(d plan.Document) bool { return d.Deleted })).To(BeFalse(), j.ID)
		}
	}
	g.Expect(len(all)).To(Equal(len(jobs)))
}

func TestEstimateFallsWithAnOrganisationWhereItsDocumentIsTheQueue(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	small, jobs, _ := plannedOn(g, 2, 1)
	now := plan.Estimate(jobs, &small.Pool, 100)
	g.Expect(plan.Estimate(jobs, new(small.Pool.Grown(0, 1)), 100)).To(BeNumerically("<", now*3/4))
	g.Expect(plan.Estimate(jobs, new(small.Pool.Grown(1, 0)), 100)).To(Equal(now))
	g.Expect(plan.Estimate(jobs, &small.Pool, 1)).To(BeNumerically(">", now))
}
