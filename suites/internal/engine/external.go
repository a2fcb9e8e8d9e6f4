package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"sync/atomic"

	"github.com/mcxspec/mcxspec/internal/sip/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sip/sipnet"
	"github.com/mcxspec/mcxspec/internal/sip/sipua"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

var (
	coreHeader = regexp.MustCompile(`(?i)^(P-(Asserted|Preferred)-.*|Via|v|Route|Record-Route|Max-Forwards)$`)
	// coreRole is a Response-Source of an element that is no application server (TS 24.229 7.2.17).
	coreRole = regexp.MustCompile(`(?i)urn:3gpp:fe:(.-cscf|ibcf|bgcf)`)
)

// externalCore is a SIP core that is not ours.
type externalCore struct {
	address sipnet.Addr
	// signature is the Server header field of a response that the core made itself.
	signature atomic.Pointer[string]
	registrations
}

// unreachableThroughCore says why a scenario cannot be played truly through a core that is not ours, or returns "".
func (j *Job) unreachableThroughCore(t *target.Target) string {
	if t.Core.Proxy() == nil {
		return ""
	}
	var reason string
	for _, expectation := range j.Expect {
		if j.Every != "http-response" {
			reason = cmp.Or(reason, hiddenByCore(expectation.AllConditions()))
		}
	}
	for _, step := range j.AllSteps() {
		if step.SIP() && !step.Receiving() {
			reason = cmp.Or(reason, takenByCore(&step, *t.Core.Proxy()), hiddenByCore(step.Conditions()))
		}
	}
	if reason == "" {
		return ""
	}
	return "an external core " + reason + " (core.mode)"
}

func takenByCore(step *scenarios.Step, core sipnet.Addr) string {
	switch {
	case step.Raw+step.RawBase64+step.Spelling != "":
		return "would rewrite or drop the exact bytes of the request"
	case step.Action() == "register":
		return "sends the third-party REGISTER itself"
	case step.Action() == "publish" && step.URI != "":
		return "routes a PUBLISH by its Request-URI"
	case step.Transport != "" && step.Transport != string(core.Transport):
		return "chooses the transport to the server itself"
	case step.AssertedAs+step.Identity != "", step.Actor() == "unlisted-server", step.Actor() == "anonymous":
		return "decides itself which identity it asserts"
	case step.Method == "CANCEL", step.Method == "OPTIONS":
		return "may answer " + step.Method + " itself"
	case step.Answer == "nothing", step.Answer == "408", step.Answer == "503":
		return "does not pass silence, 408 or 503 on to the server as they are"
	}
	if i := slices.IndexFunc(step.Headers.Keys(), coreHeader.MatchString); i >= 0 {
		return "sets " + step.Headers[i].Key + " itself"
	}
	return ""
}

func hiddenByCore(conditions []*scenarios.Conditions) string {
	rewritten := []string{"well-formed", "echoes-request", "copies-record-route", "to-contact", "notified-over-udp", judge.Retransmitted}
	for _, c := range conditions {
		if slices.ContainsFunc(c.Holds, func(rule string) bool { return slices.Contains(rewritten, rule) }) {
			return "rewrites the routing and spelling of what the server sends"
		}
		if slices.Contains(c.Status, "not 407") {
			return "sends challenges that cannot be told from the server's"
		}
	}
	return ""
}

// made reports whether a message is the core's own, or so likely to be that it says nothing of the server.
func (x *externalCore) made(m *sipmsg.Message) bool {
	if x == nil || m == nil {
		return false
	}
	if _, method := m.CSeq(); m.IsRequest() || method == "REGISTER" {
		return method == "REGISTER" || method == "OPTIONS"
	}
	if slices.Contains([]int{100, 407, 408, 480, 482, 483, 502, 503, 504, 513}, m.Status) || sipua.Challenged(m) {
		return true
	}
	signature := x.signature.Load()
	return m.Status >= 300 && (coreRole.MatchString(m.Get("Response-Source")) || signature != nil && *signature == m.Get("Server"))
}

// learnSignature sends a request that no proxy may pass on (RFC 3261 16.3). A core may ignore it.
func (s *Stage) learnSignature(ctx context.Context, server *server) {
	dialog := s.network.dialog(*server.Address, owner{transcript: &transcript{}}, nil)
	defer s.network.forget(dialog)
	request := s.ping(server)
	request.Edit = func(m *sipmsg.Message) { m.Set("Max-Forwards", "0") }
	if _, response, err := dialog.Send(ctx, request); err == nil && response.Get("Server") != "" {
		s.network.external.signature.Store(new(response.Get("Server")))
	}
}

// login answers the external core's challenges in an identity's name.
func (s *Stage) login(identity target.Identity) sipua.Login {
	if s.network.external == nil {
		return nil
	}
	return func() (string, string, error) {
		username, password, _, err := s.target.Login(identity)
		return username, password, err
	}
}

// blameLogin adds the line to change to a refusal of credentials.
func (s *Stage) blameLogin(identity target.Identity, err error) error {
	if username, _, pos, _ := s.target.Login(identity); errors.Is(err, sipua.ErrCredentials) {
		return fmt.Errorf("%w; check the password of %q (digest, %s)", err, username, pos)
	}
	return err
}

// stoppedAtCore halts a scenario whose request the external core did not let through.
func (e *execution) stoppedAtCore(seen *played, response *sipmsg.Message, err error) error {
	x, method := e.stage.network.external, seen.Request.Method
	switch {
	case x == nil:
	case errors.Is(err, sipua.ErrChallenge):
		return inconclusive(seen.evidence, "%s did not get past the SIP core: %v", method, e.stage.blameLogin(e.cast.Identity(e.current.actor), err))
	case err == nil && x.made(response):
		return inconclusive(seen.evidence, "%s got %d %s, which seems to come from the SIP core and not from the server; check that the core admits %s and routes %s (core.address, %s)",
			method, response.Status, response.Reason, seen.actor, seen.Request.URI, e.stage.target.Where("core", "address"))
	default:
		seen.defaulted = cmp.Or(seen.defaulted, "the external core may have refused the request itself, or not asserted the identity of "+seen.actor)
	}
	return nil
}
