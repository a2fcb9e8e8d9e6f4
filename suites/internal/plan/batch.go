package plan

import (
	"slices"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// longestChain leaves other runs, and scenarios that only read, a turn at the document.
const longestChain = 16

// Batch is jobs that take a turn at a document together, with one cast. Most jobs are a batch of their own.
type Batch struct {
	Jobs []*Job
	// Together is set if they run side by side and share one change. Otherwise they run in a chain, each taking the
	// document as the one before has left it, and only the last puts it back.
	Together bool
	// Early is set for a job that only reads one of a few documents. All such go first and at once, or each would hold up the writers in its turn.
	Early bool
}

// Batches joins the jobs that would otherwise stand in line for one of a few documents.
func Batches(jobs []*Job, pool *target.Pool) (batches []*Batch) {
	type kind struct {
		usage    *target.Usage
		owner    string
		together bool
	}
	open := map[kind]*Batch{}
	for _, j := range jobs {
		together := j.sharesAChange()
		crowded := j.Any(func(d Document) bool { return documents(pool, j.Server, d.Usage) < roomy })
		if !crowded || !together && !j.replacesFirst() {
			batches = append(batches, &Batch{Jobs: []*Job{j}, Early: crowded && !j.Has("writes")})
			continue
		}
		k := kind{j.Planned[0].Usage, j.Planned[0].Owner, together}
		if open[k] == nil || len(open[k].Jobs) == longestChain {
			open[k] = &Batch{Together: together}
			batches = append(batches, open[k])
		}
		open[k].Jobs = append(open[k].Jobs, j)
	}
	return batches
}

// writesOnlyItsFirst reports a job that replaces parts or all of one provisioned document by PUT, and leaves it there.
func (j *Job) writesOnlyItsFirst() bool {
	if j.Parts != nil || len(j.Planned) == 0 || len(j.Cleanup) > 0 || j.Has("last") || j.Has("slow") || len(j.Users) > 0 {
		return false
	}
	d := j.Planned[0]
	return d.Written && !d.Deleted && d.Usage.Provisioned && d.Usage.Change == nil && !slices.ContainsFunc(j.Planned[1:], func(d Document) bool { return d.Written })
}

// replacesFirst reports a job that begins by storing a whole document, so that what was there before cannot matter to it.
func (j *Job) replacesFirst() bool {
	if !j.writesOnlyItsFirst() || j.Has("sip") {
		return false
	}
	first := &j.Steps[0]
	return first.Action() == "put" && first.Control != nil && first.Control.Outcome == "accepted" && j.Document(first.Document) == &j.Planned[0] &&
		!slices.ContainsFunc(first.Keys(), func(key string) bool { return slices.Contains(strings.Fields("path node headers raw raw-base64"), key) })
}

// sharesAChange reports a job whose only write is one change, for which it can wait. One that leaves a NOTIFY unanswered cannot.
func (j *Job) sharesAChange() bool {
	if !j.writesOnlyItsFirst() || !j.Has("sip") || len(j.Planned) > 1 {
		return false
	}
	writes := slices.DeleteFunc(slices.Clone(j.Steps), func(step scenarios.Step) bool { return !step.Writes() })
	return len(writes) == 1 && writes[0].Action() == "change" && slices.Equal(writes[0].Keys(), []string{"control"}) &&
		!slices.ContainsFunc(j.Steps, func(step scenarios.Step) bool { return step.Answer == "nothing" })
}

// Length is a guess at how long the batch holds what it claims.
func (b *Batch) Length() (length time.Duration) {
	for _, j := range b.Jobs {
		if b.Together {
			length = max(length, j.Length())
		} else {
			length += j.Length()
		}
	}
	return length
}

// Claims are those of all its jobs.
func (b *Batch) Claims(cast target.Cast) map[string]bool { return joinClaims(b.Jobs, cast) }

func joinClaims(jobs []*Job, cast target.Cast) map[string]bool {
	claims := map[string]bool{}
	for _, j := range jobs {
		for name, alone := range j.Claims(cast) {
			claims[name] = claims[name] || alone
		}
	}
	return claims
}

// Host returns a job that only makes the change which the batch shares.
func (b *Batch) Host() *Job {
	host, scenario := *b.Jobs[0], *b.Jobs[0].Scenario
	scenario.Steps = slices.DeleteFunc(slices.Clone(scenario.Steps), func(step scenarios.Step) bool { return !step.Writes() })
	host.Scenario = &scenario
	return &host
}
