// Package digest reads and answers the Digest challenges of SIP and HTTP alike (RFC 7616, RFC 8760).
package digest

import (
	"regexp"
	"strings"
)

// Challenge is one challenge of a WWW-Authenticate or Proxy-Authenticate header field.
type Challenge struct {
	// Scheme is in lower case, such as "digest" or "basic".
	Scheme                          string
	Realm, Nonce, Opaque, Algorithm string
	// QOP is in lower case.
	QOP             []string
	Stale, UserHash bool
}

var (
	// item is a parameter, or else a bare word: a scheme, or the token68 that follows one.
	item = regexp.MustCompile(`(?s)([^\s,="]+)(\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s,"]*)))?`)
	// quotedPair is RFC 9110 5.6.4.
	quotedPair = regexp.MustCompile(`(?s)\\(.)`)
)

// Parse returns the challenges of every scheme in the values of header fields, in their order. A value may hold several.
func Parse(values ...string) (all []Challenge) {
	for _, value := range values {
		first, end := len(all), 0
		for _, at := range item.FindAllStringSubmatchIndex(value, -1) {
			name, begun := strings.ToLower(value[at[2]:at[3]]), len(all) > first
			switch bare := at[4] < 0; {
			case bare && (!begun || strings.Contains(value[end:at[0]], ",")):
				all = append(all, Challenge{Scheme: name})
			case bare || !begun:
			case at[6] >= 0:
				all[len(all)-1].set(name, quotedPair.ReplaceAllString(value[at[6]:at[7]], "$1"))
			default:
				all[len(all)-1].set(name, value[at[8]:at[9]])
			}
			end = at[1]
		}
	}
	return all
}

func (c *Challenge) set(name, value string) {
	switch name {
	case "realm":
		c.Realm = value
	case "nonce":
		c.Nonce = value
	case "opaque":
		c.Opaque = value
	case "algorithm":
		c.Algorithm = value
	case "qop":
		c.QOP = strings.Fields(strings.ReplaceAll(strings.ToLower(value), ",", " "))
	case "stale":
		c.Stale = strings.EqualFold(value, "true")
	case "userhash":
		c.UserHash = strings.EqualFold(value, "true")
	}
}

// IsDigest reports whether the scheme is Digest.
func (c Challenge) IsDigest() bool { return c.Scheme == "digest" }

// IsAKA reports whether the password is the RES that the nonce leads to (RFC 3310).
func (c Challenge) IsAKA() bool { return c.IsDigest() && strings.EqualFold(c.Algorithm, "AKAv1-MD5") }
