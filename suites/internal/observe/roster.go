package observe

import (
	"bytes"
	"encoding/json"
	"hash/maphash"
	"net/netip"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/reports"
)

// The steps of a client's start-up (TS 36.579-2 5.1).
const (
	stepRegister  = "registration"
	stepInitial   = "initial configuration"
	stepLogin     = "login"
	stepKeys      = "keys"
	stepAuthorise = "service authorisation"
	stepSubscribe = "configuration subscription"
	stepUE        = "UE configuration"
	stepProfile   = "user profile"
	stepService   = "service configuration"
	stepGroups    = "group subscription"
	stepGroup     = "group document"
)

func startUp() []string {
	return []string{stepRegister, stepInitial, stepLogin, stepKeys, stepAuthorise, stepSubscribe, stepUE, stepProfile, stepService, stepGroups, stepGroup}
}

// client is one user at one address, over both protocols.
type client struct {
	name string
	done []string
	// speaksSIP is set once it has a From, and critical once it has shown a sign of Mission Critical service.
	speaksSIP, critical bool
}

type clientKey struct {
	address netip.Addr
	// alias is a URI, the digest of a token, or "" for whoever shows neither.
	alias string
}

// roster tells clients apart.
type roster struct {
	seed    maphash.Seed
	aliases map[clientKey]*client
	clients []*client
}

func newRoster() roster { return roster{seed: maphash.MakeSeed(), aliases: map[clientKey]*client{}} }

// clientAt finds the client with a SIP identity, a token, both or neither. A token ties a client's HTTP to its SIP.
func (o *Observer) clientAt(address netip.Addr, identity, token string) *client {
	o.addSecret(token)
	identity, user := brief(identity), ""
	if claims, err := accesstoken.Decode(token); err == nil {
		user = brief(claims.MCPTTID)
	}
	alias := user
	if alias == "" && strings.Trim(token, "*") != "" {
		alias = string(binaryHash(o.seed, token))
	}
	byToken := o.aliases[clientKey{address, alias}]
	if identity == "" && byToken != nil {
		return byToken
	}
	c := o.aliases[clientKey{address, identity}]
	switch {
	case identity == "" && user != "":
		c = o.enrol(address, user)
	case c == nil && identity != "" && alias != "" && byToken != nil && !byToken.speaksSIP && user != "":
		c = byToken
	case c == nil:
		c = o.enrol(address, identity)
	}
	if identity != "" {
		c.speaksSIP = true
		remember(o.aliases, clientKey{address, identity}, c)
		if alias != "" && byToken != nil && byToken != c && !byToken.speaksSIP && user != "" {
			o.absorb(c, byToken)
		}
	}
	if alias != "" && (byToken == nil || !byToken.speaksSIP) {
		remember(o.aliases, clientKey{address, alias}, c)
	}
	return c
}

func binaryHash(seed maphash.Seed, text string) []byte {
	var h maphash.Hash
	h.SetSeed(seed)
	h.WriteString(text)
	return h.Sum(nil)
}

func (o *Observer) enrol(address netip.Addr, identity string) *client {
	c := &client{name: strings.Join(strings.Fields("client "+identity+" at "+address.String()), " ")}
	remember(o.aliases, clientKey{address, identity}, c)
	return c
}

// absorb takes over what a client did under its token's name before its SIP identity was known.
func (o *Observer) absorb(c, other *client) {
	o.clients = slices.DeleteFunc(o.clients, func(k *client) bool { return k == other })
	for _, step := range other.done {
		o.did(c, step, true)
	}
}

// did notes a step of the start-up. In a capture, a client counts only once it shows a sign of Mission Critical service.
func (o *Observer) did(c *client, step string, critical bool) {
	if step == "" {
		return
	}
	news := !slices.Contains(c.done, step)
	if news {
		c.done = append(c.done, step)
	}
	if (critical || o.Live) && !c.critical && len(o.clients) < maxKnown {
		c.critical, o.clients = true, append(o.clients, c)
	}
	if news && o.OnStartUp != nil {
		o.OnStartUp(o.secrets.String(c.name), step)
	}
}

func (o *Observer) startUps() (all []reports.Client) {
	for _, c := range o.clients {
		all = append(all, reports.Client{
			Name: o.secrets.String(c.name), Done: c.done, NotSeen: slices.DeleteFunc(startUp(), func(step string) bool { return slices.Contains(c.done, step) }),
		})
	}
	return all
}

// stepOfDocument is the step that fetches a document, or "".
func stepOfDocument(auid string) string {
	if auid == groupsAUID {
		return stepGroup
	}
	if !strings.HasPrefix(auid, "org.3gpp.mc") {
		return ""
	}
	return map[string]string{"ue-init-config": stepInitial, "ue-config": stepUE, "user-profile": stepProfile, "service-config": stepService}[auid[strings.LastIndex(auid, ".")+1:]]
}

// issuedToken returns the access token in the answer of a token endpoint, or "".
func issuedToken(body []byte) string {
	var answer struct {
		Token string `json:"access_token"`
	}
	if !bytes.Contains(body, []byte("access_token")) || json.Unmarshal(body, &answer) != nil {
		return ""
	}
	return answer.Token
}
