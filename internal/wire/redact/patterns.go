package redact

import (
	"bytes"
	"regexp"
)

// Each pattern starts with a literal, which lets the search skip ahead.
var (
	tokenScheme    = regexp.MustCompile(`authorization"?[ \t]*:\s*"?(?:bearer|basic|dpop|negotiate|ntlm|token)(?:[ \t]|\r?\n[ \t])+"?`)
	digestField    = regexp.MustCompile(`authorization[ \t]*:\s*digest(?:[^\n]|\n[ \t])*`)
	digestResponse = regexp.MustCompile(`response\s*=\s*\\?"?([^\s",\\]+)`)
	digestProof    = regexp.MustCompile(`rspauth\s*=\s*\\?"?([^\s",\\]+)`)
	foldedWord     = regexp.MustCompile(`^(?:[^\s"'<]|\r?\n[ \t]+)*`)
	privateKey     = regexp.MustCompile(`-----BEGIN [A-Z0-9 ]*PRIVATE KEY-----((?s:.*?))(?:-----END|$)`)
	tokenStart     = regexp.MustCompile(`<(?:[\w.-]+:)?mc(?:ptt|video|data)-access-token(?:\s[^<>]*[^<>/]|\s)?>`)
	tokenEnd       = regexp.MustCompile(`</(?:[\w.-]+:)?mc(?:ptt|video|data)-access-token`)
	cutToken       = regexp.MustCompile(`^(?:\s*<[^<>!]*>)*([^\s<]*)`)
	groupKey       = regexp.MustCompile(`<(?:[\w.-]+:)?gktp(?:\s[^<>]*[^<>/]|\s)?>(?:\s*<!\[cdata\[)?([\s0-9a-z+/=]*)`)
	elementText    = regexp.MustCompile(`<!\[cdata\[((?s:.*?))\]\]>|<[^<>]*>|([^\s<]+)`)
)

func maskAuthorization(out, lower []byte) {
	for _, at := range tokenScheme.FindAllIndex(lower, -1) {
		maskWords(out[at[1]:][:len(foldedWord.Find(lower[at[1]:]))])
	}
	for _, at := range digestField.FindAllIndex(lower, -1) {
		maskGroups(out[at[0]:], lower[at[0]:at[1]], digestResponse)
	}
	maskGroups(out, lower, digestProof)
}

// maskWords keeps the indentation that makes a line a continuation.
func maskWords(b []byte) {
	for word := range bytes.FieldsSeq(b) {
		mask(word)
	}
}

func maskPrivateKeys(out, text []byte) { maskGroups(out, text, privateKey) }

// maskTokenElements masks the text in <mcptt-access-token> and its like, and keeps the markup.
func maskTokenElements(out, lower []byte) {
	if !bytes.Contains(lower, []byte("-access-token")) {
		return
	}
	for closed := true; ; {
		start := tokenStart.FindIndex(lower)
		if start == nil {
			return
		}
		out, lower = out[start[1]:], lower[start[1]:]
		var end []int
		if closed {
			end = tokenEnd.FindIndex(lower)
		}
		if closed = end != nil; closed {
			maskGroups(out, lower[:end[0]], elementText)
		} else {
			// A cut message, or prose that names the element: only an adjoining word can be a token.
			end = cutToken.FindSubmatchIndex(lower)
			mask(out[end[2]:end[3]])
		}
		out, lower = out[end[1]:], lower[end[1]:]
	}
}

// maskGroupKeys masks the key material in each <GKTP> (TS 24.481 7.7), also in a message that is cut.
func maskGroupKeys(out, lower []byte) {
	if !bytes.Contains(lower, []byte("gktp")) {
		return
	}
	for _, at := range groupKey.FindAllSubmatchIndex(lower, -1) {
		maskWords(out[at[2]:at[3]])
	}
}

// maskGroups masks in out what the pattern's groups capture in text.
func maskGroups(out, text []byte, pattern *regexp.Regexp) {
	for _, at := range pattern.FindAllSubmatchIndex(text, -1) {
		for group := 2; group < len(at); group += 2 {
			if at[group] >= 0 {
				mask(out[at[group]:at[group+1]])
			}
		}
	}
}

// jwtStart is `{"` in base64.
const jwtStart = "eyJ"

func maskJWTs(out, text []byte) {
	for {
		i := bytes.Index(text, []byte(jwtStart))
		if i < 0 {
			return
		}
		n := jwtLength(text[i:])
		mask(out[i : i+n])
		next := i + max(n, base64Length(text[i:]))
		out, text = out[next:], text[next:]
	}
}

// jwtLength is the size of the JWT at the start of text, or 0.
// Two parts suffice, since a quoted token may have been cut.
func jwtLength(text []byte) int {
	const shortestHeader = 12 // {"alg":""}, less padding
	header := base64Length(text)
	if header < shortestHeader || !bytes.HasPrefix(text, []byte(jwtStart)) {
		return 0
	}
	length := 0
	for end := header; end < len(text) && text[end] == '.'; {
		part := base64Length(text[end+1:])
		if end += 1 + part; part > 0 {
			length = end
		}
	}
	return length
}

// base64Length is the size of the run of base64url characters at the start of text.
func base64Length(text []byte) int {
	for i, c := range text {
		if !('a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9' || c == '-' || c == '_') {
			return i
		}
	}
	return len(text)
}
