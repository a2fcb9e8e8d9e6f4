package engine

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/internal/sip/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sip/sipua"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
)

// collect gathers the NOTIFYs of a step, waiting as long as its conditions need.
func (e *execution) collect(ctx context.Context, step *scenarios.Step, seen *played) error {
	s, timeouts := e.current, e.stage.target.Timeouts
	started, await := time.Now().Add(step.Within), step.Action() == "await"
	due := await || seen.Request.Method == "SUBSCRIBE" && seen.Message.Success()
	never := func() (bool, error) { return false, nil }
	err := e.wait(ctx, seen, time.Now(), never)
	switch {
	case err != nil:
	case due && len(s.notifications) == 0 && e.server.stalls.cause(kindNotify) != "":
		return inconclusive(seen.evidence, "%s", e.server.stalls.cause(kindNotify))
	case step.Until != nil && due:
		err = e.wait(ctx, seen, started.Add(timeouts.Notify), func() (bool, error) {
			match, err := judge.Evaluate(step.Until, seen.Observation)
			return match.Holds, err
		})
	case step.Listens() && due:
		err = e.wait(ctx, seen, started.Add(timeouts.Quiet), never)
	case step.Listens():
		// The NOTIFY that a wrongly accepted SUBSCRIBE brings is not throttled (RFC 6665 4.2.1.2).
		err = e.wait(ctx, seen, started.Add(timeouts.Settle), never)
	case due:
		err = e.wait(ctx, seen, started.Add(timeouts.Notify), func() (bool, error) { return len(seen.Notifies) > 0, nil })
		if err == nil && len(seen.Notifies) > 0 && needsState(step) {
			// A notifier may first say "pending", or send no body (RFC 6665 4.2.1.2).
			err = e.wait(ctx, seen, time.Now().Add(timeouts.Quiet), func() (bool, error) { return settled(seen.Notifies), nil })
		}
	}
	s.judged = len(s.notifications)
	for _, n := range seen.Notifies[:min(len(seen.Notifies), maxNotifiesShown)] {
		seen.evidence = append(seen.evidence, e.transcript.find(&n.Message.Message)...)
	}
	if err == nil && due && len(seen.Notifies) == 0 {
		if cause := e.stage.sipClosed(ctx, e.server, "SUBSCRIBE "+s.uri+" in "+e.job.ID); cause != "" {
			return inconclusive(seen.evidence, "%s", cause)
		}
		if step.Action() == "subscribe" && !step.Listens() {
			e.stalled(fmt.Sprintf("none came within %s of an accepted SUBSCRIBE", timeouts.Notify), kindNotify)
		}
		// The standing checks judge the bytes. They may have been the NOTIFY, so its absence is not shown.
		if problem := e.transcript.unreadable(e.server.Kind, s.started); problem != "" {
			return inconclusive(seen.evidence, "no NOTIFY came; the server sent what cannot be read: %s", problem)
		}
	}
	if len(seen.Notifies) > 0 {
		e.server.stalls.clear(kindNotify)
	}
	return err
}

const (
	maxNotifiesShown = 8
	externalBody     = "message/external-body"
)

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
func (e *execution) wait(ctx context.Context, seen *played, deadline time.Time, done func() (bool, error)) error {
	s := e.current
	waiting, cancel := context.WithDeadline(ctx, deadline)
	defer cancel()
	for {
		e.readNotifies(ctx, s)
		seen.History, seen.Notifies = s.notifications[:s.judged], s.notifications[s.judged:]
		if count := len(seen.Notifies); seen.Request == nil && count > 0 {
			latest := *seen.Notifies[count-1].Message
			latest.Body = seen.Notifies[count-1].Content
			seen.Message = &latest
		}
		if finished, err := done(); finished || err != nil {
			return err
		}
		switch _, err := s.dialog.AwaitNotify(waiting, len(s.notifications)); {
		case errors.Is(err, sipua.ErrFlood):
			return inconclusive(nil, "the server floods us: %v", err)
		case err != nil:
			return ctx.Err()
		}
	}
}

func (e *execution) readNotifies(ctx context.Context, s *subscription) {
	for _, notify := range s.dialog.Notifies()[len(s.notifications):] {
		n := judge.Notification{Message: &judge.Message{Message: *notify.Message, Time: notify.Time}}
		parts, protection, err := s.csk.open(notify.Message)
		if n.Content, n.Protection = notify.Message.Body, protection; err == nil && len(parts) > 0 {
			n.Content, err = e.content(ctx, s, parts)
		}
		if err == nil && len(bytes.TrimSpace(n.Content)) > 0 {
			n.Diff, err = xcapdiff.Parse(n.Content)
		}
		if err != nil {
			n.Unreadable = err.Error()
		}
		s.notifications = append(s.notifications, n)
	}
}

// content finds the state among the parts of a NOTIFY. A wrong media type is a standing check's finding, and no reason not to read on.
func (e *execution) content(ctx context.Context, s *subscription, parts []sipmsg.Part) ([]byte, error) {
	for _, part := range parts {
		if sipmsg.SameMediaType(part.ContentType, xcapdiff.MediaType) {
			return part.Body, nil
		}
		if sipmsg.SameMediaType(part.ContentType, externalBody) {
			return e.fetchIndirect(ctx, s, part)
		}
	}
	return parts[0].Body, nil
}

// fetchIndirect follows content indirection (RFC 4483), but only below the target's XCAP root.
func (e *execution) fetchIndirect(ctx context.Context, s *subscription, part sipmsg.Part) ([]byte, error) {
	_, params := sipmsg.SplitParams(part.ContentType)
	url, _ := params.Get("URL")
	uri, under := judge.UnderRoot(e.server.Root, url)
	if !under {
		return nil, fmt.Errorf("its content is at %q, outside the XCAP root, and is not fetched", url)
	}
	as, err := e.actor(s.actor, "", "")
	if err != nil {
		return nil, err
	}
	x, err := e.send(ctx, s.actor, "", e.newRequest(http.MethodGet, escapeURI(uri), as), false)
	if err != nil {
		return nil, err
	}
	if !x.Response.Success() {
		return nil, fmt.Errorf("GET of its indirect content got %s", x.Response.Summary())
	}
	return x.Response.Body, nil
}
