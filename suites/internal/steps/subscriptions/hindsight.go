package subscriptions

import (
	"context"
	"path"
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/internal/yamlfile"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
)

// played is a step whose verdicts something later may overturn.
type played struct {
	step *scenarios.Step
	seen *judge.Seen
	// firstCheck is where its checks begin among the trial's.
	firstCheck      int
	rightsMayChange bool
}

// writesAfter reports whether a later step makes a write that could give somebody a right. The operator's change gives none.
func (p *player) writesAfter(step *scenarios.Step) bool {
	for i := len(p.Job.Steps) - 1; i >= 0 && &p.Job.Steps[i] != step; i-- {
		if p.Job.Steps[i].Writes() && p.Job.Steps[i].Action() != "change" {
			return true
		}
	}
	return false
}

// checksOf returns the checks of a step that name a requirement.
func (p *player) checksOf(of *played, requirement string) []*reports.Check {
	var found []*reports.Check
	for i := of.firstCheck; i < len(p.Trial.Checks); i++ {
		if c := &p.Trial.Checks[i]; c.Requirement == requirement && c.Sent == of.seen.Sent && slices.Equal(c.Evidence, of.seen.Evidence) {
			found = append(found, c)
		}
	}
	return found
}

// claim is a step whose passes say that the server read its resource list.
type claim struct {
	*played
	in           *subscription
	requirements []string
}

func (p *player) noteClaim(s *subscription) {
	c := claim{played: s.latest, in: s}
	listed := c.step.Action() == "resubscribe" && len(c.step.Resources) > 0 ||
		c.step.Action() == "subscribe" && len(c.seen.Resources) > 0 && p.NeedsList(lab.Addressee(c.step.To, c.seen.Actor))
	for _, e := range c.step.Expect {
		if e.Outcome == "accepted" || len(e.Reports) > 0 || e.Entry != nil {
			c.requirements = append(c.requirements, e.Requirement)
		}
	}
	if listed && c.seen.Document != nil && c.requirements != nil {
		p.claims = append(p.claims, c)
	}
}

// settleClaims takes those passes back if the server tells the same to a subscriber who lists something else.
func (p *player) settleClaims(ctx context.Context) {
	for _, c := range p.claims {
		var passes []*reports.Check
		for _, requirement := range c.requirements {
			passes = append(passes, p.checksOf(c.played, requirement)...)
		}
		if passes = slices.DeleteFunc(passes, func(c *reports.Check) bool { return c.Verdict != reports.Pass }); len(passes) == 0 {
			continue
		}
		told, decoy := sels(c.seen.Notifies), p.listSomethingElse(ctx, c)
		if decoy == nil || !slices.ContainsFunc(sels(decoy.Notifies), func(sel string) bool { return slices.Contains(told, sel) }) {
			continue
		}
		for _, check := range passes {
			check.Verdict, check.Note = reports.Inconclusive, "the server tells the same to a SUBSCRIBE for another document, so it may not have read the list"
			check.Evidence = slices.Concat(check.Evidence, decoy.Evidence, p.evidenceOf(decoy.Notifies))
		}
	}
}

// listSomethingElse repeats a claim's request for a document that does not exist. It returns nil unless that is accepted.
func (p *player) listSomethingElse(ctx context.Context, c claim) *judge.Seen {
	was, s := c.step, c.in
	step := &scenarios.Step{Act: yamlfile.Pairs[string]{{Key: c.seen.Actor, Value: was.Action()}}, Document: was.Document}
	step.To, step.URI, step.Transport, step.Spelling, step.Protection = was.To, was.URI, was.Transport, was.Spelling, was.Protection
	step.CallingUser, step.CallingGroup = was.CallingUser, was.CallingGroup
	step.Resources = []string{path.Dir(c.seen.Document.Path) + "/missing-" + p.Word}
	if was.Action() == "subscribe" {
		s, _ = p.choose(step) // it fails only for a dialog that must exist
	} else if !s.Dialog.Active() {
		return nil
	}
	s.Dialog.AnswerWith(200)
	seen := p.Observe(step.Actor(), s.document)
	if err := p.request(ctx, s, step, seen); err != nil || !seen.Message.Success() {
		return nil
	}
	// The server has shown how long it takes.
	patience := p.Target.Timeouts.Settle
	if count := len(c.seen.Notifies); count > 0 {
		patience += max(0, c.seen.Notifies[count-1].Time.Sub(c.seen.Since))
	}
	_ = p.wait(ctx, s, seen, time.Now().Add(patience), func() (bool, error) { // what came is in seen
		return slices.ContainsFunc(seen.Notifies, func(n judge.Notification) bool { return len(n.Content) > 0 }), nil
	})
	return seen
}

func sels(notifies []judge.Notification) []string {
	var all []string
	for _, n := range notifies {
		for i := 0; n.Diff != nil && i < len(n.Diff.Entries); i++ {
			all = append(all, n.Diff.Entries[i].Sel)
		}
	}
	return all
}

// judgeLateLeaks holds what a subscription's last step forbade against the NOTIFYs after it, the final one too.
func (p *player) judgeLateLeaks(ctx context.Context, s *subscription) {
	if s.latest == nil || s.latest.rightsMayChange {
		return
	}
	step, seen := s.latest.step, s.latest.seen
	for _, e := range step.Expect {
		checks := p.checksOf(s.latest, e.Requirement)
		if len(checks) == 0 || len(e.Omits) == 0 && (step.Action() != "subscribe" || e.State != "none" && e.Outcome != "refused") {
			continue
		}
		s.readNotifies(ctx)
		for _, late := range s.read[len(seen.History)+len(seen.Notifies):] {
			if late.Diff == nil || len(late.Diff.Entries) == 0 {
				continue
			}
			o := *seen.Observation
			o.Notifies = []judge.Notification{late}
			check, applies, err := judge.Judge(&e, p.Trial.Catalogue.Requirement(e.Requirement), &o)
			if was := checks[0]; err == nil && applies && check.Verdict == reports.Fail && (was.Verdict == reports.Pass || was.Verdict == reports.Warn) {
				check.Sent, check.Evidence, check.Note = seen.Sent, slices.Concat(seen.Evidence, p.evidenceOf(o.Notifies)), "that NOTIFY came after the step"
				*was = check
			}
		}
	}
}
