// Package mcptt is an MCPTT server as far as service authorisation and settings go (TS 24.379 7.3, RFC 3903).
package mcptt

import (
	"strconv"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/internal/mcs/pocsettings"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/keyring"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/rule"
)

// PSI is the server's public service identity.
const PSI = "sip:mcptt@" + cms.Domain

const methods = "PUBLISH, REGISTER, OPTIONS"

// Config is what a Server works with.
type Config struct {
	// Key is that of the identity server.
	Key     *accesstoken.Key
	Keyring *keyring.Keyring
	Off     rule.Off
	Roster  cms.Roster
}

// Server holds the state of each user. A binding lasts as long as a registration or publication that brought it.
type Server struct {
	config Config

	mu sync.Mutex
	// registrations and publications are by public user identity; the latter then by entity tag.
	registrations map[string]lease
	publications  map[string]map[string]lease
}

// lease is soft state, and the MCPTT ID that came with it, if any.
type lease struct {
	mcpttID string
	expiry  time.Time
}

func (l lease) running() bool { return time.Now().Before(l.expiry) }

// New makes a server with no bindings.
func New(config Config) *Server {
	return &Server{config: config, registrations: map[string]lease{}, publications: map[string]map[string]lease{}}
}

// Handle answers any request but ACK.
func (s *Server) Handle(req notifier.Request) notifier.Answer {
	switch req.Method {
	case "REGISTER":
		return notifier.Answer{Response: s.register(req.Message)}
	case "PUBLISH":
		return notifier.Answer{Response: s.publish(req.Message)}
	case "OPTIONS":
		return req.Answer(200, "Allow", methods, "Allow-Events", pocsettings.Event)
	case "CANCEL":
		return req.Answer(481)
	}
	return req.Answer(405, "Allow", methods)
}

func refuse(req *sipmsg.Message, status int, warning string) *sipmsg.Message {
	return notifier.Respond(req, status, "Warning", "399 "+cms.Domain+" "+strconv.Quote(warning))
}

// binding returns the MCPTT ID that is bound to a public user identity, or "".
func (s *Server) binding(identity string) string {
	if r := s.registrations[identity]; r.running() {
		return r.mcpttID
	}
	for _, p := range s.publications[identity] {
		if p.running() && p.mcpttID != "" {
			return p.mcpttID
		}
	}
	return ""
}

// askedExpires reads Expires in seconds. One beyond 32 bits counts as the largest (RFC 3261 20.19).
func askedExpires(req *sipmsg.Message) (seconds uint64, ok bool) {
	const defaultExpires = 3600
	if !req.Has("Expires") {
		return defaultExpires, true
	}
	seconds, err := strconv.ParseUint(req.Get("Expires"), 10, 32)
	return seconds, err == nil || seconds > 0
}

func expiryIn(seconds uint64) time.Time { return time.Now().Add(time.Duration(seconds) * time.Second) }
