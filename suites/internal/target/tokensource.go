package target

import (
	"cmp"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/internal/accesstoken/oidc"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
	"github.com/mcxspec/mcxspec/suites/internal/command"
)

// TokenSource says where the access tokens of one identity come from.
type TokenSource struct {
	Pos           yamlfile.Pos
	SuppliedToken `key:",inline"`
	OIDC          *Login                         `key:"oidc" doc:"Log in at the identity server of tokens.oidc."`
	Claims        yamlfile.Pairs[*yamlfile.Node] `key:"claims" doc:"Mint the token, with these claims over those of tokens.claims."`
	Expired       *SuppliedToken                 `key:"expired" doc:"A token of this identity that has expired and is otherwise sound."`
	WrongScope    *SuppliedToken                 `key:"wrong_scope" doc:"A token of this identity that has no Mission Critical scope and is otherwise sound."`
}

// SuppliedToken is a token that is handed to the harness.
type SuppliedToken struct {
	Pos     yamlfile.Pos
	Static  string   `key:"static,short" doc:"The token itself."`
	Env     string   `key:"env" doc:"The environment variable that holds it."`
	Command []string `key:"command" doc:"A program that prints it, and its arguments."`
}

// Login is a user's account at the identity server.
type Login struct {
	Username    string `key:"username" doc:"The user name. The default is the identity's ID."`
	PasswordEnv string `key:"password_env,required" doc:"The environment variable that holds the password."`
}

// OIDCKeys describe the identity server.
type OIDCKeys struct {
	Pos                   yamlfile.Pos
	Issuer                string   `key:"issuer" doc:"Its issuer URL, below which the discovery document lies."`
	AuthorizationEndpoint string   `key:"authorization_endpoint" doc:"In place of the discovered one."`
	TokenEndpoint         string   `key:"token_endpoint" doc:"In place of the discovered one."`
	Origins               []string `key:"origins" doc:"More origins that a login may lead to."`
	ClientID              string   `key:"client_id" doc:"The client that is registered there. The default is tokens.client_id, or mcxspec."`
	ClientSecretEnv       string   `key:"client_secret_env" doc:"The environment variable that holds the client's secret, if it has one."`
	RedirectURI           string   `key:"redirect_uri" doc:"The client's redirect URI, which is never contacted. The default is http://localhost/mcxspec."`
	Scope                 string   `key:"scope" doc:"The scopes to ask for. The default is tokens.scope, or every Mission Critical scope."`
	UsernameField         string   `key:"username_field" doc:"The login form's field for the user name. The default is its first text field."`
}

// Minted reports whether the harness signs the identity's valid token itself. The source may be nil.
func (s *TokenSource) Minted() bool { return s == nil || s.OIDC == nil && s.ways() == 0 }

func (s *SuppliedToken) ways() int { return countTrue(s.Static != "", s.Env != "", len(s.Command) > 0) }

func (s *TokenSource) allWays() int { return s.ways() + countTrue(s.OIDC != nil, s.Claims != nil) }

func countTrue(conditions ...bool) int {
	return len(slices.DeleteFunc(conditions, func(holds bool) bool { return !holds }))
}

// Text is the token, unless a command prints it.
func (s *SuppliedToken) Text() string {
	if s.Env != "" {
		return os.Getenv(s.Env)
	}
	return s.Static
}

// Placeholders are what a token source is told of an identity: id, name (the ID's user part) and n.
func (p *Pool) Placeholders(identity Identity) []command.Value {
	uri, _ := sipmsg.ParseURI(identity.ID) // checkPool has refused what is no URI
	return []command.Value{{Name: "id", Text: identity.ID}, {Name: "name", Text: uri.User}, {Name: "n", Text: strconv.Itoa(p.numbers[identity.ID])}}
}

func (p *Pool) filler(identity Identity) *strings.Replacer {
	var pairs []string
	for _, v := range p.Placeholders(identity) {
		pairs = append(pairs, "{"+v.Name+"}", v.Text)
	}
	return strings.NewReplacer(pairs...)
}

// loadTokenSources gives each client its own source, with the default and the placeholders filled in.
func (t *Target) loadTokenSources() error {
	for _, server := range []Identity{t.Identities.Server, t.Identities.UnlistedServer} {
		if server.Token != nil {
			return server.Token.Pos.Errorf("a server asserts its identity and sends no token")
		}
	}
	if err := t.loadOIDC(); err != nil {
		return err
	}
	for i := range t.Pool.Users {
		if err := t.settleToken(&t.Pool.Users[i], true); err != nil {
			return err
		}
	}
	// An administrator that is only a default may never be needed.
	return t.settleToken(&t.Pool.fixed.Admin, t.Pool.fixed.Admin.Stated())
}

func (t *Target) settleToken(identity *Identity, needed bool) error {
	written := cmp.Or(identity.Token, t.Tokens.Default)
	if written == nil {
		return nil
	}
	source := *written
	if source.allWays() == 0 && source.Expired == nil && source.WrongScope == nil {
		return source.Pos.Errorf("this token is empty: give one of static, env, command, oidc and claims")
	}
	if fallback := t.Tokens.Default; source.allWays() == 0 && fallback != nil {
		source = *fallback
		source.Expired, source.WrongScope = cmp.Or(written.Expired, fallback.Expired), cmp.Or(written.WrongScope, fallback.WrongScope)
	}
	if source.allWays() > 1 {
		return source.Pos.Errorf("give only one of static, env, command, oidc and claims")
	}
	fill := t.Pool.filler(*identity)
	source.SuppliedToken.Pos = source.Pos
	source.SuppliedToken = *source.filled(fill)
	source.Expired, source.WrongScope = source.Expired.filled(fill), source.WrongScope.filled(fill)
	identity.Token = &source
	for _, supplied := range []*SuppliedToken{&source.SuppliedToken, source.Expired, source.WrongScope} {
		if supplied == nil {
			continue
		}
		if supplied != &source.SuppliedToken && supplied.ways() != 1 {
			return supplied.Pos.Errorf("give one of static, env and command")
		}
		if err := checkVariable(supplied.Pos, supplied.Env, "a token of "+identity.ID); err != nil && needed {
			return err
		}
	}
	if source.OIDC == nil {
		return nil
	}
	if t.Tokens.OIDC == nil {
		return source.Pos.Errorf("a login needs tokens.oidc, which names the identity server")
	}
	source.OIDC = &Login{Username: fill.Replace(cmp.Or(source.OIDC.Username, "{id}")), PasswordEnv: fill.Replace(source.OIDC.PasswordEnv)}
	if !needed {
		return nil
	}
	return checkVariable(source.Pos, source.OIDC.PasswordEnv, "the password of "+identity.ID)
}

// filled leaves a command alone, since its arguments are filled in when it runs.
func (s *SuppliedToken) filled(fill *strings.Replacer) *SuppliedToken {
	if s == nil {
		return nil
	}
	return &SuppliedToken{Pos: s.Pos, Static: fill.Replace(s.Static), Env: fill.Replace(s.Env), Command: s.Command}
}

func checkVariable(pos yamlfile.Pos, name, holds string) error {
	if name != "" && os.Getenv(name) == "" {
		return pos.Errorf("the environment variable %s is not set or empty: it must hold %s", name, holds)
	}
	return nil
}

func (t *Target) loadOIDC() error {
	keys := t.Tokens.OIDC
	if keys == nil {
		return nil
	}
	if keys.Issuer == "" && (keys.AuthorizationEndpoint == "" || keys.TokenEndpoint == "") {
		return keys.Pos.Errorf("give issuer, or both authorization_endpoint and token_endpoint")
	}
	for _, named := range []struct {
		key  string
		urls []string
	}{
		{"issuer", []string{keys.Issuer}}, {"authorization_endpoint", []string{keys.AuthorizationEndpoint}},
		{"token_endpoint", []string{keys.TokenEndpoint}}, {"origins", keys.Origins},
	} {
		for _, text := range named.urls {
			if u, err := url.Parse(text); text != "" && (err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https") {
				return t.Where("tokens", "oidc", named.key).Errorf("%q is no http or https URL", text)
			}
		}
	}
	if u, err := url.Parse(keys.RedirectURI); keys.RedirectURI != "" && (err != nil || !u.IsAbs()) {
		return t.Where("tokens", "oidc", "redirect_uri").Errorf("%q is no absolute URI", keys.RedirectURI)
	}
	return checkVariable(t.Where("tokens", "oidc", "client_secret_env"), keys.ClientSecretEnv, "the client's secret")
}

// IdentityServer says how to log in. The target must have tokens.oidc.
func (t *Target) IdentityServer() oidc.Config {
	keys := t.Tokens.OIDC
	c := oidc.Config{
		Issuer: keys.Issuer, AuthorizationEndpoint: keys.AuthorizationEndpoint, TokenEndpoint: keys.TokenEndpoint, Origins: keys.Origins,
		ClientID: cmp.Or(keys.ClientID, t.Tokens.ClientID, "mcxspec"), ClientSecret: os.Getenv(keys.ClientSecretEnv),
		RedirectURI: cmp.Or(keys.RedirectURI, "http://localhost/mcxspec"), Scope: cmp.Or(keys.Scope, t.Tokens.Scope, accesstoken.AllScopes),
		UsernameField: keys.UsernameField, TLS: t.TLSConfig.Clone(), Timeout: t.Timeouts.Command,
	}
	// tls.server_name is about the servers under test, so it holds only on their hosts.
	first, _ := url.Parse(cmp.Or(keys.Issuer, keys.AuthorizationEndpoint)) // loadOIDC has checked it
	if !slices.ContainsFunc(t.Servers, func(s *Server) bool { return s.Root != nil && s.Root.Hostname() == first.Hostname() }) {
		c.TLS.ServerName = ""
	}
	return c
}

// ClaimsOf returns the claims that the target adds to an identity's minted tokens.
func (t *Target) ClaimsOf(identity Identity) map[string]any {
	pairs := t.Tokens.Claims
	if identity.Token != nil {
		pairs = slices.Concat(pairs, identity.Token.Claims)
	}
	claims := map[string]any{}
	for _, claim := range pairs {
		claims[claim.Key] = fillValue(t.Pool.filler(identity), claim.Value.Plain())
	}
	return claims
}

func fillValue(fill *strings.Replacer, value any) any {
	switch v := value.(type) {
	case string:
		return fill.Replace(v)
	case []any:
		for at := range v {
			v[at] = fillValue(fill, v[at])
		}
	case map[string]any:
		for key := range v {
			v[key] = fillValue(fill, v[key])
		}
	}
	return value
}
