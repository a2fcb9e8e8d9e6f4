// Package play is the loop over a scenario's steps, with its variables and its clean-up. Each protocol is a Kind to it.
package play

import (
	"context"

	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/plan"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// Kind is one kind of step. All that the loop knows of a protocol comes through it.
type Kind struct {
	Of scenarios.Kind
	// Keys lists, for each of its actions, the keys that mean something beside those for all.
	Keys map[string]string
	// Variables are the names that its players define.
	Variables []string
	// Verifier returns a check that is shown every step of a scenario in order, of whatever kind.
	Verifier func(*scenarios.Scenario) func(*scenarios.Step) error
	Plan     plan.Rule
	// Start returns the player for one scenario. It sends nothing.
	Start func(*Scene) Player
	// Close, if set, releases what the players of a run have shared.
	Close func()
}

// Player holds one kind's state in one scenario. Each is set up in the order of the kinds, and cleaned up in reverse.
type Player interface {
	// Barred says why the scenario must not start, or "".
	Barred() string
	SetUp(context.Context) error
	// Play turns a step into an actor's procedure, and calls resolve to fill in its variables.
	// It returns what was seen, or nil if it has judged the step itself.
	Play(ctx context.Context, written *scenarios.Step, resolve Resolve) (*judge.Seen, error)
	// CleanUp is called however the scenario has ended, with a context that does not.
	CleanUp(context.Context) error
}

// Resolve returns a step with its variables filled in. Later calls return the same.
type Resolve func() (*scenarios.Step, error)

// Kinds are those that a run knows.
type Kinds []Kind

// Plan works out whether and how a scenario can run against a target.
func (kinds Kinds) Plan(s *scenarios.Scenario, t *target.Target, slow bool) *plan.Job {
	return plan.Plan(s, t, slow, kinds.Rules()...)
}

// Rules are what each kind notes in a job.
func (kinds Kinds) Rules() []plan.Rule {
	rules := make([]plan.Rule, len(kinds))
	for i, kind := range kinds {
		rules[i] = kind.Plan
	}
	return rules
}

// Close ends a run.
func (kinds Kinds) Close() {
	for _, kind := range kinds {
		if kind.Close != nil {
			kind.Close()
		}
	}
}
