package digest

import (
	"cmp"
	"crypto/md5"
	"crypto/rand"
	"crypto/sha256"
	"crypto/sha512"
	"fmt"
	"hash"
	"slices"
	"strings"
)

// Request is what an answer vouches for.
type Request struct {
	Username, Password, Method, URI string
	// Body counts only where the challenge offers nothing but auth-int.
	Body []byte
	// Count is how often the nonce has been used, this time included. The default is 1.
	Count int
	// CNonce is random by default.
	CNonce string
}

// Answerable reports whether this is a Digest challenge that a password answers.
func (c Challenge) Answerable() bool {
	newHash, _ := c.hash()
	return c.IsDigest() && !c.IsAKA() && newHash != nil && (len(c.QOP) == 0 || c.qop() != "")
}

func (c Challenge) hash() (newHash func() hash.Hash, session bool) {
	name, session := strings.CutSuffix(strings.ToLower(c.Algorithm), "-sess")
	switch {
	case name == "", name == "md5", c.IsAKA():
		return md5.New, session
	case name == "sha-256":
		return sha256.New, session
	case name == "sha-512-256":
		return sha512.New512_256, session
	}
	return nil, false
}

func (c Challenge) qop() string {
	for _, qop := range []string{"auth", "auth-int"} {
		if slices.Contains(c.QOP, qop) {
			return qop
		}
	}
	return ""
}

// Answer returns the value of the Authorization or Proxy-Authorization header field (RFC 7616 3.4).
func (c Challenge) Answer(r Request) (string, error) {
	newHash, session := c.hash()
	qop := c.qop()
	if !c.IsDigest() || newHash == nil || len(c.QOP) > 0 && qop == "" {
		return "", fmt.Errorf("cannot answer a challenge of scheme %.40q with algorithm %.40q and qop %.40q", c.Scheme, c.Algorithm, strings.Join(c.QOP, ","))
	}
	sum := func(parts ...string) string {
		h := newHash()
		h.Write([]byte(strings.Join(parts, ":")))
		return fmt.Sprintf("%x", h.Sum(nil))
	}
	cnonce, count := cmp.Or(r.CNonce, rand.Text()), fmt.Sprintf("%08x", max(r.Count, 1))
	secret, request := sum(r.Username, c.Realm, r.Password), sum(r.Method, r.URI)
	if session {
		secret = sum(secret, c.Nonce, cnonce)
	}
	if qop == "auth-int" {
		request = sum(r.Method, r.URI, sum(string(r.Body)))
	}
	response := sum(secret, c.Nonce, request)
	if qop != "" {
		response = sum(secret, c.Nonce, count, cnonce, qop, request)
	}
	if c.UserHash {
		r.Username = sum(r.Username, c.Realm)
	}
	answer := credentials(r.Username, c.Realm, c.Nonce, r.URI, response)
	for _, p := range []struct {
		due  bool
		text string
	}{
		{c.Algorithm != "", "algorithm=" + c.Algorithm}, {qop != "" || session, "cnonce=" + quote(cnonce)},
		{qop != "", "qop=" + qop + ", nc=" + count}, {c.Opaque != "", "opaque=" + quote(c.Opaque)}, {c.UserHash, "userhash=true"},
	} {
		if p.due {
			answer += ", " + p.text
		}
	}
	return answer, nil
}

// Unchallenged names a user before any challenge, as an IMS client's first REGISTER does (TS 24.229 5.1.1.2.2).
func Unchallenged(username, realm, uri string) string {
	return credentials(username, realm, "", uri, "")
}

func credentials(username, realm, nonce, uri, response string) string {
	return fmt.Sprintf("Digest username=%s, realm=%s, nonce=%s, uri=%s, response=%s", quote(username), quote(realm), quote(nonce), quote(uri), quote(response))
}

// quote unfolds, so that nothing in a challenge can end the header field of its answer.
func quote(text string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\r", "", "\n", "").Replace(text) + `"`
}
