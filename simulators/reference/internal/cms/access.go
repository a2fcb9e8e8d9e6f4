package cms

import (
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// AssertedIdentity is the header field in which a network entity names itself (TS 24.109).
const AssertedIdentity = "X-3GPP-Asserted-Identity"

// ListsAUID is that of RFC 4826.
const ListsAUID = "resource-lists"

// Identify implements xcap.Policy. An asserted identity counts only if it is quoted and listed.
func (c *CMS) Identify(header http.Header) (string, bool) {
	if header.Get("Authorization") != "" {
		return TokenIdentity(c.config.Key, BearerToken(header))
	}
	for value := range strings.SplitSeq(header.Get(AssertedIdentity), ",") {
		if parts := strings.Split(strings.TrimSpace(value), `"`); len(parts) == 3 && parts[0]+parts[2] == "" && Canonical(parts[1]) == ListedServer {
			return ListedServer, true
		}
	}
	return "", true
}

// BearerToken returns the token of a request, or "".
func BearerToken(header http.Header) string {
	scheme, token, _ := strings.Cut(header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return ""
	}
	return strings.TrimSpace(token)
}

// TokenIdentity returns the MCPTT ID in an access token. It reports false unless the token is valid for a CMS.
func TokenIdentity(key *accesstoken.Key, token string) (string, bool) {
	return TokenHolder(key, token, accesstoken.ScopePTTConfig, accesstoken.ScopeVideoConfig, accesstoken.ScopeDataConfig)
}

// TokenHolder returns the MCPTT ID in an access token. It reports false unless the token is valid, and has one of the scopes.
func TokenHolder(key *accesstoken.Key, token string, scopes ...string) (string, bool) {
	claims, err := accesstoken.Decode(token)
	if err != nil || key.Verify(token) != nil || !time.Now().Before(claims.Expiry) {
		return "", false
	}
	identity := Canonical(claims.MCPTTID)
	return identity, identity != "" && slices.ContainsFunc(scopes, claims.HasScope)
}

// SIPIdentity returns the SIP URI in a request's P-Asserted-Identity, or "".
func SIPIdentity(req *sipmsg.Message) string {
	for _, value := range req.Values("P-Asserted-Identity") {
		if address, err := sipmsg.ParseAddress(value); err == nil && Canonical(address.URI) != "" {
			return Canonical(address.URI)
		}
	}
	return ""
}

// Canonical reduces a SIP URI to what identifies it. It returns "" for anything else.
func Canonical(text string) string {
	uri, err := sipmsg.ParseURI(text)
	if err != nil || uri.Scheme != "sip" {
		return ""
	}
	if uri.User != "" {
		uri.User += "@"
	}
	return "sip:" + uri.User + strings.ToLower(uri.Host)
}

// MayRead implements xcap.Policy.
func (c *CMS) MayRead(identity string, doc xcap.Selector) bool {
	return c.isReader(identity, doc) || identity != "" && !c.enforces(Rule{Check: ReadRights})
}

// MayWrite implements xcap.Policy.
func (c *CMS) MayWrite(identity string, doc xcap.Selector) bool {
	own := c.config.OwnLists && doc.AUID == ListsAUID && identity != "" && doc.XUI == identity
	return doc.AUID != CapabilitiesAUID && (own || identity == Admin || identity != "" && !c.enforces(Rule{Check: WriteRights}))
}

func (c *CMS) isReader(identity string, doc xcap.Selector) bool {
	s, known := c.shelves[doc.AUID]
	user := c.config.Roster.number(UserPattern, identity)
	return known && slices.ContainsFunc(s.Readers, func(reader string) bool {
		switch reader {
		case "users":
			return user != 0
		case "owner":
			return user != 0 && doc.XUI != "" && user == s.holder(doc)
		case "admin":
			return identity == Admin
		case "server":
			return identity == ListedServer
		}
		return reader == "anyone"
	})
}
