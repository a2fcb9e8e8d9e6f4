package cms

import (
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/simulators/idms"
)

// User is one user. ID is its MCPTT ID and SIPURI its public user identity, both canonical.
type User struct{ ID, SIPURI, UE, Password string }

// Roster is the users. Nil stands for the population of UserPattern.
type Roster []User

// Size is the number of users.
func (r Roster) Size() int {
	if r == nil {
		return Population
	}
	return len(r)
}

// User returns the user with a number from 1. There may be more organisations than users, so the numbers go round.
func (r Roster) User(n int) User {
	if r == nil {
		return User{ID: Nth(UserPattern, n), SIPURI: Nth(UserPattern, n), UE: Nth(UEPattern, n), Password: idms.Password}
	}
	return r[(max(n, 1)-1)%len(r)]
}

// All yields everyone who may send a CSK.
func (r Roster) All(yield func(string) bool) {
	for n := 1; n <= r.Size(); n++ {
		if !yield(r.User(n).ID) {
			return
		}
	}
	_ = yield(Admin) && yield(ListedServer)
}

// Find returns the user, or the administrator, with an MCPTT ID or public user identity.
// A login name may lack "sip:", and the domain too.
func (r Roster) Find(name string) (User, bool) {
	is := func(uri string) bool {
		return uri == Canonical(name) || uri == Canonical("sip:"+name) || !strings.Contains(name, "@") && strings.HasPrefix(uri, "sip:"+name+"@")
	}
	if n := max(number(UserPattern, Canonical(name)), number(UserPattern, Canonical("sip:"+name)), number(UserPattern, "sip:"+name+"@"+Domain)); r == nil && n != 0 {
		return r.User(n), true
	}
	if i := slices.IndexFunc(r, func(u User) bool { return is(u.ID) || is(u.SIPURI) }); i >= 0 {
		return r[i], true
	}
	return User{ID: Admin, SIPURI: Admin, Password: idms.Password}, is(Admin)
}

// Domain is that of the first user.
func (r Roster) Domain() string {
	_, domain, _ := strings.Cut(r.User(1).ID, "@")
	return domain
}

// HasDomain reports whether a name in lower case is the servers' domain or that of a user.
func (r Roster) HasDomain(name string) bool {
	return name == Domain || slices.ContainsFunc(r, func(u User) bool {
		return strings.HasSuffix(u.ID, "@"+name) || strings.HasSuffix(u.SIPURI, "@"+name)
	})
}

func (r Roster) fills(pattern string) bool {
	return r != nil && (strings.Contains(pattern, UserPattern) || strings.Contains(pattern, UEPattern))
}

// nth and number are Nth and its inverse for these users.
func (r Roster) nth(pattern string, n int) string {
	if !r.fills(pattern) {
		return Nth(pattern, n)
	}
	return strings.ReplaceAll(strings.ReplaceAll(pattern, UEPattern, r.User(n).UE), UserPattern, r.User(n).ID)
}

func (r Roster) number(pattern, name string) int {
	if !r.fills(pattern) {
		return number(pattern, name)
	}
	for n := 1; n <= len(r); n++ {
		if r.nth(pattern, n) == name {
			return n
		}
	}
	return 0
}
