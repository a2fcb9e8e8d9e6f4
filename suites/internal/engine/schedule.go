package engine

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// Run plays jobs, as many at once as do not collide, and then sums up the standing checks among them.
// done gets each result, one at a time, with the ID of the scenario that repeats it.
func (s *Stage) Run(ctx context.Context, catalogue *scenarios.Catalogue, jobs []*Job, parallel int, done func(result reports.Result, again string)) {
	rules := &standing{stage: s, catalogue: catalogue}
	var pending, last []*Job
	for _, j := range jobs {
		switch {
		case j.Skipped != "":
			done(j.skip(catalogue), j.ID)
		case j.Standing():
			rules.tallies = append(rules.tallies, &tally{Job: j, worst: make([]finding, len(j.Expect))})
		case j.Has("last"):
			last = append(last, j)
		default:
			pending = append(pending, j)
		}
	}
	if all := slices.Concat(pending, last); len(all) > 0 && ctx.Err() == nil {
		defer s.runHookOfRun(cleanUpContext(ctx), "clean_up", s.target.Hooks.CleanUp)
		s.prepare(ctx, all)
	}
	slices.SortStableFunc(pending, func(a, b *Job) int { return cmp.Compare(b.urgency(), a.urgency()) })

	s.play(ctx, rules, pending, parallel, done)
	// These are known to crash a server. Alone and at the end, a crash has one suspect and costs no other verdict.
	s.play(ctx, rules, last, 1, done)
	s.keeper.Settle(ctx)

	if s.network != nil {
		rules.inspect("", s.network.stray.snapshot())
		if s.network.stray.overflowed() {
			s.problem("outside any scenario came " + overflow() + "; the rest was not checked")
		}
	}
	for _, t := range rules.tallies {
		result, again := rules.result(t)
		done(result, cmp.Or(again, t.ID))
	}
}

// prepare finds out what of the run can go ahead. The set-up hook comes before the probes, since it may start the servers.
func (s *Stage) prepare(ctx context.Context, jobs []*Job) {
	if s.unready = s.runHookOfRun(ctx, "set_up", s.target.Hooks.SetUp); s.unready == "" {
		s.preflight(ctx, jobs)
	}
	if slices.ContainsFunc(jobs, func(j *Job) bool { return j.Has("writes") }) {
		if s.readOnly = s.keeper.Unrestored(ctx, s.connect); s.readOnly != "" {
			s.problem(s.readOnly)
		}
	}
}

// urgency puts the quick deletions first, since the slow ones wait for their proof. Then come the jobs
// that wait on timers, so that the others run in their shadow.
func (j *Job) urgency() int {
	if j.deletes() && j.busy() {
		return math.MaxInt
	}
	return j.patience()
}

// maxBlockedTried keeps a long queue for one document from being walked whenever a job ends.
const maxBlockedTried = 256

// maxBusy bounds the jobs that never wait. More of them at once cost memory and delay the NOTIFYs of the others.
const maxBusy = 16

func (j *Job) busy() bool { return j.patience() == 0 }

// patience ranks a job by how long it may wait. Any SIP step may wait for a NOTIFY.
func (j *Job) patience() int {
	if j.Has("sip") {
		return j.waits + 1
	}
	return j.waits
}

// play returns when all the jobs have ended.
func (s *Stage) play(ctx context.Context, rules *standing, pending []*Job, parallel int, done func(result reports.Result, again string)) {
	type finished struct {
		job    *Job
		result reports.Result
		claims []claim
	}
	results := make(chan finished)
	leases := &leases{pool: &s.target.Pool, readers: map[string]int{}, writer: map[string]bool{}}
	busy := 0
	for running := 0; len(pending)+running > 0; running-- {
		blocked := 0
		pending = startAll(pending, func(j *Job) (started, full bool) {
			if j.busy() && busy >= maxBusy {
				return false, !j.deletes()
			}
			turns := s.deletionTurns(j)
			if j.prompts() {
				turns = append(turns, claim{folder: "the operator", exclusive: true})
			}
			cast, claims, ok := leases.acquire(j, turns)
			if ok {
				if running++; j.busy() {
					busy++
				}
				go func() {
					e := newExecution(s, rules.catalogue, j, cast)
					result := e.run(ctx)
					rules.inspect(j.ID, e.transcript.snapshot())
					results <- finished{j, result, claims}
				}()
			}
			if !ok {
				blocked++
			}
			return ok, running >= parallel || running > 0 && blocked >= maxBlockedTried
		})
		f := <-results
		if f.job.busy() {
			busy--
		}
		leases.release(f.claims)
		s.archive.admit(&f.result)
		done(f.result, f.result.ID)
	}
}

// startAll offers the jobs to start in order until it is full, and returns those that still wait.
func startAll(pending []*Job, start func(*Job) (started, full bool)) []*Job {
	var blocked []*Job
	for i, j := range pending {
		started, full := start(j)
		if !started {
			blocked = append(blocked, j)
		}
		if full {
			rest := pending[i+1-len(blocked):]
			copy(rest, blocked)
			return rest
		}
	}
	return blocked
}

// leases hands out casts whose documents no running scenario is changing.
type leases struct {
	pool    *target.Pool
	next    int
	readers map[string]int
	writer  map[string]bool
}

// maxCastsTried bounds the search where a path does not depend on the cast, and no cast would do.
const maxCastsTried = 32

func (l *leases) taken(c claim) bool {
	return l.writer[c.folder] || c.exclusive && l.readers[c.folder] > 0
}

// acquire finds a cast for a job. turns are its claims that no other cast would avoid.
func (l *leases) acquire(j *Job, turns []claim) (target.Cast, []claim, bool) {
	if slices.ContainsFunc(turns, l.taken) {
		return target.Cast{}, nil, false
	}
	for range min(l.pool.Size(), maxCastsTried) {
		cast := l.pool.Cast(l.next)
		l.next = (l.next + 1) % l.pool.Size()
		claims := append(j.claims(cast), turns...)
		if slices.ContainsFunc(claims, l.taken) {
			continue
		}
		for _, c := range claims {
			l.readers[c.folder]++
			l.writer[c.folder] = l.writer[c.folder] || c.exclusive
		}
		return cast, claims, true
	}
	return target.Cast{}, nil, false
}

func (l *leases) release(claims []claim) {
	for _, c := range claims {
		l.readers[c.folder]--
		delete(l.writer, c.folder)
	}
}
