package engine

import (
	"context"
	"net/http"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/internal/keys/accesstoken"
	"github.com/mcxspec/mcxspec/internal/sip/mcs"
	"github.com/mcxspec/mcxspec/internal/sip/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sip/sipua"
	"github.com/mcxspec/mcxspec/internal/xcap/httpwire"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/cmc"
)

// Member is one reader of a crowd, with its document. It is safe for concurrent use.
type Member struct {
	// Document is the path below the XCAP root.
	Document string
	// Agent and Path make its dialogs. They are unset in a load of GETs.
	Agent *sipua.Agent
	Path  sipua.Path

	e            *execution
	actor        string
	subscription mcs.Subscription

	mu       sync.Mutex
	requests *Requests
	stale    time.Time
}

// Requests are what a member sends. They are shared, so nobody changes them.
type Requests struct {
	Subscribe, Refresh, Unsubscribe sipua.Request
	Get                             httpwire.Request
}

func newMember(ctx context.Context, e *execution, sip bool) (*Member, error) {
	d := e.document("")
	m := &Member{Document: d.Path, e: e, actor: d.planned.actor("reader")}
	if sip {
		n, step := e.stage.network, &scenarios.Step{}
		m.subscription.URI = e.requestURI(step, &played{actor: m.actor}, d)
		if e.needsList(addressee(step, m.actor)) {
			m.subscription.Resources = []string{d.Path}
		}
		m.Agent, m.Path = n.agent, sipua.Path{Server: *e.server.Address, Login: e.stage.login(e.cast.Identity(m.actor))}
		if m.Path.Proxy = e.stage.target.Core.Proxy(); n.core != nil {
			m.Path.Proxy = new(n.core.Addr(m.Path.Server.Transport))
		}
		if err := e.register(ctx, m.actor); err != nil {
			return nil, err
		}
	}
	_, err := m.Requests()
	return m, err
}

// Requests returns the same pointer until the member's token is due to be renewed.
func (m *Member) Requests() (*Requests, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if time.Until(m.stale) > 0 {
		return m.requests, nil
	}
	as, err := m.e.actor(m.actor, "", "")
	if err != nil {
		return nil, err
	}
	initial := m.subscription
	initial.Initial = true
	m.requests = &Requests{
		Subscribe: packed(as.Subscribe(initial)), Refresh: as.Subscribe(m.subscription), Unsubscribe: as.Subscribe(m.subscription),
		Get: m.e.newRequest(http.MethodGet, m.Document, as),
	}
	m.requests.Unsubscribe.Edit = func(request *sipmsg.Message) { request.Set("Expires", "0") }
	m.stale = time.Now().Add(keepingTime(as))
	return m.requests, nil
}

// packed joins a request's parts into one body, so that this is not done again for each flow.
func packed(request sipua.Request) sipua.Request {
	if len(request.Parts) > 1 {
		var m sipmsg.Message
		m.SetParts(request.Parts...)
		request.Parts = []sipmsg.Part{{ContentType: m.Get("Content-Type"), Body: m.Body}}
	}
	return request
}

// keepingTime is how long an actor's credentials are used before the stage is asked again.
func keepingTime(as actor) time.Duration {
	const undated = 5 * time.Second
	client, _ := as.(cmc.Client)
	if claims, _ := accesstoken.Decode(client.Token); !claims.Expiry.IsZero() {
		return time.Until(claims.Expiry) / 2
	}
	return undated
}
