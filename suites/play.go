package suites

import (
	"cmp"
	"context"
	"slices"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
	"github.com/mcxspec/mcxspec/suites/internal/plan"
	"github.com/mcxspec/mcxspec/suites/internal/play"
	"github.com/mcxspec/mcxspec/suites/internal/results"
	"github.com/mcxspec/mcxspec/suites/internal/schedule"
	"github.com/mcxspec/mcxspec/suites/internal/steps/documents"
	"github.com/mcxspec/mcxspec/suites/internal/steps/partner"
	"github.com/mcxspec/mcxspec/suites/internal/steps/service"
	"github.com/mcxspec/mcxspec/suites/internal/steps/subscriptions"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// stepKinds wires the kinds of step together, in the order in which they are set up.
func stepKinds() play.Kinds {
	return play.Kinds{
		partner.Kind(),
		documents.Kind(),
		service.Kind(),
		subscriptions.Kind(),
	}
}

// player takes the jobs of a run through the schedule, the play and the judge.
type player struct {
	lab        *lab.Lab
	kinds      play.Kinds
	catalogue  *scenarios.Catalogue
	standing   *judge.Standing
	archive    results.Archive
	dropPassed bool
	waits      play.Waits
	// done gets each result, one at a time, with the ID of the scenario that repeats it.
	done func(result reports.Result, again string)
}

// run plays jobs, as many at once as do not collide, and then sums up the standing checks among them.
func (p *player) run(ctx context.Context, jobs []*plan.Job, parallel int) {
	p.standing = &judge.Standing{Catalogue: p.catalogue, Open: p.lab.Open}
	var standing []*plan.Job
	var usual, lastWriting, last []*plan.Job
	uses, writes := map[string]lab.Use{}, false
	for _, j := range jobs {
		switch {
		case j.Skipped != "":
			p.done(j.Skip(p.catalogue), j.ID)
			continue
		case j.Standing():
			p.standing.Add(j.Scenario, j.Server.Root)
			standing = append(standing, j)
			continue
		case j.Has("last") && j.Has("writes"):
			lastWriting = append(lastWriting, j)
		case j.Has("last"):
			last = append(last, j)
		default:
			usual = append(usual, j)
		}
		for _, part := range j.Played() {
			use := uses[part.Server.Kind]
			uses[part.Server.Kind], writes = lab.Use{XCAP: use.XCAP || part.Has("xcap"), SIP: use.SIP || part.Has("sip")}, writes || part.Has("writes")
		}
	}
	defer p.waits.Watch(len(usual)+len(lastWriting)+len(last), p.lab.Waiting)()
	if len(uses) > 0 && ctx.Err() == nil {
		defer p.lab.Finish(ctx)
		p.lab.Prepare(ctx, uses, writes)
	}
	p.schedule(ctx, usual, parallel)
	// These are known to crash a server. Alone and at the end, a crash has one suspect and costs no other verdict.
	// Those that write go first, so that a crash by another strands no document.
	p.schedule(ctx, lastWriting, 1)
	p.schedule(ctx, last, 1)

	p.standing.Inspect("", p.lab.Strays())
	for _, j := range standing {
		result := j.Result()
		evidence, again := p.standing.Conclude(&result)
		p.finish(&result, evidence)
		p.done(result, cmp.Or(again, j.ID))
	}
}

func (p *player) schedule(ctx context.Context, jobs []*plan.Job, parallel int) {
	var tasks []*schedule.Task
	for _, b := range plan.Batches(jobs, &p.lab.Target.Pool) {
		// No more scenarios run side by side in one batch than the target allows in all.
		size := len(b.Jobs)
		if b.Together {
			size = min(size, parallel)
		}
		for some := range slices.Chunk(b.Jobs, size) {
			tasks = append(tasks, p.task(ctx, &plan.Batch{Jobs: some, Together: b.Together, Early: b.Early}))
		}
	}
	schedule.Run(tasks, p.lab.Target.Pool.Size(), parallel)
}

func (p *player) task(ctx context.Context, b *plan.Batch) *schedule.Task {
	pool, j := &p.lab.Target.Pool, b.Jobs[0]
	// The slow deletions wait for the proof that the quick ones bring.
	t := &schedule.Task{Urgent: j.Any(func(d plan.Document) bool { return d.Deleted })}
	if j.Has("sip") || j.Waits > 0 {
		t.Patience = 1 + int(b.Length().Seconds()) // any SIP step may wait for a NOTIFY
		t.Urgent = b.Early
	}
	t.Claims = func(cast int) schedule.Claims { return b.Claims(pool.Cast(cast)) }
	t.Turns = func() schedule.Claims {
		turns := schedule.Claims{}
		// Deletions take turns until their usage has shown that it can create.
		if j.Any(func(d plan.Document) bool { return d.Deleted && !p.lab.Keeper.Creates(d.Usage) }) {
			turns["a first deletion"] = true
		}
		if j.Any(func(d plan.Document) bool { return d.Prompted }) {
			turns["the operator"] = true
		}
		return turns
	}
	t.Run = func(cast int) func() {
		outcomes := p.kinds.PlayBatch(ctx, b, func(job, part *plan.Job) *play.Scene {
			scene := play.NewScene(p.lab, p.catalogue, part, pool.Cast(cast))
			p.waits.Start(job.ID, scene.Awaited)
			return scene
		})
		for i := range outcomes {
			outcome := &outcomes[i]
			p.waits.End(outcome.ID)
			p.finish(&outcome.Result, results.InTrueOrder(&outcome.Result, slices.Concat(outcome.Transcripts...)))
			for _, entries := range outcome.Transcripts {
				if !outcome.Replay {
					p.standing.Inspect(outcome.ID, entries)
				}
			}
		}
		return func() {
			for _, outcome := range outcomes {
				p.archive.Admit(&outcome.Result)
				p.done(outcome.Result, outcome.ID)
			}
		}
	}
	return t
}

func (p *player) finish(result *reports.Result, entries []transcript.Entry) {
	if p.dropPassed && (result.Verdict == reports.Pass || result.Verdict == reports.Skipped) {
		entries, result.Evidence = nil, nil
		for i := range result.Checks {
			result.Checks[i].Evidence = nil
		}
	}
	results.Finish(&p.lab.Secrets, result, entries)
}

// planner returns what turns a scenario of the catalogue into the job that a run plays.
func planner(catalogue *scenarios.Catalogue, t *target.Target, slow bool) func(*scenarios.Scenario) *plan.Job {
	kinds := stepKinds()
	moved := plan.Spread(catalogue.Scenarios, t, kinds.Rules()...)
	return func(s *scenarios.Scenario) *plan.Job {
		if j := moved[s.ID]; j != nil {
			return j
		}
		return kinds.Plan(s, t, slow)
	}
}
