// Package provoke does to a client's subscription what a server may do at any time, and tells how the client reacts.
package provoke

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

const (
	maxTrials = 256
	// settling lets a client fetch what its first NOTIFY announced, which is no reaction yet.
	settling = 500 * time.Millisecond
)

// Config is what a Provoker works with.
type Config struct {
	// Steps are what each new subscription goes through.
	Steps []Step
	// Wait is how long a client has to react.
	Wait time.Duration
	// Running returns the subscriptions with a Call-ID, or for "" all.
	Running func(callID string) []notifier.Handle
	Say     func(string)
	Judged  func(Reaction)
}

// Provoker is safe for concurrent use.
type Provoker struct {
	config  Config
	ctx     context.Context
	stop    context.CancelFunc
	running sync.WaitGroup

	mu sync.Mutex
	// trials are by Call-ID.
	trials map[string]*trial
	// spared are the dialogs that have had their steps, or that replace one which was ended.
	spared sipnet.Recent[string, struct{}]
}

// event is a SIP message between a client and us, or else a client's GET of a document.
type event struct {
	wire.Passing
	sip        *sipmsg.Message
	fromClient bool
	fetched    xcap.Selector
}

// New makes a Provoker.
func New(config Config) *Provoker {
	p := &Provoker{config: config, trials: map[string]*trial{}}
	p.ctx, p.stop = context.WithCancel(context.Background())
	return p
}

// Close ends the trials.
func (p *Provoker) Close() {
	p.mu.Lock()
	p.stop()
	p.mu.Unlock()
	p.running.Wait()
}

// SeeSIP takes the first copy of each message that a client sends or gets.
func (p *Provoker) SeeSIP(passing wire.Passing, m *sipmsg.Message, fromClient bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	e, callID := event{Passing: passing, sip: m, fromClient: fromClient}, strings.Clone(m.CallID())
	for id, t := range p.trials {
		replaces := t.ending && t.isSuccessor(e)
		if replaces {
			p.spared.Put(callID, struct{}{})
		}
		if replaces || id == callID {
			t.tell(e)
		}
	}
	_, method := m.CSeq()
	if _, spared := p.spared.Get(callID); spared || len(p.config.Steps) == 0 || !fromClient || m.Status/100 != 2 || method != "NOTIFY" || p.ctx.Err() != nil {
		return
	}
	p.spared.Put(callID, struct{}{})
	p.running.Go(func() {
		select {
		case <-p.ctx.Done():
		case <-time.After(settling):
			for _, h := range p.config.Running(callID) {
				p.begin(h, p.config.Steps)
			}
		}
	})
}

// SeeGET takes each GET of a document or a part of one.
func (p *Provoker) SeeGET(passing wire.Passing, doc xcap.Selector) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, t := range p.trials {
		if t.changed != (xcap.Selector{}) && t.Store().Home(doc) == t.changed {
			t.tell(event{Passing: passing, fromClient: true, fetched: doc})
		}
	}
}

// Now provokes every subscription of a user, or for "" of all.
func (p *Provoker) Now(step Step, user string) error {
	chosen := slices.DeleteFunc(p.config.Running(""), func(h notifier.Handle) bool { return user != "" && h.Subscriber != user })
	if len(chosen) == 0 {
		return errors.New("there is no subscription to provoke")
	}
	for _, h := range chosen {
		p.begin(h, []Step{step})
	}
	return nil
}

func (p *Provoker) begin(h notifier.Handle, steps []Step) {
	p.mu.Lock()
	defer p.mu.Unlock()
	callID := h.Subscribe.CallID()
	switch {
	case p.ctx.Err() != nil:
	case p.trials[callID] != nil || len(p.trials) >= maxTrials:
		p.config.Say(fmt.Sprintf("%s: not provoked, since the reaction to an earlier provocation is still awaited", h.Subscriber))
	default:
		t := &trial{Handle: h, p: p, events: make(chan event, maxEvents)}
		p.trials[callID] = t
		p.running.Go(func() {
			reactions := t.run(steps)
			// Whoever reads the last verdict may provoke again at once.
			p.locked(func() { delete(p.trials, callID) })
			p.tell(reactions)
		})
	}
}

func (p *Provoker) tell(reactions []Reaction) {
	for _, r := range reactions {
		p.config.Judged(r)
	}
}

func (p *Provoker) locked(f func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	f()
}

// sameHost takes all loopback addresses as one.
func sameHost(a, b netip.AddrPort) bool {
	return a.Addr() == b.Addr() || a.Addr().IsLoopback() && b.Addr().IsLoopback()
}
