package lab

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/internal/mcs"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/sipua"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

const registrationTime = 10 * time.Minute

// registrations are the identities that have registered with the external core.
type registrations struct {
	// first holds, by identity, a func() error that registers it once.
	first sync.Map
	// serviceRoutes holds, by identity, the []string of its latest registration.
	serviceRoutes sync.Map
	// ending closes when the run is over.
	ending  chan struct{}
	keepers sync.WaitGroup
}

// end removes every registration.
func (r *registrations) end() {
	close(r.ending)
	r.keepers.Wait()
}

// routeOf returns the outbound proxy and then an identity's Service-Route (RFC 3608 6.1), or nil if it has none.
func (r *registrations) routeOf(identity target.Identity, proxy sipnet.Addr) []string {
	held, _ := r.serviceRoutes.Load(identity.ID)
	routes, _ := held.([]string)
	if len(routes) == 0 {
		return nil
	}
	// An S-CSCF with no P-CSCF before it must find its own entry on top.
	top, _ := sipmsg.ParseAddress(routes[0])
	if first, err := sipmsg.ParseURI(top.URI); err == nil && strings.EqualFold(first.Host, proxy.Host) && cmp.Or(first.Port, 5060) == proxy.Port {
		return routes
	}
	return append([]string{"<" + sipua.LooseRoute(proxy) + ">"}, routes...)
}

// Register makes sure that an actor is registered, if the target asks for that.
// A server is part of the network, and registers only if it has credentials of its own.
func (v *Visit) Register(ctx context.Context, actor string) error {
	l, identity := v.Lab, v.Cast.Identity(actor)
	if !l.Target.Core.Register || target.IsServer(actor) && identity.Digest == nil && identity.AKA == nil {
		return nil
	}
	x := l.network.external
	once, _ := x.first.LoadOrStore(identity.ID, sync.OnceValue(func() error {
		dialog := l.network.dialog(x.address, owner{transcript: v.Transcript, actor: actor}, l.access(actor, identity))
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
	who := sipua.Registrant{Identity: uri, ContactParams: mcs.ContactParams}
	if aka := l.Target.AKAOf(identity); aka != nil {
		who.PrivateID = aka.PrivateID
	}
	binding, err := dialog.Register(ctx, who, asked)
	switch {
	case errors.Is(err, sipua.ErrChallenge):
		return 0, fmt.Errorf("%s cannot register with the SIP core: %w", uri, l.blameLogin(identity, err))
	case err != nil:
		return 0, fmt.Errorf("%s cannot register with the SIP core: %w (core.register, %s)", uri, err, l.Target.Where("core", "register"))
	}
	l.network.external.serviceRoutes.Store(identity.ID, binding.ServiceRoute)
	return binding.Time, nil
}
