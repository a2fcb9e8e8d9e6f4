package sipmsg

import (
	"bytes"
	"fmt"
	"strings"
)

// Lint names each breach of RFC 3261's syntax (25.1) and mandatory header fields (8.1.1, 20).
// What depends on the method, the dialog or the transport is left to the caller.
func Lint(raw []byte) []string {
	m, err := Parse(raw)
	if err != nil {
		return []string{err.Error()}
	}
	l := linter{m: m}
	head, body, ended := splitHead(raw)
	if !ended {
		l.flag("no empty line ends the header")
	}
	if framing := raw[:len(raw)-len(body)]; bytes.Count(framing, []byte("\n")) != bytes.Count(framing, []byte("\r\n")) {
		l.flag("a line ends in LF, not CRLF")
	}
	start, rest := cutLine(string(head))
	if m.IsRequest() {
		l.requestLine(start)
	} else {
		l.statusLine(start)
	}
	l.lines(rest)
	l.counts()
	for _, h := range m.Headers {
		if err := checkValue(h); err != nil {
			l.flag("%.40s: %v", longName(h.Name), err)
		}
	}
	if m.IsRequest() {
		l.request()
	}
	l.body(body)
	return l.breaches
}

type linter struct {
	m        *Message
	breaches []string
}

func (l *linter) flag(format string, args ...any) {
	l.breaches = append(l.breaches, fmt.Sprintf(format, args...))
}

func (l *linter) version(version string) {
	// 7.1: it is read in any case, but must be sent in upper case.
	if version != "SIP/2.0" {
		l.flag("the version is %.40q, not SIP/2.0", version)
	}
}

func (l *linter) requestLine(line string) {
	fields := strings.Split(line, " ")
	if len(fields) != 3 {
		l.flag("the request line is not three fields with one space between them")
		return
	}
	if !isToken(fields[0]) {
		l.flag("the method %.40q is not a token", fields[0])
	}
	if _, err := ParseURI(fields[1]); err != nil {
		l.flag("Request-URI: %v", err)
	}
	l.version(fields[2])
}

func (l *linter) statusLine(line string) {
	fields := strings.SplitN(line, " ", 3)
	if len(fields) != 3 || fields[1] == "" {
		l.flag("the status line is not version, code and reason with one space between them")
		return
	}
	l.version(fields[0])
	if len(fields[1]) != 3 || l.m.Status < 100 || l.m.Status > 699 {
		l.flag("the status code %.40q is not one from 100 to 699", fields[1])
	}
	if hasControl(fields[2]) {
		l.flag("the reason phrase holds a control character")
	}
}

func (l *linter) lines(rest string) {
	if rest != "" && isSpace(rest[0]) {
		l.flag("the first header line begins with white space")
	}
	for rest != "" {
		var line string
		line, rest = cutFolded(rest)
		if name, _, ok := strings.Cut(line, ":"); !ok || !isToken(trim(name)) {
			l.flag("the header line %.80q is not a name, a colon and a value", line)
		}
	}
}

func (l *linter) counts() {
	for _, name := range []string{"Via", "From", "To", "Call-ID", "CSeq"} {
		if !l.m.Has(name) {
			l.flag("%s is missing", name)
		}
	}
	// 7.3.1: only a comma-separated list may take several lines.
	for _, name := range []string{"From", "To", "Call-ID", "CSeq", "Max-Forwards", "Content-Length",
		"Content-Type", "Expires", "Min-Expires", "Event", "Subscription-State"} {
		count := 0
		for _, h := range l.m.Headers {
			if h.Is(name) {
				count++
			}
		}
		if count > 1 {
			l.flag("%s occurs %d times", name, count)
		}
	}
}

func (l *linter) request() {
	m := l.m
	if !m.Has("Max-Forwards") {
		l.flag("Max-Forwards is missing")
	}
	if _, method := m.CSeq(); method != "" && method != m.Method {
		l.flag("the CSeq method %.40q is not the request's %.40q", method, m.Method)
	}
	if m.Has("From") && m.FromTag() == "" {
		l.flag("From has no tag")
	}
	if m.Has("Via") && !strings.HasPrefix(m.Branch(), BranchCookie) {
		l.flag("the top Via has no branch that begins with %s", BranchCookie)
	}
}

func (l *linter) body(sent []byte) {
	if length, ok := decimal(l.m.Get("Content-Length")); ok {
		// 18.3 lets a datagram go on after the body, so padding is no fault; a cut body is.
		if length > len(sent) || len(bytes.Trim(sent[length:], "\r\n\t \x00")) > 0 {
			l.flag("Content-Length is %d, but the body has %d bytes", length, len(sent))
		}
	}
	if len(l.m.Body) > 0 && !l.m.Has("Content-Type") {
		l.flag("there is a body but no Content-Type")
	}
}
