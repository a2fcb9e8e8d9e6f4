package stream

import (
	"bytes"
	"cmp"
	"strings"

	"github.com/mcxspec/mcxspec/internal/wire"
)

const (
	maxHunt     = 256 << 10 // bytes without a message, on a connection that has shown none
	maxHuntLine = 4 << 10
)

// debris is what the last lines say of the body after them, should they be the rest of a head.
type debris struct {
	length int64
	// quotes is set by the media type of a message, and quoted on the first line of such a body.
	quotes, quoted bool
}

// hunt begins the search for the next message.
func (t *text) hunt(h *half) {
	h.reading, h.afterGap = reading{state: hunting}, true
}

// huntSegment looks for HTTP only where a segment begins, since any web page may show a message.
func (t *text) huntSegment(h *half, data []byte) {
	if t.protocol != wire.SIP && !h.debris.quoted && beginsHTTP1(data) {
		h.reading = reading{doubtful: true}
		return
	}
	h.sawDebris = h.sawDebris || len(data) > 0
	if t.hunted += len(data); t.protocol == "" && t.hunted > maxHunt {
		t.slot.disown()
	}
}

func (t *text) huntOpenLine(h *half) {
	if len(h.line) > 2*maxHuntLine {
		h.line = bytes.Clone(h.line[len(h.line)-maxHuntLine:])
	}
}

func (t *text) huntLine(h *half, line []byte) {
	before, begin := h.debris, -1
	if t.protocol != wire.HTTP && !before.quoted {
		begin = findSIPStart(line)
	}
	if begin >= 0 && readStart(line[begin:]).protocol == wire.SIP {
		h.doubtful = true
		t.readStartLine(h, line[begin:])
		return
	}
	h.at.frames, h.debris = h.at.frames[:0], debris{}
	switch {
	case isEmpty(line) && before.length > 0:
		h.state, h.remaining, h.passed = inDebris, before.length, true
	case isEmpty(line):
		h.debris.quoted = before.quotes
	case isField(line) || isFolded(line):
		h.debris.length = before.length
		if length, ok := number(cmp.Or(field(line, "Content-Length"), field(line, "l")), 10); ok && length <= maxHTTPBody {
			h.debris.length = length
		}
		h.debris.quotes = before.quotes || strings.HasPrefix(cmp.Or(field(line, "Content-Type"), field(line, "c")), "message/")
	}
}
