package reference

import (
	"crypto/rand"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/internal/digest"
	"github.com/mcxspec/mcxspec/simulators/idms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// The kinds of HTTP authorisation.
const (
	bearerAuth = "bearer"
	digestAuth = "digest"
	noAuth     = "off"
)

const realm = "mcxspec"

// logIn is the identity server's check of a password. With the built-in users it takes any MCPTT ID, as a stranger's.
func (s *Servers) logIn(name, password string) (string, bool) {
	user, known := s.setup.folder.Roster.Find(name)
	switch {
	case known:
		return user.ID, password == user.Password
	case s.setup.folder.Roster != nil:
		s.say("login refused: " + s.unknownUser(name).Error())
		return "", false
	}
	return name, name != "" && password == idms.Password
}

// authorised puts the lab's kind of authorisation before a server, which itself knows only tokens.
func (s *Servers) authorised(w *webServer, server xcap.Handler, owner func(xcap.Selector) string) http.Handler {
	switch s.setup.lab.HTTPAuth {
	case digestAuth:
		return s.withDigest(w.effects.Paths(server))
	case noAuth:
		return w.effects.Paths(xcap.Handler(func(req *xcap.Request) *xcap.Response {
			if !isFromServer(req.Header) {
				req.Header = s.vouchedFor(req.Header, owner(req.Document))
			}
			return server(req)
		}))
	}
	return w.effects.Paths(server)
}

func isFromServer(header http.Header) bool {
	return header.Get("Authorization") == "" && header.Get(cms.AssertedIdentity) != ""
}

func (s *Servers) vouchedFor(header http.Header, id string) http.Header {
	// Without a token the server answers 401.
	token, _ := s.setup.key.Sign(accesstoken.Claims{Subject: id, MCPTTID: id, Scope: accesstoken.AllScopes, Expiry: time.Now().Add(time.Minute)}, nil)
	header = header.Clone()
	header.Set("Authorization", "Bearer "+token)
	return header
}

// withDigest challenges whoever has no token (RFC 7616). One nonce lasts until the server stops, since the passwords are no secret.
func (s *Servers) withDigest(next http.Handler) http.Handler {
	nonce := rand.Text()
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if cms.BearerToken(r.Header) != "" || isFromServer(r.Header) {
			next.ServeHTTP(w, r)
			return
		}
		credentials, given := digest.ParseCredentials(r.Header.Get("Authorization"))
		user, known := s.setup.folder.Roster.Find(credentials.Username())
		proven := given && known && credentials.Prove(realm, r.Method, user.Password)
		switch {
		case !given:
		case !known:
			s.say("Digest refused: " + s.unknownUser(credentials.Username()).Error())
		case !proven:
			s.say("Digest refused: that is not the password of " + user.ID + " in the realm " + realm)
		case credentials.URI() != r.RequestURI && credentials.URI() != r.URL.RequestURI() && !strings.HasSuffix(credentials.URI(), r.Host+r.RequestURI):
			http.Error(w, "The uri of the Digest credentials is not that of the request.", http.StatusBadRequest)
			return
		case credentials.Nonce() == nonce:
			vouched := *r
			vouched.Header = s.vouchedFor(r.Header, user.ID)
			next.ServeHTTP(w, &vouched)
			return
		}
		// MD5 comes first, since older clients read only one challenge.
		for _, algorithm := range []string{"MD5", "SHA-256"} {
			challenge := fmt.Sprintf(`Digest realm=%q, nonce=%q, qop="auth", algorithm=%s`, realm, nonce, algorithm)
			if proven {
				challenge += ", stale=true"
			}
			w.Header().Add("WWW-Authenticate", challenge)
		}
		w.WriteHeader(http.StatusUnauthorized)
	})
}
