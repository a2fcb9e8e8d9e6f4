package stream

import (
	"bytes"
	"fmt"
	"net/http"
	"strings"
)

// pair gives a message its exchange, and returns the request of that exchange.
func (t *text) pair(h *half) request {
	t.recognise(h)
	s, frame := h.start, h.at.frames[0]
	var r request
	if s.method == "" {
		r = t.pairs.answer(frame, s.status >= 200)
		t.lossy = t.lossy || r.exchange == 0
	} else {
		if h.sawDebris {
			h.sawDebris = false
			t.pairs.loseRequests()
		}
		r = newRequest(t.slot, s.method, s.target)
		r.frame, r.interim = frame, h.headSize == 0 || field(h.raw, "Expect") != ""
		t.pairs.ask(r)
	}
	h.exchange = r.exchange
	return r
}

func newRequest(s *slot, method, target string) request {
	return request{
		exchange: s.conn.decoder.newExchange(),
		head:     method == http.MethodHead, connect: method == http.MethodConnect, xcap: mayBeXCAP(target),
	}
}

func lacksBody(status int, to request) bool {
	return to.head || status < 200 || status == http.StatusNoContent || status == http.StatusNotModified
}

// frameHTTP follows RFC 9112 6.3.
func (t *text) frameHTTP(h *half, rest []byte) {
	r := t.pair(h)
	if h.answers && (h.start.status == http.StatusSwitchingProtocols || r.connect && h.start.status/100 == 2) {
		t.handOver(h, r)
		return
	}
	coding, announced := field(h.raw, "Transfer-Encoding"), field(h.raw, "Content-Length")
	bulk := !r.xcap && isBulk(field(h.raw, "Content-Type"))
	h.mayLackBody = h.answers && r.exchange == 0
	switch length, ok := contentLength(announced); {
	case h.answers && lacksBody(h.start.status, r), h.asks && coding == "" && announced == "":
		t.finish(h, rest)
		// The client may begin the next protocol before it is answered.
		t.lossy = t.lossy || r.connect
		return
	case strings.HasSuffix(coding, "chunked"):
		h.state = inChunkSize
	case announced != "" && (coding == "" || coding == "identity") && ok:
		t.expect(h, length, bulk || length > maxHTTPBody, rest)
		return
	case announced != "" && coding == "":
		t.fail(h, fmt.Sprintf("the Content-Length %.40q is not one number", announced))
		return
	case h.asks:
		t.fail(h, fmt.Sprintf("the transfer coding %.40q leaves the request without an end", coding))
		return
	default:
		h.state = untilClose
	}
	if bulk {
		t.skipBody(h)
	}
}

// handOver ends HTTP/1 on the connection, for a tunnel or an upgrade.
func (t *text) handOver(h *half, r request) {
	upgrade := field(h.raw, "Upgrade")
	t.finish(h, nil)
	t.abandon()
	switch {
	case r.connect || strings.HasPrefix(upgrade, "tls/"):
		t.slot.depth++
		t.slot.layer = &sniffer{slot: t.slot, fromStart: true}
	case upgrade == "h2c":
		next := newHTTP2(t.slot)
		next.upgraded(r)
		t.slot.layer = next
	default:
		t.slot.disown()
	}
}

func (t *text) readChunkLine(h *half, line, rest []byte) {
	if h.mayLackBody && bytes.HasPrefix(line, []byte("HTTP/1.")) {
		var at origin
		if !h.passed {
			at.add(origin{h.at.frames[len(h.at.frames)-1:], h.at.time})
		}
		t.lose(h, false)
		if at.frames != nil {
			h.reading = reading{doubtful: true, at: at}
			t.readStartLine(h, line)
		}
		return
	}
	h.mayLackBody = false
	t.keep(h, line)
	switch h.state {
	case inChunkSize:
		digits, _, _ := bytes.Cut(line, []byte(";"))
		size, ok := number(string(digits), 16)
		if h.state, h.remaining = inChunk, size; !ok {
			t.fail(h, fmt.Sprintf("%.40q is not the size of a chunk", line))
		} else if size == 0 {
			h.state = inTrailer
		}
	case inChunkEnd:
		if h.state = inChunkSize; !isEmpty(line) {
			t.fail(h, "a chunk is longer than its size says")
		}
	case inTrailer:
		if isEmpty(line) {
			t.finish(h, rest)
		}
	}
}
