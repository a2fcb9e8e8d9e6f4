package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/files/yamlfile"
	"github.com/mcxspec/mcxspec/internal/sip/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sip/sipua"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/idms"
	"github.com/mcxspec/mcxspec/simulators/mcpttclient"
	"github.com/mcxspec/mcxspec/simulators/sipcore"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
)

// serviceLifetime is what a request asks for unless its step says otherwise. What a killed run leaves is gone after it.
const serviceLifetime = 10 * time.Minute

// serviceKeys lists the keys that mean something for each action on a user's state, beside those for all.
func serviceKeys() map[string]string {
	const keys = " token headers body body-base64 uri transport lifetime identity protection "
	return map[string]string{"register": keys + "registered-as", "publish": keys + "publication operation after"}
}

// serviceUser is one user's state on the server, as far as a scenario has made or seen it.
type serviceUser struct {
	actor string
	// calls holds a Call-ID for each method and transport.
	calls        map[string]*subscription
	publications map[string]*publication
	// held are the steps that take back what the server may still hold, by entity tag or registered identity.
	held map[string]*scenarios.Step
	bindingRecord
}

// publication is what the accepted PUBLISHes of one client have settled.
type publication struct {
	instance, tag string
	// expiry is when it runs out, and replaced when it would have without its last refresh.
	expiry, replaced time.Time
}

func (e *execution) serviceUser(actor string) *serviceUser {
	if i := slices.IndexFunc(e.users, func(u *serviceUser) bool { return u.actor == actor }); i >= 0 {
		return e.users[i]
	}
	u := &serviceUser{actor: actor, calls: map[string]*subscription{}, publications: map[string]*publication{}, held: map[string]*scenarios.Step{}}
	e.users = append(e.users, u)
	return u
}

func (u *serviceUser) publication(name string) *publication {
	if u.publications[name] == nil {
		u.publications[name] = &publication{instance: mcpttclient.NewInstance()}
	}
	return u.publications[name]
}

// call returns the series of requests that a step belongs to. A third-party REGISTER comes from the core itself.
func (e *execution) call(u *serviceUser, method, transport string) *subscription {
	key := method + " " + transport
	if u.calls[key] == nil {
		address, o := *e.server.Address, owner{transcript: e.transcript, actor: u.actor}
		address.Transport = cmp.Or(wire.Transport(transport), address.Transport)
		if method == "REGISTER" {
			o.actor, o.direct = coreName, true
		}
		u.calls[key] = &subscription{actor: u.actor, dialog: e.stage.network.dialog(address, o, e.stage.login(e.cast.Identity(u.actor)))}
	}
	return u.calls[key]
}

func (e *execution) mcpttClient(u *serviceUser, step *scenarios.Step) (client mcpttclient.Client, err error) {
	client = mcpttclient.Client{
		Identity: cmp.Or(step.Identity, e.cast.Identity(u.actor).PublicIdentity()),
		Instance: u.publication(step.Publication).instance, NoCore: e.stage.target.Core.Mode == "none",
	}
	switch {
	case step.Token == "none", step.Token == "" && cmp.Or(step.Operation, "initial") != "initial":
	case step.Token == "", step.Token == "valid":
		client.Token, err = e.token(u.actor, idms.Valid)
	default:
		client.Token, err = e.token(u.actor, idms.Defect(step.Token))
	}
	return client, err
}

func expires(step *scenarios.Step) string {
	if step.Operation == "remove" {
		return "0"
	}
	return strconv.FormatFloat(math.Ceil(cmp.Or(step.Lifetime, serviceLifetime).Seconds()), 'f', 0, 64)
}

// serverURI is the Request-URI of a request for the server itself.
func (e *execution) serverURI(step *scenarios.Step, seen *played) string {
	addressed := *step
	addressed.To = "psi"
	return e.requestURI(&addressed, seen, nil)
}

// registerStep has the core tell the server of a client's registration (TS 24.379 7.3.2).
func (e *execution) registerStep(ctx context.Context, u *serviceUser, step *scenarios.Step) (*played, error) {
	client, err := e.mcpttClient(u, step)
	if err != nil {
		return nil, err
	}
	seen, call, identity := &played{Observation: e.observation(nil), actor: u.actor}, e.call(u, "REGISTER", step.Transport), client.Identity
	client.Identity = cmp.Or(step.RegisteredAs, identity)
	own := client.Register(expires(step))
	if own.Parts, _, err = e.protect(u.actor, step.Protection, nil, own.Parts); err != nil {
		return nil, err
	}
	uri := e.serverURI(step, seen)
	seen.sent = describe(step, "third-party REGISTER "+uri, "the core for "+u.actor, "")
	removal := &scenarios.Step{SIPKeys: scenarios.SIPKeys{URI: step.URI, Transport: step.Transport}, ServiceKeys: step.ServiceKeys}
	removal.Operation = "remove"
	u.held["REGISTER "+identity] = removal
	// The client's own REGISTER would end at the core, so it is only written.
	register := e.call(u, "the client's REGISTER", step.Transport).dialog.Compose(own)
	return seen, e.exchange(ctx, call, step, seen, sipcore.ThirdPartyRegister(call.dialog.Contact(), uri, identity, register))
}

// publishStep sends a PUBLISH for the user's settings (TS 24.379 7.2.3).
func (e *execution) publishStep(ctx context.Context, u *serviceUser, step *scenarios.Step) (*played, error) {
	p, seen := u.publication(step.Publication), &played{Observation: e.observation(nil), actor: u.actor}
	operation := cmp.Or(step.Operation, "initial")
	if _, own := step.Headers.Get("SIP-If-Match"); operation != "initial" && p.tag == "" && !own {
		return nil, inconclusive(nil, "there is no publication to %s: no PUBLISH has brought a SIP-ETag", operation)
	}
	if err := cmp.Or(e.register(ctx, u.actor), e.outlast(ctx, p, step.After)); err != nil {
		return nil, err
	}
	client, err := e.mcpttClient(u, step)
	if err != nil {
		return nil, err
	}
	wanted := mcpttclient.Publication{
		URI: cmp.Or(step.URI, client.Identity), Expires: expires(step), AnswerMode: map[string]string{"initial": "automatic", "modify": "manual"}[operation],
	}
	if keys := e.stage.target.MCPTT; keys != nil && keys.PublishTo == "psi" {
		wanted.URI = e.serverURI(step, seen)
	} else if keys == nil || keys.PublishTo == "" {
		seen.defaulted = "the target sets no publish_to, so the user's identity as the Request-URI is a guess"
	}
	if operation != "initial" {
		wanted.Tag = p.tag
	}
	seen.sent = describe(step, operation+" PUBLISH "+wanted.URI, u.actor, "")
	request := client.Publish(wanted)
	if request.Parts, _, err = e.protect(u.actor, step.Protection, nil, request.Parts); err != nil {
		return nil, err
	}
	if err := e.exchange(ctx, e.call(u, "PUBLISH", step.Transport), step, seen, request); err != nil {
		return nil, err
	}
	if seen.Message.Success() {
		u.noteAccepted(p, step, seen)
	}
	return seen, nil
}

// noteAccepted takes in a 2xx to a PUBLISH, also to one that the server should have refused.
func (u *serviceUser) noteAccepted(p *publication, step *scenarios.Step, seen *played) {
	delete(u.held, "PUBLISH "+seen.Request.Get("SIP-If-Match"))
	tag := cmp.Or(seen.Message.Get("SIP-ETag"), seen.Request.Get("SIP-If-Match"))
	if tag == "" || seen.Request.Get("Expires") == "0" {
		return
	}
	granted, stated := judge.Seconds(seen.Message.Get("Expires"))
	if !stated {
		granted, _ = judge.Seconds(seen.Request.Get("Expires"))
	}
	p.tag, p.replaced, p.expiry = tag, p.expiry, time.Now().Add(granted)
	removal := &scenarios.Step{SIPKeys: scenarios.SIPKeys{URI: seen.Request.URI, Transport: step.Transport}}
	removal.Operation, removal.Identity, removal.Publication = "remove", step.Identity, step.Publication
	removal.Headers = append(removal.Headers, yamlfile.Pair[*string]{Key: "SIP-If-Match", Value: &tag})
	u.held["PUBLISH "+tag] = removal
}

// outlast waits until a moment in the life of a publication is well past.
func (e *execution) outlast(ctx context.Context, p *publication, moment string) error {
	switch moment {
	case "":
		return nil
	case "settling":
		return pause(ctx, e.stage.target.Timeouts.Settle)
	}
	left := time.Until(map[string]time.Time{"expiry": p.expiry, "replaced-expiry": p.replaced}[moment])
	if left > longestExpiryWait {
		return inconclusive(nil, "the publication lasts longer than the %s that we wait for an expiry", longestExpiryWait)
	}
	// A server may count in whole seconds.
	return pause(ctx, left+time.Second+e.stage.target.Timeouts.Settle)
}

func pause(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// exchange sends a request that brings no NOTIFY, with the step's overrides, and takes in its answer.
func (e *execution) exchange(ctx context.Context, call *subscription, step *scenarios.Step, seen *played, request sipua.Request) error {
	if cause := e.server.sip.down(); cause != "" {
		return inconclusive(nil, "%s", cause)
	}
	if cause := e.server.stalls.cause(request.Method); cause != "" && !e.cleaningUp {
		return inconclusive(nil, "%s", cause)
	}
	body, given, err := literalBody(step)
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return err
	}
	request.Edit = func(m *sipmsg.Message) {
		if given {
			m.Body = body
		}
		for _, header := range step.Headers {
			if m.Del(header.Key); header.Value != nil {
				m.Add(header.Key, *header.Value)
			}
		}
	}
	timeouts := e.stage.target.Timeouts
	waiting, cancel := context.WithTimeout(cleanUpContext(ctx), timeouts.SIP)
	defer cancel()
	// An interruption does not end the wait: the request may land after the clean-up, which needs its tag.
	if e.cleaningUp {
		defer context.AfterFunc(ctx, func() { time.AfterFunc(timeouts.Settle, cancel) })()
	}
	var lifetime time.Duration
	if _, own := step.Headers.Get("Expires"); !own && step.Operation != "remove" {
		lifetime = cmp.Or(step.Lifetime, serviceLifetime)
	}
	e.current = call
	sent, response, err := call.send(waiting, request, lifetime)
	seen.evidence, seen.Request = e.transcript.find(sent, response), &judge.Message{Message: *sent}
	if stop := e.stoppedAtCore(seen, response, err); stop != nil {
		return stop
	}
	if err != nil {
		return e.unanswered(ctx, seen, err, request.Method)
	}
	e.server.stalls.clear(request.Method)
	seen.Message = &judge.Message{Message: *response}
	return nil
}

// endService takes back every publication and registration that the server may still hold.
func (e *execution) endService(ctx context.Context) error {
	for _, u := range e.users {
		for _, key := range slices.Sorted(maps.Keys(u.held)) {
			send := e.publishStep
			if strings.HasPrefix(key, "REGISTER") {
				send = e.registerStep
			}
			timeouts := e.stage.target.Timeouts
			waiting, cancel := context.WithTimeout(ctx, timeouts.Connect)
			// What stays runs out by itself, and no scenario takes a binding for its own that it did not see come about.
			_, _ = send(waiting, u, u.held[key])
			cancel()
		}
		for _, call := range u.calls {
			e.stage.network.forget(call.dialog)
		}
	}
	return nil
}

func verifyService(step *scenarios.Step) error {
	if step.Service() && step.Actor() != "user" && step.Actor() != "other-user" {
		return fmt.Errorf("%s is for user and other-user", step.Action())
	}
	if step.Service() && step.Protection != "" && (step.Body != nil || step.BodyBase64 != nil) {
		return errors.New("a body that is spelt out is sent as it is, so it cannot have protection")
	}
	return verifyBinding(step)
}
