package redact

import (
	"bytes"
	"regexp"
	"strings"
)

var (
	cookieField = regexp.MustCompile(`cookie[ \t]*:(?:[^\n]|\n[ \t])*`)
	cookieValue = regexp.MustCompile(`=[ \t]*"?([^\s;"']+)`)
	memberValue = regexp.MustCompile(`^"\s*:\s*"((?:[^"\\\n]|\\.)*)`)
)

// namesSecret reports whether a parameter of OAuth or of a login form holds a secret.
func namesSecret(name []byte) bool {
	switch string(name) {
	case "token", "code_verifier", "assertion", "client_assertion", "pwd", "pass":
		return true
	}
	for _, ending := range []string{"_token", "secret", "password", "passwd"} {
		if bytes.HasSuffix(name, []byte(ending)) {
			return true
		}
	}
	return false
}

// nameBefore returns the name that text ends with, and what precedes it.
func nameBefore(text []byte) (before, name []byte) {
	start := len(text)
	for start > 0 && (text[start-1] == '_' || 'a' <= text[start-1] && text[start-1] <= 'z') {
		start--
	}
	return text[:start], text[start:]
}

// maskParameters masks secrets in a query, a fragment or a form.
func maskParameters(out, lower []byte) {
	for at := 0; ; {
		i := bytes.IndexByte(lower[at:], '=')
		if i < 0 {
			return
		}
		before, name := nameBefore(lower[:at+i])
		at += i + 1
		inQuery := len(before) == 0 || strings.IndexByte("?&#\n", before[len(before)-1]) >= 0 || bytes.HasSuffix(before, []byte("&amp;"))
		if namesSecret(name) || inQuery && string(name) == "code" {
			n := lengthBefore(lower[at:], wordEnds+"#")
			mask(out[at : at+n])
			at += n
		}
	}
}

// maskMembers masks secrets in a JSON object.
func maskMembers(out, lower []byte) {
	for at := 0; ; at++ {
		i := bytes.IndexByte(lower[at:], '"')
		if i < 0 {
			return
		}
		at += i
		if _, name := nameBefore(lower[:at]); namesSecret(name) {
			if value := memberValue.FindSubmatchIndex(lower[at:]); value != nil {
				mask(out[at+value[2] : at+value[3]])
				at += value[3] - 1
			}
		}
	}
}

// maskCookies keeps the names of cookies, and the attributes of Set-Cookie.
func maskCookies(out, lower []byte) {
	for _, at := range cookieField.FindAllIndex(lower, -1) {
		field := lower[at[0]:at[1]]
		if bytes.HasSuffix(lower[:at[0]], []byte("set-")) {
			field, _, _ = bytes.Cut(field, []byte(";"))
		}
		maskGroups(out[at[0]:], field, cookieValue)
	}
}
