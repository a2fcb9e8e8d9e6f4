package httpwire

import (
	"bytes"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Header is one header field.
type Header struct{ Name, Value string }

// Request is sent as given. Host and Content-Length are added unless Headers has them.
// Under Transfer-Encoding: chunked, a body that does not begin with a chunk size is cut into chunks.
type Request struct {
	Method string
	// Target is the request-target. It is never re-encoded.
	Target  string
	Headers []Header
	Body    []byte
	// Raw, if set, is sent instead.
	Raw []byte
	// Budget, if not nil, pays for a large response.
	Budget *Budget
	// Login, if not nil, gives a request that is not raw its Authorization, unless Headers has that.
	Login *Login
}

func (r Request) with(h Header) Request {
	r.Headers = append(slices.Clip(r.Headers), h)
	return r
}

// appendDefaults adds to the request's headers the defaults whose names they lack.
func appendDefaults(headers, defaults []Header) []Header {
	for _, h := range defaults {
		if !hasField(headers, h.Name) {
			headers = append(headers, h)
		}
	}
	return headers
}

// encode appends the request to raw.
func (r Request) encode(raw []byte, host string) []byte {
	if len(r.Raw) > 0 {
		return r.Raw
	}
	line := func(texts ...string) {
		for _, text := range texts {
			raw = append(raw, text...)
		}
		raw = append(raw, "\r\n"...)
	}
	line(r.Method, " ", r.Target, " HTTP/1.1")
	if !r.has("Host") {
		line("Host: ", host)
	}
	for _, h := range r.Headers {
		line(h.Name, ": ", h.Value)
	}
	hasContent := len(r.Body) > 0 || r.Method == http.MethodPut || r.Method == http.MethodPost
	if hasContent && !r.has("Content-Length") && !r.has("Transfer-Encoding") {
		line("Content-Length: ", strconv.Itoa(len(r.Body)))
	}
	return append(append(raw, "\r\n"...), r.framedBody()...)
}

var chunkSize = regexp.MustCompile(`^[[:xdigit:]]+(;.*)?\r?\n`)

func (r Request) framedBody() []byte {
	chunked := slices.ContainsFunc(r.Headers, func(h Header) bool {
		return strings.EqualFold(h.Name, "Transfer-Encoding") && strings.EqualFold(h.Value, "chunked")
	})
	if !chunked || len(r.Body) == 0 || chunkSize.Match(r.Body) {
		return r.Body
	}
	// Several chunks show a server that reads only the first.
	var framed []byte
	for chunk := range slices.Chunk(r.Body, len(r.Body)/3+1) {
		framed = fmt.Appendf(framed, "%x\r\n%s\r\n", len(chunk), chunk)
	}
	return append(framed, "0\r\n\r\n"...)
}

func (r Request) has(name string) bool { return hasField(r.Headers, name) }

func hasField(headers []Header, name string) bool {
	return slices.ContainsFunc(headers, func(h Header) bool { return len(h.Name) == len(name) && strings.EqualFold(h.Name, name) })
}

func (r Request) isHead() bool {
	if len(r.Raw) > 0 {
		return bytes.HasPrefix(r.Raw, []byte("HEAD "))
	}
	return r.Method == http.MethodHead
}

// breaksLine searches twice, which for an access token is far quicker than ContainsAny.
func breaksLine(s string) bool {
	return strings.IndexByte(s, '\r') >= 0 || strings.IndexByte(s, '\n') >= 0
}

// wellFramed reports whether the server is sure to see one whole request and keep the connection.
func (r Request) wellFramed() bool {
	if len(r.Raw) > 0 || breaksLine(r.Method) || breaksLine(r.Target) || strings.Contains(r.Method, " ") || strings.Contains(r.Target, " ") || r.has("Transfer-Encoding") || r.has("Connection") {
		return false
	}
	return !slices.ContainsFunc(r.Headers, func(h Header) bool {
		return breaksLine(h.Name) || breaksLine(h.Value) ||
			strings.EqualFold(h.Name, "Content-Length") && h.Value != strconv.Itoa(len(r.Body))
	})
}
