package play

import (
	"context"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/editor"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
	"github.com/mcxspec/mcxspec/suites/internal/plan"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// Scene is what the players of one scenario share.
type Scene struct {
	*lab.Visit
	Job   *plan.Job
	Trial *judge.Trial
	// Word is new for each scenario.
	Word      string
	Documents []*editor.Document
	// Finished ends the steps early, and Halted is set if they have ended without a verdict on the rest.
	Finished, Halted bool
	// Replay is set if the harness itself was too slow for the scenario to have a verdict.
	Replay bool
	// Vet is shown what each step saw, and may halt the scenario. Conclude is called after the last step, before those of the clean-up.
	Vet      []func(*judge.Seen) error
	Conclude []func(context.Context)
	// Locked is set if the scene's batch holds the locks. Keep lets its document stay as it is for the next scene, if all went well.
	Locked, Keep bool
	// Before, if set, is called between the set-up and the first step.
	Before func()
	// SharedChange, if set, stands in for the one step that writes. The document is then in another scene's custody.
	SharedChange func(context.Context) (*judge.Seen, error)
	// Then is called once the steps are judged, while all that they have set up still stands.
	Then func()
	// Lapse says whether a change of the operator's that began at some moment has outlasted something that the scenario holds.
	Lapse func(began time.Time) bool

	variables map[string]func() (string, error)
}

// NewScene casts a job.
func NewScene(l *lab.Lab, catalogue *scenarios.Catalogue, j *plan.Job, cast target.Cast) *Scene {
	s := &Scene{Visit: l.Visit(j.ID, j.Server, cast), Job: j, Word: strings.ToLower(sipmsg.Token()), variables: map[string]func() (string, error){}}
	s.Trial = &judge.Trial{Catalogue: catalogue, Doubts: s.CredentialGuesses}
	for i := range j.Planned {
		s.Documents = append(s.Documents, editor.Cast(&j.Planned[i], cast, l.Target, s.Word))
	}
	return s
}

// Document returns a document by name, or for "" the first. It is nil in a scenario that has none.
func (s *Scene) Document(name string) *editor.Document {
	for _, d := range s.Documents {
		if name == "" || d.Planned.Name == name {
			return d
		}
	}
	return nil
}

// Observe starts what an actor's step on a document, which may be nil, has seen.
func (s *Scene) Observe(actor string, d *editor.Document) *judge.Seen {
	o := &judge.Observation{Root: s.Server.XCAPRoot(), Documents: map[string]*judge.Document{}}
	for _, other := range s.Documents {
		o.Documents[other.Planned.Name] = &other.Document
	}
	namespace := ""
	if d != nil {
		o.Document, namespace, actor = &d.Document, d.Usage.Namespace, d.Planned.Actor(actor)
	}
	o.Namespaces = judge.Namespaces(s.Job.Scenario, namespace)
	return &judge.Seen{Observation: o, Actor: actor}
}
