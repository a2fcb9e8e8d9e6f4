package lab

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipua"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// Call is the SIP requests of a visit under one Call-ID.
type Call struct {
	*sipua.Dialog
	Actor   string
	Started time.Time
}

// Call starts a call over a transport, or with "" the target's. A direct one bypasses the simulated core.
func (v *Visit) Call(actor, transport string, direct bool) *Call {
	address := *v.Server.Address
	address.Transport = cmp.Or(wire.Transport(transport), address.Transport)
	dialog := v.network.dialog(address, owner{transcript: v.Transcript, actor: actor, direct: direct, fixedTransport: transport != ""}, v.access(actor, v.Cast.Identity(actor)))
	v.calls = append(v.calls, &Call{Dialog: dialog, Actor: actor, Started: time.Now()})
	return v.calls[len(v.calls)-1]
}

// HangUp forgets a call. What comes for it afterwards is stray.
func (v *Visit) HangUp(call *Call) { v.network.forget(call.Dialog) }

// Route returns what makes an actor's dialogs where none is recorded.
func (v *Visit) Route(actor string) (*sipua.Agent, sipua.Path) {
	return v.network.route(*v.Server.Address, false, v.access(actor, v.Cast.Identity(actor)))
}

// Transaction sends a request, and returns it as sent with its final response.
type Transaction func(context.Context) (sent, response *sipmsg.Message, err error)

// Transact makes one SIP exchange. kinds holds its method, unless the run must not give up on it: a server may rightly
// drop raw bytes, and a clean-up is always tried.
func (v *Visit) Transact(ctx context.Context, call *Call, send Transaction, kinds ...string) (*transcript.Exchange, error) {
	if cause := cmp.Or(v.Server.sip.down(), v.Server.stalls.cause(kinds...)); cause != "" {
		return nil, transcript.Inconclusive(nil, "%s", cause)
	}
	if call.Dialog != nil {
		v.Current = call
	}
	// Raw bytes would be a retransmission the second time.
	if len(kinds) == 0 {
		return v.transactOnce(ctx, call, send, kinds)
	}
	return v.persist(ctx, kinds, func() (*transcript.Exchange, error) { return v.transactOnce(ctx, call, send, kinds) })
}

func (v *Visit) transactOnce(ctx context.Context, call *Call, send Transaction, kinds []string) (*transcript.Exchange, error) {
	if err := v.awaitTurn(ctx, &v.Server.sipPace); err != nil {
		return nil, err
	}
	defer v.awaitingAnswer("a SIP request", "sip", v.Target.Timeouts.SIP)()
	waiting, cancel := context.WithTimeout(ctx, v.Target.Timeouts.SIP)
	defer cancel()
	sent, response, err := send(waiting)
	x := &transcript.Exchange{Request: &transcript.Message{Message: *sent}, Evidence: v.Transcript.Find(sent, response)}
	switch external := v.network.external; {
	case external != nil && errors.Is(err, sipua.ErrChallenge):
		return nil, transcript.Inconclusive(x.Evidence, "%s did not get past the SIP core: %v", sent.Method, v.blameLogin(v.Cast.Identity(call.Actor), err))
	case err != nil:
		return nil, v.unanswered(ctx, call, x, err, kinds)
	// The partner has no dialog of ours, and no core on its way.
	case call.Dialog != nil && external.made(response):
		return nil, transcript.Inconclusive(x.Evidence, "%s got %d %s, which seems to come from the SIP core and not from the server; check that the core admits %s and routes %s (core.address, %s)",
			sent.Method, response.Status, response.Reason, call.Actor, sent.URI, v.Target.Where("core", "address"))
	}
	x.Response = &transcript.Message{Message: *response}
	return x, nil
}

func (v *Visit) unanswered(ctx context.Context, call *Call, x *transcript.Exchange, err error, kinds []string) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	timedOut := errors.Is(err, context.DeadlineExceeded)
	if timedOut {
		err = fmt.Errorf("no final response within %s", v.Target.Timeouts.SIP)
	}
	if problem := cmp.Or(v.Transcript.Unreadable(v.Server.Kind, call.Started), v.network.stray.Unreadable(v.Server.Kind, call.Started)); problem != "" {
		err = fmt.Errorf("%w; the server sent what cannot be read: %s", err, problem)
	}
	if cause := v.SIPSilence(ctx, v.Server, x.Request.Method+" "+x.Request.URI+" in "+v.Name, err); cause != "" {
		return transcript.Inconclusive(x.Evidence, "%s", cause)
	}
	if timedOut {
		v.stalled(err.Error(), kinds...)
	}
	return transcript.Inconclusive(x.Evidence, "%s to %s got no answer: %v", x.Request.Method, v.firstHop(v.Server).HostPort(), err)
}

// CoreGuess says why a refusal of an actor's request may not be the server's, or "".
func (v *Visit) CoreGuess(actor string) string {
	if v.network.external == nil {
		return ""
	}
	return "the external core may have refused the request itself, or not asserted the identity of " + actor
}

// SIPGone says that the server's SIP side is known to be down, or "". Given the request that nothing came for, it finds that out.
func (v *Visit) SIPGone(ctx context.Context, request string) string {
	if request == "" {
		return v.Server.sip.down()
	}
	return v.sipClosed(ctx, v.Server, request+" in "+v.Name)
}

// Addressee follows TS 24.484 6.3.13.2: a client asks the subscription proxy, and a server the public service identity.
func Addressee(to, actor string) string {
	if target.IsServer(actor) {
		return cmp.Or(to, "psi")
	}
	return cmp.Or(to, "proxy")
}

// NeedsList is false where the Request-URI alone names the document (TS 24.484 6.3.13.2).
func (v *Visit) NeedsList(to string) bool {
	return to != "direct" && (to != "psi" || v.Server.ListsAtPSI())
}

// RequestURI returns the Request-URI for an addressee and an AUID, which may be "". guess is set if that is only a default of the target.
func (v *Visit) RequestURI(to, auid string) (uri, guess string) {
	uri, key, stated := v.Server.RequestURI(to)
	if uri = strings.ReplaceAll(uri, "{organisation}", v.Cast.Organisation.ID); !stated {
		guess = fmt.Sprintf("the target sets no %s, so %s is a guess", key, uri)
	}
	if to != "proxy" && auid != "" && !v.Server.ListsAtPSI() {
		uri += ";auid=" + auid
	}
	return uri, guess
}
