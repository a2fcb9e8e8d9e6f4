package load

import (
	"bytes"

	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
)

// plainETag reads the latest ETag of a diff in its usual form: ASCII without references, and only empty <document>s,
// each with a sel and an ETag. It builds no tree. It accepts nothing that the parser
// would refuse or read otherwise, and leaves all else to it.
func plainETag(body []byte) (etag string, ok bool) {
	s := scanner(body)
	if s.skip(`<?xml version="1.0"`) {
		_ = s.skip(` encoding="UTF-8"`) || s.skip(` encoding="utf-8"`)
		_ = s.skip(` standalone="yes"`) || s.skip(` standalone="no"`)
		if s.space(); !s.skip("?>") {
			return "", false
		}
	}
	if s.space(); !s.skip("<") {
		return "", false
	}
	prefix, declaration := s.prefix(), "xmlns"
	if prefix != "" {
		declaration += ":" + prefix[:len(prefix)-1]
	}
	var values [3][]byte
	if !s.skip("xcap-diff") || !s.attributes([]string{declaration, "xcap-root"}, &values) || string(values[0]) != xcapdiff.Namespace || !s.skip(">") {
		return "", false
	}
	for s.space(); !s.endTag(prefix, "xcap-diff"); s.space() {
		if !s.skip("<") || !s.skip(prefix) || !s.skip("document") || !s.attributes([]string{"sel", "new-etag", "previous-etag"}, &values) ||
			len(values[0]) == 0 || !s.skip("/>") && !(s.skip(">") && s.endTag(prefix, "document")) {
			return "", false
		}
		etag = judge.BareETag(string(values[1]))
	}
	s.space()
	return etag, len(s) == 0 && etag != ""
}

// scanner is the text that is still to be read.
type scanner []byte

func (s *scanner) skip(text string) bool {
	found := len(*s) >= len(text) && string((*s)[:len(text)]) == text
	if found {
		*s = (*s)[len(text):]
	}
	return found
}

func (s *scanner) space() (found bool) {
	for len(*s) > 0 && ((*s)[0] == ' ' || (*s)[0] == '\n' || (*s)[0] == '\r' || (*s)[0] == '\t') {
		*s, found = (*s)[1:], true
	}
	return found
}

// prefix reads a namespace prefix with its colon, if there is one.
func (s *scanner) prefix() string {
	for i, c := range *s {
		if c == ':' && i > 0 && !bytes.HasPrefix(*s, []byte("xml")) {
			prefix := string((*s)[:i+1])
			*s = (*s)[i+1:]
			return prefix
		}
		if (c < 'a' || c > 'z') && (i == 0 || c < '0' || c > '9') {
			break
		}
	}
	return ""
}

func (s *scanner) endTag(prefix, name string) bool {
	rest := *s
	found := rest.skip("</") && rest.skip(prefix) && rest.skip(name) && rest.skip(">")
	if found {
		*s = rest
	}
	return found
}

// attributes reads those with the names, each at most once, and stops at anything else.
func (s *scanner) attributes(names []string, values *[3][]byte) bool {
	clear(values[:])
	for s.space() {
		i := 0
		for i < len(names) && !s.skip(names[i]) {
			i++
		}
		if i == len(names) {
			break
		}
		if values[i] != nil || !s.skip("=") {
			return false
		}
		if values[i] = s.quoted(); values[i] == nil {
			return false
		}
	}
	return true
}

// quoted returns nil for a value that is not plain.
func (s *scanner) quoted() []byte {
	text := *s
	if len(text) == 0 || text[0] != '"' && text[0] != '\'' {
		return nil
	}
	for i, c := range text[1:] {
		if c == text[0] {
			*s = text[i+2:]
			return text[1 : i+1]
		}
		if c < ' ' || c > '~' || c == '&' || c == '<' || c == '>' {
			break
		}
	}
	return nil
}
