package idms

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"html"
	"io"
	"maps"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/internal/accesstoken/oidc"
)

const (
	// Path is where the provider's issuer lies on its host.
	Path = "/idms"
	// Password is that of every user. The user name is the MCPTT ID.
	Password = "reference-password"

	sessionCookie = "idms-session"
	maxPending    = 4096
	pendingFor    = 5 * time.Minute
	maxForm       = 16 << 10
)

// provider is the OpenID Connect side of an identity server. It takes any client.
type provider struct {
	key      *accesstoken.Key
	accounts Accounts

	mu sync.Mutex
	// pending holds logins by their form's ticket, and then by their code.
	pending map[string]login
	// renewable holds finished logins by their refresh token.
	renewable map[string]login
}

type login struct {
	request url.Values
	session string
	// user is set once the password has been given.
	user    string
	expires time.Time
}

// NewProvider serves the code flow with PKCE below Path, and grants tokens that key signs.
func NewProvider(key *accesstoken.Key) http.Handler {
	return NewProviderOf(key, func(name, password string) (string, bool) { return name, name != "" && password == Password })
}

// Accounts returns the MCPTT ID that a user name and password stand for.
type Accounts func(name, password string) (mcpttID string, ok bool)

// NewProviderOf is NewProvider with users and passwords of the caller's.
func NewProviderOf(key *accesstoken.Key, accounts Accounts) http.Handler {
	p := &provider{key: key, accounts: accounts, pending: map[string]login{}, renewable: map[string]login{}}
	mux := http.NewServeMux()
	mux.HandleFunc("GET "+Path+"/.well-known/openid-configuration", p.describe)
	mux.HandleFunc("GET "+Path+"/jwks", func(w http.ResponseWriter, _ *http.Request) { writeJSON(w, http.StatusOK, json.RawMessage(key.JWKS())) })
	mux.HandleFunc("GET "+Path+"/authorize", p.authorize)
	mux.HandleFunc("POST "+Path+"/login", p.login)
	mux.HandleFunc("POST "+Path+"/token", p.token)
	return http.MaxBytesHandler(mux, maxForm)
}

func issuer(r *http.Request) string {
	if r.TLS == nil {
		return "http://" + r.Host + Path
	}
	return "https://" + r.Host + Path
}

func writeJSON(w http.ResponseWriter, status int, value any) {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(value) // the client has gone
}

func (p *provider) describe(w http.ResponseWriter, r *http.Request) {
	base := issuer(r)
	writeJSON(w, http.StatusOK, map[string]any{
		"issuer": base, "authorization_endpoint": base + "/authorize", "token_endpoint": base + "/token", "jwks_uri": base + "/jwks",
		"response_types_supported": []string{"code"}, "subject_types_supported": []string{"public"},
		"id_token_signing_alg_values_supported": []string{p.key.Algorithm()}, "token_endpoint_auth_methods_supported": []string{"none"},
		"code_challenge_methods_supported": []string{"S256"}, "acr_values_supported": []string{oidc.PasswordACR},
	})
}

// keep returns the handle under which a login can be taken once.
func (p *provider) keep(l login) string {
	p.mu.Lock()
	defer p.mu.Unlock()
	now, handle := time.Now(), rand.Text()
	maps.DeleteFunc(p.pending, func(_ string, old login) bool { return now.After(old.expires) || len(p.pending) >= maxPending })
	l.expires = now.Add(pendingFor)
	p.pending[handle] = l
	return handle
}

func (p *provider) take(handle string) (login, bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	l := p.pending[handle]
	delete(p.pending, handle)
	return l, time.Now().Before(l.expires)
}

func (p *provider) authorize(w http.ResponseWriter, r *http.Request) {
	q := r.URL.Query()
	back, err := url.Parse(q.Get("redirect_uri"))
	if err != nil || !back.IsAbs() || len(r.URL.RawQuery) > maxForm || q.Get("response_type") != "code" || q.Get("client_id") == "" || q.Get("state") == "" ||
		q.Get("code_challenge") == "" || q.Get("code_challenge_method") != "S256" || !strings.Contains(q.Get("acr_values"), oidc.PasswordACR) ||
		!(accesstoken.Claims{Scope: q.Get("scope")}).HasScope(accesstoken.ScopeOpenID) {
		http.Error(w, "The request needs response_type=code, client_id, redirect_uri, state, the scope openid, an S256 code challenge and acr_values="+oidc.PasswordACR, http.StatusBadRequest)
		return
	}
	l := login{request: q, session: rand.Text()}
	http.SetCookie(w, &http.Cookie{Name: sessionCookie, Value: l.session, Path: Path, HttpOnly: true, Secure: r.TLS != nil})
	p.ask(w, l, "Sign in with your MCPTT ID.")
}

func (p *provider) ask(w http.ResponseWriter, l login, prompt string) {
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	io.WriteString(w, `<!DOCTYPE html><html lang="en"><title>Sign in</title><p>`+html.EscapeString(prompt)+`</p>
<form method="post" action="login"><input type="hidden" name="ticket" value="`+p.keep(l)+`">
<label>MCPTT ID <input name="username"></label> <label>Password <input type="password" name="password"></label>
<button>Sign in</button></form></html>`)
}

func (p *provider) login(w http.ResponseWriter, r *http.Request) {
	l, ok := p.take(r.PostFormValue("ticket"))
	if cookie, err := r.Cookie(sessionCookie); !ok || err != nil || cookie.Value != l.session {
		http.Error(w, "This login has ended, or its cookie is missing.", http.StatusBadRequest)
		return
	}
	user, ok := p.accounts(r.PostFormValue("username"), r.PostFormValue("password"))
	if !ok {
		p.ask(w, l, "The MCPTT ID or the password is wrong.")
		return
	}
	l.user = user
	back, _ := url.Parse(l.request.Get("redirect_uri")) // authorize has checked it
	query := back.Query()
	query.Set("code", p.keep(l))
	query.Set("state", l.request.Get("state"))
	back.RawQuery = query.Encode()
	http.Redirect(w, r, back.String(), http.StatusFound)
}

// redeem returns the login that a token request stands for, and its refresh token.
func (p *provider) redeem(r *http.Request) (l login, refresh string, ok bool) {
	named, _, _ := r.BasicAuth()
	named, _ = url.QueryUnescape(named) // RFC 6749 2.3.1; any secret will do
	named = cmp.Or(r.PostFormValue("client_id"), named)
	if r.PostFormValue("grant_type") == "refresh_token" {
		p.mu.Lock()
		defer p.mu.Unlock()
		refresh = r.PostFormValue("refresh_token")
		l, ok = p.renewable[refresh]
		return l, refresh, ok && (named == "" || named == l.request.Get("client_id"))
	}
	l, ok = p.take(r.PostFormValue("code"))
	if !ok || l.user == "" || r.PostFormValue("grant_type") != "authorization_code" || named != l.request.Get("client_id") ||
		r.PostFormValue("redirect_uri") != l.request.Get("redirect_uri") || oidc.Challenge(r.PostFormValue("code_verifier")) != l.request.Get("code_challenge") {
		return l, "", false
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	maps.DeleteFunc(p.renewable, func(string, login) bool { return len(p.renewable) >= maxPending })
	refresh = rand.Text()
	p.renewable[refresh] = l
	return l, refresh, true
}

func (p *provider) token(w http.ResponseWriter, r *http.Request) {
	l, refresh, ok := p.redeem(r)
	client := l.request.Get("client_id")
	if !ok {
		writeJSON(w, http.StatusBadRequest, map[string]string{"error": "invalid_grant"})
		return
	}
	minter := New(Config{Key: p.key, Issuer: issuer(r), ClientID: client, Scope: l.request.Get("scope")})
	access, err := minter.Token(l.user, Valid)
	var id string
	if err == nil {
		claims := map[string]any{"scope": nil, "client_id": nil, "acr": oidc.PasswordACR}
		if l.request.Has("nonce") {
			claims["nonce"] = l.request.Get("nonce")
		}
		id, err = minter.WithClaims(claims).Token(l.user, Valid)
	}
	if err != nil {
		writeJSON(w, http.StatusInternalServerError, map[string]string{"error": "server_error"})
		return
	}
	writeJSON(w, http.StatusOK, map[string]any{"access_token": access, "id_token": id, "refresh_token": refresh, "token_type": "Bearer", "expires_in": minter.config.Lifetime.Seconds()})
}
