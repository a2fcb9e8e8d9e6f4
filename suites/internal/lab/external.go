package lab

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/mcxspec/mcxspec/internal/digest"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/sipua"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// coreRole is a Response-Source of an element that is no application server (TS 24.229 7.2.17).
var coreRole = regexp.MustCompile(`(?i)urn:3gpp:fe:(.-cscf|ibcf|bgcf)`)

var errServerEntry = errors.New("the SIP core's address for servers")

// externalCore is a SIP core that is not ours.
type externalCore struct {
	address sipnet.Addr
	// signatures has as keys the Server header fields of responses that the core made itself.
	signatures sync.Map
	registrations
}

// made reports whether a message is the core's own, or so likely to be that it says nothing of the server.
func (x *externalCore) made(m *sipmsg.Message) bool {
	if x == nil || m == nil {
		return false
	}
	if _, method := m.CSeq(); m.IsRequest() || method == "REGISTER" {
		return method == "REGISTER" || method == "OPTIONS"
	}
	if slices.Contains([]int{100, 407, 408, 480, 482, 483, 502, 503, 504, 513}, m.Status) || sipua.Challenged(m) {
		return true
	}
	_, signed := x.signatures.Load(m.Get("Server"))
	return m.Status >= 300 && (coreRole.MatchString(m.Get("Response-Source")) || signed)
}

// access is how an actor gets through an external core. Without one it is empty.
type access struct {
	proxy  *sipnet.Addr
	login  sipua.Login
	routes func() []string
}

func (l *Lab) access(actor string, identity target.Identity) access {
	x, entry := l.network.external, l.Target.Core.Servers
	if x == nil {
		return access{}
	}
	proxy := l.Target.Core.ProxyFor(actor)
	return access{proxy: proxy, login: l.login(identity), routes: func() []string {
		if entry != nil && target.IsServer(actor) {
			return []string{"<" + strings.Trim(cmp.Or(entry.Route, sipua.LooseRoute(*proxy)+";orig"), "<>") + ">"}
		}
		return x.routeOf(identity, *proxy)
	}}
}

// login answers the external core's challenges in an identity's name.
func (l *Lab) login(identity target.Identity) sipua.Login {
	return func(c digest.Challenge) (string, string, error) {
		aka := l.Target.AKAOf(identity)
		switch {
		case !c.IsAKA():
			username, password, _, err := l.Target.Login(identity)
			return username, password, err
		case aka == nil:
			return "", "", cmp.Or(identity.Pos, l.Target.Where("core")).Errorf("the core asks for IMS AKA: give %s an aka with k and op or opc, or set core.aka", identity.ID)
		}
		card, err := aka.Card()
		if err != nil {
			return "", "", err
		}
		password, err := card.Password(c.Nonce)
		if err != nil {
			return "", "", fmt.Errorf("%w; check the keys of %q (aka, %s)", err, aka.PrivateID, aka.Pos)
		}
		return aka.PrivateID, password, nil
	}
}

// blameLogin adds the line to change to a refusal of credentials.
func (l *Lab) blameLogin(identity target.Identity, err error) error {
	if !errors.Is(err, sipua.ErrCredentials) {
		return err
	}
	if aka := l.Target.AKAOf(identity); aka != nil {
		err = fmt.Errorf("%w; check the private identity %q (aka, %s)", err, aka.PrivateID, aka.Pos)
	}
	if username, _, pos, none := l.Target.Login(identity); none == nil {
		err = fmt.Errorf("%w; check the password of %q (digest, %s)", err, username, pos)
	}
	return err
}

// meetCore tries the servers' own way in, and learns how the core signs its answers on each way.
func (l *Lab) meetCore(ctx context.Context, server *Server) error {
	x := l.network.external
	var asking sync.WaitGroup
	defer asking.Wait()
	asking.Go(func() { l.learnSignature(ctx, server, x.address) })
	if entry := *l.Target.Core.ProxyFor("server"); entry != x.address {
		if err := l.network.sides[0].agent.Probe(ctx, entry); err != nil {
			return fmt.Errorf("%w: %w", errServerEntry, err)
		}
		l.learnSignature(ctx, server, entry)
	}
	return nil
}

// learnSignature sends a request that no proxy may pass on (RFC 3261 16.3). A core may ignore it.
func (l *Lab) learnSignature(ctx context.Context, server *Server, proxy sipnet.Addr) {
	dialog := l.network.dialog(*server.Address, owner{transcript: &transcript.Transcript{}}, access{proxy: &proxy})
	defer l.network.forget(dialog)
	uri, _, _ := server.RequestURI("proxy")
	_, response, err := dialog.Send(ctx, sipua.Request{
		Method: "OPTIONS", URI: uri, From: l.Target.Pool.Cast(0).Identity("server").ID, Edit: func(m *sipmsg.Message) { m.Set("Max-Forwards", "0") },
	})
	if err == nil && response.Get("Server") != "" {
		l.network.external.signatures.Store(response.Get("Server"), true)
	}
}
