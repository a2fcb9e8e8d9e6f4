package rehearsal

import (
	"context"
	"errors"
	"fmt"

	"github.com/mcxspec/mcxspec/internal/mcs"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipua"
	"github.com/mcxspec/mcxspec/simulators/clientfaults"
	"github.com/mcxspec/mcxspec/simulators/mcpttclient"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
)

type procedure struct {
	name          clientfaults.Procedure
	server, actor string
	play          func(*scene, context.Context) error
	// usage is that of the document that it is about.
	usage, transport string
	hides, plain     bool
}

func procedures() []procedure {
	const profile, service, group = "mcptt-user-profile", "mcptt-service-config", "mcptt-group"
	subscribe, publish := (*scene).subscribe, (*scene).publish
	return []procedure{
		{name: clientfaults.CMC, server: "cms", actor: "user", play: subscribe, usage: profile, transport: "udp"},
		{name: clientfaults.CMCOverTCP, server: "cms", actor: "user", play: subscribe, usage: profile, transport: "tcp"},
		{name: clientfaults.HidingCMC, server: "cms", actor: "user", play: subscribe, usage: profile, hides: true},
		{name: clientfaults.ServerAtCMS, server: "cms", actor: "server", play: subscribe, usage: service},
		{name: clientfaults.PlainSubscriber, server: "cms", actor: "user", play: subscribe, usage: "resource-lists", plain: true},
		{name: clientfaults.GMC, server: "gms", actor: "user", play: subscribe, usage: group},
		{name: clientfaults.HidingGMC, server: "gms", actor: "user", play: subscribe, usage: group, hides: true},
		{name: clientfaults.ServerAtGMS, server: "gms", actor: "server", play: subscribe, usage: group},
		{name: clientfaults.Publisher, server: "mcptt", actor: "user", play: publish},
		{name: clientfaults.HidingPublisher, server: "mcptt", actor: "user", play: publish, hides: true},
		{name: clientfaults.Groups, server: "gms", actor: "user", play: (*scene).createGroup, usage: group},
		{name: clientfaults.Login, server: "cms", actor: "user", play: (*scene).login},
		{name: clientfaults.Documents, server: "cms", actor: "admin", play: (*scene).documents, usage: profile},
	}
}

// scene is one procedure being played.
type scene struct {
	*lab.Visit
	procedure
	fault clientfaults.Fault
	// word names the group that it creates.
	word string
	sent []*sipmsg.Message
}

func (s *scene) path() string {
	return s.Server.Usage(s.usage).NameFor(s.Cast.User, s.Cast.Organisation, s.word).Path
}

func (s *scene) call() *lab.Call {
	call := s.Call(s.actor, s.transport, false)
	call.EditAnswers(s.fault.Answer)
	return call
}

// send lets the fault have the last word on a request. A refusal is an error, and comes with its messages.
func (s *scene) send(ctx context.Context, call *lab.Call, request sipua.Request) (sent, response *sipmsg.Message, err error) {
	ctx, cancel := context.WithTimeout(ctx, s.Target.Timeouts.SIP)
	defer cancel()
	if s.fault.Request != nil {
		request = request.Then(func(m *sipmsg.Message) { s.fault.Request(m, s.sent) })
	}
	sent, response, err = call.Send(ctx, request)
	if s.sent = append(s.sent, sent); err == nil && response.Status/100 != 2 {
		err = fmt.Errorf("%s got %d %s", sent.Method, response.Status, response.Reason)
	}
	return sent, response, err
}

func (s *scene) subscribe(ctx context.Context) error {
	to, resources, auid := lab.Addressee("", s.actor), []string{s.path()}, s.Server.Usage(s.usage).Registered.AUID
	if s.server == "gms" {
		if err := s.createGroup(ctx); err != nil {
			return err
		}
		to = "proxy"
	}
	if !s.NeedsList(to) {
		resources = nil
	}
	uri, _ := s.RequestURI(to, auid)
	as, err := s.Actor(s.actor, "", "")
	if err != nil {
		return err
	}
	for _, requests := range [][]string{{"initial", "renewal", "end"}, {"initial", "end"}} {
		call := s.call()
		subscription := s.Subscription(call)
		subscription.URI, subscription.Resources = uri, resources
		for i, kind := range requests {
			request, protection := as.Subscribe(mcs.Subscription{URI: uri, Resources: resources, Initial: i == 0}), ""
			if s.hides && i == 0 {
				protection = "valid"
			}
			if request.Parts, err = s.Protect(subscription, s.Target.Protection, s.actor, protection, request.Parts); err != nil {
				return err
			}
			if request = subscription.Within(request); kind == "end" {
				request = subscription.Unsubscribe(as)
			}
			if s.plain {
				// Our servers refuse it, which is no matter of the client's.
				request.ContactParams, request.Headers, request.Parts = "", mcs.SubscribeHeaders(), request.Parts[1:]
				if _, response, err := s.send(ctx, call, request); response == nil {
					return err
				}
				return nil
			}
			if _, _, err := s.send(ctx, call, request); err != nil {
				return err
			}
			waiting, cancel := context.WithTimeout(ctx, s.Target.Timeouts.Notify)
			_, err = call.AwaitNotify(waiting, i)
			if cancel(); err != nil {
				return fmt.Errorf("no NOTIFY came: %w", err)
			}
		}
	}
	return nil
}

func (s *scene) publish(ctx context.Context) error {
	token, err := s.TokenOf(s.actor, "")
	if err != nil {
		return err
	}
	client := mcpttclient.Client{Identity: s.Cast.User.PublicIdentity(), Instance: mcpttclient.NewInstance(), Token: token}
	call, published, refusals := s.call(), mcpttclient.Published{}, []error{}
	for _, step := range [][2]string{{"initial", "4294967295"}, {"refresh", "4294967295"}, {"modify", "4294967295"}, {"remove", "0"}} {
		request := client.Publish(published.Next(step[0], client.Identity, step[1]))
		if s.hides && client.Token != "" {
			if request.Parts, _, err = s.NewKey(s.Target.Protection, s.actor, "valid", request.Parts); err != nil {
				return err
			}
		}
		client.Token = ""
		sent, response, err := s.send(ctx, call, request)
		if refusals = append(refusals, err); err == nil {
			published.Accepted(sent, response)
		}
	}
	return errors.Join(refusals...)
}
