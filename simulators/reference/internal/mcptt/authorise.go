package mcptt

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/internal/mcs/mcpttinfo"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/keyring"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/rule"
)

// Check is a part of service authorisation. It is a rule of its own for each method.
type Check string

// The checks.
const (
	TokenSignature Check = "token signature"
	TokenExpiry    Check = "token expiry"
	TokenScope     Check = "token scope"
	Bind           Check = "bind"
	Decrypt        Check = "decrypt"
	// Readable is that a token which cannot be read authorises nobody.
	Readable Check = "readable"
)

// On names the rule for REGISTER or PUBLISH.
func (c Check) On(method string) rule.Name { return rule.Name(string(c) + " on " + method) }

const authorisationFailed = "101 service authorisation failed"

// authorise returns the MCPTT ID to bind for a client's request, or the warning text of its refusal.
// A request without mcptt-info gets neither.
func (s *Server) authorise(req *sipmsg.Message, parts []sipmsg.Part) (mcpttID, warning string) {
	if _, asks := partOf(parts, mcpttinfo.MediaType); !asks {
		return "", ""
	}
	enforced := func(c Check) bool { return s.config.Off.Enforces(c.On(req.Method)) }
	var err error
	if enforced(Decrypt) {
		parts, _, err = s.config.Keyring.Open(keyring.MCPTT, s.config.Roster.All, nil, parts)
	}
	switch {
	case errors.Is(err, keyring.ErrIntegrity):
		return "", "139 " + keyring.ErrIntegrity.Error()
	case err != nil && enforced(Readable):
		return "", "140 " + keyring.ErrUndecryptable.Error()
	case err != nil:
		return s.userOf(req.Get("To")), ""
	}
	body, _ := partOf(parts, mcpttinfo.MediaType)
	info, _ := mcpttinfo.Parse(body) // without a token, Decode fails
	claims, err := accesstoken.Decode(info.AccessToken)
	switch {
	case err != nil, claims.MCPTTID == "",
		enforced(TokenSignature) && s.config.Key.Verify(info.AccessToken) != nil,
		enforced(TokenExpiry) && !time.Now().Before(claims.Expiry),
		enforced(TokenScope) && !claims.HasScope(accesstoken.ScopePTTService):
		return "", authorisationFailed
	}
	return claims.MCPTTID, ""
}

// register follows 7.3.2. Its 200 says only that the server has heard of the registration.
func (s *Server) register(req *sipmsg.Message) *sipmsg.Message {
	seconds, ok := askedExpires(req)
	identity := s.userOf(req.Get("To"))
	if !ok || identity == "" {
		return notifier.Respond(req, 400)
	}
	registration := lease{expiry: expiryIn(seconds)}
	outer, _ := req.Parts() // what cannot be read authorises nobody
	if body, included := partOf(outer, "message/sip"); included && s.config.Off.Enforces(Bind.On(req.Method)) {
		if own, err := sipmsg.Parse(body); err == nil && own.Method == req.Method {
			parts, _ := own.Parts()
			registration.mcpttID, _ = s.authorise(own, parts)
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if delete(s.registrations, identity); registration.mcpttID != "" && seconds > 0 {
		s.registrations[identity] = registration
	}
	return notifier.Respond(req, 200, "Expires", strconv.FormatUint(seconds, 10))
}

func partOf(parts []sipmsg.Part, mediaType string) (body []byte, found bool) {
	i := slices.IndexFunc(parts, func(p sipmsg.Part) bool { return sipmsg.SameMediaType(p.ContentType, mediaType) })
	if i < 0 {
		return nil, false
	}
	return parts[i].Body, true
}

// userOf reduces an address to a public user identity of our domains, or to "".
func (s *Server) userOf(value string) string {
	address, _ := sipmsg.ParseAddress(value)
	uri, err := sipmsg.ParseURI(address.URI)
	if err != nil || uri.User == "" || !s.config.Roster.HasDomain(strings.ToLower(uri.Host)) {
		return ""
	}
	return "sip:" + uri.User + "@" + strings.ToLower(uri.Host)
}
