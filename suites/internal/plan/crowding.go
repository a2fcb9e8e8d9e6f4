package plan

import (
	"cmp"
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

const (
	// roomy is the number of documents of a usage from which its scenarios hardly wait for each other.
	roomy = 8
	// throttle is the usual wait for the NOTIFY of a change (RFC 5875 4.10), and exchange a guess at one HTTP exchange.
	throttle, exchange = 5 * time.Second, 20 * time.Millisecond
)

// documents counts those of a usage that can be written side by side, up to roomy.
func documents(pool *target.Pool, server *target.Server, u *target.Usage) int {
	if u.IDs != "" {
		return roomy
	}
	folders := map[string]bool{}
	for i := range min(pool.Size(), roomy) {
		cast := pool.Cast(i)
		folders[server.Folder(u.PathFor(cast.User, cast.Organisation))] = true
	}
	return len(folders)
}

// Length is a guess at how long the job holds what it claims.
func (j *Job) Length() time.Duration {
	length := 3 * exchange
	for _, part := range j.Played() {
		changed, quiet := false, false
		for _, step := range part.AllSteps() {
			switch await := step.Action() == "await"; {
			case step.Writes():
				length, changed, quiet = length+2*exchange, true, false
			case await && step.Listens() && step.From == "last-notify" && quiet:
			case await && step.Listens():
				length, quiet = length+throttle+2*time.Second, true
			case await && (changed || step.From != ""):
				length, changed = length+throttle, false
			case step.Listens(), step.After != "":
				length += 2 * time.Second
			default:
				length += exchange
			}
		}
	}
	return length
}

// queues is how long the documents of each usage are held alone, all told.
type queues map[*target.Usage]time.Duration

func (q queues) add(b *Batch) {
	for _, d := range b.Jobs[0].Planned {
		if slices.ContainsFunc(b.Jobs[0].Planned, func(other Document) bool { return other.Written }) {
			q[d.Usage] += b.Length()
		}
	}
}

// Spread moves scenarios that write to any document from a usage with few documents to the one whose queue is the shortest.
// It looks at the whole catalogue, so that a scenario has the same usage when it is run alone. It returns the jobs that have moved.
func Spread(catalogue []*scenarios.Scenario, t *target.Target, rules ...Rule) map[string]*Job {
	if !slices.ContainsFunc(t.Servers, func(server *target.Server) bool {
		return len(server.Declared) > 1 && slices.ContainsFunc(server.Declared, func(u *target.Usage) bool {
			return len(u.Writers) > 0 && documents(&t.Pool, server, u) < roomy
		})
	}) {
		return nil
	}
	var fixed, free []*Job
	for _, s := range catalogue {
		switch j := Plan(s, t, false, rules...); {
		case j.Skipped != "" || !j.Has("writes"):
		case j.Parts == nil && len(candidates(s, j.Server)) > 1 && !j.sharesAChange() && documents(&t.Pool, j.Server, j.Planned[0].Usage) < roomy:
			free = append(free, j)
		default:
			fixed = append(fixed, j)
		}
	}
	waiting, moved := queues{}, map[string]*Job{}
	for _, b := range Batches(fixed, &t.Pool) {
		waiting.add(b)
	}
	slices.SortStableFunc(free, func(a, b *Job) int { return cmp.Compare(b.Length(), a.Length()) })
	for _, first := range free {
		end := func(u *target.Usage) time.Duration {
			return (waiting[u] + first.Length()) / time.Duration(documents(&t.Pool, first.Server, u))
		}
		best := first
		// What we know of a provisional usage may turn a verdict inconclusive, and a hook may cost the operator's time.
		for _, u := range first.Server.Declared {
			if u.Provisional() || u.Change != nil || end(u) >= end(best.Planned[0].Usage) {
				continue
			}
			if other := planOn(first.Scenario, t, u.Name, rules); other.Skipped == "" && other.Planned[0].Usage == u {
				best, moved[first.ID] = other, other
			}
		}
		waiting.add(&Batch{Jobs: []*Job{best}})
	}
	return moved
}

// Estimate is a guess at how long jobs take: the longest queue for a user, for a turn, or for a document after the jobs that only read it.
func Estimate(jobs []*Job, pool *target.Pool, parallel int) time.Duration {
	var longest, reading, users, all time.Duration
	waiting, servers := queues{}, map[*target.Usage]*target.Server{}
	for _, b := range Batches(slices.DeleteFunc(slices.Clone(jobs), func(j *Job) bool { return j.Skipped != "" || j.Standing() }), pool) {
		j := b.Jobs[0]
		all += b.Length()
		if waiting.add(b); !j.Has("writes") {
			reading = max(reading, b.Length())
		}
		for _, part := range j.Played() {
			for _, d := range part.Planned {
				servers[d.Usage] = part.Server
			}
		}
		longest, users = max(longest, b.Length()), users+b.Length()*time.Duration(len(slices.Compact(slices.Sorted(slices.Values(j.Users)))))
	}
	for u, queue := range waiting {
		if count := documents(pool, servers[u], u); count < roomy {
			longest = max(longest, reading+queue/time.Duration(count))
		}
	}
	return max(longest, users/time.Duration(len(pool.Users)), all/time.Duration(parallel))
}
