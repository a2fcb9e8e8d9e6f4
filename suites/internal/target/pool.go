package target

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
)

const twoActors = "%s plays two actors, which would blur who may do what"

// Pool is the users and organisations that scenarios draw on.
type Pool struct {
	Users         []Identity
	Organisations []Organisation

	fixed   Identities
	partner Identity
	// numbers are what {n} stands for, by ID.
	numbers map[string]int
}

// Cast is who plays each actor in one scenario.
type Cast struct {
	User, OtherUser Identity
	Organisation    Organisation

	fixed   *Identities
	partner *Identity
}

// Size is the number of different casts.
func (p *Pool) Size() int { return max(len(p.Users), len(p.Organisations)) }

// Cast returns one of the casts.
func (p *Pool) Cast(index int) Cast {
	cast := Cast{
		User: p.Users[index%len(p.Users)], OtherUser: p.Users[(index+1)%len(p.Users)],
		Organisation: p.Organisations[index%len(p.Organisations)], fixed: &p.fixed, partner: &p.partner,
	}
	if cast.User.Organisation != "" {
		cast.Organisation = p.Organisations[p.organisation(cast.User.Organisation)]
	}
	return cast
}

// Grown returns the pool with some made-up users and organisations, to reckon with. Nothing is to be sent for them.
func (p Pool) Grown(users, organisations int) Pool {
	p.Users, p.Organisations = slices.Clone(p.Users), slices.Clone(p.Organisations)
	for n := range organisations {
		p.Organisations = append(p.Organisations, Organisation{ID: "another" + strconv.Itoa(n)})
	}
	for n := range users {
		p.Users = append(p.Users, Identity{ID: "sip:another" + strconv.Itoa(n) + "@invalid", UE: "another" + strconv.Itoa(n), Organisation: p.Users[0].Organisation})
	}
	// An organisation is of use only with a user in it.
	if last := len(p.Users) - 1; organisations > 0 && p.Users[last].Organisation != "" {
		p.Users[last].Organisation = p.Organisations[len(p.Organisations)-1].ID
	}
	return p
}

func (p *Pool) organisation(id string) int {
	return slices.IndexFunc(p.Organisations, func(o Organisation) bool { return o.ID == id })
}

// Identity returns who plays an actor. An anonymous actor has no ID.
func (c Cast) Identity(actor string) Identity {
	switch actor {
	case "user":
		return c.User
	case "other-user":
		return c.OtherUser
	case "admin":
		return c.fixed.Admin
	case "server":
		return c.fixed.Server
	case "unlisted-server":
		return c.fixed.UnlistedServer
	case "partner":
		return *c.partner
	}
	return Identity{}
}

// IsServer reports whether an actor is part of the network, and no client.
func IsServer(actor string) bool {
	return actor == "server" || actor == "unlisted-server" || actor == "partner"
}

// PublicIdentity is the URI under which the SIP core knows it.
func (i Identity) PublicIdentity() string { return cmp.Or(i.SIPURI, i.ID) }

// Stated reports whether the target file names this identity, or it is only a default.
func (i Identity) Stated() bool { return i.Pos != yamlfile.Pos{} }

func (t *Target) loadPool() error {
	fixed := t.Identities
	fixed.Admin.ID = cmp.Or(fixed.Admin.ID, "sip:admin@example.com")
	fixed.Server.ID = cmp.Or(fixed.Server.ID, "sip:mcptt-server@example.com")
	fixed.UnlistedServer.ID = cmp.Or(fixed.UnlistedServer.ID, "sip:stranger@example.net")
	users, organisations := fixed.Users, fixed.Organisations
	if len(users) == 0 {
		users = []Identity{{ID: "sip:user{n}@example.com", Count: 2}}
	}
	if len(organisations) == 0 {
		organisations = []Organisation{{ID: "org1"}}
	}
	userCount, organisationCount, err := t.measurePool(users, organisations)
	if err != nil {
		return err
	}
	t.Pool = Pool{
		Users: make([]Identity, 0, userCount), Organisations: make([]Organisation, 0, organisationCount),
		fixed: fixed, numbers: make(map[string]int, userCount),
	}
	for _, user := range users {
		before := len(t.Pool.Users)
		err := repeat(user.Pos, user.ID, user.Count, func(fill func(string) string) {
			one := user
			one.ID, one.SIPURI, one.Organisation = fill(user.ID), fill(user.SIPURI), fill(user.Organisation)
			one.UE = cmp.Or(fill(user.UE), "ue"+strconv.Itoa(len(t.Pool.Users)+1))
			number := len(t.Pool.Users) + 1
			if user.Count > 0 {
				number -= before
			}
			t.Pool.numbers[one.ID] = number
			t.Pool.Users = append(t.Pool.Users, one)
		})
		if err != nil {
			return err
		}
	}
	first, _ := sipmsg.ParseURI(t.Pool.Users[0].ID)
	for _, o := range organisations {
		err := repeat(o.Pos, o.ID, o.Count, func(fill func(string) string) {
			t.Pool.Organisations = append(t.Pool.Organisations,
				Organisation{Pos: o.Pos, ID: fill(o.ID), Domain: cmp.Or(fill(o.Domain), first.Host, "example.com")})
		})
		if err != nil {
			return err
		}
	}
	if err := t.checkPool(); err != nil {
		return err
	}
	return t.loadTokenSources()
}

func repeat(pos yamlfile.Pos, id string, count int, add func(fill func(string) string)) error {
	switch numbered := strings.Contains(id, "{n}"); {
	case count > 1 && !numbered:
		return pos.Errorf("with count, the id needs {n}")
	case count == 0 && numbered:
		return pos.Errorf("with {n} in the id, give a count")
	}
	for n := range max(count, 1) {
		number := strconv.Itoa(n + 1)
		add(func(text string) string { return strings.ReplaceAll(text, "{n}", number) })
	}
	return nil
}

func (t *Target) checkPool() error {
	p := &t.Pool
	if len(p.Users) < 2 {
		return t.Where("identities", "users").Errorf("name at least two users, so that one can ask for the other's documents")
	}
	seen, organisations := map[string]bool{}, map[string]bool{}
	for _, o := range p.Organisations {
		if organisations[o.ID] {
			return o.Pos.Errorf("the organisation %q is named twice", o.ID)
		}
		organisations[o.ID] = true
	}
	others := []Identity{p.fixed.UnlistedServer, p.fixed.Server, p.fixed.Admin}
	for i := range len(others) + len(p.Users) {
		var identity Identity
		if i < len(others) {
			identity = others[i]
		} else {
			identity = p.Users[i-len(others)]
		}
		pos := cmp.Or(identity.Pos, t.Where("identities"))
		for _, uri := range []string{identity.ID, identity.PublicIdentity()} {
			if _, err := sipmsg.ParseURI(uri); err != nil {
				return pos.Errorf("%q is not a URI such as sip:user1@example.com", uri)
			}
		}
		switch {
		case seen[identity.ID]:
			return pos.Errorf(twoActors, identity.ID)
		case identity.Organisation != "" && !organisations[identity.Organisation]:
			return pos.Errorf("the organisation %q is not among organisations", identity.Organisation)
		}
		// The numbers show whether two users share an ID, which saves a second map of a large pool.
		if i < len(others) || len(p.numbers) < len(p.Users) {
			seen[identity.ID] = true
		}
	}
	return nil
}
