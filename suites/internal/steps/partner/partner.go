// Package partner is the kind of step in which the server under test turns to a simulated partner GMS.
package partner

import (
	"cmp"
	"context"
	"net"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/partnergms"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/plan"
	"github.com/mcxspec/mcxspec/suites/internal/play"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

const actor = "partner"

// The variables that only a listening partner has.
const (
	partnerGroup      = "partner.group"
	partnerOtherGroup = "partner.other-group"
	partnerRoot       = "partner.xcap-root"
)

func partnerVariables() []string { return []string{partnerGroup, partnerOtherGroup, partnerRoot} }

// Kind is the steps script, receive and notify. Its partner starts when a scenario first needs it, so that no other run takes its ports.
func Kind() play.Kind {
	shared := &listener{}
	return play.Kind{
		Of:        scenarios.PartnerStep,
		Keys:      map[string]string{"script": "answers", "receive": "matching request within", "notify": "request headers body body-base64"},
		Variables: partnerVariables(),
		Verifier:  func(*scenarios.Scenario) func(*scenarios.Step) error { return new(verifier).step },
		Plan:      planSteps,
		Start:     func(s *play.Scene) play.Player { return &player{Scene: s, listener: shared} },
		Close:     shared.close,
	}
}

// planSteps says what the target lacks for the steps that use the partner, or "".
func planSteps(j *plan.Job, t *target.Target) string {
	for _, step := range j.AllSteps() {
		named := slices.ContainsFunc(step.Variables(), func(name string) bool { return strings.HasPrefix(name, actor+".") })
		notifies := slices.ContainsFunc(step.Answers, func(a scenarios.ScriptedAnswer) bool { return a.Notify != nil })
		if step.ExpectsNoRequest() {
			j.Waits++
		}
		switch {
		case t.Partner == nil && (named || slices.Contains([]string{step.Actor(), step.AssertedAs, step.CallingUser}, actor)):
			return "the target has no partner section"
		case needsInbox(step) && !t.Partner.Receives():
			return "the target sets no partner.group_id, so the server sends nothing to the partner"
		case notifies && j.Server.Address == nil:
			return "the target gives no sip address for the " + j.Server.Kind
		}
	}
	return ""
}

func needsInbox(step scenarios.Step) bool {
	return step.Receiving() || slices.ContainsFunc(step.Variables(), func(name string) bool { return slices.Contains(partnerVariables(), name) })
}

type listener struct {
	once sync.Once
	*partnergms.Partner
	err error
}

func (l *listener) start(t *target.Target, local string) error {
	l.once.Do(func() {
		keys := t.Partner
		listen := func(stated string) string {
			host, port, _ := net.SplitHostPort(cmp.Or(stated, ":0"))
			return net.JoinHostPort(cmp.Or(host, local), port)
		}
		l.Partner, l.err = partnergms.Start(partnergms.Config{
			Identity: keys.ID, XCAPListen: listen(keys.XCAPListen), SIPListen: listen(keys.SIPListen), Advertise: keys.SIP,
			Certificate: keys.ServerCertificate(), TLS: t.TLSConfig, Patience: t.Timeouts.HTTP,
		})
		if l.err != nil {
			l.err = t.Where("partner").Errorf("the partner cannot %v", l.err)
		}
	})
	return l.err
}

func (l *listener) close() {
	if l.Partner != nil {
		_ = l.Close() // nothing is left to report on
	}
}

type player struct {
	*play.Scene
	listener *listener
	// inbox is nil in a scenario in which the partner receives nothing.
	inbox *inbox
}

// inbox is what the partner receives in one scenario.
type inbox struct {
	*partnergms.Inbox
	opened time.Time
	// taken holds the requests that a step has received, by their place in the order of arrival.
	taken map[int]bool
	// requests and dialogs are by the names that steps gave.
	requests map[string]*transcript.Message
	dialogs  map[string]*partnergms.Dialog
}

func (p *player) Barred() string { return "" }

// SetUp has the partner take the requests that hold the scenario's word, if the scenario needs that.
func (p *player) SetUp(context.Context) error {
	if !slices.ContainsFunc(p.Job.AllSteps(), needsInbox) {
		return nil
	}
	if err := p.listener.start(p.Target, p.LocalHost(p.Server)); err != nil {
		p.Problem(err.Error())
		return transcript.Inconclusive(nil, "%v", err)
	}
	p.inbox = &inbox{opened: time.Now(), taken: map[int]bool{}, requests: map[string]*transcript.Message{}, dialogs: map[string]*partnergms.Dialog{}}
	p.inbox.Inbox = p.listener.Open(p.Word, p.Server.Address, func(seen wire.Message, m *sipmsg.Message) {
		recorded := transcript.Entry{Message: seen, Ours: actor, Theirs: p.Server.Kind}
		if seen.Protocol == wire.SIP {
			recorded.Outer, recorded.SIP = true, m
		}
		p.Transcript.Add(recorded)
	})
	keys, xcap, sip := p.Target.Partner, p.listener.XCAPAddr(), p.listener.SIPAddr()
	p.Define(partnerGroup, func() string { return keys.Group(p.Word+"-partner1", xcap.Port(), sip.Port()) })
	p.Define(partnerOtherGroup, func() string { return keys.Group(p.Word+"-partner2", xcap.Port(), sip.Port()) })
	p.Define(partnerRoot, func() string { return keys.Root(xcap) })
	p.Vet, p.Conclude = append(p.Vet, p.misdirected), append(p.Conclude, func(context.Context) { p.inbox.Relent() })
	return nil
}

// misdirected halts a scenario in which a NOTIFY was lost by our choice of address, since what follows may depend on it.
func (p *player) misdirected(seen *judge.Seen) error {
	if err := p.inbox.Misdirected(); err != nil {
		return transcript.Inconclusive(seen.Evidence, "%v", err)
	}
	return nil
}

// CleanUp ends the dialogs that the server opened. One that outlives this gets 481 for its next refresh.
func (p *player) CleanUp(ctx context.Context) error {
	if p.inbox != nil {
		waiting, cancel := context.WithTimeout(ctx, p.Target.Timeouts.Parting())
		defer cancel()
		p.inbox.Close(waiting)
	}
	return nil
}
