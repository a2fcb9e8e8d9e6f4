package play

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

const interrupted = "the run was interrupted"

// performance is a scene with its players.
type performance struct {
	*Scene
	players []Player
	byKind  map[scenarios.Kind]Player
}

// Play plays a scene, and cleans up however it ends. The result has no messages yet.
func (kinds Kinds) Play(ctx context.Context, scene *Scene) reports.Result {
	started, p := time.Now(), &performance{Scene: scene, byKind: map[scenarios.Kind]Player{}}
	for _, kind := range kinds {
		p.byKind[kind.Of] = kind.Start(scene)
		p.players = append(p.players, p.byKind[kind.Of])
	}
	locks := scene.Custody()
	defer locks.Unlock()
	err := p.barred(ctx)
	if err == nil && !p.Locked {
		done := p.Awaiting("documents or users that another run holds")
		err = locks.Lock(ctx, p.Job.Claims(p.Cast))
		done()
	}
	// A scenario that may not start has nothing to clean up, and its clean-up may write.
	if err == nil {
		err = p.perform(ctx)
	} else {
		p.Trial.NotReached(p.Job.Steps)
		err = unlessInterrupted(ctx, err)
	}
	result := p.Job.Result()
	p.Trial.Conclude(&result, cmp.Or(err, p.Flooded()))
	result.Seconds = time.Since(started).Seconds()
	return result
}

func (p *performance) barred(ctx context.Context) error {
	cause := p.Barred(p.Job.Has("writes"))
	for _, player := range p.players {
		cause = cmp.Or(cause, player.Barred())
	}
	if cause == "" {
		return ctx.Err()
	}
	return transcript.Inconclusive(nil, "%s", cause)
}

func unlessInterrupted(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return transcript.Inconclusive(nil, interrupted)
	}
	return err
}

// perform returns the first thing that went wrong. A fault of ours in one part of the clean-up does not cost the next.
func (p *performance) perform(ctx context.Context) (first error) {
	try := func(work func() error) { first = cmp.Or(first, transcript.Shielded(work)) }
	steps := p.Job.Steps
	defer p.Awaiting("its documents to be free and saved")()
	try(func() (err error) {
		for i := 0; i < len(p.players) && err == nil; i++ {
			err = p.players[i].SetUp(ctx)
		}
		if err == nil && p.Before != nil {
			p.Before()
		}
		for err == nil && len(steps) > 0 && !p.Finished && p.Trial.WorthPlaying(steps) {
			if err = p.step(ctx, &steps[0]); err == nil {
				steps = steps[1:]
			}
		}
		return err
	})
	if p.Halted = first != nil; p.Halted {
		first = unlessInterrupted(ctx, first)
	}
	p.Trial.NotReached(steps)
	p.discountDelays()
	p.Awaiting("its clean-up: late messages, and documents to be back")
	p.Transcript.Enter(transcript.ReadBack)
	for _, conclude := range p.Conclude {
		try(func() error { conclude(ctx); return nil })
	}
	if p.Then != nil {
		try(func() error { p.Then(); return nil })
	}
	p.Trial.CleaningUp, ctx = true, context.WithoutCancel(ctx)
	p.Transcript.Enter(transcript.CleanUp)
	for i := range p.Job.Cleanup {
		try(func() error { return p.step(ctx, &p.Job.Cleanup[i]) })
	}
	for _, player := range slices.Backward(p.players) {
		try(func() error { return player.CleanUp(ctx) })
	}
	return first
}

func (p *performance) step(ctx context.Context, written *scenarios.Step) error {
	defer p.Awaiting(awaitedBy(written, p.Target))()
	resolve := sync.OnceValues(func() (*scenarios.Step, error) { return written.Resolve(p.variable) })
	play := func(ctx context.Context) (*judge.Seen, error) {
		return p.byKind[written.Kind()].Play(ctx, written, resolve)
	}
	if p.SharedChange != nil && written.Writes() {
		play = p.SharedChange
	}
	seen, err := play(ctx)
	if err == nil && seen != nil {
		step, _ := resolve() // the player has seen it succeed
		err = p.judge(step, seen)
	}
	if _, halted := errors.AsType[*transcript.Halt](err); err != nil && !halted {
		return fmt.Errorf("%s: %w", written.Pos, err)
	}
	return err
}

func (p *performance) judge(step *scenarios.Step, seen *judge.Seen) error {
	for _, vet := range p.Vet {
		if err := vet(seen); err != nil {
			return err
		}
	}
	if err := p.Trial.Step(step, seen); err != nil {
		return err
	}
	if err := p.save(step, seen); err != nil || step.FinishIf == nil || p.Finished {
		return err
	}
	match, err := judge.Evaluate(step.FinishIf, seen.Observation)
	if p.Finished = match.Holds; p.Finished {
		p.Trial.Finish(match)
	}
	return err
}

// discountDelays takes back the verdicts that a delay on our side may have brought about: a silence, and whatever did not pass.
func (p *performance) discountDelays() {
	timed := slices.ContainsFunc(p.Job.Steps, func(step scenarios.Step) bool { return step.Lifetime > 0 || step.Answer == "nothing" })
	silent := slices.ContainsFunc(p.Job.Steps, func(step scenarios.Step) bool { return step.Listens() })
	suspicious := p.Halted || p.Trial.Suspicious()
	if cause := p.Starved(); cause != "" && (suspicious || silent) {
		p.Trial.Withdraw(cause)
		p.Replay = true
	} else if cause := p.HeldUp(); cause != "" && suspicious && timed {
		p.Trial.Withdraw(cause)
	}
}
