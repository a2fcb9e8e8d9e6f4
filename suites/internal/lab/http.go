package lab

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"time"
	"unicode"

	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/internal/version"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/simulators/cmc"
	"github.com/mcxspec/mcxspec/simulators/idms"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// NewClient returns a client for an XCAP root, by the way that the target names.
// It asks for no compression, since a compressed representation has an entity tag of its own.
func NewClient(t *target.Target, root *url.URL, timeout time.Duration) *httpwire.Client {
	product := strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune(".+-", r) {
			return -1
		}
		return r
	}, version.String())
	return httpwire.New(httpwire.Config{
		Origin: root, Proxy: t.HTTPProxy, TLS: t.TLSConfig, Timeout: timeout,
		Headers: []httpwire.Header{{Name: "User-Agent", Value: "mcxspec/" + product}, {Name: "Accept-Encoding", Value: "identity"}},
	})
}

// Documents returns an actor's XCAP side. token is as for Actor. A password takes the token's place, and a forged one is wrong.
func (v *Visit) Documents(actor, token string) (cmc.Documents, error) {
	login := v.Target.HTTPLogin(v.Cast, actor)
	switch {
	case login == nil:
	case token == "", token == "valid":
		token = "none"
	case token == "none":
		login = nil
	case token == string(idms.Forged):
		login.Password, token = wrongPassword, "none"
	default:
		return cmc.Documents{}, transcript.Inconclusive(nil, "%s", target.NoSuchPassword(token))
	}
	as, err := v.Actor(actor, token, "")
	return cmc.Documents{Root: v.Server.Root, Credentials: as.Credentials(), Login: login}, err
}

const wrongPassword = "mcxspec-wrong-password"

// Request starts a request of an actor for a path below the XCAP root.
func (v *Visit) Request(actor, method, path string) (httpwire.Request, error) {
	client, err := v.Documents(actor, "")
	return client.Request(method, path), err
}

// Get has an actor fetch a path.
func (v *Visit) Get(ctx context.Context, actor, token, path, phase string) (*transcript.Exchange, error) {
	client, err := v.Documents(actor, token)
	if err != nil {
		return nil, err
	}
	return v.Send(ctx, actor, phase, client.Fetch(path))
}

// Send makes one exchange and records it. No answer is never a verdict on a requirement: the cause may
// be the network, or another scenario's request that took the server down.
func (v *Visit) Send(ctx context.Context, actor, phase string, request httpwire.Request) (*transcript.Exchange, error) {
	if cause := v.Server.http.down(); cause != "" && phase != transcript.CleanUp {
		return nil, transcript.Inconclusive(nil, "%s", cause)
	}
	kinds := v.httpKinds(request)
	// What puts a document back is always tried, and with no budget.
	if phase != transcript.CleanUp {
		if cause := v.Server.stalls.cause(kinds...); cause != "" {
			return nil, transcript.Inconclusive(nil, "%s", cause)
		}
		request.Budget = &v.large
		return v.persist(ctx, kinds, func() (*transcript.Exchange, error) { return v.sendOnce(ctx, actor, phase, request, kinds) })
	}
	// Custody has its own patience with a busy server.
	return v.sendOnce(ctx, actor, phase, request, kinds)
}

func (v *Visit) sendOnce(ctx context.Context, actor, phase string, request httpwire.Request, kinds []string) (*transcript.Exchange, error) {
	if err := v.awaitTurn(ctx, &v.Server.httpPace); err != nil {
		return nil, err
	}
	defer v.awaitingAnswer(cmp.Or(request.Method, "an HTTP request"), "http", v.Target.Timeouts.HTTP)()
	var seen []wire.Message
	started := time.Now()
	response, err := v.Server.Client.Do(ctx, request, func(m wire.Message) { seen = append(seen, m) })
	took := time.Since(started)
	x := &transcript.Exchange{Request: transcript.FromHTTPRequest(request)}
	if err == nil {
		x.Response = transcript.FromHTTPResponse(response)
	}
	failure, _ := errors.AsType[*httpwire.Error](err)
	malformed := failure != nil && failure.Kind == httpwire.Malformed
	for i, message := range seen {
		recorded := transcript.Entry{Message: message, Ours: actor, Theirs: v.Server.Kind, Phase: phase, Outer: true}
		if message.Inbound && i == len(seen)-1 && (err == nil || malformed) {
			answer := cmp.Or(x.Response, &transcript.Message{HTTP: true, Problem: message.Problem})
			recorded.HTTP = &transcript.Exchange{Request: x.Request, Response: answer}
		}
		// A challenge that was answered stays in the transcript, and is evidence of nothing.
		if !message.Inbound && !message.Retransmission {
			x.Evidence = nil
		}
		if index := v.Transcript.Add(recorded); index >= 0 {
			x.Evidence = append(x.Evidence, index)
		}
	}
	halt := transcript.Inconclusive(x.Evidence, "%s got no usable answer: %v", request.Method, err)
	switch {
	case err == nil:
		return x, nil
	case failure == nil:
		return nil, err
	case failure.Kind == httpwire.TooLarge:
		// Size goes with the document, so the same method on other usages goes on.
		if len(kinds) > 0 {
			v.stalled(err.Error(), kinds[len(kinds)-1])
		}
	case !malformed && failure.Kind != httpwire.Undecodable:
		// A proxy that refuses a request has not passed it on.
		refusal, refused := errors.AsType[httpwire.Refusal](err)
		halt.Unanswered = len(seen) > 0 && (!refused || refusal.Status >= http.StatusInternalServerError)
		if cause := v.HTTPSilence(ctx, v.Server, request.Method+" "+request.Target+" in "+v.Name, err); cause != "" {
			halt.Reason = cause
			return nil, halt
		}
		halt.Ignored = halt.Unanswered && failure.Kind == httpwire.Timeout && ctx.Err() == nil
		// A server that hangs and then closes the connection costs as much as one that never does.
		if failure.Kind == httpwire.Timeout || took >= min(v.Target.Timeouts.HTTP, time.Second) {
			v.stalled(err.Error(), kinds...)
		}
	}
	return nil, halt
}

// Glance makes one exchange that is not recorded, and says nothing of the server's health. It returns nil if there is no answer.
func (v *Visit) Glance(ctx context.Context, request httpwire.Request) *transcript.Message {
	if v.Server.http.down() != "" || v.awaitTurn(ctx, &v.Server.httpPace) != nil {
		return nil
	}
	brief, cancel := context.WithTimeout(ctx, v.Target.Timeouts.Connect)
	defer cancel()
	request.Budget = &v.large
	response, err := v.Server.Client.Do(brief, request, nil)
	if err != nil {
		return nil
	}
	return transcript.FromHTTPResponse(response)
}
