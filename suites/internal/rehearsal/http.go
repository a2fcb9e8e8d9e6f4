package rehearsal

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httputil"
	"net/url"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/internal/accesstoken/oidc"
	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/simulators/idms"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// exchange sends each request, whatever becomes of the others.
func (s *scene) exchange(ctx context.Context, actor string, requests ...httpwire.Request) error {
	var all []error
	for _, request := range requests {
		if s.fault.HTTP != nil {
			s.fault.HTTP(&request)
		}
		x, err := s.Send(ctx, actor, "", request)
		if err == nil && !x.Response.Success() {
			err = fmt.Errorf("%s %s got %s", request.Method, request.Target, x.Response.Summary())
		}
		all = append(all, err)
	}
	return errors.Join(all...)
}

func (s *scene) sample(id string) []byte {
	return s.Server.Usage(s.usage).Registered.Sample(usage.Subject{
		Edition: usage.DefaultEdition, User: s.Cast.User.ID, UE: s.Cast.User.UE, Domain: s.Cast.Organisation.Domain, OtherUser: s.Cast.OtherUser.ID, ID: id,
	})
}

// documents goes through TS 24.484 6.3.3 to 6.3.12.
func (s *scene) documents(ctx context.Context) error {
	client, err := s.Documents(s.actor, "")
	if err != nil {
		return err
	}
	u, document := s.Server.Usage(s.usage).Registered, s.path()
	node := func(selector string) string { return document + xcapnode.Separator + xcapnode.Escape(selector) }
	element, attribute := node(u.Nodes.Optional), node(u.Nodes.FreeAttribute)
	name := u.Nodes.Optional[strings.LastIndex(u.Nodes.Optional, "/")+1:]
	return s.exchange(ctx, s.actor,
		client.Store(document, u.MediaType, s.sample("")), client.Fetch(document),
		client.Store(element, "", fmt.Appendf(nil, `<%s xmlns=%q>5</%[1]s>`, name, u.Namespace)), client.Fetch(element), client.Request(http.MethodDelete, element),
		client.Store(attribute, "", []byte(`"5"`)), client.Fetch(attribute), client.Request(http.MethodDelete, attribute),
		client.Fetch(node(u.Root+"/namespace::*")), client.Fetch(node("p:"+u.Root+"[1]")+"?xmlns(p="+u.Namespace+")"),
		client.Request(http.MethodDelete, document),
	)
}

func (s *scene) createGroup(ctx context.Context) error {
	client, err := s.Documents("user", "")
	if err != nil {
		return err
	}
	u := s.Server.Usage(s.usage)
	name := u.NameFor(s.Cast.User, s.Cast.Organisation, s.word)
	return s.exchange(ctx, "user", client.Store(name.Path, u.Registered.MediaType, s.sample(name.ID)))
}

func (s *scene) login(ctx context.Context) error {
	_, err := oidc.Login(ctx, oidc.Config{
		Issuer: s.Server.Root.Scheme + "://" + s.Server.Root.Host + idms.Path, ClientID: "mcxspec", RedirectURI: "http://localhost/mcxspec",
		Scope: accesstoken.AllScopes, TLS: s.Target.TLSConfig, Timeout: s.Target.Timeouts.Command, Before: s.beforeLogin,
	}, s.Cast.User.ID, idms.Password)
	return err
}

// beforeLogin lets the fault rewrite a request to the identity server, and records it.
func (s *scene) beforeLogin(r *http.Request) error {
	rewritten := func(encoded string) string {
		form, _ := url.ParseQuery(encoded) // it is our own
		if s.fault.Form != nil {
			s.fault.Form(form)
		}
		return form.Encode()
	}
	if r.URL.RawQuery = rewritten(r.URL.RawQuery); r.ContentLength > 0 {
		body, err := io.ReadAll(r.Body)
		if err != nil {
			return err
		}
		form := rewritten(string(body))
		r.Body, r.ContentLength, r.GetBody = io.NopCloser(strings.NewReader(form)), int64(len(form)), nil
	}
	raw, err := httputil.DumpRequestOut(r, true)
	s.Transcript.Add(transcript.Entry{Message: wire.Message{Time: time.Now(), Protocol: wire.HTTP, Transport: wire.TLS, Raw: raw}, Ours: s.actor, Theirs: "idms", Outer: true})
	return err
}
