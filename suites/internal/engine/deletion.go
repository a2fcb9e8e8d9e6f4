package engine

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
)

// deletions keeps a server that deletes but cannot create from losing more than one document.
type deletions struct {
	// proven holds the usages of which a deleted document has come back.
	proven sync.Map
	// stopped has a cause from the first loss on.
	stopped health
}

func deletesDocument(step *scenarios.Step) bool {
	return step.Action() == "delete" && step.Node == "" && step.Path == ""
}

func (j *Job) deletes() bool {
	return slices.ContainsFunc(j.documents, func(d plannedDocument) bool { return d.deleted })
}

// claims makes the jobs that delete take turns, until their usage has shown that it can create.
func (ds *deletions) claims(j *Job) []claim {
	for _, d := range j.documents {
		if _, proven := ds.proven.Load(d.usage); d.deleted && !proven {
			return []claim{{folder: "a first deletion", exclusive: true}}
		}
	}
	return nil
}

// rehearseRestore puts each document that the writer will delete over itself. One that the server does not take back is not deleted.
func (e *execution) rehearseRestore(ctx context.Context) error {
	for _, step := range e.job.AllSteps() {
		d := e.document(step.Document)
		if !deletesDocument(&step) || step.Actor() != "writer" {
			continue
		}
		g, err := e.guard(ctx, d, d.Path)
		if err != nil {
			return err
		}
		if g.touched || !g.original.Success() {
			continue
		}
		x, err := e.overwrite(ctx, g, phaseSetUp, g.original.Body)
		if err != nil {
			return err
		}
		if !x.Response.Success() || !g.latest.Success() {
			return inconclusive(x.Evidence, "%s is not deleted, since it could not be put back: a PUT of its own content by %s got %s, and the next GET %s",
				d.Usage.Name, g.writer, x.Response.Summary(), g.latest.Summary())
		}
	}
	return nil
}

// noteRestore learns from how putting a document back has ended.
func (e *execution) noteRestore(g *guard, failure error) {
	if !g.original.Success() {
		return
	}
	if failure == nil && g.vanished {
		e.stage.deletions.proven.Store(g.usage, true)
	} else if failure != nil && (g.vanished || g.latest == nil) && !g.latest.Success() {
		e.stage.problem(e.stage.deletions.stopped.examine(func() string {
			return fmt.Sprintf("nothing more is deleted, because %s could not be created again; if the server cannot create documents, set deletable: false", g.path)
		}))
	}
}

func (g *guard) saw(answer *judge.Message) {
	g.latest, g.vanished = answer, g.vanished || !answer.Success()
}
