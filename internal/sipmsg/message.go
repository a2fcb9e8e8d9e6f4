// Package sipmsg holds a SIP message as it was written, so that conformance is judged on what was sent.
package sipmsg

import (
	"encoding/binary"
	"encoding/hex"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// BranchCookie begins every branch (RFC 3261 8.1.1.7).
const BranchCookie = "z9hG4bK"

// Header is one header line: the name as written, the value unfolded and trimmed.
type Header struct{ Name, Value string }

// Is reports whether the header has the name, in any case and in long or compact form.
func (h Header) Is(name string) bool {
	// The lengths rule out most lines, without a call.
	return (len(h.Name) == len(name) || len(h.Name) == 1 || len(name) == 1) && sameName(h.Name, name)
}

func sameName(a, b string) bool {
	if len(a) == 1 || len(b) == 1 {
		a, b = longName(a), longName(b)
	}
	return len(a) == len(b) && (a == b || strings.EqualFold(a, b))
}

// longName expands the compact names of the IANA registry.
func longName(name string) string {
	if len(name) != 1 {
		return name
	}
	switch name[0] | 0x20 {
	case 'a':
		return "Accept-Contact"
	case 'b':
		return "Referred-By"
	case 'c':
		return "Content-Type"
	case 'd':
		return "Request-Disposition"
	case 'e':
		return "Content-Encoding"
	case 'f':
		return "From"
	case 'i':
		return "Call-ID"
	case 'j':
		return "Reject-Contact"
	case 'k':
		return "Supported"
	case 'l':
		return "Content-Length"
	case 'm':
		return "Contact"
	case 'o':
		return "Event"
	case 'r':
		return "Refer-To"
	case 's':
		return "Subject"
	case 't':
		return "To"
	case 'u':
		return "Allow-Events"
	case 'v':
		return "Via"
	case 'x':
		return "Session-Expires"
	case 'y':
		return "Identity"
	}
	return name
}

// Message is a request (Method and URI) or a response (Status and Reason).
type Message struct {
	Method, URI string
	Status      int
	Reason      string
	Headers     []Header
	Body        []byte
	// Unframed keeps Bytes from adding a Content-Length.
	Unframed bool
}

// NewResponse starts a response with the request's Via, From, To, Call-ID and CSeq.
func NewResponse(req *Message, status int, reason string) *Message {
	res := &Message{Status: status, Reason: reason, Headers: make([]Header, 0, 8)}
	for _, h := range req.Headers {
		if h.Is("Via") || h.Is("From") || h.Is("To") || h.Is("Call-ID") || h.Is("CSeq") {
			res.Headers = append(res.Headers, h)
		}
	}
	return res
}

// Token returns random text for a tag, branch or Call-ID. The generator is ChaCha8, which the system seeds (RFC 3261 19.3).
func Token() string {
	var random [10]byte
	binary.LittleEndian.PutUint64(random[:], rand.Uint64())
	binary.LittleEndian.PutUint16(random[8:], uint16(rand.Uint32()))
	var text [2 * len(random)]byte
	hex.Encode(text[:], random[:])
	return string(text[:])
}

// IsRequest tells a request from a response.
func (m *Message) IsRequest() bool { return m.Method != "" }

// Bytes writes the message. It adds Content-Length unless one is present, right or wrong:
// after changing the Body of a parsed message, delete that header.
func (m *Message) Bytes() []byte { return m.Append(make([]byte, 0, m.Size())) }

// Size is the length of Bytes.
func (m *Message) Size() int {
	digits := func(n int) int { return len(strconv.AppendInt(make([]byte, 0, 20), int64(n), 10)) }
	size := len("SIP/2.0  \r\n\r\n") + len(m.Body)
	if m.IsRequest() {
		size += len(m.Method) + len(m.URI)
	} else {
		size += digits(m.Status) + len(m.Reason)
	}
	for _, h := range m.Headers {
		size += len(h.Name) + len(h.Value) + len(": \r\n")
	}
	if !m.Unframed && !m.Has("Content-Length") {
		size += len("Content-Length: \r\n") + digits(len(m.Body))
	}
	return size
}

// Append adds Bytes to b.
func (m *Message) Append(b []byte) []byte {
	if m.IsRequest() {
		b = appendAll(b, m.Method, " ", m.URI, " SIP/2.0\r\n")
	} else {
		b = strconv.AppendInt(append(b, "SIP/2.0 "...), int64(m.Status), 10)
		b = appendAll(b, " ", m.Reason, "\r\n")
	}
	for _, h := range m.Headers {
		b = append(append(append(append(b, h.Name...), ": "...), h.Value...), "\r\n"...)
	}
	if !m.Unframed && !m.Has("Content-Length") {
		b = append(strconv.AppendInt(append(b, "Content-Length: "...), int64(len(m.Body)), 10), "\r\n"...)
	}
	return append(append(b, "\r\n"...), m.Body...)
}

func appendAll(b []byte, texts ...string) []byte {
	for _, text := range texts {
		b = append(b, text...)
	}
	return b
}

// Clone returns a copy that shares nothing mutable.
func (m *Message) Clone() *Message {
	c := *m
	c.Headers = append(make([]Header, 0, len(m.Headers)+2), m.Headers...)
	c.Body = slices.Clone(m.Body)
	return &c
}

func (m *Message) index(name string) int {
	name = longName(name)
	for i := range m.Headers {
		// This is Is, with no call for the usual spelling or for a line of another length.
		if n := m.Headers[i].Name; len(n) == len(name) && (n == name || strings.EqualFold(n, name)) || len(n) == 1 && sameName(n, name) {
			return i
		}
	}
	return -1
}

// Get returns the whole value of the first line with the name, or "".
func (m *Message) Get(name string) string {
	if i := m.index(name); i >= 0 {
		return m.Headers[i].Value
	}
	return ""
}

// Has reports whether any line has the name.
func (m *Message) Has(name string) bool { return m.index(name) >= 0 }

// Values returns the values of all lines with the name, split on commas outside quotes and angle brackets.
func (m *Message) Values(name string) []string {
	var values []string
	for _, h := range m.Headers {
		if !h.Is(name) {
			continue
		}
		for rest := h.Value; rest != ""; {
			var value string
			if value, rest = cutOutside(rest, ','); value != "" {
				values = append(values, value)
			}
		}
	}
	return values
}

// First returns the first comma-separated value with the name, or "".
func (m *Message) First(name string) string {
	value, _ := cutOutside(m.Get(name), ',')
	return value
}

// SetFirst replaces the value that First returns, or prepends a line if there is none.
func (m *Message) SetFirst(name, value string) {
	i := m.index(name)
	if i < 0 {
		m.Prepend(name, value)
		return
	}
	if _, rest := cutOutside(m.Headers[i].Value, ','); rest != "" {
		value += ", " + rest
	}
	m.Headers[i].Value = value
}

// DelFirst removes the value that First returns.
func (m *Message) DelFirst(name string) {
	i := m.index(name)
	if i < 0 {
		return
	}
	if _, m.Headers[i].Value = cutOutside(m.Headers[i].Value, ','); m.Headers[i].Value == "" {
		m.Headers = slices.Delete(m.Headers, i, i+1)
	}
}

// Set replaces all lines with the name by one, in the place of the first.
func (m *Message) Set(name, value string) {
	i := m.index(name)
	if i < 0 {
		m.Add(name, value)
		return
	}
	m.Del(name)
	m.Headers = slices.Insert(m.Headers, i, Header{name, value})
}

// Add appends a line.
func (m *Message) Add(name, value string) { m.Headers = append(m.Headers, Header{name, value}) }

// Prepend inserts a line before the first with the name, or else at the top.
func (m *Message) Prepend(name, value string) {
	m.Headers = slices.Insert(m.Headers, max(m.index(name), 0), Header{name, value})
}

// Del removes all lines with the name.
func (m *Message) Del(name string) {
	if m.Has(name) {
		m.Headers = slices.DeleteFunc(m.Headers, func(h Header) bool { return h.Is(name) })
	}
}

// CallID returns the Call-ID, or "".
func (m *Message) CallID() string { return m.Get("Call-ID") }

// CSeq returns the sequence number, 0 if it is unreadable, and the method.
func (m *Message) CSeq() (uint32, string) {
	number, method := cutSpace(m.Get("CSeq"))
	n, err := strconv.ParseUint(number, 10, 32)
	if err != nil {
		return 0, method
	}
	return uint32(n), method
}

// FromTag returns the tag of From, or "".
func (m *Message) FromTag() string { return paramOf(m.Get("From"), "tag") }

// ToTag returns the tag of To, or "".
func (m *Message) ToTag() string { return paramOf(m.Get("To"), "tag") }

// Branch returns the branch of the top Via, or "".
func (m *Message) Branch() string { return paramOf(m.First("Via"), "branch") }
