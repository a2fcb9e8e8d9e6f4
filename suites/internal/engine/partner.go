package engine

import (
	"cmp"
	"context"
	"net"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/internal/sip/sipmsg"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/partnergms"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

const partnerActor = "partner"

// The variables that only a listening partner has.
const (
	partnerGroup      = "partner.group"
	partnerOtherGroup = "partner.other-group"
	partnerRoot       = "partner.xcap-root"
)

func partnerVariables() []string { return []string{partnerGroup, partnerOtherGroup, partnerRoot} }

// missingPartner says what the target lacks for the steps that use the partner, or "".
func (j *Job) missingPartner(t *target.Target) string {
	for _, step := range j.AllSteps() {
		named := slices.ContainsFunc(step.Variables(), func(name string) bool { return strings.HasPrefix(name, partnerActor+".") })
		notifies := slices.ContainsFunc(step.Answers, func(a scenarios.ScriptedAnswer) bool { return a.Notify != nil })
		switch {
		case t.Partner == nil && (named || slices.Contains([]string{step.Actor(), step.AssertedAs, step.CallingUser}, partnerActor)):
			return "the target has no partner section"
		case needsInbox(step) && !t.Partner.Receives():
			return "the target sets no partner.group_id, so the server sends nothing to the partner"
		case notifies && j.server.Address == nil:
			return "the target gives no sip address for the " + j.server.Kind
		}
	}
	return ""
}

func needsInbox(step scenarios.Step) bool {
	return step.Receiving() || slices.ContainsFunc(step.Variables(), func(name string) bool { return slices.Contains(partnerVariables(), name) })
}

// partnerListener starts the partner when a scenario first needs it, so that no other run takes its ports.
type partnerListener struct {
	once sync.Once
	*partnergms.Partner
	err error
}

func (l *partnerListener) start(t *target.Target, towards *server) error {
	l.once.Do(func() {
		keys, local := t.Partner, cmp.Or(routeTo(towards.root().Hostname(), t.Timeouts.Connect), addressTowards(t))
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

func (l *partnerListener) close() {
	if l.Partner != nil {
		_ = l.Close() // nothing is left to report on
	}
}

// inbox is what the partner receives in one scenario.
type inbox struct {
	*partnergms.Inbox
	opened time.Time
	// taken holds the requests that a step has received, by their place in the order of arrival.
	taken map[int]bool
	// requests and dialogs are by the names that steps gave.
	requests map[string]*judge.Message
	dialogs  map[string]*partnergms.Dialog
}

// openInbox has the partner take the requests that hold the scenario's word, if the scenario needs that.
func (e *execution) openInbox() error {
	if !slices.ContainsFunc(e.job.AllSteps(), needsInbox) {
		return nil
	}
	partner, keys := &e.stage.partner, e.stage.target.Partner
	if err := partner.start(e.stage.target, e.server); err != nil {
		e.stage.problem(err.Error())
		return inconclusive(nil, "%v", err)
	}
	e.inbox = &inbox{opened: time.Now(), taken: map[int]bool{}, requests: map[string]*judge.Message{}, dialogs: map[string]*partnergms.Dialog{}}
	e.inbox.Inbox = partner.Open(e.unique, e.server.Address, func(seen wire.Message, m *sipmsg.Message) {
		recorded := entry{Message: seen, local: partnerActor, remote: e.server.Kind}
		if seen.Protocol == wire.SIP {
			recorded.outer, recorded.sip = true, m
		}
		e.transcript.add(recorded)
	})
	xcap, sip := partner.XCAPAddr(), partner.SIPAddr()
	e.saved[partnerGroup] = saved{value: keys.Group(e.unique+"-partner1", xcap.Port(), sip.Port())}
	e.saved[partnerOtherGroup] = saved{value: keys.Group(e.unique+"-partner2", xcap.Port(), sip.Port())}
	e.saved[partnerRoot] = saved{value: keys.Root(xcap)}
	return nil
}

// misdirected halts a scenario in which a NOTIFY was lost by our choice of address, since what follows may depend on it.
func (e *execution) misdirected(seen *played) error {
	if e.inbox == nil {
		return nil
	}
	if err := e.inbox.Misdirected(); err != nil {
		return inconclusive(seen.evidence, "%v", err)
	}
	return nil
}

// closeInbox ends the dialogs that the server opened. One that outlives this gets 481 for its next refresh.
func (e *execution) closeInbox(ctx context.Context) error {
	if e.inbox != nil {
		waiting, cancel := context.WithTimeout(ctx, e.stage.partingTime())
		defer cancel()
		e.inbox.Close(waiting)
	}
	return nil
}
