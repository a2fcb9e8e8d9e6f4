package stream

import (
	"bytes"
	"strings"

	"github.com/mcxspec/mcxspec/internal/wire"
)

// answer is maybe while there are too few bytes to tell.
type answer int

const (
	no answer = iota
	maybe
	yes
)

const (
	preface     = "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"
	maxMethod   = 32
	sipMethods  = "INVITE ACK BYE CANCEL OPTIONS REGISTER PRACK SUBSCRIBE NOTIFY PUBLISH INFO REFER MESSAGE UPDATE"
	httpMethods = "GET HEAD POST PUT DELETE CONNECT OPTIONS TRACE PATCH"
)

// LooksLikeOurs reports whether a segment may begin a SIP, HTTP or TLS message.
func LooksLikeOurs(data []byte) bool {
	return len(data) > 0 && (beginsTLS(data) != no || beginsHTTP2(data) != no || mayBeginText(data))
}

func begins(data []byte, prefix string) answer {
	switch n := min(len(data), len(prefix)); {
	case string(data[:n]) != prefix[:n]:
		return no
	case n < len(prefix):
		return maybe
	}
	return yes
}

// beginsTLS looks for the header of a record.
func beginsTLS(b []byte) answer {
	switch n := len(b); {
	case n > 0 && (b[0] < changeCipherSpec || b[0] > applicationData), n > 1 && b[1] != 3, n > 2 && b[2] > 4:
		return no
	case n < recordHeader:
		return maybe
	case int(b[3])<<8|int(b[4]) > maxRecord:
		return no
	}
	return yes
}

// beginsHTTP2 looks for the client's preface, or for the server's, which is a SETTINGS frame and may come first.
func beginsHTTP2(b []byte) answer {
	switch {
	case len(b) > 0 && b[0] != 0:
		return begins(b, preface[:len("PRI * HTTP/2")])
	case len(b) < 3:
		return min(maybe, begins(b, "\x00\x00"))
	case b[1] != 0 || b[2]%6 != 0:
		return no
	}
	return begins(b[3:], "\x04\x00\x00\x00\x00\x00")
}

// mayBeginText reports whether b, after keep-alives, holds a start line or the beginning of one.
func mayBeginText(b []byte) bool {
	b = bytes.TrimLeft(b, "\r\n")
	method := tokenLength(b[:min(len(b), maxMethod+1)])
	if method > maxMethod || method == 0 && len(b) > 0 || method < len(b) && !strings.Contains(" \t/", string(b[method:method+1])) {
		return false
	}
	if line, _, whole := bytes.Cut(b, []byte("\n")); whole {
		return readStart(line).protocol != ""
	}
	if method < len(b) && b[method] == '/' && !bytes.EqualFold(b[:method], []byte("SIP")) && string(b[:method]) != "HTTP" {
		return false
	}
	return !bytes.ContainsFunc(b, func(r rune) bool { return r < ' ' && r != '\t' && r != '\r' })
}

func tokenLength(b []byte) int {
	for i, c := range b {
		if !('a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || strings.IndexByte("-.!%*_+`'~#$&^|", c) >= 0) {
			return i
		}
	}
	return len(b)
}

// start is a request line or a status line. Its protocol is empty if the line is neither.
type start struct {
	protocol       wire.Protocol
	method, target string
	status         int
}

// readStart is as lenient as sipmsg.Parse about spaces and versions, since lesser faults are for the judge to name.
func readStart(line []byte) start {
	words := bytes.Fields(line)
	if len(words) < 2 {
		return start{}
	}
	if protocol := versionOf(words[0]); protocol != "" {
		if status, ok := number(string(words[1]), 10); ok && status < 1<<31 {
			return start{protocol: protocol, status: int(status)}
		}
		return start{}
	}
	if method := words[0]; len(words) > 2 && tokenLength(method) == len(method) {
		return start{protocol: versionOf(words[len(words)-1]), method: string(method), target: string(words[1])}
	}
	return start{}
}

func versionOf(word []byte) wire.Protocol {
	switch {
	case len(word) >= 4 && bytes.EqualFold(word[:4], []byte("SIP/")):
		return wire.SIP
	case bytes.HasPrefix(word, []byte("HTTP/1.")):
		return wire.HTTP
	}
	return ""
}

// beginsHTTP1 reports whether a segment surely begins like an HTTP/1 message.
func beginsHTTP1(b []byte) bool {
	word, _, _ := bytes.Cut(b[:min(len(b), len("HTTP/1.1 "))], []byte(" "))
	for method := range strings.FieldsSeq(httpMethods + " HTTP/1.1 HTTP/1.0") {
		if string(word) == method {
			return len(word) < len(b)
		}
	}
	return false
}

// findSIPStart returns where in a line a start line begins, or -1. A body need not end its last line.
func findSIPStart(line []byte) int {
	version := bytes.LastIndex(line, []byte("SIP/2.0"))
	if version < 0 || isField(line) {
		return -1
	}
	if readStart(line[version:]).protocol == wire.SIP {
		return version
	}
	before := bytes.TrimSuffix(line[:version], []byte(" "))
	before = before[:max(0, bytes.LastIndexByte(before, ' '))]
	for method := range strings.FieldsSeq(sipMethods) {
		if bytes.HasSuffix(before, []byte(method)) {
			return len(before) - len(method)
		}
	}
	return -1
}
