package suites

import (
	"fmt"
	"slices"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/scenarios"
)

func TestShardsDivideScenariosAndPool(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	catalogue, err := scenarios.Load()
	g.Expect(err).NotTo(HaveOccurred())
	const writable = `format: 1
cms:
  xcap_root: http://127.0.0.1:1/
  usages: {mcptt-user-profile: {write: admin}, mcptt-service-config: {write: admin}}
identities:
  users: [{id: "sip:u{n}@example.com", count: %d}]
  organisations: [{id: "o{n}", count: %d}]
`
	planned := func(users, organisations int, options Options) (*runPlan, error) {
		target, err := ParseTarget(fmt.Appendf(nil, writable, users, organisations))
		g.Expect(err).NotTo(HaveOccurred())
		options.IDs = []string{"cms/service-config/alias-length", "cms/service-config/schema/*", "cms/annex-a/*"}
		return planRun(target, catalogue, options)
	}
	names := func(p *runPlan) (played, standing, pool []string) {
		for _, j := range p.jobs {
			if j.Standing() {
				standing = append(standing, j.ID)
			} else {
				played = append(played, j.ID)
			}
		}
		for _, user := range p.target.Pool.Users {
			pool = append(pool, user.ID)
		}
		for _, o := range p.target.Pool.Organisations {
			pool = append(pool, o.ID)
		}
		return played, standing, pool
	}
	whole, err := planned(7, 4, Options{})
	g.Expect(err).NotTo(HaveOccurred())
	wantPlayed, wantStanding, wantPool := names(whole)
	var allPlayed, allPool []string
	for i := range 3 {
		p, err := planned(7, 4, Options{Shard: Shard{Index: i + 1, Count: 3}})
		g.Expect(err).NotTo(HaveOccurred())
		played, standing, pool := names(p)
		g.Expect(standing).To(Equal(wantStanding))
		g.Expect(len(played) - len(wantPlayed)/3).To(BeElementOf(0, 1))
		allPlayed, allPool = append(allPlayed, played...), append(allPool, pool...)
	}
	g.Expect(slices.Sorted(slices.Values(allPlayed))).To(Equal(slices.Sorted(slices.Values(wantPlayed))))
	g.Expect(allPool).To(ConsistOf(wantPool))

	g.Expect(planned(7, 2, Options{Shard: Shard{Index: 1, Count: 3}})).Error().To(MatchError(ContainSubstring("same mcptt-service-config documents")))
	g.Expect(planned(2, 1, Options{Shard: Shard{Index: 1, Count: 3, Alone: true}})).NotTo(BeNil())
	g.Expect(planned(2, 1, Options{Shard: Shard{Index: 4, Count: 3}})).Error().To(MatchError(ContainSubstring("no shard 4/3")))
}
