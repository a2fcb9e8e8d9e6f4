package engine

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/sip/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sip/sipua"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
)

// longestExpiryWait bounds an await that counts from an expiry, whatever the server granted.
const longestExpiryWait = 10 * time.Minute

// life is what the accepted SUBSCRIBEs of a dialog have settled.
type life struct {
	eventID string
	// expiry is when the subscription runs out, and replaced when it would have without its last refresh.
	expiry, replaced time.Time
}

// send sends a request. One that asks for a lifetime is repeated once with the minimum that a 423 names.
func (s *subscription) send(ctx context.Context, request sipua.Request, lifetime time.Duration) (sent, response *sipmsg.Message, err error) {
	sent, response, err = s.dialog.Send(ctx, request)
	if err != nil || lifetime == 0 || response.Status != 423 {
		return sent, response, err
	}
	minimum, ok := judge.Seconds(response.Get("Min-Expires"))
	if !ok || minimum <= lifetime {
		return sent, response, nil
	}
	edit := request.Edit
	request.Edit = func(m *sipmsg.Message) {
		edit(m)
		m.Set("Expires", strconv.FormatInt(int64(minimum/time.Second), 10))
	}
	return s.dialog.Send(ctx, request)
}

// noteGrant takes in a 2xx.
func (s *subscription) noteGrant(seen *played) {
	if seen.Request.Method != "SUBSCRIBE" {
		return
	}
	_, params := sipmsg.SplitParams(seen.Request.Get("Event"))
	s.eventID, _ = params.Get("id")
	asked, stated := judge.Seconds(seen.Request.Get("Expires"))
	if !stated {
		asked = time.Hour // RFC 5875 4.5
	}
	granted, stated := judge.Seconds(seen.Message.Get("Expires"))
	if !stated {
		granted = asked
	}
	s.replaced, s.expiry = s.expiry, time.Now().Add(granted)
	if granted == 0 && asked > 0 {
		s.refusal = inconclusive(seen.evidence, "there is no subscription to go on with: the server granted Expires 0, as RFC 6665 3.1.1 lets it")
	}
}

// nameEvent gives a later SUBSCRIBE the id without which it would be for another subscription (RFC 6665 8.2.1).
func (s *subscription) nameEvent(m *sipmsg.Message) {
	if s.eventID != "" && m.Has("Event") {
		m.Set("Event", m.Get("Event")+";id="+s.eventID)
	}
}

// movedAway halts the scenario if the server has ended a running subscription in a way that is always open to it (RFC 6665 4.4.2).
func (s *subscription) movedAway(seen *played) error {
	for _, n := range seen.Notifies {
		_, params := sipmsg.SplitParams(n.Get("Subscription-State"))
		reason, _ := params.Get("reason")
		running := s.expiry.Sub(n.Time) > time.Second
		if running && n.State() == "terminated" && (strings.EqualFold(reason, "deactivated") || strings.EqualFold(reason, "probation")) {
			return inconclusive(seen.evidence, "the server ended the subscription with reason=%s, as it may at any time", reason)
		}
	}
	return nil
}

// untilStart is the time until the moment that an await counts from. It is negative if that has passed.
func (e *execution) untilStart(from string) time.Duration {
	var start time.Time
	switch from {
	case "expiry":
		start = e.current.expiry
	case "replaced-expiry":
		start = e.current.replaced
	case "last-notify":
		for _, s := range e.subscriptions {
			if all := s.dialog.Notifies(); len(all) > 0 && all[len(all)-1].Time.After(start) {
				start = all[len(all)-1].Time
			}
		}
	}
	if start.IsZero() {
		return 0
	}
	return min(time.Until(start), longestExpiryWait)
}

// watchRetransmissions serves a step that asks about them. The dialog never sees one, so they come from the transcript.
func (e *execution) watchRetransmissions(ctx context.Context, step *scenarios.Step, seen *played) error {
	if !slices.ContainsFunc(step.Conditions(), func(c *scenarios.Conditions) bool { return slices.Contains(c.Holds, judge.Retransmitted) }) {
		return nil
	}
	select {
	case <-time.After(e.stage.target.Timeouts.Quiet):
	case <-ctx.Done():
		return ctx.Err()
	}
	for _, entry := range e.transcript.snapshot() {
		if entry.outer && entry.sip != nil && entry.sip.CallID() == e.current.dialog.CallID() {
			seen.Earlier = append(seen.Earlier, &judge.Message{Message: *entry.sip, Time: entry.Time})
		}
	}
	return nil
}
