// Package idms simulates the identity management server of TS 24.482: it mints access tokens, sound or defective.
package idms

import (
	"cmp"
	"fmt"
	"maps"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
)

// Defect is the one thing that is wrong with a token.
type Defect string

// The defects that a token can have.
const (
	Valid      Defect = ""
	Expired    Defect = "expired"     // a day ago, beyond any clock skew
	Forged     Defect = "forged"      // its signature does not verify
	Unsigned   Defect = "unsigned"    // alg none
	WrongScope Defect = "wrong-scope" // openid only
)

const (
	expiredBy = 24 * time.Hour
	// backdate keeps a server whose clock is behind from seeing a token from the future.
	backdate = time.Minute
)

// Config describes the tokens. Every field has a default.
type Config struct {
	Key      *accesstoken.Key // a new ES256 key
	Issuer   string           // https://idms.example.com
	Audience string           // the client ID
	ClientID string           // mcxspec
	Scope    string           // every MC scope
	// Claims are added to each token, and replace or (if nil) remove the usual ones.
	Claims   map[string]any
	Lifetime time.Duration // an hour
}

// Server mints tokens. It is safe for concurrent use.
type Server struct {
	config Config
	key    func() (*accesstoken.Key, error)

	mu    sync.Mutex
	cache map[grant]minted
}

type grant struct {
	mcpttID string
	defect  Defect
}

type minted struct {
	token string
	stale time.Time
}

// New returns an identity server.
func New(c Config) *Server {
	c.Issuer = cmp.Or(c.Issuer, "https://idms.example.com")
	c.ClientID = cmp.Or(c.ClientID, "mcxspec")
	c.Audience = cmp.Or(c.Audience, c.ClientID)
	c.Scope = cmp.Or(c.Scope, accesstoken.AllScopes)
	c.Lifetime = cmp.Or(c.Lifetime, time.Hour)
	key := sync.OnceValues(func() (*accesstoken.Key, error) {
		if c.Key != nil {
			return c.Key, nil
		}
		return accesstoken.GenerateKey(accesstoken.ES256)
	})
	return &Server{config: c, key: key, cache: map[grant]minted{}}
}

// WithClaims returns a server with the same key, and these claims in place of Config.Claims.
func (s *Server) WithClaims(claims map[string]any) *Server {
	c := s.config
	c.Claims = claims
	return &Server{config: c, key: s.key, cache: map[grant]minted{}}
}

// Token returns a user's access token: the same one for the first half of its lifetime.
func (s *Server) Token(mcpttID string, defect Defect) (string, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.cached(grant{mcpttID, defect})
}

func (s *Server) cached(g grant) (string, error) {
	now := time.Now()
	if m, ok := s.cache[g]; ok && now.Before(m.stale) {
		return m.token, nil
	}
	switch g.defect {
	case Valid, Expired, WrongScope:
		token, err := s.sign(g, now)
		if err == nil {
			s.cache[g] = minted{token, now.Add(s.config.Lifetime / 2)}
		}
		return token, err
	case Forged, Unsigned:
		valid, err := s.cached(grant{g.mcpttID, Valid})
		if err != nil {
			return "", err
		}
		if g.defect == Forged {
			return Forge(valid), nil
		}
		unsigned, _ := Unsign(valid) // ours is a JWT
		return unsigned, nil
	}
	return "", fmt.Errorf("unknown token defect %q: use %s, %s, %s or %s", g.defect, Expired, Forged, Unsigned, WrongScope)
}

func (s *Server) sign(g grant, now time.Time) (string, error) {
	key, err := s.key()
	if err != nil {
		return "", err
	}
	c := s.config
	claims := accesstoken.Claims{
		Issuer: c.Issuer, Audience: c.Audience, ClientID: c.ClientID, Scope: c.Scope,
		Subject: g.mcpttID, MCPTTID: g.mcpttID, MCVideoID: g.mcpttID, MCDataID: g.mcpttID,
		IssuedAt: now.Add(-backdate), Expiry: now.Add(c.Lifetime),
	}
	// A configured claim must not undo the defect.
	extra := maps.Clone(c.Claims)
	switch g.defect {
	case Expired:
		claims.Expiry = now.Add(-expiredBy)
		claims.IssuedAt = claims.Expiry.Add(-c.Lifetime)
		delete(extra, "exp")
		delete(extra, "iat")
	case WrongScope:
		claims.Scope = accesstoken.ScopeOpenID
		delete(extra, "scope")
	}
	return key.Sign(claims, extra)
}
