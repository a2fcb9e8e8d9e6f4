package reference_test

import (
	"bytes"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/goccy/go-yaml"
	"go.uber.org/goleak"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/xcap/xcaperror"
	"github.com/mcxspec/mcxspec/simulators/reference"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const (
	user1    = "sip:user1@example.com"
	user2    = "sip:user2@example.com"
	admin    = "sip:admin@example.com"
	server   = "sip:mcptt-server@example.com"
	stranger = "sip:stranger@example.net"

	config   = "org.3gpp.mcptt.service-config/global/org1/service-config.xml"
	profile1 = "org.3gpp.mcptt.user-profile/users/sip:user1@example.com/mcptt-user-profile-1.xml"
	profile2 = "org.3gpp.mcptt.user-profile/users/sip:user2@example.com/mcptt-user-profile-1.xml"
	ueConfig = "org.3gpp.mcptt.ue-config/users/sip:user1@example.com/ue1"
)

// client knows the servers only by their target file.
type client struct {
	t      *testing.T
	target struct {
		Edition string
		CMS     struct {
			Root string `yaml:"xcap_root"`
			SIP  string
		}
		TLS    struct{ CA string }
		Tokens struct{ Key string }
	}
	key *accesstoken.Key
	web *http.Client
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func start(t *testing.T, options reference.Options) *client {
	t.Helper()
	servers, err := reference.Start(options)
	check(t, err)
	t.Cleanup(func() { check(t, servers.Close()) })
	c := &client{t: t}
	check(t, yaml.Unmarshal(servers.Target(), &c.target))
	c.key, err = accesstoken.ParseKey([]byte(c.target.Tokens.Key))
	check(t, err)
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM([]byte(c.target.TLS.CA))
	c.web = &http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: roots, MinVersion: tls.VersionTLS10}}}
	return c
}

func (c *client) sign(identity, scope string, life time.Duration) string {
	token, err := c.key.Sign(accesstoken.Claims{MCPTTID: identity, Scope: scope, Expiry: time.Now().Add(life)}, nil)
	check(c.t, err)
	return token
}

func (c *client) token(identity string) string {
	return c.sign(identity, accesstoken.ScopePTTConfig, time.Hour)
}

// badTokens are each one defect away from a good token of user1.
func (c *client) badTokens() map[string]string {
	good, other := strings.Split(c.token(user1), "."), strings.Split(c.token(user2), ".")
	return map[string]string{
		"expired":     c.sign(user1, accesstoken.ScopePTTConfig, -time.Hour),
		"wrong scope": c.sign(user1, accesstoken.ScopePTTService, time.Hour),
		"no MCPTT ID": c.token(""),
		"forged":      good[0] + "." + good[1] + "." + other[2],
		"unsigned":    "eyJhbGciOiJub25lIn0." + good[1] + ".",
	}
}

func (c *client) as(identity string) string { return "Authorization: Bearer " + c.token(identity) }

func asserting(identity string) string { return `X-3GPP-Asserted-Identity: "` + identity + `"` }

func serviceConfig() *usage.Usage {
	u, _ := usage.ByName("mcptt-service-config")
	return u
}

// sample is the service configuration with texts replaced, in pairs of old and new.
func (c *client) sample(replacements ...string) string {
	return strings.NewReplacer(replacements...).Replace(string(serviceConfig().Sample(usage.Subject{Edition: usage.Edition(c.target.Edition)})))
}

type response struct {
	// outcome is the status, and the element and phrase of a 409.
	outcome string
	header  http.Header
	body    []byte
}

func (c *client) do(method, path, body string, fields ...string) response {
	req, err := http.NewRequest(method, c.target.CMS.Root+"/"+path, bytes.NewBufferString(body))
	check(c.t, err)
	req.Header.Set("Content-Type", serviceConfig().MediaType)
	for _, field := range fields {
		name, value, _ := strings.Cut(field, ": ")
		req.Header.Set(name, value)
	}
	resp, err := c.web.Do(req)
	if err != nil {
		return response{outcome: err.Error()}
	}
	defer resp.Body.Close()
	r := response{outcome: fmt.Sprint(resp.StatusCode), header: resp.Header}
	r.body, err = io.ReadAll(resp.Body)
	check(c.t, err)
	if report, err := xcaperror.Parse(r.body); err == nil && resp.Header.Get("Content-Type") == xcaperror.MediaType {
		r.outcome = strings.TrimSpace(r.outcome + " " + report.Element + " " + report.Phrase)
	}
	return r
}

func (c *client) want(what, got, want string) {
	c.t.Helper()
	if got != want {
		c.t.Errorf("%s: got %q, want %q", what, got, want)
	}
}
