package sipmsg

import (
	"slices"
	"strings"
)

// Param is one parameter. Its Value is as written, with any quotes.
type Param struct{ Name, Value string }

// Params are the parameters of a header value or URI, in order.
type Params []Param

// Get returns the unquoted value of the parameter with the name, in any case.
func (ps Params) Get(name string) (string, bool) {
	for _, p := range ps {
		if strings.EqualFold(p.Name, name) {
			return unquote(p.Value), true
		}
	}
	return "", false
}

// With returns a copy in which the parameter has the value.
func (ps Params) With(name, value string) Params {
	ps = append(make(Params, 0, len(ps)+1), ps...)
	i := slices.IndexFunc(ps, func(p Param) bool { return strings.EqualFold(p.Name, name) })
	if i < 0 {
		return append(ps, Param{name, value})
	}
	ps[i].Value = value
	return ps
}

// String writes each parameter after a semicolon.
func (ps Params) String() string {
	b := make([]byte, 0, 128)
	for _, p := range ps {
		if b = appendAll(b, ";", p.Name); p.Value != "" {
			b = appendAll(b, "=", p.Value)
		}
	}
	return string(b)
}

// SplitParams splits a value such as that of Event, Subscription-State or Content-Type.
func SplitParams(value string) (token string, params Params) {
	token, rest := cutOutside(value, ';')
	if rest != "" {
		params = make(Params, 0, min(strings.Count(rest, ";")+1, 8))
	}
	for rest != "" {
		var p Param
		if p, rest = cutParam(rest); p != (Param{}) {
			params = append(params, p)
		}
	}
	return token, params
}

// BareValue is the token of SplitParams alone.
func BareValue(value string) string {
	token, _ := cutOutside(value, ';')
	return token
}

// FindParam is SplitParams and Get without their allocations.
func FindParam(value, name string) (string, bool) {
	for _, rest := cutOutside(value, ';'); rest != ""; {
		var p Param
		if p, rest = cutParam(rest); strings.EqualFold(p.Name, name) {
			return unquote(p.Value), true
		}
	}
	return "", false
}

func paramOf(value, name string) string {
	found, _ := FindParam(value, name)
	return found
}

func cutParam(s string) (Param, string) {
	item, rest := cutOutside(s, ';')
	name, value, _ := strings.Cut(item, "=")
	return Param{trim(name), trim(value)}, rest
}

// cutOutside cuts at the first separator outside quotes and angle brackets, and trims both halves.
func cutOutside(s string, separator byte) (before, after string) {
	if i := indexOutside(s, separator); i >= 0 {
		return trim(s[:i]), trim(s[i+1:])
	}
	return trim(s), ""
}

func indexOutside(s string, wanted byte) int {
	// Most values have no quote and one pair of brackets at most, and a few searches are then quicker than a loop.
	found := strings.IndexByte(s, wanted)
	if found <= 0 {
		return found
	}
	if before := s[:found]; strings.IndexByte(before, '"') < 0 && (before[found-1] == '>' || strings.IndexByte(before, '<') < 0) {
		return found
	}
	return scanOutside(s, wanted)
}

func scanOutside(s string, wanted byte) int {
	for i := 0; i < len(s); i++ {
		skip := 0
		switch s[i] {
		case wanted:
			return i
		case '"':
			skip = closingQuote(s[i:])
		case '<':
			skip = strings.IndexByte(s[i:], '>')
		}
		if skip < 0 {
			return -1
		}
		i += skip
	}
	return -1
}

// closingQuote finds the end of the quoted string that s begins with, or returns -1.
func closingQuote(s string) int {
	for i := 1; i < len(s); i++ {
		switch s[i] {
		case '\\':
			i++
		case '"':
			return i
		}
	}
	return -1
}

func isQuoted(s string) bool { return len(s) >= 2 && s[0] == '"' && closingQuote(s) == len(s)-1 }

func unquote(s string) string {
	if !isQuoted(s) {
		return s
	}
	s = s[1 : len(s)-1]
	if !strings.Contains(s, `\`) {
		return s
	}
	b := make([]byte, 0, len(s))
	for i := 0; i < len(s); i++ {
		if s[i] == '\\' {
			i++
		}
		b = append(b, s[i])
	}
	return string(b)
}
