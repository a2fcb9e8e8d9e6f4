package observe

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// maxUnansweredBytes bounds the requests that wait for their responses.
const maxUnansweredBytes = 16 << 20

// httpState is what has been learnt of the XCAP servers.
type httpState struct {
	unanswered      map[uint64]*exchange
	unansweredBytes int
	// latestFor holds the latest request for each method and path, which a proxy may yet pass on.
	latestFor map[string]*exchange
	// errands are the unanswered requests that may be a login or fetch keys.
	errands map[uint64]errand
	// origins have been sent an XCAP request.
	origins map[netip.AddrPort]bool
	// roots holds the kind of server of each XCAP root, by host and path.
	roots      map[string]string
	latestRoot map[string]*url.URL
	// criticalRoots have held a document of a Mission Critical usage.
	criticalRoots map[string]bool
	documents     map[string]*document
	// groups holds the writes to the group documents of each root, where one may change another.
	groups map[string]*judge.Writes
}

func newHTTPState() httpState {
	return httpState{
		unanswered: map[uint64]*exchange{}, latestFor: map[string]*exchange{}, errands: map[uint64]errand{}, origins: map[netip.AddrPort]bool{},
		roots: map[string]string{}, latestRoot: map[string]*url.URL{}, documents: map[string]*document{}, groups: map[string]*judge.Writes{},
		criticalRoots: map[string]bool{},
	}
}

type errand struct{ step, token string }

// exchange is an XCAP request on one hop.
type exchange struct {
	entry   transcript.Entry
	request *transcript.Message
	where   location
	// outer is the request that a proxy has passed on as this one, and inner the reverse.
	outer, inner *exchange
	// blind is set if its body was not captured whole, and loose if only the order of the capture ties it to a response.
	blind, loose bool
	answered     bool
	// sender and receiver are the names in our own trace.
	sender, receiver string

	document *document
	client   *client
	watch    *judge.Watch
	turn     judge.Turn
	// passed holds the requirements that the server's own response met.
	passed map[string]bool
}

func (o *Observer) surveyHTTP(m wire.Passing) func() {
	method, target, isRequest := httpwire.RequestLine(m.Raw)
	if isRequest {
		return o.surveyRequest(m, method, target)
	}
	x := o.unanswered[m.Exchange]
	if x == nil {
		return o.surveyOther(m)
	}
	o.counts.http++
	response, err := httpwire.ParseResponse(m.Raw, x.request.Method == http.MethodHead)
	if err == nil && response.Status < http.StatusOK {
		return nil
	}
	delete(o.unanswered, m.Exchange)
	o.unansweredBytes -= len(x.entry.Raw)
	x.answered = true
	e := o.entry(m, true)
	e.Raw = response.Raw
	answer := &transcript.Message{HTTP: true}
	failure, _ := errors.AsType[*httpwire.Error](err)
	switch {
	case m.Cut || m.AfterGap || isBlank(response.Body) || failure != nil && failure.Kind != httpwire.Malformed:
		o.counts.cut++
		if m.AfterGap {
			o.lost(m.Time)
		}
		answer = nil
	case failure != nil:
		answer.Problem = failure.Err.Error()
		e.Problem = answer.Problem
	default:
		answer = transcript.FromHTTPResponse(response)
	}
	if answer != nil {
		answer.Time, e.HTTP = m.Time, &transcript.Exchange{Request: x.request, Response: answer}
	}
	return func() { o.judgeResponse(x, e) }
}

// isBlank finds the bodies that anonymising has zeroed.
func isBlank(body []byte) bool { return len(body) > 0 && len(bytes.Trim(body, "\x00")) == 0 }

func (o *Observer) surveyRequest(m wire.Passing, method, target string) func() {
	where, ours := o.locate(target, hostIn(m.Raw), m)
	if !ours {
		o.counts.otherHTTP++
		if method == http.MethodPost {
			o.noteErrand(m, target)
		}
		return o.login(m, target)
	}
	o.counts.http++
	request, err := httpwire.ParseRequest(m.Raw)
	x := &exchange{
		entry: o.entry(m, false), request: transcript.FromHTTPRequest(request), where: where, blind: m.Cut || err != nil || isBlank(request.Body),
		loose: m.Scenario != "", sender: m.Sender, receiver: m.Receiver,
	}
	x.entry.Raw, x.request.Raw, x.request.Time = request.Raw, request.Raw, m.Time
	x.entry.HTTP = &transcript.Exchange{Request: x.request}
	if x.blind {
		o.counts.cut++
	}
	if m.AfterGap {
		o.lost(m.Time)
	}
	remember(o.origins, m.Destination, true)

	key := method + " " + where.selector + where.node
	if outer := o.latestFor[key]; outer != nil && !outer.answered && outer.inner == nil && !x.loose && outer.entry.Remote != m.Destination &&
		(outer.entry.Remote.Addr() == m.Source.Addr() || x.forwarded()) && bytes.Equal(outer.request.Body, x.request.Body) {
		outer.inner, x.outer, x.where = x, outer, outer.where
	}
	if o.unansweredBytes += len(x.entry.Raw); len(o.unanswered) >= maxKnown || o.unansweredBytes > maxUnansweredBytes {
		clear(o.unanswered)
		clear(o.latestFor)
		o.unansweredBytes = len(x.entry.Raw)
	}
	if m.Exchange != 0 {
		o.unanswered[m.Exchange] = x
		remember(o.latestFor, key, x)
	}
	return func() {
		o.judgeRequest(x)
		if o.latestFor[key] == x && x.answered {
			delete(o.latestFor, key)
		}
	}
}

// forwarded reports whether a proxy has put its mark on a request.
func (x *exchange) forwarded() bool {
	return slices.ContainsFunc([]string{"Via", "Forwarded", "X-Forwarded-For", "X-Forwarded-Proto", "X-Real-IP"}, x.request.Has)
}

// toProxy reports whether a request went to a proxy, as far as one hop can show it.
func (x *exchange) toProxy(response *transcript.Message) bool {
	return !strings.HasPrefix(x.request.URI, "/") && !x.loose || x.request.Has("Proxy-Authorization") || response != nil && response.Has("Via")
}

func bearerIn(authorization string) string {
	scheme, token, _ := strings.Cut(authorization, " ")
	if !strings.EqualFold(scheme, "bearer") {
		return ""
	}
	return strings.TrimSpace(token)
}

func (o *Observer) noteErrand(m wire.Passing, target string) {
	switch {
	case strings.Contains(target, "/keymanagement/identity/"):
		request, _ := httpwire.ParseRequest(m.Raw) // without its fields it has no token
		remember(o.errands, m.Exchange, errand{stepKeys, brief(bearerIn(transcript.FromHTTPRequest(request).Get("Authorization")))})
	case bytes.Contains(m.Raw, []byte("grant_type=")):
		remember(o.errands, m.Exchange, errand{step: stepLogin})
	}
}

// login has the requests of OpenID Connect judged, if a check of clients finds them to be Mission Critical. Their answers are not kept.
func (o *Observer) login(m wire.Passing, target string) func() {
	if m.Cut || !strings.Contains(target, "client_id=") && !bytes.Contains(m.Raw, []byte("grant_type=")) && !bytes.Contains(m.Raw, []byte("response_type=")) {
		return nil
	}
	e := o.entry(m, false)
	return func() {
		c := o.clientAt(m.Source.Addr(), "", "")
		e.Ours, o.critical = c.name, false
		held, err := o.clientChecks.Watch(o.rootOf, nil).See(e)
		if o.note(err); len(held) == 0 {
			return
		}
		o.counts.logins++
		path, _, _ := strings.Cut(target, "?")
		u := o.begin(&unit{id: fmt.Sprint("login/", o.counts.logins), title: "Login at " + hostIn(m.Raw) + path, labels: []string{"login"}, ending: func() {}})
		label(e, "client", "identity server")
		o.show(u, e)
		for _, h := range held {
			o.record(u, c.name, h)
		}
		o.close(u)
	}
}

// surveyOther takes a response to no XCAP request.
func (o *Observer) surveyOther(m wire.Passing) func() {
	if o.origins[m.Source] && m.Exchange == 0 {
		o.counts.orphans++
		o.lost(m.Time)
		return nil
	}
	o.counts.otherHTTP++
	asked, known := o.errands[m.Exchange]
	if delete(o.errands, m.Exchange); !known || m.Exchange == 0 {
		return nil
	}
	response, err := httpwire.ParseResponse(m.Raw, false)
	if err != nil || response.Status != http.StatusOK {
		return nil
	}
	token := cmp.Or(asked.token, issuedToken(response.Body))
	if token == "" && asked.step == stepLogin {
		return nil
	}
	return func() { o.did(o.clientAt(m.Destination.Addr(), "", token), asked.step, asked.step == stepKeys) }
}
