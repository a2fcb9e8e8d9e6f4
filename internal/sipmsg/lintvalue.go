package sipmsg

import (
	"errors"
	"fmt"
	"strings"
)

// checkValue holds the value of a header field that we know against its grammar.
func checkValue(h Header) error {
	value := h.Value
	if hasControl(value) {
		return errors.New("the value holds a control character")
	}
	switch strings.ToLower(longName(h.Name)) {
	case "via":
		return checkList(value, checkVia)
	case "from", "to":
		return checkAddress(value)
	case "contact":
		if value == "*" {
			return nil
		}
		return checkList(value, checkAddress)
	case "route", "record-route":
		return checkList(value, checkRoute)
	case "call-id":
		const wordMarks = tokenMarks + `()<>:\"/[]?{}`
		local, host, both := strings.Cut(value, "@")
		return require(consistsOf(local, wordMarks) && (!both || consistsOf(host, wordMarks)), value, "a word, or two joined by @")
	case "cseq":
		number, method := cutSpace(value)
		return require(isNumberUpTo(number, "4294967295") && isToken(method), value, "a 32-bit number and a method")
	case "max-forwards":
		return require(isNumberUpTo(value, "255"), value, "a number up to 255")
	case "content-length":
		_, ok := decimal(value)
		return require(ok, value, "a length")
	case "expires", "min-expires":
		return require(isNumberUpTo(value, "4294967295"), value, "a 32-bit number of seconds")
	case "content-type":
		mediaType, _ := cutOutside(value, ';')
		kind, subtype, _ := strings.Cut(mediaType, "/")
		return errors.Join(require(isToken(trim(kind)) && isToken(trim(subtype)), value, "a media type"), checkParams(value))
	case "event", "subscription-state":
		token, _ := cutOutside(value, ';')
		return errors.Join(require(isToken(token), value, "a token with parameters"), checkParams(value))
	}
	return nil
}

func require(ok bool, value, form string) error {
	if ok {
		return nil
	}
	return fmt.Errorf("%.80q is not %s", value, form)
}

func isNumberUpTo(s, limit string) bool {
	if s == "" || strings.Trim(s, "0123456789") != "" {
		return false
	}
	s = strings.TrimLeft(s, "0")
	return len(s) < len(limit) || len(s) == len(limit) && s <= limit
}

// hasControl allows what a quoted-pair may escape.
func hasControl(s string) bool {
	for i := 0; i < len(s); i++ {
		if c := s[i]; c == '\\' {
			i++
		} else if c < ' ' && c != '\t' || c == 0x7f {
			return true
		}
	}
	return false
}

func checkList(value string, check func(string) error) error {
	for {
		i := indexOutside(value, ',')
		if i < 0 {
			return check(trim(value))
		}
		if err := check(trim(value[:i])); err != nil {
			return err
		}
		value = value[i+1:]
	}
}

func checkParams(value string) error {
	for i := indexOutside(value, ';'); i >= 0; i = indexOutside(value, ';') {
		value = value[i+1:]
		item, _ := cutOutside(value, ';')
		name, v, valued := strings.Cut(item, "=")
		// A value may also be an IPv6 address.
		if v = trim(v); !isToken(trim(name)) || valued && !isQuoted(v) && !consistsOf(v, tokenMarks+"[]:") {
			return require(false, item, "a parameter")
		}
	}
	return nil
}

func checkVia(value string) error {
	if _, err := ParseVia(value); err != nil {
		return err
	}
	return checkParams(value)
}

func checkAddress(value string) error {
	a, err := ParseAddress(value)
	if err != nil {
		return err
	}
	spec, _ := cutOutside(value, ';')
	if open := indexOutside(spec, '<'); open < 0 && strings.ContainsAny(a.URI, ",?") {
		return fmt.Errorf("%.80q needs angle brackets", value)
	} else if open > 0 && !isQuoted(trim(spec[:open])) && !consistsOf(spec[:open], tokenMarks+" \t") {
		return fmt.Errorf("the display name of %.80q needs quotes", value)
	}
	return checkParams(value)
}

func checkRoute(value string) error {
	if value != "" && indexOutside(value, '<') < 0 {
		return fmt.Errorf("%.80q needs angle brackets", value)
	}
	return checkAddress(value)
}
