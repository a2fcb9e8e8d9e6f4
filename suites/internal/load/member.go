package load

import (
	"context"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/internal/mcs"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipua"
	"github.com/mcxspec/mcxspec/simulators/cmc"
	"github.com/mcxspec/mcxspec/suites/internal/editor"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
)

// member is one reader of a crowd, with its document. It is safe for concurrent use.
type member struct {
	// Document is the path below the XCAP root.
	Document string
	// Agent and Path make its dialogs. They are unset in a load of GETs.
	Agent *sipua.Agent
	Path  sipua.Path

	visit        *lab.Visit
	actor        string
	subscription mcs.Subscription

	mu    sync.Mutex
	held  *requests
	stale time.Time
}

// requests are what a member sends. They are shared, so nobody changes them.
type requests struct {
	Subscribe, Refresh, Unsubscribe sipua.Request
	Get                             httpwire.Request
}

func newMember(ctx context.Context, v *lab.Visit, d *editor.Document, sip bool) (*member, error) {
	m := &member{Document: d.Path, visit: v, actor: d.Planned.Actor("reader")}
	if sip {
		to := lab.Addressee("", m.actor)
		if m.subscription.URI, _ = v.RequestURI(to, d.Usage.AUID); v.NeedsList(to) {
			m.subscription.Resources = []string{d.Path}
		}
		m.Agent, m.Path = v.Route(m.actor)
		if err := v.Register(ctx, m.actor); err != nil {
			return nil, err
		}
	}
	_, err := m.Requests()
	return m, err
}

// Requests returns the same pointer until the member's token is due to be renewed.
func (m *member) Requests() (*requests, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if time.Until(m.stale) > 0 {
		return m.held, nil
	}
	as, err := m.visit.Actor(m.actor, "", "")
	if err != nil {
		return nil, err
	}
	documents, err := m.visit.Documents(m.actor, "")
	if err != nil {
		return nil, err
	}
	initial := m.subscription
	initial.Initial = true
	m.held = &requests{
		Subscribe: packed(as.Subscribe(initial)), Refresh: as.Subscribe(m.subscription), Unsubscribe: as.Subscribe(m.subscription),
		Get: documents.Fetch(m.Document),
	}
	m.held.Unsubscribe.Edit = func(request *sipmsg.Message) { request.Set("Expires", "0") }
	m.stale = time.Now().Add(keepingTime(as))
	return m.held, nil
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

// keepingTime is how long an actor's credentials are used before the lab is asked again.
func keepingTime(as lab.Actor) time.Duration {
	const undated = 5 * time.Second
	client, _ := as.(cmc.Client)
	if claims, _ := accesstoken.Decode(client.Token); !claims.Expiry.IsZero() {
		return time.Until(claims.Expiry) / 2
	}
	return undated
}
