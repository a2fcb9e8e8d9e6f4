package suites

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/plan"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// Shard is one of several runs that share a selection between them. The zero value is the whole.
type Shard struct {
	// Index counts from 1 to Count.
	Index, Count int
	// Alone says that no other shard uses the servers at the same time, so that this one may draw on the whole pool.
	Alone bool
}

// narrow leaves in a plan the shard's scenarios, every standing check, and the shard's part of the pool.
func (s Shard) narrow(p *runPlan, slow bool) error {
	dealt := slices.DeleteFunc(slices.Clone(p.jobs), func(j *plan.Job) bool { return j.Standing() })
	switch {
	case s.Index < 1 || s.Index > s.Count:
		return fmt.Errorf("there is no shard %d/%d: I in I/N counts from 1 to N", s.Index, s.Count)
	case s.Count > len(dealt):
		return fmt.Errorf("the selection has too few scenarios (%d) for %d shards", len(dealt), s.Count)
	}
	if !s.Alone {
		part, shared := p.target.Part(s.Index-1, s.Count, writtenUsages(dealt))
		if shared != "" {
			return fmt.Errorf("%d shards would write the same %s documents: each needs two users and an organisation of its own, and a folder "+
				"in the usage's path that depends on them. Add identities, use fewer shards or --filter '!writes', or pass --shard-alone "+
				"if no two shards use one server at once", s.Count, shared)
		}
		if s.Count > 1 && len(part.Pool.Users) == len(p.target.Pool.Users) && slices.ContainsFunc(dealt, func(j *plan.Job) bool { return j.Skipped == "" && len(j.Users) > 0 }) {
			return fmt.Errorf("%d shards would authorise the same users: each needs two of its own. Add identities, use fewer shards or "+
				"--filter '!mcptt', or pass --shard-alone if no two shards use one server at once", s.Count)
		}
		if s.Count > 1 && slices.ContainsFunc(dealt, func(j *plan.Job) bool { return waitsAtFixedPort(j, p.target) }) {
			return fmt.Errorf("%d shards cannot all be the partner GMS, which the server knows by one address. Use --filter '!gms' and "+
				"test the GMS in a run of its own, or pass --shard-alone if no two shards use one server at once", s.Count)
		}
		p.target = part
	}
	// Dealing in order of cost spreads the long waits. The order owes nothing to the target, so every shard finds the same.
	slices.SortFunc(dealt, func(a, b *plan.Job) int { return cmp.Or(cost(b)-cost(a), strings.Compare(a.ID, b.ID)) })
	digest := sha256.New()
	fmt.Fprintln(digest, slow)
	for i, j := range dealt {
		if fmt.Fprintln(digest, j.ID); i%s.Count != s.Index-1 {
			delete(p.asked, j.ID)
		}
	}
	p.jobs = slices.DeleteFunc(p.jobs, func(j *plan.Job) bool { return !j.Standing() && !p.asked[j.ID] })
	p.shard = &reports.Shard{Index: s.Index, Count: s.Count, Selection: fmt.Sprintf("%x", digest.Sum(nil))}
	return nil
}

// waitsAtFixedPort reports whether a job has the partner receive at an address that is the same for every run.
func waitsAtFixedPort(j *plan.Job, t *target.Target) bool {
	return j.Skipped == "" && slices.ContainsFunc(j.AllSteps(), func(step scenarios.Step) bool { return step.Receiving() }) &&
		(!strings.Contains(t.Partner.GroupID, "{xcap_port}") || !strings.Contains(t.Partner.GroupID, "{sip_port}"))
}

func cost(j *plan.Job) int {
	switch {
	case j.Scenario.Has("slow"):
		return 2
	case j.Scenario.Has("sip"):
		return 1
	}
	return 0
}

// writtenUsages selects the usages of the jobs that write.
func writtenUsages(jobs []*plan.Job) func(*target.Usage) bool {
	names := map[string]bool{}
	for _, j := range jobs {
		if j.Skipped == "" && j.Has("writes") {
			names[j.Result().Usage] = true // what "any" came to stand for
			for _, document := range j.Documents {
				names[document.Value.Usage] = true
			}
		}
	}
	return func(u *target.Usage) bool { return names[u.Name] }
}
