package stream

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/http2/hpack"

	"github.com/mcxspec/mcxspec/internal/wire"
)

// exchange is one stream of HTTP/2.
type exchange struct {
	request request
	// open has the message that each side has begun, and skipping is set while the rest of one is ignored.
	open     [2]*message
	skipping [2]bool
	answered bool
}

// message is a request or response of HTTP/2.
type message struct {
	fields, trailer []hpack.HeaderField
	status          int // 0 in a request
	body            []byte
	at              origin
	held            int
}

func value(fields []hpack.HeaderField, name string) string {
	if i := slices.IndexFunc(fields, func(f hpack.HeaderField) bool { return f.Name == name }); i >= 0 {
		return fields[i].Value
	}
	return ""
}

// open makes room for a stream by giving up the oldest.
func (m *multiplex) open(id uint32, r request) *exchange {
	if m.reset(id); len(m.streams) >= maxExchanges {
		m.reset(slices.Min(slices.Collect(maps.Keys(m.streams))))
	}
	m.streams[id] = &exchange{request: r}
	return m.streams[id]
}

// promise notes a pushed stream. Its request is not passed: the client did not send it, and must not be judged by it.
func (m *multiplex) promise(id uint32, fields []hpack.HeaderField) {
	m.open(id, request{head: value(fields, ":method") == http.MethodHead, xcap: mayBeXCAP(value(fields, ":path"))})
}

func (m *multiplex) readFields(from Side, id uint32, fields []hpack.HeaderField, last bool, at origin) {
	x := m.streams[id]
	method := value(fields, ":method")
	status, _ := strconv.Atoi(value(fields, ":status"))
	switch {
	case x != nil && (x.open[from] != nil || x.skipping[from]):
		if open := x.open[from]; open != nil {
			open.trailer = fields
		}
		m.readData(from, id, nil, true, at)
		return
	case method != "":
		x, status = m.open(id, newRequest(m.slot, method, value(fields, ":path"))), 0
	case x == nil || status < 100: // it crossed a reset
		return
	}
	open := &message{fields: fields, status: status, at: at}
	for _, f := range fields {
		open.held += int(f.Size())
	}
	x.open[from], x.answered, m.buffered = open, status >= 200, m.buffered+open.held
	length, _ := number(value(fields, "content-length"), 10)
	switch {
	case status != 0 && status < 200:
		m.pass(x, from, false)
	case last:
		m.readData(from, id, nil, true, at)
	case status != 0 && lacksBody(status, x.request):
	case x.request.connect || length > maxHTTPBody || !x.request.xcap && isBulk(strings.ToLower(value(fields, "content-type"))):
		m.skipBody(x, from)
	}
}

func (m *multiplex) readData(from Side, id uint32, data []byte, last bool, at origin) {
	x := m.streams[id]
	if x == nil {
		return
	}
	if open := x.open[from]; open != nil && len(open.body)+len(data) > maxHTTPBody {
		m.skipBody(x, from)
	} else if open != nil {
		before := cap(open.body)
		open.body = append(open.body, data...)
		open.at.add(at)
		open.held, m.buffered = open.held+cap(open.body)-before, m.buffered+cap(open.body)-before
	}
	if last {
		m.pass(x, from, false)
		if x.skipping[from] = false; x.answered && x.open[from.other()] == nil && !x.skipping[from.other()] {
			delete(m.streams, id)
		}
	}
}

func (m *multiplex) skipBody(x *exchange, from Side) {
	m.slot.counts().LargeBodies++
	x.open[from].body, x.skipping[from] = nil, true
	m.pass(x, from, true)
}

func (m *multiplex) reset(id uint32) {
	if x := m.streams[id]; x != nil {
		first := Side(0)
		if x.open[0] != nil && x.open[0].status != 0 {
			first = 1
		}
		m.pass(x, first, true)
		m.pass(x, first.other(), true)
		delete(m.streams, id)
	}
}

func (m *multiplex) pass(x *exchange, from Side, cut bool) {
	if open := x.open[from]; open != nil {
		x.open[from], m.buffered = nil, m.buffered-open.held
		m.slot.pass(from, wire.Passing{Protocol: wire.HTTP, Raw: open.asHTTP1(x.request, cut), Exchange: x.request.exchange, Cut: cut}, open.at)
	}
}

// asHTTP1 writes the message as a gateway would (RFC 9113 8.2.3 and 8.3.1), with framing fields that fit its body.
func (m *message) asHTTP1(r request, cut bool) []byte {
	var b bytes.Buffer
	b.Grow(len(m.body) + 512)
	authority := value(m.fields, ":authority")
	if m.status != 0 {
		fmt.Fprintf(&b, "HTTP/1.1 %d %s\r\n", m.status, http.StatusText(m.status))
	} else {
		fmt.Fprintf(&b, "%s %s HTTP/1.1\r\n", oneLine(value(m.fields, ":method")), oneLine(cmp.Or(value(m.fields, ":path"), authority)))
		fmt.Fprintf(&b, "Host: %s\r\n", oneLine(cmp.Or(authority, value(m.fields, "host"))))
	}
	bare := m.status != 0 && lacksBody(m.status, r)
	writeFields(&b, m.fields, bare || cut)
	switch method := value(m.fields, ":method"); {
	case bare:
		b.WriteString("\r\n")
		return b.Bytes()
	case len(m.trailer) > 0:
		b.WriteString("Transfer-Encoding: chunked\r\n\r\n")
		if len(m.body) > 0 {
			fmt.Fprintf(&b, "%x\r\n%s\r\n", len(m.body), m.body)
		}
		b.WriteString("0\r\n")
		writeFields(&b, m.trailer, false)
		b.WriteString("\r\n")
		return b.Bytes()
	case !cut && (m.status != 0 || len(m.body) > 0 || method == http.MethodPut || method == http.MethodPost):
		fmt.Fprintf(&b, "Content-Length: %d\r\n", len(m.body))
	}
	b.WriteString("\r\n")
	b.Write(m.body)
	return b.Bytes()
}

func writeFields(b *bytes.Buffer, fields []hpack.HeaderField, withLength bool) {
	var cookies []string
	for _, f := range fields {
		switch name := strings.ToLower(f.Name); {
		case name == "cookie":
			cookies = append(cookies, oneLine(f.Value))
		case f.IsPseudo() || name == "host" || name == "te" || name == "transfer-encoding" || name == "content-length" && !withLength:
		default:
			fmt.Fprintf(b, "%s: %s\r\n", http.CanonicalHeaderKey(oneLine(name)), oneLine(f.Value))
		}
	}
	if cookies != nil {
		fmt.Fprintf(b, "Cookie: %s\r\n", strings.Join(cookies, "; "))
	}
}

// oneLine keeps a value from becoming a second field.
func oneLine(s string) string { return strings.ReplaceAll(strings.ReplaceAll(s, "\r", " "), "\n", " ") }
