package play

import (
	"context"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/plan"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// Stage makes the scene for a job, or for a part of it.
type Stage func(job, part *plan.Job) *Scene

// PlayBatch returns an outcome for each job of a batch. One that needs a replay is played again by itself.
func (kinds Kinds) PlayBatch(ctx context.Context, b *plan.Batch, stage Stage) []Outcome {
	const replays = 2
	outcomes := make([]Outcome, len(b.Jobs))
	if len(b.Jobs) > 1 {
		kinds.playJoined(ctx, b, stage, outcomes)
	}
	for i, j := range b.Jobs {
		for try := 0; outcomes[i].ID == "" || try <= replays && outcomes[i].Replay && ctx.Err() == nil; try++ {
			outcomes[i] = kinds.playJob(ctx, j, stage)
		}
	}
	return outcomes
}

// playJoined leaves the outcomes empty that it could not reach.
func (kinds Kinds) playJoined(ctx context.Context, b *plan.Batch, stage Stage, outcomes []Outcome) {
	holder := stage(b.Jobs[0], b.Jobs[0])
	locks := holder.Custody()
	defer locks.Unlock()
	if locks.Lock(ctx, b.Claims(holder.Cast)) != nil {
		return
	}
	locked := func(prepare func(*Scene)) Stage {
		return func(job, part *plan.Job) *Scene {
			scene := stage(job, part)
			scene.Locked = true
			prepare(scene)
			return scene
		}
	}
	if b.Together {
		kinds.playTogether(ctx, b, locked, outcomes)
		return
	}
	for i, j := range b.Jobs {
		outcomes[i] = kinds.playJob(ctx, j, locked(func(scene *Scene) { scene.Keep = i < len(b.Jobs)-1 }))
	}
	// The last may not have started.
	locks.PutBackKept(ctx, holder.Documents[0].Path)
}

// playTogether has a host take the document, change it once every job has come to that step or ended, and put it back when all have ended.
// Each job thus sees what it would see alone. If anything goes wrong for the host, each is left to be played alone.
func (kinds Kinds) playTogether(ctx context.Context, b *plan.Batch, locked func(func(*Scene)) Stage, outcomes []Outcome) {
	var arrived, ended sync.WaitGroup
	var host *Scene
	var change *judge.Seen
	made := make(chan struct{})
	guest := func(i int) {
		arrive := sync.OnceFunc(arrived.Done)
		defer arrive()
		outcomes[i] = kinds.playJob(ctx, b.Jobs[i], locked(func(scene *Scene) {
			scene.SharedChange = func(context.Context) (*judge.Seen, error) {
				began := time.Now()
				arrive()
				<-made
				if scene.Replay = change == nil || scene.Lapse(began); scene.Replay {
					return nil, transcript.Inconclusive(nil, "the change that it shares with other scenarios was not made in time")
				}
				return scene.witness(host, change), nil
			}
		}))
	}
	hosted := kinds.playJob(ctx, b.Host(), locked(func(scene *Scene) {
		host = scene
		scene.Before = func() {
			arrived.Add(len(b.Jobs))
			for i := range b.Jobs {
				ended.Go(func() { guest(i) })
			}
			arrived.Wait()
		}
		scene.Vet = append(scene.Vet, func(seen *judge.Seen) error { change = seen; return nil })
		scene.Then = func() { close(made); ended.Wait() }
	}))
	if troubled := host.Halted || host.Trial.Suspicious() || hosted.Verdict != reports.Skipped; troubled {
		clear(outcomes)
	}
}

// witness takes over what another scene has seen of a change.
func (s *Scene) witness(host *Scene, change *judge.Seen) *judge.Seen {
	// A message remembers its parsed body, so each scene has its own.
	own := func(m *transcript.Message) *transcript.Message {
		if m == nil {
			return nil
		}
		return new(*m)
	}
	d := s.Documents[0]
	d.Before, d.Written = own(change.Document.Before), change.Document.Written
	seen := s.Observe(change.Actor, d)
	seen.Sent, seen.Request, seen.Message, seen.ReadBack = change.Sent, own(change.Request), own(change.Message), own(change.ReadBack)
	entries := host.Transcript.Snapshot()
	for _, i := range change.Evidence {
		e := entries[i]
		if e.HTTP != nil {
			e.HTTP = &transcript.Exchange{Request: own(e.HTTP.Request), Response: own(e.HTTP.Response)}
		}
		if index := s.Transcript.Add(e); index >= 0 {
			seen.Evidence = append(seen.Evidence, index)
		}
	}
	return seen
}
