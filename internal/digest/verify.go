package digest

import (
	"crypto/subtle"
	"strconv"
	"strings"
)

// Credentials are the parameters of an Authorization header field of the scheme Digest.
type Credentials struct{ params map[string]string }

// ParseCredentials reports false for any other scheme.
func ParseCredentials(value string) (Credentials, bool) {
	scheme, rest, _ := strings.Cut(strings.TrimSpace(value), " ")
	c := Credentials{map[string]string{}}
	for _, found := range item.FindAllStringSubmatch(rest, -1) {
		c.params[strings.ToLower(found[1])] = quotedPair.ReplaceAllString(found[3], "$1") + found[4]
	}
	return c, strings.EqualFold(scheme, "Digest")
}

// Username is the name that the sender gives.
func (c Credentials) Username() string { return c.params["username"] }

// Nonce is that of the challenge which they answer.
func (c Credentials) Nonce() string { return c.params["nonce"] }

// URI is the request target that they vouch for.
func (c Credentials) URI() string { return c.params["uri"] }

// Prove reports whether the sender of a request knows the password in a realm. The nonce and the URI are the caller's to check.
func (c Credentials) Prove(realm, method, password string) bool {
	count, _ := strconv.ParseUint(c.params["nc"], 16, 31) // a wrong one gives another response
	challenge := Challenge{Scheme: "digest", Realm: realm, Nonce: c.Nonce(), Algorithm: c.params["algorithm"], QOP: strings.Fields(c.params["qop"])}
	answer, err := challenge.Answer(Request{Username: c.Username(), Password: password, Method: method, URI: c.URI(), Count: int(count), CNonce: c.params["cnonce"]})
	due, _ := ParseCredentials(answer)
	return err == nil && subtle.ConstantTimeCompare([]byte(due.params["response"]), []byte(strings.ToLower(c.params["response"]))) == 1
}
