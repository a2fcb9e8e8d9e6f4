package lab

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"sync/atomic"
	"time"

	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/internal/mikey"
	"github.com/mcxspec/mcxspec/internal/mikey/csk"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/simulators/cmc"
	"github.com/mcxspec/mcxspec/simulators/idms"
	"github.com/mcxspec/mcxspec/simulators/mcsserver"
	"github.com/mcxspec/mcxspec/suites/internal/custody"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// Visit is one cast at work on one server, with a transcript of its own. It is not safe for concurrent use.
type Visit struct {
	*Lab
	// Name says whose visit it is, such as a scenario's ID.
	Name       string
	Server     *Server
	Cast       target.Cast
	Transcript *transcript.Transcript

	// Current is the call of the latest SIP request.
	Current *Call

	awaited  atomic.Pointer[string]
	calls    []*Call
	notified bool
	// lostBefore is the time that the process had lost when the visit began, and heldUp how long its requests were kept back.
	lostBefore, heldUp time.Duration
}

// Visit starts a visit.
func (l *Lab) Visit(name string, server *target.Server, cast target.Cast) *Visit {
	lost, _ := l.pulse.beat()
	return &Visit{Lab: l, lostBefore: lost, Name: name, Server: l.servers[server.Kind], Cast: cast, Transcript: &transcript.Transcript{Server: server.Kind}}
}

// Awaiting names what the visit waits for, until done brings back what it waited for before.
func (v *Visit) Awaiting(what string) (done func()) {
	before := v.awaited.Swap(&what)
	return func() { v.awaited.Store(before) }
}

// Awaited returns what the visit waits for, or "". Any goroutine may ask.
func (v *Visit) Awaited() string { return *cmp.Or(v.awaited.Load(), new(string)) }

func (v *Visit) awaitingAnswer(request, key string, patience time.Duration) (done func()) {
	return v.Awaiting("the answer to " + request + " (timeouts." + key + " is " + patience.String() + ")")
}

// Connect is custody's way to a server outside any scenario.
func (l *Lab) Connect(server *target.Server, cast target.Cast) custody.Client {
	return l.Visit("restore", server, cast)
}

// Custody opens a case for what the visit changes.
func (v *Visit) Custody() *custody.Case { return v.Keeper.Open(v.Server.Server, v.Cast, v) }

// Actor is a simulator that speaks in one identity's name.
type Actor interface {
	cmc.Subscriber
	Credentials() []httpwire.Header
}

// Actor returns the simulator for an actor. token is "none", a defect, or "" or "valid" for a sound one.
// assertedAs names another actor whose identity it takes, or is "".
func (v *Visit) Actor(name, token, assertedAs string) (Actor, error) {
	identity := v.Cast.Identity(cmp.Or(assertedAs, name))
	uri := cmp.Or(identity.PublicIdentity(), "sip:anonymous@anonymous.invalid")
	if target.IsServer(name) {
		return mcsserver.Server{Identity: uri}, nil
	}
	held, err := v.TokenOf(name, token)
	return cmc.Client{Identity: uri, Token: held, NoCore: v.Target.Core.Mode == "none"}, err
}

// TokenOf returns the token that a client presents. token is as for Actor.
func (v *Visit) TokenOf(actor, token string) (string, error) {
	switch {
	case actor == "anonymous", token == "none":
		return "", nil
	case token == "", token == "valid":
		return v.Token(v.Cast.Identity(actor), idms.Valid)
	}
	return v.Token(v.Cast.Identity(actor), idms.Defect(token))
}

// CredentialGuesses names the defaults of the target that may keep a server from trusting an actor.
func (v *Visit) CredentialGuesses(actor string) string {
	var guesses []string
	identity := v.Cast.Identity(actor)
	if !target.IsServer(actor) && v.Target.HTTPLogin(v.Cast, actor) == nil && v.Target.Minting.Key == nil && identity.Token.Minted() {
		guesses = append(guesses, "the target has no tokens section with a key, so the server cannot trust our tokens")
	}
	if actor != "anonymous" && !identity.Stated() {
		guesses = append(guesses, fmt.Sprintf("the target names no identity for %s, so the server may not know it", actor))
	}
	return strings.Join(guesses, "; ")
}

// NewKey protects the parts of an actor's request under a new CSK, and adds its MIKEY part. protection is "valid" or a defect.
func (v *Visit) NewKey(keys *target.ProtectionKeys, actor, protection string, parts []sipmsg.Part) ([]sipmsg.Part, *csk.Key, error) {
	user, recipient := v.Cast.Identity(actor).ID, keys.Servers.URI(v.Server.Kind)
	if protection == "other-server" {
		recipient = keys.Servers.Other(v.Server.Kind)
	}
	form := csk.Form{Direct: keys.XMLKeys == "direct", EncryptURIs: keys.ResourceList == "uris", Exclusive: keys.C14N == "exclusive", Layout: mikey.LayoutUIDs}
	if keys.Layout == "uris" {
		form.Layout = mikey.LayoutURIs
	}
	sender, err := keys.Source.KeySet(user, time.Now())
	if err != nil {
		return nil, nil, transcript.Inconclusive(nil, "there are no keys to sign a MIKEY message: %v", err)
	}
	key := csk.New(user, form, protection)
	for _, secret := range key.Secrets() {
		v.Secrets.Add(string(secret))
	}
	parts, err = key.Introduce(parts, sender, recipient)
	return parts, key, err
}

// Pause waits, and fails if ctx ends first.
func Pause(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
