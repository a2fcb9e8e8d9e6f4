package lab

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"sync/atomic"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/sipua"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// coreRole is a Response-Source of an element that is no application server (TS 24.229 7.2.17).
var coreRole = regexp.MustCompile(`(?i)urn:3gpp:fe:(.-cscf|ibcf|bgcf)`)

// externalCore is a SIP core that is not ours.
type externalCore struct {
	address sipnet.Addr
	// signature is the Server header field of a response that the core made itself.
	signature atomic.Pointer[string]
	registrations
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

// login answers the external core's challenges in an identity's name.
func (l *Lab) login(identity target.Identity) sipua.Login {
	if l.network.external == nil {
		return nil
	}
	return func() (string, string, error) {
		username, password, _, err := l.Target.Login(identity)
		return username, password, err
	}
}

// blameLogin adds the line to change to a refusal of credentials.
func (l *Lab) blameLogin(identity target.Identity, err error) error {
	if username, _, pos, _ := l.Target.Login(identity); errors.Is(err, sipua.ErrCredentials) {
		return fmt.Errorf("%w; check the password of %q (digest, %s)", err, username, pos)
	}
	return err
}

// learnSignature sends a request that no proxy may pass on (RFC 3261 16.3). A core may ignore it.
func (l *Lab) learnSignature(ctx context.Context, server *Server) {
	_, response, _, err := l.Ping(ctx, server, func(m *sipmsg.Message) { m.Set("Max-Forwards", "0") })
	if err == nil && response.Get("Server") != "" {
		l.network.external.signature.Store(new(response.Get("Server")))
	}
}
