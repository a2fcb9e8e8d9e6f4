// Package oidc gets access tokens by the authorisation code flow with PKCE (TS 24.482 6.2, TS 33.180 annex B).
package oidc

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"
)

// PasswordACR asks for a login with user name and password.
const PasswordACR = "3gpp:acr:password"

// Config describes an identity server, and us as its client.
type Config struct {
	// Issuer serves for discovery, unless both endpoints are given.
	Issuer, AuthorizationEndpoint, TokenEndpoint string
	// Origins may be contacted beside those of the three above. Nothing else ever is.
	Origins                []string
	ClientID, ClientSecret string
	// RedirectURI is only recognised, never contacted.
	RedirectURI, Scope string
	// UsernameField is needed where the first text field of the form is not the one.
	UsernameField string
	TLS           *tls.Config
	// Timeout bounds a whole login.
	Timeout time.Duration
	// Before, if not nil, may read and change each request before it is sent.
	Before func(*http.Request) error
}

// Grant is an access token. Its Lifetime is zero if the server does not tell.
type Grant struct {
	Token    string
	Lifetime time.Duration
}

// Challenge is the S256 code challenge of a verifier (RFC 7636 4.2).
func Challenge(verifier string) string {
	sum := sha256.Sum256([]byte(verifier))
	return base64.RawURLEncoding.EncodeToString(sum[:])
}

// Login signs a user in. Each login has its own cookies, so that no user inherits another's session.
func Login(ctx context.Context, c Config, username, password string) (Grant, error) {
	ctx, cancel := context.WithTimeout(ctx, c.Timeout)
	defer cancel()
	b := newBrowser(c)
	defer b.client.CloseIdleConnections()
	server, err := discover(ctx, b, c)
	if err != nil {
		return Grant{}, err
	}
	start, err := url.Parse(server.AuthorizationEndpoint)
	if err != nil {
		return Grant{}, fmt.Errorf("the authorization endpoint: %w", err)
	}
	state, verifier := rand.Text(), rand.Text()+rand.Text()
	query := start.Query()
	for name, value := range map[string]string{
		"response_type": "code", "client_id": c.ClientID, "redirect_uri": c.RedirectURI, "scope": c.Scope, "acr_values": PasswordACR,
		"state": state, "nonce": rand.Text(), "code_challenge": Challenge(verifier), "code_challenge_method": "S256",
	} {
		query.Set(name, value)
	}
	start.RawQuery = query.Encode()
	answer, err := authorize(ctx, b, c, request{url: start}, username, password)
	switch {
	case err != nil:
		return Grant{}, err
	case answer.Has("error"):
		return Grant{}, fmt.Errorf("the identity server refused the login: %s", refusal{answer.Get("error"), answer.Get("error_description")})
	case answer.Get("state") != state:
		return Grant{}, errors.New("the identity server did not return the state that it was sent")
	case answer.Get("code") == "":
		return Grant{}, errors.New("the identity server returned no code")
	}
	return redeem(ctx, b, c, server, answer.Get("code"), verifier)
}

// metadata is what we use of a discovery document.
type metadata struct {
	AuthorizationEndpoint string   `json:"authorization_endpoint"`
	TokenEndpoint         string   `json:"token_endpoint"`
	ClientAuthentication  []string `json:"token_endpoint_auth_methods_supported"`
}

func discover(ctx context.Context, b *browser, c Config) (metadata, error) {
	var found metadata
	if c.AuthorizationEndpoint == "" || c.TokenEndpoint == "" {
		issuer, err := url.Parse(c.Issuer)
		if err != nil {
			return found, err
		}
		p, err := b.follow(ctx, request{url: issuer.JoinPath(".well-known/openid-configuration")})
		if err != nil {
			return found, err
		}
		if p.status != http.StatusOK || json.Unmarshal(p.body, &found) != nil || found.AuthorizationEndpoint == "" || found.TokenEndpoint == "" {
			return found, fmt.Errorf("%s, which is no discovery document: check issuer, or state authorization_endpoint and token_endpoint", p)
		}
	}
	found.AuthorizationEndpoint = cmp.Or(c.AuthorizationEndpoint, found.AuthorizationEndpoint)
	found.TokenEndpoint = cmp.Or(c.TokenEndpoint, found.TokenEndpoint)
	return found, nil
}

// authorize fills in forms until it is sent to the redirect URI, and returns that URI's parameters.
func authorize(ctx context.Context, b *browser, c Config, next request, username, password string) (url.Values, error) {
	for passwordSent := false; ; {
		p, err := b.follow(ctx, next)
		if err != nil {
			return nil, err
		}
		if p.callback != nil {
			return p.callback.Query(), nil
		}
		f := findForm(p.body)
		switch {
		// A second try could lock the account.
		case passwordSent && (p.status == http.StatusUnauthorized || p.status == http.StatusForbidden || f != nil && f.password != ""):
			return nil, fmt.Errorf("the identity server refused the user name %q or its password", username)
		case f == nil || p.status >= http.StatusBadRequest && f.password == "":
			return nil, fmt.Errorf("%s and no login form: check client_id and redirect_uri", p)
		}
		if field := cmp.Or(c.UsernameField, f.username); field != "" && !passwordSent {
			f.values.Set(field, username)
		}
		if f.password != "" {
			f.values.Set(f.password, password)
			passwordSent = true
		}
		if next, err = f.submission(p.url); err != nil {
			return nil, err
		}
	}
}

// refusal is an error of RFC 6749 4.1.2.1 or 5.2.
type refusal struct {
	Code        string `json:"error"`
	Description string `json:"error_description"`
}

func (r refusal) String() string {
	text := fmt.Sprintf("%.300q", strings.TrimSuffix(r.Code+": "+r.Description, ": "))
	if r.Code == "invalid_scope" {
		text += "; list only the scopes that it knows in tokens.oidc.scope"
	}
	return text
}

func redeem(ctx context.Context, b *browser, c Config, server metadata, code, verifier string) (Grant, error) {
	endpoint, err := url.Parse(server.TokenEndpoint)
	if err != nil {
		return Grant{}, fmt.Errorf("the token endpoint: %w", err)
	}
	r := request{url: endpoint, form: url.Values{
		"grant_type": {"authorization_code"}, "code": {code}, "client_id": {c.ClientID}, "redirect_uri": {c.RedirectURI}, "code_verifier": {verifier},
	}}
	switch methods := server.ClientAuthentication; {
	case c.ClientSecret == "":
	case slices.Contains(methods, "client_secret_post") && !slices.Contains(methods, "client_secret_basic"):
		r.form.Set("client_secret", c.ClientSecret)
	default:
		r.authorization = "Basic " + base64.StdEncoding.EncodeToString([]byte(url.QueryEscape(c.ClientID)+":"+url.QueryEscape(c.ClientSecret)))
	}
	p, err := b.fetch(ctx, r)
	if err != nil {
		return Grant{}, err
	}
	var answer struct {
		refusal
		AccessToken string      `json:"access_token"`
		ExpiresIn   json.Number `json:"expires_in"`
	}
	_ = json.Unmarshal(p.body, &answer) // what cannot be read holds no token
	switch {
	case answer.Code != "":
		return Grant{}, fmt.Errorf("%s: %s", p, answer.refusal)
	case p.status != http.StatusOK || answer.AccessToken == "":
		return Grant{}, fmt.Errorf("%s and no access token", p)
	}
	lifetime, _ := time.ParseDuration(answer.ExpiresIn.String() + "s") // zero if absent
	return Grant{Token: answer.AccessToken, Lifetime: max(lifetime, 0)}, nil
}
