package sipmsg

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
)

// Limits on one message, far above real use.
const (
	MaxHeaderBytes = 64 << 10
	MaxHeaders     = 512
	MaxBodyBytes   = 4 << 20
)

// Parse reads one message. It fails only for what is no SIP message at all, or is past the limits;
// Lint names the lesser faults. The Body shares raw's memory.
func Parse(raw []byte) (*Message, error) {
	head, body, _ := splitHead(raw)
	if len(head) > MaxHeaderBytes {
		return nil, fmt.Errorf("the header is longer than %d bytes", MaxHeaderBytes)
	}
	line, rest := cutLine(string(head))
	m := &Message{}
	if err := m.parseStartLine(line); err != nil {
		return nil, err
	}
	m.Headers = make([]Header, 0, min(strings.Count(rest, "\n")+1, MaxHeaders))
	for rest != "" {
		line, rest = cutFolded(rest)
		colon := strings.IndexByte(line, ':')
		if colon < 0 {
			continue
		}
		if len(m.Headers) == MaxHeaders {
			return nil, fmt.Errorf("there are more than %d header fields", MaxHeaders)
		}
		m.Add(trim(line[:colon]), trim(line[colon+1:]))
	}
	// RFC 3261 18.3: bytes past Content-Length are discarded.
	if n, ok := decimal(m.Get("Content-Length")); ok && n < len(body) {
		body = body[:n]
	}
	if len(body) > 0 {
		m.Body = body[:len(body):len(body)]
	}
	return m, nil
}

// Salvage is Parse for bytes that were broken on purpose: it returns whatever header fields they hold.
func Salvage(raw []byte) *Message {
	if m, err := Parse(raw); err == nil {
		return m
	}
	if m, err := Parse(append([]byte("SIP/2.0 0\r\n"), bytes.TrimLeft(raw, "\r\n")...)); err == nil {
		return m
	}
	return &Message{}
}

func (m *Message) parseStartLine(line string) error {
	first, rest := cutSpace(line)
	if isVersion(first) {
		code, reason := cutSpace(rest)
		if status, ok := decimal(code); ok {
			m.Status, m.Reason = status, reason
			return nil
		}
	} else if i := strings.LastIndexAny(rest, " \t"); i >= 0 && isVersion(rest[i+1:]) {
		m.Method, m.URI = first, trim(rest[:i])
		return nil
	}
	return fmt.Errorf("%.80q is neither a SIP request line nor a status line", line)
}

func isVersion(s string) bool { return len(s) >= 4 && strings.EqualFold(s[:4], "SIP/") }

// splitHead cuts at the empty line. The head keeps the end of its last line.
func splitHead(raw []byte) (head, body []byte, found bool) {
	raw = bytes.TrimLeft(raw, "\r\n")
	for at := 0; ; {
		n := bytes.IndexByte(raw[at:], '\n')
		if n < 0 {
			return raw, nil, false
		}
		if n == 0 || n == 1 && raw[at] == '\r' {
			return raw[:at], raw[at+n+1:], true
		}
		at += n + 1
	}
}

func cutLine(s string) (line, rest string) {
	line = s
	if i := strings.IndexByte(s, '\n'); i >= 0 {
		line, rest = s[:i], s[i+1:]
	}
	return strings.TrimSuffix(line, "\r"), rest
}

// cutFolded returns the next line with its continuation lines joined (RFC 3261 7.3.1).
func cutFolded(s string) (line, rest string) {
	line, rest = cutLine(s)
	if rest == "" || !isSpace(rest[0]) {
		return line, rest
	}
	pieces := []string{trim(line)}
	for rest != "" && isSpace(rest[0]) {
		line, rest = cutLine(rest)
		pieces = append(pieces, trim(line))
	}
	return strings.Join(pieces, " "), rest
}

func isSpace(c byte) bool { return c == ' ' || c == '\t' }

func trim(s string) string {
	for s != "" && isSpace(s[0]) {
		s = s[1:]
	}
	for s != "" && isSpace(s[len(s)-1]) {
		s = s[:len(s)-1]
	}
	return s
}

// cutSpace cuts off the first word.
func cutSpace(s string) (word, rest string) {
	s = trim(s)
	for i := range len(s) {
		if isSpace(s[i]) {
			return s[:i], trim(s[i:])
		}
	}
	return s, ""
}

// decimal reads unsigned digits.
func decimal(s string) (int, bool) {
	if s == "" {
		return 0, false
	}
	n, err := strconv.ParseUint(s, 10, 31)
	return int(n), err == nil
}
