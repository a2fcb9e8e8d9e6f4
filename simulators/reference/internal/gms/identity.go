package gms

import (
	"net/http"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
)

// identify returns the sender of an HTTP request (6.2.5.x), or "". It reports false for a bad token.
func (g *GMS) identify(header http.Header) (string, bool) {
	if header.Get("Authorization") != "" {
		return g.tokenIdentity(cms.BearerToken(header))
	}
	if identity := asserted(header); g.isServer(identity) || g.isGMS(identity) {
		return identity, true
	}
	return "", true
}

// asserted returns the identity in X-3GPP-Asserted-Identity. TS 24.109 quotes it, and annex A.2.3 does not.
func asserted(header http.Header) string {
	first, _, _ := strings.Cut(header.Get(cms.AssertedIdentity), ",")
	return cms.Canonical(strings.Trim(first, ` "`))
}

// tokenIdentity returns the MCPTT ID in an access token. It reports false unless the token is valid for a GMS.
func (g *GMS) tokenIdentity(token string) (string, bool) {
	return cms.TokenHolder(g.config.Key, token, accesstoken.ScopePTTGroup)
}

// isServer reports whether an identity is on the authorised MCPTT server list (6.2.5.1).
func (g *GMS) isServer(identity string) bool { return slices.Contains(g.config.Servers, identity) }

// isGMS reports whether an identity is on the authorised GMS list (6.2.5.1).
func (g *GMS) isGMS(identity string) bool {
	_, partner := g.partners.Load(identity)
	return partner || identity == g.config.PSI || slices.Contains(g.config.GMSs, identity)
}

// isUser reports whether an identity has a users tree.
func (g *GMS) isUser(identity string) bool {
	for user := range g.config.Roster.All {
		if user == identity {
			return true
		}
	}
	return false
}
