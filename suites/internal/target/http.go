package target

import (
	"cmp"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
)

// HTTPKeys say how XCAP requests reach a server, and get in.
type HTTPKeys struct {
	Login *HTTPLogin `key:"login" doc:"The password of each user or administrator that has no http_login. It takes the place of the access token."`
	Proxy *ProxyKeys `key:"proxy" doc:"The HTTP proxy through which XCAP goes. The identity server is reached without it."`
}

// HTTPLogin is a user name and password for HTTP.
type HTTPLogin struct {
	Pos         yamlfile.Pos
	Scheme      string `key:"scheme" enum:"digest|basic" doc:"digest (the default) or basic."`
	Username    string `key:"username" doc:"The user name; {n}, {name} and {id} are filled in. The default is {name}, the user part of the identity's SIP URI."`
	Password    string `key:"password" doc:"The password; {n} and {name} are filled in."`
	PasswordEnv string `key:"password_env" doc:"The environment variable that holds the password; {n} and {name} are filled in."`
	Cleartext   bool   `key:"cleartext" doc:"Allows basic without TLS, where anyone on the path can read the password. The default is false."`
}

// ProxyKeys describe an HTTP proxy.
type ProxyKeys struct {
	URL   string     `key:"url,required,short" doc:"Such as http://proxy.example.com:3128, or https for a proxy under TLS."`
	Login *HTTPLogin `key:"login" doc:"The password that the proxy wants."`
}

// NoSuchPassword is why a scenario with a token's defect is skipped.
func NoSuchPassword(defect string) string {
	return "it needs a defective token (" + defect + "), and a password can only be missing or wrong"
}

func (t *Target) loginKeys(cast Cast, actor string) *HTTPLogin {
	identity := cast.Identity(actor)
	// A server is known by its asserted identity, so a password for all is not its own.
	if IsServer(actor) || identity.ID == "" {
		return identity.HTTPLogin
	}
	return cmp.Or(identity.HTTPLogin, t.HTTP.Login)
}

// HasHTTPLogin reports whether an actor has a password for XCAP.
func (t *Target) HasHTTPLogin(cast Cast, actor string) bool { return t.loginKeys(cast, actor) != nil }

// HTTPLogin returns a copy of an actor's password for XCAP, or nil.
func (t *Target) HTTPLogin(cast Cast, actor string) *httpwire.Login {
	return t.login(t.loginKeys(cast, actor), cast.Identity(actor))
}

func (t *Target) login(keys *HTTPLogin, identity Identity) *httpwire.Login {
	if keys == nil {
		return nil
	}
	fill := t.filler(identity)
	return &httpwire.Login{
		Basic: keys.Scheme == "basic", Username: fill(cmp.Or(keys.Username, "{name}")),
		Password: cmp.Or(fill(keys.Password), os.Getenv(fill(keys.PasswordEnv))),
	}
}

func (t *Target) filler(identity Identity) func(string) string {
	uri, _ := sipmsg.ParseURI(identity.PublicIdentity())
	// The administrator has no number.
	number := ""
	if n, numbered := t.Pool.numbers[identity.ID]; numbered {
		number = strconv.Itoa(n)
	}
	return strings.NewReplacer("{n}", number, "{name}", uri.User, "{id}", identity.ID).Replace
}

// loginSecrets leaves out a password that is part of a name: to mask it would hide the name, and so tell the password.
func loginSecrets(login *httpwire.Login, id string) []string {
	switch {
	case login == nil:
		return nil
	case strings.Contains(id+" "+login.Username, login.Password):
		return []string{login.Username + ":" + login.Password}
	}
	return []string{login.Username + ":" + login.Password, login.Password}
}

// loadHTTP needs the servers and the pool.
func (t *Target) loadHTTP() error {
	plain := slices.ContainsFunc(t.Servers, func(s *Server) bool { return s.Root != nil && s.Root.Scheme == "http" })
	for i := range t.Pool.Users {
		cast, actors := t.Pool.Cast(i), []string{"user"}
		if i == 0 {
			actors = append(actors, "admin", "server", "unlisted-server")
		}
		for _, actor := range actors {
			if err := t.checkLogin(t.loginKeys(cast, actor), cast.Identity(actor), plain); err != nil {
				return err
			}
		}
	}
	keys := t.HTTP.Proxy
	if keys == nil {
		return nil
	}
	address, err := url.Parse(strings.TrimRight(keys.URL, "/"))
	if err != nil || address.Scheme != "http" && address.Scheme != "https" || address.Hostname() == "" || address.User != nil || address.RequestURI() != "/" {
		return t.Where("http", "proxy", "url").Errorf("the proxy takes a URI such as http://proxy.example.com:3128, with no path; a password goes under login")
	}
	if port, err := strconv.ParseUint(cmp.Or(address.Port(), "1"), 10, 16); err != nil || port == 0 {
		return t.Where("http", "proxy", "url").Errorf("the port %s is not from 1 to 65535", address.Port())
	}
	t.HTTPProxy = &httpwire.Proxy{URL: address, Login: t.login(keys.Login, Identity{})}
	return t.checkLogin(keys.Login, Identity{}, address.Scheme == "http")
}

func (t *Target) checkLogin(keys *HTTPLogin, identity Identity, plain bool) error {
	if keys == nil {
		return nil
	}
	switch login := t.login(keys, identity); {
	case (keys.Password == "") == (keys.PasswordEnv == ""):
		return keys.Pos.Errorf("a login takes either password or password_env")
	case login.Password == "":
		return keys.Pos.Errorf("the environment variable %s of password_env is not set", t.filler(identity)(keys.PasswordEnv))
	case login.Username == "":
		return keys.Pos.Errorf("this login needs a username")
	case strings.ContainsFunc(login.Username, unicode.IsControl), login.Basic && strings.Contains(login.Username, ":"):
		return keys.Pos.Errorf("the username %q has a control character, or a colon, which basic cannot carry", login.Username)
	case login.Basic && plain && !keys.Cleartext:
		return keys.Pos.Errorf("basic over plain HTTP shows the password to anyone on the path; use https or digest, or set cleartext: true")
	}
	return checkTemplate(keys.Pos, keys.Username, "n", "name", "id")
}
