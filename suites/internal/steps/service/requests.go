package service

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipua"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/mcpttclient"
	"github.com/mcxspec/mcxspec/simulators/sipcore"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
	"github.com/mcxspec/mcxspec/suites/internal/play"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// lifetime is what a request asks for unless its step says otherwise. What a killed run leaves is gone after it.
const lifetime = 10 * time.Minute

func expires(step *scenarios.Step) string {
	if step.Operation == "remove" {
		return "0"
	}
	return sipua.Expires(cmp.Or(step.Lifetime, lifetime))
}

// call returns the series of requests that a step belongs to. A third-party REGISTER comes from the core itself.
func (p *player) call(u *user, method string, step *scenarios.Step) *lab.Call {
	transport := step.Transport
	key := fmt.Sprint(method, " ", transport, " ", step.Twice)
	if u.calls[key] == nil && method == "REGISTER" {
		u.calls[key] = p.Call(lab.Core, transport, true)
	} else if u.calls[key] == nil {
		u.calls[key] = p.Call(u.actor, transport, step.Twice)
	}
	return u.calls[key]
}

func (p *player) client(u *user, step *scenarios.Step) (client mcpttclient.Client, err error) {
	client = mcpttclient.Client{
		Identity: cmp.Or(step.Identity, p.Cast.Identity(u.actor).PublicIdentity()),
		Instance: u.publication(step.Publication).instance, NoCore: p.Target.Core.Mode == "none" || step.Twice,
	}
	if step.Token != "" || cmp.Or(step.Operation, "initial") == "initial" {
		client.Token, err = p.TokenOf(u.actor, step.Token)
	}
	return client, err
}

// serverURI is the Request-URI of a request for the server itself.
func (p *player) serverURI(step *scenarios.Step, seen *judge.Seen) (uri string) {
	if uri = step.URI; uri == "" {
		uri, seen.Defaulted = p.RequestURI("psi", "")
	}
	return uri
}

func (p *player) protect(u *user, step *scenarios.Step, request *sipua.Request) (err error) {
	if step.Protection != "" {
		request.Parts, _, err = p.NewKey(p.Target.Protection, u.actor, step.Protection, request.Parts)
	}
	return err
}

// registerStep has the core tell the server of a client's registration (TS 24.379 7.3.2).
func (p *player) registerStep(ctx context.Context, u *user, step *scenarios.Step) (*judge.Seen, error) {
	client, err := p.client(u, step)
	if err != nil {
		return nil, err
	}
	seen, call, identity := p.Observe(u.actor, nil), p.call(u, "REGISTER", step), client.Identity
	client.Identity = cmp.Or(step.RegisteredAs, identity)
	own := client.Register(expires(step))
	if err := p.protect(u, step, &own); err != nil {
		return nil, err
	}
	uri := p.serverURI(step, seen)
	seen.Sent = play.Describe(step, "third-party REGISTER "+uri, "the core for "+u.actor, "")
	removal := &scenarios.Step{SIPKeys: scenarios.SIPKeys{URI: step.URI, Transport: step.Transport}, ServiceKeys: step.ServiceKeys}
	removal.Operation = "remove"
	u.held["REGISTER "+identity] = removal
	// The client's own REGISTER would end at the core, so it is only written.
	register := p.call(u, "the client's REGISTER", step).Compose(own)
	return seen, p.exchange(ctx, call, step, seen, sipcore.ThirdPartyRegister(call.Contact(), uri, identity, register))
}

// publishStep sends a PUBLISH for the user's settings (TS 24.379 7.2.3).
func (p *player) publishStep(ctx context.Context, u *user, step *scenarios.Step) (*judge.Seen, error) {
	published, seen := u.publication(step.Publication), p.Observe(u.actor, nil)
	operation := cmp.Or(step.Operation, "initial")
	if u.lacksTag(step) {
		return nil, transcript.Inconclusive(nil, "there is no publication to %s: no PUBLISH has brought a SIP-ETag", operation)
	}
	if err := cmp.Or(p.Register(ctx, u.actor), p.outlast(ctx, published, step.After)); err != nil {
		return nil, err
	}
	client, err := p.client(u, step)
	if err != nil {
		return nil, err
	}
	uri := cmp.Or(step.URI, client.Identity)
	if keys := p.Target.MCPTT; keys != nil && keys.PublishTo == "psi" {
		uri = p.serverURI(step, seen)
	} else if keys == nil || keys.PublishTo == "" {
		seen.Defaulted = "the target sets no publish_to, so the user's identity as the Request-URI is a guess"
	}
	seen.Sent = play.Describe(step, operation+" PUBLISH "+uri, u.actor, "")
	request := client.Publish(published.Next(operation, uri, expires(step)))
	if err := p.protect(u, step, &request); err != nil {
		return nil, err
	}
	if err := p.exchange(ctx, p.call(u, "PUBLISH", step), step, seen, request); err != nil {
		return nil, err
	}
	for _, answer := range []*judge.Message{seen.Message, seen.Again} {
		if answer.Success() {
			u.noteAccepted(published, step, seen.Request, answer)
		}
	}
	return seen, nil
}

// noteAccepted takes in a 2xx to a PUBLISH, also to one that the server should have refused.
func (u *user) noteAccepted(published *publication, step *scenarios.Step, request, answer *judge.Message) {
	delete(u.held, "PUBLISH "+request.Get("SIP-If-Match"))
	if published.Accepted(&request.Message, &answer.Message) {
		removal := &scenarios.Step{SIPKeys: scenarios.SIPKeys{URI: request.URI, Transport: step.Transport}}
		removal.Operation, removal.Identity, removal.Publication = "remove", step.Identity, step.Publication
		removal.Headers = append(removal.Headers, yamlfile.Pair[*string]{Key: "SIP-If-Match", Value: new(published.Tag)})
		u.held["PUBLISH "+published.Tag] = removal
	}
}

// outlast waits until a moment in the life of a publication is well past.
func (p *player) outlast(ctx context.Context, published *publication, moment string) error {
	switch moment {
	case "":
		return nil
	case "settling":
		return lab.Pause(ctx, p.Target.Timeouts.Settle)
	}
	left := time.Until(map[string]time.Time{"expiry": published.Expiry, "replaced-expiry": published.Replaced}[moment])
	if left > play.LongestExpiryWait {
		return transcript.Inconclusive(nil, "the publication lasts longer than the %s that we wait for an expiry", play.LongestExpiryWait)
	}
	// A server may count in whole seconds.
	return lab.Pause(ctx, left+time.Second+p.Target.Timeouts.Settle)
}

// exchange sends a request that brings no NOTIFY, with the step's overrides, and takes in its answer.
func (p *player) exchange(ctx context.Context, call *lab.Call, step *scenarios.Step, seen *judge.Seen, request sipua.Request) error {
	override, err := play.Override(step)
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return err
	}
	var kinds []string
	if !p.Trial.CleaningUp {
		// An interruption does not end the wait: the request may land after the clean-up, which needs its tag.
		ctx, kinds = context.WithoutCancel(ctx), []string{request.Method}
	}
	var asked time.Duration
	if _, own := step.Headers.Get("Expires"); !own && step.Operation != "remove" {
		asked = cmp.Or(step.Lifetime, lifetime)
	}
	x, err := p.Transact(ctx, call, func(ctx context.Context) (_, _ *sipmsg.Message, _ error) {
		return call.SendFor(ctx, request.Then(override), asked)
	}, kinds...)
	if err == nil && step.Twice {
		seen.Again, err = p.Repeat(ctx, call, x)
	}
	if err == nil {
		seen.Request, seen.Message, seen.Evidence, seen.Defaulted = x.Request, x.Response, x.Evidence, cmp.Or(seen.Defaulted, p.CoreGuess(seen.Actor))
	}
	return err
}
