package stream

import (
	"bytes"
	"fmt"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/wire"
)

// state is where in a SIP or HTTP/1 message a side is.
type state int

const (
	atStart state = iota
	inHead
	inBody
	inChunkSize
	inChunk
	inChunkEnd
	inTrailer
	untilClose
	hunting  // for a start line
	inDebris // in the body of a message whose start was lost
)

// text reads SIP and HTTP/1, which share their form. Unlike sipmsg.Stream it is pushed its bytes, and outlives a gap.
type text struct {
	slot     *slot
	protocol wire.Protocol // empty until a message has shown it
	// lossy is set once bytes were missed. From then on nothing is a Problem.
	lossy  bool
	hunted int
	halves [2]half
	pairs  pairing
}

// half is one direction.
type half struct {
	side Side
	// asks and answers say which part it has in HTTP.
	asks, answers    bool
	afterGap, closed bool
	// sawDebris is set by bytes of a message whose start was missed.
	sawDebris bool
	reading
}

// reading is the message under way.
type reading struct {
	state     state
	line      []byte // begun and not ended
	raw       []byte
	at        origin
	start     start
	exchange  uint64
	headSize  int
	remaining int64
	// passed is set once it went out as Cut. The rest is only counted.
	passed bool
	// doubtful is set if it was found by hunting, and may yet prove to be part of a body.
	doubtful bool
	// mayLackBody is set for a response whose request, which was not seen, may be a HEAD.
	mayLackBody bool
	debris      debris
}

func newText(s *slot, fromStart bool) *text {
	t := &text{slot: s, lossy: !fromStart, pairs: pairing{unsure: !fromStart}}
	for side := range t.halves {
		t.halves[side].side = Side(side)
		if !fromStart {
			t.hunt(&t.halves[side])
		}
	}
	return t
}

func (t *text) feed(from Side, data []byte, at origin) {
	h := &t.halves[from]
	if t.protocol == "" && t.lossy && beginsTLS(data) == yes { // its hello was missed
		t.slot.counts().UnreadableTLS++
		t.slot.disown()
	} else if h.state == hunting {
		t.huntSegment(h, data)
	}
	for len(data) > 0 && !t.slot.disowned() {
		if t.slot.layer != layer(t) {
			t.slot.feed(from, data, at)
			return
		}
		switch h.state {
		case inBody, inChunk, untilClose, inDebris:
			data = t.readContent(h, data, at)
		default:
			data = t.readLine(h, data, at)
		}
	}
}

func (t *text) readLine(h *half, data []byte, at origin) (rest []byte) {
	if h.state == atStart && len(h.line) == 0 {
		if data = bytes.TrimLeft(data, "\r\n"); len(data) == 0 { // keep-alives
			return nil
		}
	}
	if !h.passed {
		h.at.add(at)
	}
	end := bytes.IndexByte(data, '\n') + 1
	if end == 0 {
		h.line = append(h.line, data...)
		t.checkOpenLine(h, len(h.line) == len(data))
		return nil
	}
	line, rest := data[:end], data[end:]
	if len(h.line) > 0 {
		line, h.line = append(h.line, line...), nil
	}
	switch h.state {
	case hunting:
		t.huntLine(h, line)
	case atStart:
		t.readStartLine(h, line)
	case inHead:
		t.readHeadLine(h, line, rest)
	default:
		t.readChunkLine(h, line, rest)
	}
	return rest
}

func (t *text) checkOpenLine(h *half, fresh bool) {
	switch {
	case h.state == hunting:
		t.huntOpenLine(h)
	case h.state == atStart && t.protocol == "" && !h.doubtful && fresh && !mayBeginText(h.line):
		t.slot.disown()
	case len(h.line) <= maxHead:
	case h.state == atStart && !mayBeginText(h.line):
		t.noStartLine(h, h.line)
	default:
		t.lose(h, false)
	}
}

func (t *text) readStartLine(h *half, line []byte) {
	s := readStart(line)
	if s.protocol == "" || t.protocol != "" && s.protocol != t.protocol || h.asks && s.method == "" || h.answers && s.method != "" {
		t.noStartLine(h, line)
		return
	}
	h.state, h.start, h.raw = inHead, s, append(make([]byte, 0, 512), line...)
	if !h.doubtful {
		t.recognise(h)
	}
}

// recognise takes the protocol and the parts from a message that is beyond doubt.
func (t *text) recognise(h *half) {
	if t.protocol = h.start.protocol; t.protocol == wire.HTTP {
		peer := &t.halves[h.side.other()]
		h.asks, h.answers = h.start.method != "", h.start.method == ""
		peer.asks, peer.answers = h.answers, h.asks
	}
}

func (t *text) noStartLine(h *half, line []byte) {
	if t.protocol == "" && !t.lossy {
		t.slot.disown()
		return
	}
	at := h.at
	if !t.lossy && !h.doubtful {
		if h.answers {
			h.exchange = t.pairs.answer(at.frames[0], true).exchange
		}
		h.raw, h.start.protocol = bytes.Clone(line[:min(len(line), maxHead)]), t.protocol
		t.fail(h, fmt.Sprintf("%.80q is not the line that a message begins with", bytes.TrimRight(line, "\r\n")))
	} else {
		t.lose(h, false)
	}
	h.at.add(at)
	t.huntLine(h, line)
}

func (t *text) readHeadLine(h *half, line, rest []byte) {
	switch {
	case len(h.raw)+len(line) > maxHead:
		t.lose(h, false)
	case isEmpty(line):
		h.raw = append(h.raw, line...)
		if h.headSize = len(h.raw); h.start.protocol == wire.SIP {
			t.frameSIP(h, rest)
		} else {
			t.frameHTTP(h, rest)
		}
	case h.doubtful && !isField(line) && !isFolded(line):
		at := origin{h.at.frames[len(h.at.frames)-1:], h.at.time}
		t.lose(h, false)
		h.at.add(at)
		t.huntLine(h, line)
	default:
		h.raw = append(h.raw, line...)
	}
}

// frameSIP follows RFC 3261 18.3. Without Content-Length there is no body.
func (t *text) frameSIP(h *half, rest []byte) {
	m, err := sipmsg.Parse(h.raw)
	if err != nil || h.doubtful && !isWholeSIP(m) {
		h.passed = h.doubtful
		t.lose(h, false)
		return
	}
	length, ok := number(m.Get("Content-Length"), 10)
	if !ok && m.Has("Content-Length") {
		t.fail(h, fmt.Sprintf("the Content-Length %.40q is not a number", m.Get("Content-Length")))
		return
	}
	t.expect(h, length, length > sipmsg.MaxBodyBytes, rest)
}

// expect goes on to a body of known length.
func (t *text) expect(h *half, length int64, skip bool, rest []byte) {
	if h.state, h.remaining = inBody, length; length == 0 {
		t.finish(h, rest)
	} else if skip {
		t.skipBody(h)
	}
}

func (t *text) readContent(h *half, data []byte, at origin) (rest []byte) {
	if h.mayLackBody && begins(data, "HTTP/1.") != no {
		t.cut(h)
		h.reading = reading{doubtful: true}
		return data
	}
	h.mayLackBody = false
	if h.state != untilClose {
		n := min(int64(len(data)), h.remaining)
		data, rest, h.remaining = data[:n], data[n:], h.remaining-n
	}
	if !h.passed {
		h.at.add(at)
		t.keep(h, data)
	}
	t.afterContent(h, rest)
	return rest
}

func (t *text) afterContent(h *half, rest []byte) {
	switch {
	case h.remaining > 0:
	case h.state == inBody:
		t.finish(h, rest)
	case h.state == inChunk:
		h.state = inChunkEnd
	case h.state == inDebris:
		t.hunt(h)
		t.huntSegment(h, rest)
	}
}

func (t *text) keep(h *half, data []byte) {
	if !h.passed && len(h.raw)-h.headSize+len(data) > maxHTTPBody {
		t.skipBody(h)
	}
	if !h.passed {
		h.raw = append(h.raw, data...)
	}
}

func (t *text) held() int {
	n := 32 * cap(t.pairs.waiting)
	for i := range t.halves {
		h := &t.halves[i]
		n += cap(h.line) + cap(h.raw) + 8*cap(h.at.frames)
	}
	return n
}
