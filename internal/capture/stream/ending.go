package stream

import (
	"bytes"
	"fmt"

	"github.com/mcxspec/mcxspec/internal/wire"
)

// This file has the ways in which a SIP or HTTP/1 message ends.

func (t *text) pass(h *half, cut bool, problem string) {
	if !h.passed {
		t.slot.pass(h.side, wire.Passing{
			Protocol: h.start.protocol, Raw: h.raw, Exchange: h.exchange, Cut: cut, AfterGap: h.afterGap, Problem: problem,
		}, h.at)
		h.afterGap = false
	}
	h.passed, h.raw, h.at = true, nil, origin{}
}

// finish passes a whole message. One that was found by hunting is a quotation if no message follows it.
func (t *text) finish(h *half, rest []byte) {
	if h.doubtful && !mayBeginText(rest) {
		h.passed = true
		t.lose(h, false)
		return
	}
	t.recognise(h)
	t.pass(h, false, "")
	h.reading = reading{}
}

// cut passes what there is of a message.
func (t *text) cut(h *half) {
	if h.state == inHead && !h.doubtful && !h.passed && h.start.protocol == wire.HTTP {
		t.pair(h)
	}
	if h.raw != nil && (h.state != inHead || !h.doubtful) {
		t.pass(h, true, "")
	}
}

func (t *text) skipBody(h *half) {
	t.slot.counts().LargeBodies++
	h.raw = bytes.Clone(h.raw[:h.headSize])
	t.pass(h, true, "")
}

// fail passes bytes that cannot be framed.
func (t *text) fail(h *half, problem string) {
	if !t.lossy && !h.doubtful {
		t.pass(h, false, problem)
	}
	t.lose(h, false)
}

// lose gives up the framing of a side. next says that the beginning of the next message is surely lost.
func (t *text) lose(h *half, next bool) {
	t.cut(h)
	if h.answers {
		t.pairs.loseResponses(next)
	} else if h.asks || t.protocol == "" {
		t.pairs.loseRequests()
	}
	t.hunt(h)
}

func (t *text) gap(from Side, n int) {
	h := &t.halves[from]
	t.lossy = true
	counted := (h.state == inBody || h.state == inChunk || h.state == inDebris) && n > 0 && int64(n) <= h.remaining
	if h.mayLackBody || !counted && h.state != untilClose {
		t.lose(h, n > 0 && h.state == atStart)
		return
	}
	t.cut(h)
	if h.afterGap = true; counted {
		h.remaining -= int64(n)
		t.afterContent(h, nil)
	}
}

func (t *text) close(from Side, at origin) {
	h := &t.halves[from]
	h.closed = true
	switch {
	case h.state == untilClose && !h.mayLackBody || h.state == untilClose && len(h.raw) > h.headSize:
		h.at.add(at)
		t.finish(h, nil)
	case t.lossy || h.doubtful || h.passed || h.state == hunting || t.protocol == "":
	case h.asks || t.halves[from.other()].closed: // a client may give up, and so may one whose peer has gone
	case h.state != atStart:
		if h.state == inHead && h.answers {
			t.pair(h)
		}
		h.at.add(at)
		h.raw = append(h.raw, h.line...)
		t.pass(h, false, fmt.Sprintf("the connection was closed after %d bytes of the message", len(h.raw)))
	case len(h.line) > 0:
		t.noStartLine(h, h.line)
	}
	t.cut(h)
	h.reading = reading{}
}

func (t *text) abandon() {
	for i := range t.halves {
		t.cut(&t.halves[i])
		t.halves[i].reading = reading{}
	}
}
