package target

import (
	"cmp"
	"errors"
	"net"
	"net/netip"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
)

var looseRoute = regexp.MustCompile(`(?i)^<?sips?:[\w.@:\[\]%+~-]+(;[\w.=%+~-]+)*;lr(=\w+)?(;[\w.=%+~-]+)*>?$`)

// Core describes the SIP side of the harness.
type Core struct {
	Mode      string       `key:"mode" enum:"simulated|none|external" doc:"simulated (the default): a record-routing proxy of our own. none: the actors talk to the server directly. external: they use the core at address as outbound proxy."`
	Address   string       `key:"address" doc:"Where the external core takes SIP, such as udp:pcscf.example.com:5060."`
	Register  bool         `key:"register" doc:"Clients register with the external core before their first request. The default is false."`
	Digest    *Digest      `key:"digest" doc:"The Digest credentials of each identity that has none of its own."`
	AKA       *AKA         `key:"aka" doc:"The IMS AKA keys of each identity that has no aka or digest of its own."`
	Servers   *ServerEntry `key:"servers" doc:"Where simulated servers enter the external core. The default is address, with no orig route."`
	Listen    string       `key:"listen" doc:"The local host:port at which servers reach us, on UDP, TCP and TLS. The default is a free port on the address that leads to the server."`
	Advertise string       `key:"advertise" doc:"The host or host:port to put in Via, Contact and Record-Route, behind NAT."`
}

// ServerEntry is the way of an application server into an IMS core (TS 24.229 5.7.3).
type ServerEntry struct {
	Address string `key:"address" doc:"Where the core takes SIP from application servers, such as udp:scscf.example.com:6060. The default is core.address."`
	Route   string `key:"route" doc:"The SIP URI in the Route of their initial requests. The default is that address with lr and orig."`
}

// Digest holds the credentials with which an identity answers a SIP challenge.
type Digest struct {
	Pos         yamlfile.Pos
	Username    string `key:"username" doc:"The user name; {n} is filled in. The default is the user part of the identity's SIP URI."`
	Password    string `key:"password" doc:"The password; {n} is filled in."`
	PasswordEnv string `key:"password_env" doc:"The environment variable that holds the password; {n} is filled in."`
}

// Proxy returns the address of the external core, or nil in another mode.
func (c Core) Proxy() *sipnet.Addr {
	address, err := sipnet.ParseAddr(strings.TrimSpace(c.Address))
	if c.Mode != "external" || err != nil {
		return nil
	}
	return &address
}

// ProxyFor is Proxy for the requests of an actor.
func (c Core) ProxyFor(actor string) *sipnet.Addr {
	if c.Servers != nil && IsServer(actor) {
		c.Address = cmp.Or(c.Servers.Address, c.Address)
	}
	return c.Proxy()
}

// Login returns an identity's Digest credentials and their place. An error names the line to change.
func (t *Target) Login(i Identity) (username, password string, pos yamlfile.Pos, err error) {
	d := cmp.Or(i.Digest, t.Core.Digest)
	if d == nil || strings.Contains(d.Username+d.Password+d.PasswordEnv, "{n}") {
		return "", "", pos, cmp.Or(i.Pos, t.Where("core")).Errorf("give %s a digest with username and password, or set core.digest", i.ID)
	}
	if password = cmp.Or(d.Password, os.Getenv(d.PasswordEnv)); password == "" {
		return "", "", pos, d.Pos.Errorf("the environment variable %s of password_env is not set", d.PasswordEnv)
	}
	uri, _ := sipmsg.ParseURI(i.PublicIdentity())
	return cmp.Or(d.Username, uri.User), password, d.Pos, nil
}

// checkCore needs the pool.
func (t *Target) checkCore() error {
	t.numberDigests()
	return errors.Join(t.checkCoreAddresses(), t.checkExternal(), t.checkServerEntry(), t.checkDigests(), t.checkAKA())
}

func (t *Target) checkCoreAddresses() error {
	if listen := t.Core.Listen; listen != "" {
		_, port, err := net.SplitHostPort(listen)
		if _, bad := strconv.ParseUint(port, 10, 16); err != nil || bad != nil {
			return t.Where("core", "listen").Errorf("listen takes host:port or :port, not %q", listen)
		}
	}
	advertise := t.Core.Advertise
	if _, err := netip.ParseAddr(advertise); err == nil || advertise == "" {
		return nil
	}
	_, withPort := sipnet.ParseAddr("udp:" + advertise)
	if _, alone := sipnet.ParseAddr("udp:" + advertise + ":5060"); withPort != nil && alone != nil {
		return t.Where("core", "advertise").Errorf("advertise takes host or host:port, not %q", advertise)
	}
	return nil
}

func (t *Target) checkExternal() error {
	switch c := t.Core; {
	case c.Mode != "external" && (c.Address != "" || c.Register):
		return t.Where("core", "mode").Errorf("address and register are for a core that is not ours; set mode: external")
	case c.Mode != "external":
	case c.Address == "":
		return t.Where("core", "mode").Errorf("an external core needs an address, such as udp:pcscf.example.com:5060")
	default:
		if _, err := sipnet.ParseAddr(strings.TrimSpace(c.Address)); err != nil {
			return t.Where("core", "address").Errorf("%v", err)
		}
	}
	return nil
}

func (t *Target) checkServerEntry() error {
	entry := t.Core.Servers
	if entry == nil {
		return nil
	}
	if t.Core.Mode != "external" {
		return t.Where("core", "servers").Errorf("servers is for a core that is not ours; set mode: external")
	}
	if _, err := sipnet.ParseAddr(strings.TrimSpace(entry.Address)); err != nil && entry.Address != "" {
		return t.Where("core", "servers", "address").Errorf("%v", err)
	}
	if entry.Route != "" && !looseRoute.MatchString(entry.Route) {
		return t.Where("core", "servers", "route").Errorf("route takes one SIP URI with lr, such as sip:scscf.example.com;lr;orig, not %+q", entry.Route)
	}
	return nil
}

func (t *Target) checkDigests() error {
	all := []*Digest{t.Core.Digest, t.Identities.Admin.Digest, t.Identities.Server.Digest, t.Identities.UnlistedServer.Digest}
	for _, user := range t.Identities.Users {
		all = append(all, user.Digest)
	}
	for _, d := range all {
		if d != nil && (d.Password == "") == (d.PasswordEnv == "") {
			return d.Pos.Errorf("digest takes either password or password_env")
		}
	}
	return nil
}

// numberDigests gives each user of the pool its own credentials, with the {n} of its ID.
func (t *Target) numberDigests() {
	n := 0
	for i := range t.Pool.Users {
		user := &t.Pool.Users[i]
		n++
		if d := cmp.Or(user.Digest, t.Core.Digest); d != nil && user.Count > 0 {
			fill := strings.NewReplacer("{n}", strconv.Itoa(n)).Replace
			user.Digest = &Digest{Pos: d.Pos, Username: fill(d.Username), Password: fill(d.Password), PasswordEnv: fill(d.PasswordEnv)}
		}
		if n >= user.Count {
			n = 0
		}
	}
}
