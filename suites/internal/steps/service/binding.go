package service

import (
	"cmp"
	"context"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/command"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// bindingRecord is what a scenario has seen of one user's binding. A look counts only if it is known to tell the two states apart.
type bindingRecord struct {
	seenUnbound, seenBound bool
	// latest is the request whose effect the next look shows.
	latest *judge.Seen
	// withheld and missing are the checks that found no binding, as was due and as was not. No later look has found one.
	withheld, missing []int
}

// look is one reading of a binding.
type look struct {
	judge.Binding
	shown    string
	evidence []int
}

// bindingStep judges whether the user is bound. No answer to a REGISTER or PUBLISH shows that.
func (p *player) bindingStep(ctx context.Context, u *user, step *scenarios.Step) error {
	wanted := step.Control
	if wanted == nil {
		wanted = &step.Expect[0].Conditions
	}
	bound, patience := *wanted.Bound, p.Target.Timeouts.Change
	if u.latest == nil && !u.seenUnbound && !u.seenBound {
		if err := p.unbind(ctx, u.actor); err != nil {
			return err
		}
	} else if !bound {
		// A server may bind after it has answered.
		if err := lab.Pause(ctx, p.Target.Timeouts.Settle); err != nil {
			return err
		}
		patience = 0
	}
	l, err := p.awaitBinding(ctx, u, bound, patience)
	switch {
	case err != nil:
		return err
	case l.Binding > judge.Unbound && !u.seenUnbound:
		return transcript.Inconclusive(l.evidence, "%s seems to be bound before it is authorised (%s): a binding is left from before, or the server takes settings from anyone; "+
			"give the target commands to remove and to show a binding (unbind and binding, %s)", u.actor, l.shown, p.Target.Where("mcptt"))
	case step.Control != nil && !l.Is(bound):
		return transcript.Inconclusive(l.evidence, "the control failed: %s should have %s, but %s%s", u.actor, judge.DescribeBound(bound), l.shown, p.doubt(u))
	}
	cause := cmp.Or(u.latest, p.latest)
	for _, expectation := range step.Expect {
		check := l.Check(p.Trial.Catalogue.Requirement(expectation.Requirement), bound, l.shown)
		if check.Evidence = l.evidence; cause != nil {
			check.Sent, check.Evidence = cause.Sent, slices.Concat(cause.Evidence, l.evidence)
		}
		if l.Binding == judge.Unbound && !bound {
			u.withheld = append(u.withheld, len(p.Trial.Checks))
		} else if l.Binding == judge.Unbound && !u.seenBound {
			u.missing = append(u.missing, len(p.Trial.Checks))
		}
		p.Trial.Checks = append(p.Trial.Checks, check)
	}
	if l.Binding == judge.Bound {
		u.withheld = nil
	}
	if p.Finished = step.FinishIf != nil && l.Is(*step.FinishIf.Bound); p.Finished {
		p.Trial.Finish(judge.Match{Actual: "the server shows " + judge.DescribeBound(*step.FinishIf.Bound)})
	}
	return nil
}

// awaitBinding looks until the binding is as wanted, or the patience is over.
func (p *player) awaitBinding(ctx context.Context, u *user, bound bool, patience time.Duration) (look, error) {
	for deadline := time.Now().Add(patience); ; {
		l, err := p.lookAtBinding(ctx, u)
		u.seenUnbound, u.seenBound = u.seenUnbound || l.Binding == judge.Unbound, u.seenBound || l.Binding == judge.Bound
		if err != nil || l.Is(bound) || !time.Now().Before(deadline) {
			return l, err
		}
		if err := lab.Pause(ctx, patience/4); err != nil {
			return l, err
		}
	}
}

func (p *player) lookAtBinding(ctx context.Context, u *user) (look, error) {
	if hook := p.Target.MCPTT.Binding; hook != nil {
		printed, err := p.runBindingHook(ctx, "binding", hook, u.actor)
		switch id := strings.TrimSpace(strings.TrimPrefix(string(printed), "\uFEFF")); {
		case err != nil:
			return look{}, err
		case id == "":
			return look{Binding: judge.Unbound, shown: "the binding command printed nothing"}, nil
		case !isURI(id):
			return look{}, transcript.Inconclusive(nil, "the binding command (%s) must print one MCPTT ID or nothing, and printed %.200q", hook.Pos, id)
		case sipmsg.SameIdentity(id, p.Cast.Identity(u.actor).ID):
			return look{Binding: judge.Bound, shown: "the binding command printed " + id}, nil
		default:
			return look{Binding: judge.Misbound, shown: "the binding command printed another MCPTT ID, " + id}, nil
		}
	}
	seen, err := p.publishStep(ctx, u, &scenarios.Step{Token: "none"})
	if err != nil {
		return look{}, err
	}
	l := look{shown: "a PUBLISH without a token got " + seen.Message.Summary(), evidence: seen.Evidence}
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

func (p *player) runBindingHook(ctx context.Context, key string, hook *target.Hook, actor string) ([]byte, error) {
	printed, err := p.Run(ctx, hook.Command, p.bindingValues(actor))
	if err != nil {
		return nil, transcript.Inconclusive(nil, "the %s command failed (%s): %v", key, hook.Pos, err)
	}
	return printed, nil
}

func (p *player) bindingValues(actor string) []command.Value {
	identity := p.Cast.Identity(actor)
	return []command.Value{{Name: "sip_uri", Text: identity.PublicIdentity()}, {Name: "user", Text: identity.ID}, {Name: "scenario", Text: p.Name}}
}

// unbind serves a server whose bindings outlive a registration or publication, as the text lets them.
func (p *player) unbind(ctx context.Context, actor string) (err error) {
	if keys := p.Target.MCPTT; keys != nil && keys.Unbind != nil {
		_, err = p.runBindingHook(ctx, "unbind", keys.Unbind, actor)
	}
	return err
}

// doubt names a default of the target that may be why a user is not authorised.
func (p *player) doubt(u *user) string {
	if guesses := p.CredentialGuesses(u.actor); guesses != "" {
		return "; " + guesses
	}
	return ""
}

// settleBindings takes back each verdict that rests on a look which has never been seen to find a binding.
func (p *player) settleBindings(ctx context.Context) {
	for _, u := range p.users {
		ways := []func(context.Context, *user, *scenarios.Step) (*judge.Seen, error){p.publishStep}
		if p.Target.Core.Proxy() == nil {
			ways = append(ways, p.registerStep)
		}
		for _, authorise := range ways {
			if len(u.missing) > 0 && !u.seenBound {
				if _, err := authorise(ctx, u, &scenarios.Step{}); err == nil {
					_, _ = p.awaitBinding(ctx, u, true, p.Target.Timeouts.Settle) // seenBound holds the outcome
				}
			}
		}
		unsettle := func(checks []int, note string) {
			for _, i := range checks {
				p.Trial.Checks[i].Verdict, p.Trial.Checks[i].Note = reports.Inconclusive, note+p.doubt(u)
			}
		}
		if unsettle(u.withheld, "no sound request was then seen to bind the user"); !u.seenBound {
			unsettle(u.missing, "neither REGISTER nor PUBLISH was seen to bind the user, so our way to see a binding may not work on this server")
		}
	}
}
