package subscriptions

import (
	"context"
	"errors"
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
	never := func() (bool, error) { return false, nil }
	err := p.wait(ctx, s, seen, time.Now(), never)
	switch {
	case err != nil:
	case due && len(s.read) == 0 && p.NeverNotifies() != "":
		return transcript.Inconclusive(seen.Evidence, "%s", p.NeverNotifies())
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
	case due:
		err = p.wait(ctx, s, seen, started.Add(timeouts.Notify), func() (bool, error) { return len(seen.Notifies) > 0, nil })
		if err == nil && len(seen.Notifies) > 0 && needsState(step) {
			// A notifier may first say "pending", or send no body (RFC 6665 4.2.1.2).
			err = p.wait(ctx, s, seen, time.Now().Add(timeouts.Quiet), func() (bool, error) { return settled(seen.Notifies), nil })
		}
	}
	s.judged = len(s.read)
	for _, n := range seen.Notifies[:min(len(seen.Notifies), maxNotifiesShown)] {
		seen.Evidence = append(seen.Evidence, p.Transcript.Find(&n.Message.Message)...)
	}
	if err == nil && due && len(seen.Notifies) == 0 {
		if cause := p.SIPGone(ctx, "SUBSCRIBE "+s.URI); cause != "" {
			return transcript.Inconclusive(seen.Evidence, "%s", cause)
		}
		if step.Action() == "subscribe" && !step.Listens() {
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
		seen.History, seen.Notifies = s.read[:s.judged], s.read[s.judged:]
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
