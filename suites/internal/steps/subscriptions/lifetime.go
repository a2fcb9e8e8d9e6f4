package subscriptions

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
	"github.com/mcxspec/mcxspec/suites/internal/play"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// movedAway halts the scenario if the server has ended a running subscription in a way that is always open to it (RFC 6665 4.4.2).
func (s *subscription) movedAway(seen *judge.Seen) error {
	for _, n := range seen.Notifies {
		_, params := sipmsg.SplitParams(n.Get("Subscription-State"))
		reason, _ := params.Get("reason")
		running := s.Expiry.Sub(n.Time) > time.Second
		if running && n.State() == "terminated" && (strings.EqualFold(reason, "deactivated") || strings.EqualFold(reason, "probation")) {
			return transcript.Inconclusive(seen.Evidence, "the server ended the subscription with reason=%s, as it may at any time", reason)
		}
	}
	return nil
}

// untilStart is the time until the moment that an await counts from. It is negative if that has passed.
func (p *player) untilStart(s *subscription, from string) time.Duration {
	var start time.Time
	switch from {
	case "expiry":
		start = s.Expiry
	case "replaced-expiry":
		start = s.Replaced
	case "last-notify":
		for _, s := range p.subscriptions {
			if all := s.Dialog.Notifies(); len(all) > 0 && all[len(all)-1].Time.After(start) {
				start = all[len(all)-1].Time
			}
		}
	}
	if start.IsZero() {
		return 0
	}
	return min(time.Until(start), play.LongestExpiryWait)
}

// watchRetransmissions serves a step that asks about them. The dialog never sees one, so they come from the transcript.
func (p *player) watchRetransmissions(ctx context.Context, s *subscription, step *scenarios.Step, seen *judge.Seen) error {
	if !slices.ContainsFunc(step.Conditions(), func(c *scenarios.Conditions) bool { return slices.Contains(c.Holds, judge.Retransmitted) }) {
		return nil
	}
	if err := lab.Pause(ctx, p.Target.Timeouts.Quiet); err != nil {
		return err
	}
	for _, entry := range p.Transcript.Snapshot() {
		if entry.Outer && entry.SIP != nil && entry.SIP.CallID() == s.Dialog.CallID() {
			seen.Earlier = append(seen.Earlier, &transcript.Message{Message: *entry.SIP, Time: entry.Time})
		}
	}
	return nil
}

// outlasted reports whether a change took so long that a conforming server may have ended a subscription before its NOTIFY.
func (p *player) outlasted(started time.Time) bool {
	const (
		throttle = 5 * time.Second
		// The transaction of a NOTIFY lasts 32 s (RFC 3261 17.1.2.2), and a wait for silence follows the change.
		transaction = 30 * time.Second
	)
	took := time.Since(started)
	withheld := slices.ContainsFunc(p.Job.Steps, func(step scenarios.Step) bool { return step.Answer == "nothing" })
	lapsed := slices.ContainsFunc(p.subscriptions, func(s *subscription) bool {
		return s.Expiry.Sub(started) > time.Second && time.Until(s.Expiry) < throttle
	})
	return took > time.Second && (lapsed || withheld && took+throttle+p.Target.Timeouts.Quiet > transaction)
}
