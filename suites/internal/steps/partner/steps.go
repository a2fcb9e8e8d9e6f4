package partner

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/partnergms"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
	"github.com/mcxspec/mcxspec/suites/internal/play"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

const maxOthersShown = 8

func (p *player) Play(ctx context.Context, _ *scenarios.Step, resolve play.Resolve) (*judge.Seen, error) {
	if p.inbox == nil {
		return nil, transcript.Inconclusive(nil, "the scenario ended before the partner listened")
	}
	step, err := resolve()
	if err != nil {
		return nil, err
	}
	seen := p.Observe(actor, p.Document(step.Document))
	switch step.Action() {
	case "script":
		return seen, p.script(step.Answers, seen.Namespaces)
	case "receive":
		return seen, p.receive(ctx, step, seen)
	}
	return seen, p.notify(ctx, step, seen)
}

func (p *player) script(answers []scenarios.ScriptedAnswer, namespaces map[string]string) error {
	selectors := make([]selector, len(answers))
	for i, answer := range answers {
		var err error
		if selectors[i], err = newSelector(answer.Matching, namespaces); err != nil {
			return err
		}
	}
	p.inbox.Follow(func(r *partnergms.Request) partnergms.Answer {
		for i, answer := range answers {
			if selectors[i].picks(r) {
				return scripted(answer)
			}
		}
		return partnergms.Answer{Status: http.StatusOK}
	})
	return nil
}

func scripted(written scenarios.ScriptedAnswer) partnergms.Answer {
	status, _ := strconv.Atoi(cmp.Or(written.Status, "200")) // "nothing" is 0, which withholds the answer
	answer := partnergms.Answer{Status: status, Content: partnerContent(written.Headers, []byte(written.Body))}
	if written.Notify != nil {
		answer.Notify = new(partnerContent(written.Notify.Headers, []byte(written.Notify.Body)))
	}
	return answer
}

func partnerContent(headers yamlfile.Pairs[*string], body []byte) partnergms.Content {
	content := partnergms.Content{Body: body}
	for _, header := range headers {
		if header.Value == nil {
			content.Remove = append(content.Remove, header.Key)
		} else {
			content.Set = append(content.Set, sipmsg.Header{Name: header.Key, Value: *header.Value})
		}
	}
	return content
}

// selector is the conditions of a "matching".
type selector struct {
	conditions *scenarios.Conditions
	namespaces map[string]string
}

func newSelector(matching *scenarios.Conditions, namespaces map[string]string) (selector, error) {
	s := selector{cmp.Or(matching, &scenarios.Conditions{}), namespaces}
	return s, judge.Verify(s.conditions, namespaces)
}

// picks is shielded because a script runs on the partner's goroutines, where a panic would end the run.
func (s selector) picks(r *partnergms.Request) bool {
	var match judge.Match
	m := &transcript.Message{Message: *r.Message, HTTP: r.HTTP}
	err := transcript.Shielded(func() (err error) {
		match, err = judge.Evaluate(s.conditions, &judge.Observation{Request: m, Message: m, Namespaces: s.namespaces})
		return err
	})
	return err == nil && match.Holds
}

// receive takes the oldest request that fits and that no step has taken, and waits for one if need be.
func (p *player) receive(ctx context.Context, step *scenarios.Step, seen *judge.Seen) error {
	wanted, err := newSelector(step.Matching, seen.Namespaces)
	if err != nil {
		return err
	}
	patience := p.Target.Timeouts.Notify
	if step.ExpectsNoRequest() {
		patience = p.Target.Timeouts.Quiet
	}
	patience += step.Within
	seen.Sent = play.Describe(step, "wait for a request", actor, judge.Describe(wanted.conditions, seen.Namespaces))
	seen.Awaited, seen.Received = "the partner's wait for a request", p.inbox.requests
	waiting, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	var others []*partnergms.Request
	for arrival := 0; ; arrival++ {
		r, err := p.inbox.Await(waiting, arrival)
		switch {
		case err != nil:
			return cmp.Or(ctx.Err(), p.nothingReceived(ctx, seen, patience, others))
		case p.inbox.taken[arrival]:
		case !wanted.picks(r):
			others = append(others, r)
		default:
			m := &transcript.Message{Message: *r.Message, HTTP: r.HTTP, Time: r.Time, Arrival: arrival}
			seen.Request, seen.Message, seen.Evidence = m, m, p.Transcript.ReceivedAt(actor, r.Time)
			p.inbox.taken[arrival] = true
			if step.Request != "" {
				p.inbox.requests[step.Request], p.inbox.dialogs[step.Request] = m, r.Dialog
			}
			return nil
		}
	}
}

// nothingReceived describes a wait in vain, and halts if the request may have been sent all the same.
func (p *player) nothingReceived(ctx context.Context, seen *judge.Seen, patience time.Duration, others []*partnergms.Request) error {
	var methods []string
	for _, r := range others[:min(len(others), maxOthersShown)] {
		methods, seen.Evidence = append(methods, r.Method), append(seen.Evidence, p.Transcript.ReceivedAt(actor, r.Time)...)
	}
	if seen.Missing = fmt.Sprintf("no such request within %s", patience); methods != nil {
		seen.Missing += ", only another " + strings.Join(methods, " and ")
	}
	if err := p.inbox.Incomplete(); err != nil {
		return transcript.Inconclusive(seen.Evidence, "%v, which may be the request that was waited for", err)
	}
	// Its bytes stay out of the transcript, since anyone can send to the partner.
	if riddle := p.listener.Riddle(p.inbox.opened); riddle != nil {
		line, _, _ := bytes.Cut(riddle.Raw, []byte("\r\n"))
		return transcript.Inconclusive(seen.Evidence, "%s sent the partner something that names no scenario's group, and may be the request that was waited for: %.120q",
			riddle.Remote.Addr(), cmp.Or(riddle.Problem, string(line)))
	}
	cause := p.Futile(lab.Use{XCAP: true}, false)
	if cause == "" && p.Job.Has("sip") {
		cause = p.SIPGone(ctx, "one")
	}
	if cause != "" {
		return transcript.Inconclusive(seen.Evidence, "%s", cause)
	}
	return nil
}

// notify sends a NOTIFY in a dialog that the server opened.
func (p *player) notify(ctx context.Context, step *scenarios.Step, seen *judge.Seen) error {
	dialog := p.inbox.Latest()
	if step.Request != "" {
		dialog = p.inbox.dialogs[step.Request]
	}
	if dialog == nil {
		return transcript.Inconclusive(nil, "the server holds no such subscription at the partner, so there is no dialog for a NOTIFY")
	}
	body, _, err := play.LiteralBody(step)
	if err != nil {
		return err
	}
	x, err := p.Transact(ctx, &lab.Call{Actor: actor, Started: p.inbox.opened}, func(ctx context.Context) (_, _ *sipmsg.Message, _ error) {
		return p.inbox.Notify(ctx, dialog, partnerContent(step.Headers, body))
	})
	if err == nil {
		seen.Sent, seen.Request, seen.Message, seen.Evidence = play.Describe(step, "NOTIFY "+x.Request.URI, actor, ""), x.Request, x.Response, x.Evidence
	}
	return err
}
