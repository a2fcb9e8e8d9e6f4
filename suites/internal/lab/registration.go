package lab

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/internal/mcs"
	"github.com/mcxspec/mcxspec/internal/sipua"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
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

// Register makes sure that an actor is registered, if the target asks for that.
// A server is part of the network, and registers only if it has credentials of its own.
func (v *Visit) Register(ctx context.Context, actor string) error {
	l, identity := v.Lab, v.Cast.Identity(actor)
	if !l.Target.Core.Register || target.IsServer(actor) && identity.Digest == nil {
		return nil
	}
	x := l.network.external
	once, _ := x.first.LoadOrStore(identity.ID, sync.OnceValue(func() error {
		dialog := l.network.dialog(x.address, owner{transcript: v.Transcript, actor: actor}, l.login(identity))
		granted, err := l.bind(ctx, dialog, identity, registrationTime)
		// Refreshes belong to no scenario.
		l.network.own(dialog, owner{transcript: &transcript.Transcript{}})
		// An interruption may have crossed the 200, and the binding must then be removed too.
		if err == nil || ctx.Err() != nil {
			x.keepers.Go(func() { l.keepRegistered(context.WithoutCancel(ctx), dialog, identity, granted) })
		}
		return err
	}))
	if err := once.(func() error)(); err != nil {
		return transcript.Inconclusive(nil, "%v", err)
	}
	return nil
}

func (l *Lab) keepRegistered(ctx context.Context, dialog *sipua.Dialog, identity target.Identity, granted time.Duration) {
	for {
		select {
		case <-time.After(max(granted/2, time.Second)):
			renewed, err := l.bind(ctx, dialog, identity, registrationTime)
			if err != nil {
				l.Problem(err.Error())
			}
			granted = cmp.Or(renewed, granted/2)
		case <-l.network.external.ending:
			removing, cancel := context.WithTimeout(ctx, l.Target.Timeouts.Connect)
			defer cancel()
			_, _ = l.bind(removing, dialog, identity, 0) // what stays runs out by itself
			return
		}
	}
}

func (l *Lab) bind(ctx context.Context, dialog *sipua.Dialog, identity target.Identity, asked time.Duration) (time.Duration, error) {
	ctx, cancel := context.WithTimeout(ctx, l.Target.Timeouts.SIP)
	defer cancel()
	uri := identity.PublicIdentity()
	granted, err := dialog.Register(ctx, uri, mcs.ContactParams, asked)
	switch {
	case errors.Is(err, sipua.ErrChallenge):
		return 0, fmt.Errorf("%s cannot register with the SIP core: %w", uri, l.blameLogin(identity, err))
	case err != nil:
		return 0, fmt.Errorf("%s cannot register with the SIP core: %w (core.register, %s)", uri, err, l.Target.Where("core", "register"))
	}
	return granted, nil
}
