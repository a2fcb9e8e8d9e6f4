package subscriptions

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipua"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

const maxNotifiesShown = 8

// collect gathers the NOTIFYs of a step, waiting as long as its conditions need.
func (p *player) collect(ctx context.Context, s *subscription, step *scenarios.Step, seen *judge.Seen) error {
	timeouts := p.Target.Timeouts
	started, await := time.Now().Add(step.Within), step.Action() == "await"
	due := await || seen.Request.Method == "SUBSCRIBE" && seen.Message.Success()
	seen.Since = started
	ofChange := await && step.From == "" && step.Within == 0 && step.Until != nil
	if ofChange {
		timeouts.Notify = p.ChangeWait()
	}
	for _, c := range step.Conditions() {
		timeouts.Notify = max(timeouts.Notify, c.NotifiedWithin)
	}
	never := func() (bool, error) { return false, nil }
	err := p.wait(ctx, s, seen, time.Now(), never)
	switch {
	case err != nil:
	case due && len(s.read) == 0 && p.NeverNotifies() != "":
		// The rest of the step can still be judged. A later one may rely on the time that this one sits out.
		if seen.Unheard = p.NeverNotifies(); step.Listens() {
			started = started.Add(timeouts.Settle)
		}
		err = p.wait(ctx, s, seen, started, never)
	case step.Until != nil && due:
		err = p.wait(ctx, s, seen, started.Add(timeouts.Notify), func() (bool, error) {
			match, err := judge.Evaluate(step.Until, seen.Observation)
			return match.Holds, err
		})
	case step.Listens() && due:
		err = p.wait(ctx, s, seen, started.Add(timeouts.Quiet), never)
	case step.Listens():
		// The NOTIFY that a wrongly accepted SUBSCRIBE brings is not throttled (RFC 6665 4.2.1.2).
		err = p.wait(ctx, s, seen, started.Add(timeouts.Settle), never)
	case due && step.Lifetime > 0 && !looksAtNotifies(step):
		// A NOTIFY that never comes must not cost a brief subscription its life.
		err = p.wait(ctx, s, seen, started.Add(min(timeouts.Notify, step.Lifetime/4)), func() (bool, error) { return len(seen.Notifies) > 0, nil })
	case due:
		err = p.wait(ctx, s, seen, started.Add(timeouts.Notify), func() (bool, error) { return len(seen.Notifies) > 0, nil })
		if err == nil && len(seen.Notifies) > 0 && needsState(step) {
			// A notifier may first say "pending", or send no body (RFC 6665 4.2.1.2).
			err = p.wait(ctx, s, seen, time.Now().Add(timeouts.Quiet), func() (bool, error) { return settled(seen.Notifies), nil })
		}
	}
	if err == nil && due {
		err = p.wait(ctx, s, seen, time.Now().Add(timeouts.Settle), func() (bool, error) { return !straggling(seen.Observation), nil })
	}
	if ofChange && err == nil && seen.Unheard == "" {
		p.NotifiedOfChange(len(seen.Notifies) > 0)
	}
	s.judged = len(s.read)
	seen.Evidence = append(seen.Evidence, p.evidenceOf(seen.Notifies)...)
	if err == nil && due && len(seen.Notifies) == 0 && seen.Unheard == "" {
		if cause := p.SIPGone(ctx, "SUBSCRIBE "+s.URI); cause != "" {
			return transcript.Inconclusive(seen.Evidence, "%s", cause)
		}
		if step.Action() == "subscribe" && !step.Listens() && time.Since(started) >= timeouts.Notify {
			p.Notified(false)
		}
		// The standing checks judge the bytes. They may have been the NOTIFY, so its absence is not shown.
		if problem := p.Transcript.Unreadable(p.Server.Kind, s.call.Started); problem != "" {
			return transcript.Inconclusive(seen.Evidence, "no NOTIFY came; the server sent what cannot be read: %s", problem)
		}
	}
	if len(seen.Notifies) > 0 {
		p.Notified(true)
	}
	return err
}

func (p *player) evidenceOf(notifies []judge.Notification) (evidence []int) {
	for _, n := range notifies[:min(len(notifies), maxNotifiesShown)] {
		evidence = append(evidence, p.Transcript.Find(&n.Message.Message)...)
	}
	return evidence
}

// straggling reports whether a NOTIFY of the step may still be on its way: one is missing between two
// that came, or all that came were sent before those of an earlier step.
func straggling(o *judge.Observation) bool {
	if len(o.Notifies) == 0 {
		return false
	}
	sent := judge.InSequence(slices.Concat(o.History[max(0, len(o.History)-1):], o.Notifies))
	// A server that numbers all its requests together leaves wide gaps, and nothing is missing in them.
	const widestGap = 3
	for i := 1; i < len(sent); i++ {
		if gap := sent[i].Sequence() - sent[i-1].Sequence(); gap > 1 && gap <= widestGap {
			return true
		}
	}
	return sent[len(sent)-1].Message != o.Notifies[len(o.Notifies)-1].Message
}

func looksAtNotifies(step *scenarios.Step) bool {
	return len(step.Save) > 0 || slices.ContainsFunc(step.Conditions(), func(c *scenarios.Conditions) bool {
		return c.Outcome != "" || len(c.Holds) > 0 || !reflect.ValueOf(c.NotifyConditions).IsZero()
	})
}

func needsState(step *scenarios.Step) bool {
	return len(step.Save) > 0 || slices.ContainsFunc(step.Conditions(), func(c *scenarios.Conditions) bool {
		return c.Outcome == "accepted" || c.State == "some" || len(c.Reports) > 0 || c.Entry != nil
	})
}

func settled(notifies []judge.Notification) bool {
	return slices.ContainsFunc(notifies, func(n judge.Notification) bool {
		return n.State() == "terminated" || n.Unreadable != "" || n.Diff != nil && len(n.Diff.Entries) > 0
	})
}

// wait takes NOTIFYs into the observation until done, or the deadline.
func (p *player) wait(ctx context.Context, s *subscription, seen *judge.Seen, deadline time.Time, done func() (bool, error)) error {
	waiting, cancel := context.WithDeadline(ctx, deadline)
	defer cancel()
	for {
		s.readNotifies(ctx)
		seen.History, seen.Notifies = judge.InSequence(s.read[:s.judged]), judge.InSequence(s.read[s.judged:])
		if count := len(seen.Notifies); seen.Request == nil && count > 0 {
			latest := *seen.Notifies[count-1].Message
			latest.Body = seen.Notifies[count-1].Content
			seen.Message = &latest
		}
		if finished, err := done(); finished || err != nil {
			return err
		}
		switch _, err := s.Dialog.AwaitNotify(waiting, len(s.read)); {
		case errors.Is(err, sipua.ErrFlood):
			return transcript.Inconclusive(nil, "the server floods us: %v", err)
		case err != nil:
			return ctx.Err()
		}
	}
}

func (s *subscription) readNotifies(ctx context.Context) {
	s.Read(ctx)
	for _, n := range s.Notifications[len(s.read):] {
		m := &transcript.Message{Message: *n.Message, Time: n.Time}
		s.read = append(s.read, judge.Notification{Message: m, Content: n.Content, Diff: n.Diff, Unreadable: n.Unreadable, Protection: n.Protection})
	}
}
