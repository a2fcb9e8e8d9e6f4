package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/internal/sip/mcs"
	"github.com/mcxspec/mcxspec/internal/sip/sipua"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

const registrationTime = 10 * time.Minute

// registrations are the identities that have registered with the external core.
type registrations struct {
	// first holds, by identity, a func() error that registers it once.
	first sync.Map
	// ending closes when the run is over.
	ending  chan struct{}
	keepers sync.WaitGroup
}

// end removes every registration.
func (r *registrations) end() {
	close(r.ending)
	r.keepers.Wait()
}

// register makes sure that an actor is registered, if the target asks for that.
// A server is part of the network, and registers only if it has credentials of its own.
func (e *execution) register(ctx context.Context, actor string) error {
	s, identity := e.stage, e.cast.Identity(actor)
	if !s.target.Core.Register || isServer(actor) && identity.Digest == nil {
		return nil
	}
	x := s.network.external
	once, _ := x.first.LoadOrStore(identity.ID, sync.OnceValue(func() error {
		dialog := s.network.dialog(x.address, owner{transcript: e.transcript, actor: actor}, s.login(identity))
		granted, err := s.bind(ctx, dialog, identity, registrationTime)
		// Refreshes belong to no scenario.
		s.network.own(dialog, owner{transcript: &transcript{}})
		// An interruption may have crossed the 200, and the binding must then be removed too.
		if err == nil || ctx.Err() != nil {
			x.keepers.Go(func() { s.keepRegistered(cleanUpContext(ctx), dialog, identity, granted) })
		}
		return err
	}))
	if err := once.(func() error)(); err != nil {
		return inconclusive(nil, "%v", err)
	}
	return nil
}

func (s *Stage) keepRegistered(ctx context.Context, dialog *sipua.Dialog, identity target.Identity, granted time.Duration) {
	for {
		select {
		case <-time.After(max(granted/2, time.Second)):
			renewed, err := s.bind(ctx, dialog, identity, registrationTime)
			if err != nil {
				s.problem(err.Error())
			}
			granted = cmp.Or(renewed, granted/2)
		case <-s.network.external.ending:
			removing, cancel := context.WithTimeout(ctx, s.target.Timeouts.Connect)
			defer cancel()
			_, _ = s.bind(removing, dialog, identity, 0) // what stays runs out by itself
			return
		}
	}
}

func (s *Stage) bind(ctx context.Context, dialog *sipua.Dialog, identity target.Identity, asked time.Duration) (time.Duration, error) {
	ctx, cancel := context.WithTimeout(ctx, s.target.Timeouts.SIP)
	defer cancel()
	uri := identity.PublicIdentity()
	granted, err := dialog.Register(ctx, uri, mcs.ContactParams, asked)
	switch {
	case errors.Is(err, sipua.ErrChallenge):
		return 0, fmt.Errorf("%s cannot register with the SIP core: %w", uri, s.blameLogin(identity, err))
	case err != nil:
		return 0, fmt.Errorf("%s cannot register with the SIP core: %w (core.register, %s)", uri, err, s.target.Where("core", "register"))
	}
	return granted, nil
}
