// Package service is the kind of step that registers and publishes for a user, and looks at its binding.
package service

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/mcpttclient"
	"github.com/mcxspec/mcxspec/suites/internal/custody"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
	"github.com/mcxspec/mcxspec/suites/internal/plan"
	"github.com/mcxspec/mcxspec/suites/internal/play"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// Kind is the steps register, publish and binding.
func Kind() play.Kind {
	const keys = " token headers body body-base64 uri transport lifetime identity protection "
	return play.Kind{
		Of:        scenarios.ServiceStep,
		Keys:      map[string]string{"register": keys + "registered-as", "publish": keys + "publication operation after twice"},
		Variables: []string{"instance"},
		Verifier:  func(*scenarios.Scenario) func(*scenarios.Step) error { return verify },
		Plan:      planSteps,
		Start: func(s *play.Scene) play.Player {
			p := &player{Scene: s, debts: s.Custody()}
			s.Define("instance", func() string { return p.user("user").publication("").instance })
			s.Conclude = append(s.Conclude, p.settleBindings, p.settleTags)
			return p
		},
	}
}

func verify(step *scenarios.Step) error {
	switch {
	case !step.Service():
		return nil
	case step.Actor() != "user" && step.Actor() != "other-user":
		return fmt.Errorf("%s is for user and other-user", step.Action())
	case step.Protection != "" && (step.Body != nil || step.BodyBase64 != nil):
		return errors.New("a body that is spelt out is sent as it is, so it cannot have protection")
	case step.Action() != "binding":
		return nil
	}
	// Any other condition would be ignored.
	mixed := slices.ContainsFunc(step.Conditions(), func(c *scenarios.Conditions) bool {
		return c.Bound == nil || !reflect.DeepEqual(*c, scenarios.Conditions{Bound: c.Bound})
	})
	single := step.Control != nil && len(step.Expect) == 0 || step.Control == nil && len(step.Expect) == 1 && len(step.Expect[0].AllConditions()) == 1
	if mixed || !single || len(step.Save) > 0 {
		return errors.New(`a binding step takes a control or one expectation, with the condition "bound" alone`)
	}
	return nil
}

func planSteps(j *plan.Job, t *target.Target) string {
	for _, step := range j.AllSteps() {
		if step.Service() && !slices.Contains(j.Users, step.Actor()) {
			j.Users = append(j.Users, step.Actor())
		}
		switch {
		case step.After != "":
			j.Waits++
		case step.Action() != "binding":
		case j.Server.Kind != "mcptt":
			return "only an MCPTT server has bindings"
		case t.MCPTT.Binding == nil && !j.Server.Checks("publish"):
			return "the target says that PUBLISH requests are not authorised, and has no other way to show a binding (mcptt.binding)"
		}
	}
	return ""
}

type player struct {
	*play.Scene
	// users are those whose registrations, publications or binding the scenario has touched.
	users []*user
	debts *custody.Case
	// latest is the last request of any user.
	latest *judge.Seen
	tagRecord
}

// user is one user's state on the server, as far as a scenario has made or seen it.
type user struct {
	actor string
	// calls holds a Call-ID for each method and transport.
	calls        map[string]*lab.Call
	publications map[string]*publication
	// held are the steps that take back what the server may still hold, by entity tag or registered identity.
	held map[string]*scenarios.Step
	bindingRecord
}

// publication is that of one client of a user.
type publication struct {
	instance string
	mcpttclient.Published
}

func (p *player) user(actor string) *user {
	if i := slices.IndexFunc(p.users, func(u *user) bool { return u.actor == actor }); i >= 0 {
		return p.users[i]
	}
	u := &user{actor: actor, calls: map[string]*lab.Call{}, publications: map[string]*publication{}, held: map[string]*scenarios.Step{}}
	p.users = append(p.users, u)
	return u
}

func (u *user) publication(name string) *publication {
	if u.publications[name] == nil {
		u.publications[name] = &publication{instance: mcpttclient.NewInstance()}
	}
	return u.publications[name]
}

func (p *player) Barred() string { return "" }

func (p *player) SetUp(context.Context) (err error) {
	for _, actor := range p.Job.Users {
		err = cmp.Or(err, p.debts.Owe(custody.Debt{Subject: p.Cast.Identity(actor).PublicIdentity(), Values: p.bindingValues(actor)}))
	}
	return err
}

func (p *player) Play(ctx context.Context, written *scenarios.Step, resolve play.Resolve) (*judge.Seen, error) {
	u := p.user(written.Actor())
	if written.Action() == "binding" {
		return nil, p.bindingStep(ctx, u, written)
	}
	step, err := resolve()
	switch {
	case err != nil:
		return nil, err
	case step.Action() == "register":
		u.latest, err = p.registerStep(ctx, u, step)
	case u.lacksTag(step) && len(step.Expect) == 0:
		return p.withoutTag(u, step), nil
	default:
		if u.latest, err = p.publishStep(ctx, u, step); err == nil {
			p.noteTag(u, step, u.latest)
		}
	}
	p.latest = u.latest
	return u.latest, err
}

// CleanUp takes back every publication and registration that the server may still hold, and then the bindings.
func (p *player) CleanUp(ctx context.Context) error {
	for _, u := range p.users {
		for _, key := range slices.Sorted(maps.Keys(u.held)) {
			send := p.publishStep
			if strings.HasPrefix(key, "REGISTER") {
				send = p.registerStep
			}
			waiting, cancel := context.WithTimeout(ctx, p.Target.Timeouts.Connect+p.Target.Timeouts.Settle)
			// What stays runs out by itself, and no scenario takes a binding for its own that it did not see come about.
			_, _ = send(waiting, u, u.held[key])
			cancel()
		}
		for _, call := range u.calls {
			p.HangUp(call)
		}
	}
	return p.debts.Release(ctx)
}
