package doctor

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
	"github.com/mcxspec/mcxspec/suites/internal/plan"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// ability is something of a server that scenarios rely on.
type ability int

const (
	xcapSide ability = iota
	sipSide
	token
	identity
	document
	readable
	writable
	subscription
	notification
	state
	changeNotice
	protection
)

// need is an ability, narrowed to a usage, and to an actor or an addressee, where that matters.
type need struct {
	what                 ability
	server, usage, actor string
}

// Outlook is what the probes have seen not to work.
type Outlook struct {
	obstacles map[need]string
	// written holds the usages that have taken a write.
	written    map[need]bool
	unrestored string
}

func (d *doctor) block(n need, format string, args ...any) {
	n.server = d.server.Kind
	d.outlook.obstacles[n] = cmp.Or(d.outlook.obstacles[n], n.server+": "+fmt.Sprintf(format, args...))
}

// Obstacle says what a job needs that was seen not to work, or "".
func (o *Outlook) Obstacle(j *plan.Job) string {
	if o.unrestored != "" && j.Has("writes") {
		return o.unrestored
	}
	for _, n := range needs(j) {
		if n.server = j.Server.Kind; o.obstacles[n] != "" {
			return o.obstacles[n]
		}
	}
	return ""
}

// Untried reports whether a job changes a document in a way that no probe has tried.
func (o *Outlook) Untried(j *plan.Job) bool {
	return j.Any(func(d plan.Document) bool {
		return d.Written && !o.written[need{what: writable, server: j.Server.Kind, usage: d.Usage.Name}]
	})
}

// needs lists what a job relies on, the most basic first.
func needs(j *plan.Job) []need {
	var all []need
	if j.Has("xcap") {
		all = append(all, need{what: xcapSide})
	}
	if j.Has("sip") {
		all = append(all, need{what: sipSide})
	}
	for _, d := range j.Planned {
		if all = append(all, need{what: document, usage: d.Usage.Name}); !d.Usage.Provisioned && !d.Absent {
			all = append(all, writing(&d)...)
		}
	}
	changed, addressee := false, ""
	for i := range j.Steps {
		step := &j.Steps[i]
		d := j.Document(step.Document)
		actor := d.Actor(step.Actor())
		if step.Action() == "subscribe" {
			addressee = lab.Addressee(step.To, actor)
		}
		if changed = changed || step.Writes(); !succeeds(step) {
			continue
		}
		if actor == "other-user" {
			actor = "user"
		}
		all = append(all, need{what: token, actor: actor})
		switch {
		case step.Kind() == scenarios.SubscriptionStep:
			all = append(all, notifying(step, addressee, changed)...)
		case !step.HTTP(), d == nil:
		case !step.Writes():
			all = append(all, need{what: identity, actor: actor}, need{what: readable, usage: d.Usage.Name, actor: actor})
		case step.Action() != "change" || d.Usage.Change == nil:
			all = append(all, writing(d)...)
		}
	}
	slices.SortStableFunc(all, func(a, b need) int { return cmp.Compare(a.what, b.what) })
	return all
}

func writing(d *plan.Document) []need {
	return []need{{what: identity, actor: target.FirstAllowed(d.Usage.Writers, "user")}, {what: writable, usage: d.Usage.Name}}
}

// succeeds reports whether a step is meant to be served.
func succeeds(step *scenarios.Step) bool {
	if step.Control != nil {
		return !step.Control.Refusal()
	}
	return !slices.ContainsFunc(step.Expect, func(e scenarios.Expectation) bool { return e.Refusal() })
}

func notifying(step *scenarios.Step, addressee string, changed bool) []need {
	all := []need{{what: subscription, actor: addressee}}
	asks := func(trait func(*scenarios.Conditions) bool) bool {
		return slices.ContainsFunc(step.Conditions(), trait)
	}
	stateful := asks(func(c *scenarios.Conditions) bool {
		return c.Outcome == "accepted" || c.State == "some" || len(c.Reports) > 0 || c.Entry != nil
	})
	awaits := step.Action() == "await" && (step.Until != nil || !step.Listens())
	if stateful || awaits || asks(func(c *scenarios.Conditions) bool { return c.Notify != nil || c.Notified != nil && *c.Notified }) {
		all = append(all, need{what: notification, actor: addressee})
	}
	if stateful {
		all = append(all, need{what: state, actor: addressee})
	}
	if awaits && changed {
		all = append(all, need{what: changeNotice})
	}
	if step.Protection == "valid" {
		all = append(all, need{what: protection})
	}
	return all
}
