package engine

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/sip/sipmsg"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/command"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// bindingRecord is what a scenario has seen of one user's binding. A look counts only if it is known to tell the two states apart.
type bindingRecord struct {
	seenUnbound, seenBound bool
	// latest is the request whose effect the next look shows.
	latest *played
	// withheld and missing are the checks that found no binding, as was due and as was not. No later look has found one.
	withheld, missing []int
}

// look is one reading of a binding.
type look struct {
	judge.Binding
	shown    string
	evidence []int
}

func (e *execution) serviceStep(ctx context.Context, step *scenarios.Step) (seen *played, err error) {
	u := e.serviceUser(step.Actor())
	if step.Action() == "register" {
		seen, err = e.registerStep(ctx, u, step)
	} else {
		seen, err = e.publishStep(ctx, u, step)
	}
	u.latest = seen
	return seen, err
}

// bindingStep judges whether the user is bound. No answer to a REGISTER or PUBLISH shows that.
func (e *execution) bindingStep(ctx context.Context, step *scenarios.Step) error {
	u, wanted := e.serviceUser(step.Actor()), step.Control
	if wanted == nil {
		wanted = &step.Expect[0].Conditions
	}
	bound, patience := *wanted.Bound, e.stage.target.Timeouts.Change
	if u.latest == nil {
		if err := e.unbind(ctx, u.actor); err != nil {
			return err
		}
	} else if !bound {
		// A server may bind after it has answered.
		if err := pause(ctx, e.stage.target.Timeouts.Settle); err != nil {
			return err
		}
		patience = 0
	}
	l, err := e.awaitBinding(ctx, u, bound, patience)
	switch {
	case err != nil:
		return err
	case l.Binding > judge.Unbound && !u.seenUnbound:
		return inconclusive(l.evidence, "%s seems to be bound before it is authorised (%s): a binding is left from before, or the server takes settings from anyone; "+
			"give the target commands to remove and to show a binding (unbind and binding, %s)", u.actor, l.shown, e.stage.target.Where("mcptt"))
	case step.Control != nil && !l.Is(bound):
		return inconclusive(l.evidence, "the control failed: %s should have %s, but %s%s", u.actor, judge.DescribeBound(bound), l.shown, e.doubt(u))
	}
	for _, expectation := range step.Expect {
		check := l.Check(e.catalogue.Requirement(expectation.Requirement), bound, l.shown)
		if check.Evidence = l.evidence; u.latest != nil {
			check.Sent, check.Evidence = u.latest.sent, slices.Concat(u.latest.evidence, l.evidence)
		}
		if l.Binding == judge.Unbound && !bound {
			u.withheld = append(u.withheld, len(e.checks))
		} else if l.Binding == judge.Unbound && !u.seenBound {
			u.missing = append(u.missing, len(e.checks))
		}
		e.checks = append(e.checks, check)
	}
	if l.Binding == judge.Bound {
		u.withheld = nil
	}
	e.finished = step.FinishIf != nil && l.Is(*step.FinishIf.Bound)
	return nil
}

// awaitBinding looks until the binding is as wanted, or the patience is over.
func (e *execution) awaitBinding(ctx context.Context, u *serviceUser, bound bool, patience time.Duration) (look, error) {
	for deadline := time.Now().Add(patience); ; {
		l, err := e.lookAtBinding(ctx, u)
		u.seenUnbound, u.seenBound = u.seenUnbound || l.Binding == judge.Unbound, u.seenBound || l.Binding == judge.Bound
		if err != nil || l.Is(bound) || !time.Now().Before(deadline) {
			return l, err
		}
		if err := pause(ctx, patience/4); err != nil {
			return l, err
		}
	}
}

func (e *execution) lookAtBinding(ctx context.Context, u *serviceUser) (look, error) {
	if hook := e.stage.target.MCPTT.Binding; hook != nil {
		printed, err := e.runBindingHook(ctx, "binding", hook, u.actor)
		switch id := strings.TrimSpace(strings.TrimPrefix(string(printed), "\uFEFF")); {
		case err != nil:
			return look{}, err
		case id == "":
			return look{Binding: judge.Unbound, shown: "the binding command printed nothing"}, nil
		case !isURI(id):
			return look{}, inconclusive(nil, "the binding command (%s) must print one MCPTT ID or nothing, and printed %.200q", hook.Pos, id)
		case sipmsg.SameIdentity(id, e.cast.Identity(u.actor).ID):
			return look{Binding: judge.Bound, shown: "the binding command printed " + id}, nil
		default:
			return look{Binding: judge.Misbound, shown: "the binding command printed another MCPTT ID, " + id}, nil
		}
	}
	seen, err := e.publishStep(ctx, u, &scenarios.Step{Token: "none"})
	if err != nil {
		return look{}, err
	}
	l := look{shown: "a PUBLISH without a token got " + seen.Message.Summary(), evidence: seen.evidence}
	const decline = 603
	if seen.Message.Success() {
		l.Binding = judge.Bound
	} else if slices.Contains([]int{http.StatusUnauthorized, http.StatusForbidden, http.StatusNotFound, decline}, seen.Message.Status) {
		l.Binding = judge.Unbound
	} else {
		l.shown += ", which says nothing of a binding"
	}
	return l, nil
}

func isURI(text string) bool {
	_, err := sipmsg.ParseURI(text)
	return err == nil && len(strings.Fields(text)) == 1
}

func (e *execution) runBindingHook(ctx context.Context, key string, hook *target.Hook, actor string) ([]byte, error) {
	printed, err := e.stage.program(hook.Command).Run(ctx, e.bindingValues(actor)...)
	if err != nil {
		return nil, inconclusive(nil, "the %s command failed (%s): %v", key, hook.Pos, err)
	}
	return printed, nil
}

func (e *execution) bindingValues(actor string) []command.Value {
	identity := e.cast.Identity(actor)
	return []command.Value{{Name: "sip_uri", Text: identity.PublicIdentity()}, {Name: "user", Text: identity.ID}, {Name: "scenario", Text: e.job.ID}}
}

// unbind serves a server whose bindings outlive a registration or publication, as the text lets them.
func (e *execution) unbind(ctx context.Context, actor string) (err error) {
	if keys := e.stage.target.MCPTT; keys != nil && keys.Unbind != nil {
		_, err = e.runBindingHook(ctx, "unbind", keys.Unbind, actor)
	}
	return err
}

// doubt names a default of the target that may be why a user is not authorised.
func (e *execution) doubt(u *serviceUser) string {
	if guesses := e.credentialGuesses(u.actor); guesses != "" {
		return "; " + guesses
	}
	return ""
}

// settleBindings takes back each verdict that rests on a look which has never been seen to find a binding.
func (e *execution) settleBindings(ctx context.Context) {
	for _, u := range e.users {
		ways := []func(context.Context, *serviceUser, *scenarios.Step) (*played, error){e.publishStep}
		if e.stage.network.external == nil {
			ways = append(ways, e.registerStep)
		}
		for _, authorise := range ways {
			if len(u.missing) > 0 && !u.seenBound {
				if _, err := authorise(ctx, u, &scenarios.Step{}); err == nil {
					_, _ = e.awaitBinding(ctx, u, true, e.stage.target.Timeouts.Settle) // seenBound holds the outcome
				}
			}
		}
		unsettle := func(checks []int, note string) {
			for _, i := range checks {
				e.checks[i].Verdict, e.checks[i].Note = reports.Inconclusive, note+e.doubt(u)
			}
		}
		if unsettle(u.withheld, "no sound request was then seen to bind the user"); !u.seenBound {
			unsettle(u.missing, "neither REGISTER nor PUBLISH was seen to bind the user, so our way to see a binding may not work on this server")
		}
	}
}

// unseenBinding says why the target offers no way to see a binding, or "".
func (j *Job) unseenBinding(t *target.Target) string {
	switch {
	case !slices.ContainsFunc(j.AllSteps(), func(step scenarios.Step) bool { return step.Action() == "binding" }):
	case j.server.Kind != "mcptt":
		return "only an MCPTT server has bindings"
	case t.MCPTT.Binding == nil && !j.server.Checks("publish"):
		return "the target says that PUBLISH requests are not authorised, and has no other way to show a binding (mcptt.binding)"
	}
	return ""
}

// verifyBinding keeps "bound" and the other conditions apart, since either would be ignored in the other's step.
func verifyBinding(step *scenarios.Step) error {
	conditions := step.Conditions()
	if step.Action() != "binding" {
		return refuseBound(conditions)
	}
	mixed := slices.ContainsFunc(conditions, func(c *scenarios.Conditions) bool {
		return c.Bound == nil || !reflect.DeepEqual(*c, scenarios.Conditions{Bound: c.Bound})
	})
	single := step.Control != nil && len(step.Expect) == 0 || step.Control == nil && len(step.Expect) == 1 && len(step.Expect[0].AllConditions()) == 1
	if mixed || !single || len(step.Save) > 0 {
		return errors.New(`a binding step takes a control or one expectation, with the condition "bound" alone`)
	}
	return nil
}

func refuseBound(conditions []*scenarios.Conditions) error {
	if slices.ContainsFunc(conditions, func(c *scenarios.Conditions) bool { return c.Bound != nil }) {
		return fmt.Errorf("the condition %q is for a binding step", "bound")
	}
	return nil
}

// describeConditions is judge.Describe for any step.
func describeConditions(c *scenarios.Conditions, namespaces map[string]string) string {
	if c.Bound != nil {
		return judge.DescribeBound(*c.Bound)
	}
	return judge.Describe(c, namespaces)
}
