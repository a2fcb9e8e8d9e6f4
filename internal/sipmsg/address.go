package sipmsg

import (
	"fmt"
	"net/url"
	"strings"
)

// Address is a value of From, To, Contact, Route and their like. Params are the header's, not the URI's.
type Address struct {
	Display, URI string
	Params       Params
}

// ParseAddress reads one name-addr or addr-spec (RFC 3261 20.10).
func ParseAddress(value string) (Address, error) {
	spec, params := SplitParams(value)
	a := Address{URI: spec, Params: params}
	if open := indexOutside(spec, '<'); open >= 0 {
		if !strings.HasSuffix(spec, ">") {
			return Address{}, fmt.Errorf("%.80q does not end its URI with >", value)
		}
		a.Display, a.URI = unquote(trim(spec[:open])), spec[open+1:len(spec)-1]
	}
	if _, err := ParseURI(a.URI); err != nil {
		return Address{}, err
	}
	return a, nil
}

// URI is a SIP URI. Scheme is in lower case, Host has no brackets, and Port is 0 when absent.
// For another scheme, such as tel, User holds all that comes before the parameters.
type URI struct {
	Scheme, User, Host string
	Port               int
	Params             Params
}

// ParseURI reads a URI, leaving out any password and headers.
func ParseURI(text string) (URI, error) {
	scheme, rest, _ := strings.Cut(text, ":")
	if rest == "" || !consistsOf(scheme, "+-.") || strings.ContainsAny(rest, " \t<>\"") {
		return URI{}, fmt.Errorf("%.80q is not a URI", text)
	}
	u := URI{Scheme: strings.ToLower(scheme)}
	if u.Scheme != "sip" && u.Scheme != "sips" {
		u.User, u.Params = SplitParams(rest)
		return u, nil
	}
	if userinfo, after, ok := strings.Cut(rest, "@"); ok {
		u.User, _, _ = strings.Cut(userinfo, ":")
		rest = after
	}
	rest, _, _ = strings.Cut(rest, "?")
	rest, u.Params = SplitParams(rest)
	var ok bool
	if u.Host, u.Port, ok = splitHostPort(rest); !ok {
		return URI{}, fmt.Errorf("%.80q has no valid host and port", text)
	}
	return u, nil
}

func splitHostPort(s string) (host string, port int, ok bool) {
	host = s
	if i := strings.LastIndexByte(s, ':'); i > strings.LastIndexByte(s, ']') {
		if port, ok = decimal(trim(s[i+1:])); !ok || port > 65535 {
			return "", 0, false
		}
		host = trim(s[:i])
	}
	if strings.HasPrefix(host, "[") && strings.HasSuffix(host, "]") {
		host = host[1 : len(host)-1]
		return host, port, strings.Contains(host, ":") && consistsOf(host, ":.")
	}
	return host, port, consistsOf(host, "-._")
}

// SameIdentity reports whether two URIs or addresses agree in scheme, user and host (RFC 3261 19.1.4).
func SameIdentity(a, b string) bool {
	x, errX := identity(a)
	y, errY := identity(b)
	return errX == nil && errY == nil && x.Scheme == y.Scheme && x.User == y.User && strings.EqualFold(x.Host, y.Host)
}

func identity(text string) (URI, error) {
	u, err := ParseURI(trim(text))
	if err != nil {
		a, err := ParseAddress(text)
		if err != nil {
			return URI{}, err
		}
		u, _ = ParseURI(a.URI)
	}
	if user, err := url.PathUnescape(u.User); err == nil {
		u.User = user
	}
	return u, nil
}

// Via is one hop. Transport is in upper case, Host has no brackets, and Port is 0 when absent.
type Via struct {
	Transport, Host string
	Port            int
	Params          Params
}

// ParseVia reads one Via value.
func ParseVia(value string) (Via, error) {
	hop, params := SplitParams(value)
	name, hop, _ := strings.Cut(hop, "/")
	version, hop, _ := strings.Cut(hop, "/")
	transport, sentBy := cutSpace(hop)
	host, port, ok := splitHostPort(sentBy)
	if !ok || !strings.EqualFold(trim(name), "SIP") || trim(version) != "2.0" || !isToken(transport) {
		return Via{}, fmt.Errorf("%.80q is not SIP/2.0/transport and a host", value)
	}
	return Via{strings.ToUpper(transport), host, port, params}, nil
}

const tokenMarks = "-.!%*_+`'~"

func isToken(s string) bool { return consistsOf(s, tokenMarks) }

// consistsOf reports whether s is one or more letters, digits and marks.
func consistsOf(s, marks string) bool {
	for i := range len(s) {
		c := s[i]
		if !('a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || strings.IndexByte(marks, c) >= 0) {
			return false
		}
	}
	return s != ""
}
