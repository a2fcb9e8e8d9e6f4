package play

import (
	"context"
	"sync"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/suites/internal/plan"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// Outcome is a result without its messages, and the transcript of each scene that led to it.
type Outcome struct {
	reports.Result
	Transcripts [][]transcript.Entry
	// Replay is set if it is for one of the scenes.
	Replay bool
}

// playJob plays a job's one scene, or its parts one inside the other.
func (kinds Kinds) playJob(ctx context.Context, j *plan.Job, stage Stage) Outcome {
	parts := j.Played()
	scenes, results := make([]*Scene, len(parts)), make([]reports.Result, len(parts))
	var play func(i int)
	play = func(i int) {
		if i < len(parts) {
			scenes[i] = stage(j, parts[i])
			if scenes[i].Then == nil {
				scenes[i].Then = func() { play(i + 1) }
			}
			scenes[i].Then = sync.OnceFunc(scenes[i].Then)
			results[i] = kinds.Play(ctx, scenes[i])
			scenes[i].Then() // a part that may not start holds up no other
		}
	}
	play(0)

	whole, offset := Outcome{Result: j.Result()}, 0
	shifted := func(evidence []int) (moved []int) {
		for _, i := range evidence {
			moved = append(moved, i+offset)
		}
		return moved
	}
	for i, result := range results {
		for _, check := range result.Checks {
			check.Evidence = shifted(check.Evidence)
			whole.Checks = append(whole.Checks, check)
		}
		if whole.Reason == "" {
			whole.Reason, whole.Evidence = result.Reason, shifted(result.Evidence)
		}
		entries := scenes[i].Transcript.Snapshot()
		whole.Verdict, whole.Seconds, whole.Replay = reports.Worst(whole.Verdict, result.Verdict), max(whole.Seconds, result.Seconds), whole.Replay || scenes[i].Replay
		whole.Transcripts, offset = append(whole.Transcripts, entries), offset+len(entries)
	}
	if j.LeftOut != "" {
		whole.Title = whole.Title + "; " + j.LeftOut
		if whole.Verdict == reports.Pass {
			whole.Reason = j.LeftOut
		}
	}
	return whole
}
