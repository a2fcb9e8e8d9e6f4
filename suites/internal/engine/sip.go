package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/sip/mcs"
	"github.com/mcxspec/mcxspec/internal/sip/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sip/sipua"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
)

// sipKeys lists the keys that mean something for each SIP action, beside those for all.
func sipKeys() map[string]string {
	const (
		keys    = requestKeys + " subscription asserted-as answer until within "
		list    = " resources calling-user calling-group contact "
		initial = " to uri transport protection "
	)
	return map[string]string{
		"subscribe": keys + list + initial + "lifetime spelling", "resubscribe": keys + list + "lifetime", "unsubscribe": keys + list,
		"sip": keys + initial + "method", "await": "subscription answer until within from",
	}
}

// subscription is one dialog of a scenario.
type subscription struct {
	name, actor string
	dialog      *sipua.Dialog
	document    *document
	uri         string
	started     time.Time
	resources   []string
	// coreless is set if the actor's requests bypass the core for the sake of their spelling.
	coreless bool
	// refusal is set if the server did not accept the initial request, or granted it no time.
	refusal *halt
	life
	// csk is set once a request of the dialog has been protected.
	csk *csk
	// notifications are the NOTIFYs read so far, of which earlier steps have judged the first judged.
	notifications []judge.Notification
	judged        int
}

// chooseSubscription sets the step's dialog before its variables are filled in, since a raw request needs them.
func (e *execution) chooseSubscription(step *scenarios.Step) error {
	for _, s := range slices.Backward(e.subscriptions) {
		named := s.name == step.Subscription
		if step.Action() == "sip" && named && s.name != "" || step.Action() != "sip" && step.Action() != "subscribe" && (named || step.Subscription == "") {
			if e.current = s; s.refusal != nil {
				return s.refusal
			}
			return nil
		}
	}
	if step.Action() != "subscribe" && step.Action() != "sip" {
		return inconclusive(nil, "the scenario ended before it subscribed")
	}
	s := &subscription{started: time.Now(), name: step.Subscription, actor: step.Actor(), document: e.document(step.Document), coreless: step.Spelling != ""}
	if s.document != nil {
		s.actor = s.document.planned.actor(s.actor)
	}
	address := *e.server.Address
	address.Transport = cmp.Or(wire.Transport(step.Transport), address.Transport)
	// A proxy would rewrite or drop raw bytes, and undo a spelling.
	o := owner{transcript: e.transcript, actor: s.actor, direct: step.Raw+step.RawBase64+step.Spelling != ""}
	s.dialog = e.stage.network.dialog(address, o, e.stage.login(e.cast.Identity(s.actor)))
	e.subscriptions, e.current = append(e.subscriptions, s), s
	return nil
}

// sipStep plays a request with the NOTIFYs that it brings, or an await.
func (e *execution) sipStep(ctx context.Context, step *scenarios.Step) (*played, error) {
	if cause := e.server.sip.down(); cause != "" {
		return nil, inconclusive(nil, "%s", cause)
	}
	s, d := e.current, e.current.document
	if step.Document != "" {
		d = e.document(step.Document)
	}
	seen := &played{Observation: e.observation(d), actor: step.Actor()}
	if d != nil {
		seen.actor = d.planned.actor(seen.actor)
	}
	if step.Answer != "" {
		status, _ := strconv.Atoi(step.Answer) // "nothing" is 0, which withholds the answer
		s.dialog.AnswerWith(status)
	}
	if step.Contact != "" {
		s.dialog.MoveContact(step.Contact)
	}
	if step.Action() == "await" {
		step.Within += e.untilStart(step.From)
		seen.sent, seen.Resources, seen.Missing = describe(step, "wait for a NOTIFY", seen.actor, ""), s.resources, "no NOTIFY"
	} else if err := e.sipRequest(ctx, step, seen, d); err != nil {
		return nil, err
	}
	if err := e.collect(ctx, step, seen); err != nil {
		return nil, err
	}
	// Neither silence nor a missing NOTIFY says anything of a server that could not connect to us.
	if cause := e.stage.network.distrustSince(s.started); cause != "" && len(seen.Notifies) == 0 {
		return nil, inconclusive(seen.evidence, "%s, so a NOTIFY may be lost; give a client certificate that it trusts (tls, %s)", cause, e.stage.target.Where("tls"))
	}
	if err := s.movedAway(seen); err != nil {
		return nil, err
	}
	return seen, e.watchRetransmissions(ctx, step, seen)
}

func (e *execution) sipRequest(ctx context.Context, step *scenarios.Step, seen *played, d *document) error {
	s := e.current
	request, err := e.buildSIP(step, seen, d)
	if err != nil {
		return err
	}
	raw, err := rawRequest(step)
	if err != nil {
		return err
	}
	if err := e.register(ctx, s.actor); err != nil {
		return err
	}
	// A server may rightly drop raw bytes.
	var kinds []string
	if raw == nil {
		kinds = append(kinds, request.Method)
	}
	if cause := e.server.stalls.cause(kinds...); cause != "" {
		return inconclusive(nil, "%s", cause)
	}
	// What came before this request is no answer to it.
	e.readNotifies(ctx, s)
	s.judged = len(s.notifications)

	waiting, cancel := context.WithTimeout(ctx, e.stage.target.Timeouts.SIP)
	defer cancel()
	var sent, response *sipmsg.Message
	if raw == nil {
		sent, response, err = s.send(waiting, request, step.Lifetime)
	} else {
		sent, _ = sipmsg.Parse(raw) // the scenario may mean it to be no message
		response, err = s.dialog.SendRaw(waiting, raw)
	}
	seen.evidence = e.transcript.find(sent, response)
	seen.Request = &judge.Message{Message: *cmp.Or(sent, &sipmsg.Message{Method: request.Method})}
	if stop := e.stoppedAtCore(seen, response, err); stop != nil {
		return stop
	}
	if err != nil {
		return e.unanswered(ctx, seen, err, kinds...)
	}
	e.server.stalls.clear(kinds...)
	seen.Message = &judge.Message{Message: *response}
	if seen.Message.Success() {
		s.resources = seen.Resources
		s.noteGrant(seen)
	} else if step.Action() == "subscribe" {
		s.refusal = inconclusive(seen.evidence, "there is no subscription to go on with: SUBSCRIBE got %s", seen.Message.Summary())
	}
	return nil
}

func (e *execution) unanswered(ctx context.Context, seen *played, err error, kinds ...string) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	timedOut := errors.Is(err, context.DeadlineExceeded)
	if timedOut {
		err = fmt.Errorf("no final response within %s", e.stage.target.Timeouts.SIP)
	}
	since := e.current.started
	if problem := cmp.Or(e.transcript.unreadable(e.server.Kind, since), e.stage.network.stray.unreadable(e.server.Kind, since)); problem != "" {
		err = fmt.Errorf("%w; the server sent what cannot be read: %s", err, problem)
	}
	if cause := e.stage.sipSilence(ctx, e.server, seen.Request.Method+" "+seen.Request.URI+" in "+e.job.ID, err); cause != "" {
		return inconclusive(seen.evidence, "%s", cause)
	}
	if timedOut {
		e.stalled(err.Error(), kinds...)
	}
	return inconclusive(seen.evidence, "%s to %s got no answer: %v", seen.Request.Method, e.stage.firstHop(e.server).HostPort(), err)
}

func (e *execution) buildSIP(step *scenarios.Step, seen *played, d *document) (sipua.Request, error) {
	s := e.current
	as, err := e.actor(seen.actor, step.Token, step.AssertedAs)
	if err != nil {
		return sipua.Request{}, err
	}
	if s.uri == "" {
		s.uri = e.requestURI(step, seen, d)
	}
	list := s.resources
	switch {
	case step.Resources != nil:
		list = nil
		for _, name := range step.Resources {
			list = append(list, escapeURI(seen.Resource(name)))
		}
	case step.Action() == "subscribe" && d != nil && e.needsList(addressee(step, seen.actor)):
		list = []string{d.Path}
	}
	// A refresh without a list keeps the one before.
	if seen.Resources = list; len(list) == 0 {
		seen.Resources = s.resources
	}
	request, verb := as.Request(step.Method, s.uri), step.Method
	if step.Action() != "sip" {
		verb = map[string]string{"subscribe": "SUBSCRIBE", "resubscribe": "re-SUBSCRIBE", "unsubscribe": "SUBSCRIBE with Expires 0"}[step.Action()]
		request = as.Subscribe(mcs.Subscription{
			URI: s.uri, Resources: list, Initial: step.Action() == "subscribe",
			CallingUser: e.cast.Identity(step.CallingUser).ID, CallingGroup: step.CallingGroup,
		})
	}
	if err := e.protectInDialog(s, step, seen.actor, &request); err != nil {
		return sipua.Request{}, err
	}
	special := ""
	if len(list) > 0 {
		special = "for " + strings.Join(list, " and ")
	}
	seen.sent = describe(step, strings.TrimSpace(verb+" "+s.uri), seen.actor, special)
	body, given, err := literalBody(step)
	request.Edit = func(m *sipmsg.Message) {
		s.nameEvent(m)
		if step.Action() == "unsubscribe" {
			m.Set("Expires", "0")
		} else if step.Lifetime > 0 {
			m.Set("Expires", strconv.Itoa(int(math.Ceil(step.Lifetime.Seconds()))))
		}
		if given {
			m.Body = body
		}
		for _, header := range step.Headers {
			if header.Value == nil {
				m.Del(header.Key)
			} else {
				m.Set(header.Key, *header.Value)
			}
		}
		s.standInForCore(m)
		respell(m, step.Spelling)
	}
	return request, err
}

// addressee follows TS 24.484 6.3.13.2: a client asks the subscription proxy, and a server the public service identity.
func addressee(step *scenarios.Step, actor string) string {
	if isServer(actor) {
		return cmp.Or(step.To, "psi")
	}
	return cmp.Or(step.To, "proxy")
}

// needsList is false where the Request-URI alone names the document (TS 24.484 6.3.13.2).
func (e *execution) needsList(to string) bool {
	return to != "direct" && (to != "psi" || e.server.ListsAtPSI())
}

func (e *execution) requestURI(step *scenarios.Step, seen *played, d *document) string {
	if step.URI != "" {
		return step.URI
	}
	to := addressee(step, seen.actor)
	uri, key, stated := e.server.RequestURI(to)
	uri = strings.ReplaceAll(uri, "{organisation}", e.cast.Organisation.ID)
	if !stated {
		seen.defaulted = fmt.Sprintf("the target sets no %s, so %s is a guess", key, uri)
	}
	if to != "proxy" && d != nil && !e.server.ListsAtPSI() {
		uri += ";auid=" + d.Usage.AUID
	}
	return uri
}

// endSubscriptions unsubscribes wherever the server may still hold a subscription.
func (e *execution) endSubscriptions(ctx context.Context) {
	for _, s := range e.subscriptions {
		s.dialog.AnswerWith(200)
		if as, err := e.actor(s.actor, "", ""); err == nil && s.dialog.Active() && e.server.sip.down() == "" {
			request := as.Subscribe(mcs.Subscription{URI: s.uri, Resources: s.resources})
			// If our own list cannot be protected, the request goes without one, which ends the subscription as well.
			request.Parts, _, _ = e.protect(s.actor, "", s.csk, request.Parts)
			request.Edit = func(m *sipmsg.Message) {
				m.Set("Expires", "0")
				s.nameEvent(m)
				s.standInForCore(m)
			}
			// A subscription that outlives this gets 481 for its next NOTIFY, so the wait can be short.
			waiting, cancel := context.WithTimeout(ctx, e.stage.partingTime())
			if _, response, err := s.dialog.Send(waiting, request); err == nil && response.Status/100 == 2 && e.server.stalls.cause(kindNotify) == "" {
				for next := len(s.dialog.Notifies()); err == nil && s.dialog.Active(); next++ {
					_, err = s.dialog.AwaitNotify(waiting, next)
				}
			}
			cancel()
		}
		e.stage.network.forget(s.dialog)
	}
}
