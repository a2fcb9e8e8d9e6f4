package capture

import (
	"bytes"
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/internal/capture/stream"
)

// Limits on the segments that wait behind a hole.
const (
	maxHeldSegments = 1024 // in one direction
	maxHeldBytes    = 16 << 20
	// heldOverhead is charged for each segment, so that small ones are bounded too.
	heldOverhead = 128
	// holeLife is how long a retransmission may take, where no acknowledgment tells that the receiver has the bytes.
	holeLife = 10 * time.Second
)

// minZeroed is the least run of zeros that is taken for a payload that an anonymiser wiped.
const minZeroed = 8

type segment struct {
	side     stream.Side
	seq, ack uint32
	flags    byte
	// data is what was captured of length bytes.
	data   []byte
	length int
	frame  int
	time   time.Time
}

func (s *segment) end() uint32 { return s.seq + uint32(s.length) }

// connection puts the segments of a TCP connection in order.
type connection struct {
	reader *reader
	key    flow
	stream *stream.Conn
	opening
	halves            [2]half
	packets, repeated int
}

// half is one direction.
type half struct {
	// next is the first byte that has not been passed on, and acked the first that the peer has not acknowledged.
	next, acked uint32
	// known is set once next has a value, and sure once the sender itself has confirmed it.
	known, sure bool
	// heard is false for a direction that the capture does not have, whose bytes are not counted as lost.
	heard, closed bool
	holes         int
	held          []segment
	time          time.Time
}

// owns is false for a segment of a later connection between the same ends.
func (c *connection) owns(s *segment) bool {
	if s.flags&flagSYN != 0 {
		return c.repeats(s)
	}
	h := &c.halves[s.side]
	return s.length == 0 || !h.sure || isNear(s.seq, h.next)
}

func (c *connection) take(s *segment) {
	if s.flags&flagACK != 0 {
		c.acknowledge(1-s.side, s.ack, s.length > 0)
	}
	h := &c.halves[s.side]
	h.heard = true
	if s.flags&flagRST != 0 || s.length == 0 && s.flags&flagFIN == 0 {
		return
	}
	if !h.sure {
		if h.known && s.length == 1 && s.end() == h.next { // a keep-alive probe
			return
		}
		if !h.known || !isNear(s.seq, h.next) || distance(s.seq, h.next) < 0 {
			h.next, h.acked = s.seq, s.seq
		}
		h.known, h.sure = true, true
	}
	switch {
	case !isNear(s.seq, h.next):
	case h.closed || distance(s.seq, h.next) <= 0:
		c.deliver(s)
	default:
		c.hold(s)
	}
	c.drain(s.side, false)
}

// acknowledge learns that bytes arrived which the capture may lack. A bare acknowledgment can be captured just before its
// data, so alone it makes no hole; one that comes with an answer does, since the hole must be told before the answer.
func (c *connection) acknowledge(side stream.Side, ack uint32, answered bool) {
	h := &c.halves[side]
	if !h.known {
		h.next, h.acked, h.known = ack, ack, true
	}
	if isNear(ack, h.next) && (distance(ack, h.acked) > 0 || !isNear(h.acked, h.next)) {
		h.acked = ack
	}
	c.drain(side, false)
	if answered {
		c.skipAcknowledged(side)
	}
}

func (c *connection) skipAcknowledged(side stream.Side) {
	// One number more may be that of a FIN.
	if h := &c.halves[side]; distance(h.acked, h.next) > 1 && isNear(h.acked, h.next) && !h.closed {
		c.skip(side, h.acked)
	}
}

func (c *connection) skip(side stream.Side, to uint32) {
	h := &c.halves[side]
	h.holes++
	c.stream.Gap(side, distance(to, h.next))
	h.next = to
}

func (c *connection) hold(s *segment) {
	r, h := c.reader, &c.halves[s.side]
	at, found := slices.BinarySearchFunc(h.held, s.seq, func(held segment, seq uint32) int { return distance(held.seq, seq) })
	if found && len(h.held[at].data) >= len(s.data) && h.held[at].flags&flagFIN >= s.flags&flagFIN {
		c.repeated += min(s.length, 1)
		return
	}
	if len(c.halves[0].held)+len(c.halves[1].held) == 0 {
		r.waiting.remove(c.key)
		*r.waiting.put(c.key) = r.now
	}
	kept := *s
	kept.data = bytes.Clone(s.data)
	h.held = slices.Insert(h.held, at, kept)
	r.held += len(s.data) + heldOverhead
	if len(h.held) > maxHeldSegments {
		r.summary.Evicted++
		c.drain(s.side, true)
	}
}

// drain passes on the segments that wait for nothing any more, or with force all of them.
func (c *connection) drain(side stream.Side, force bool) {
	h := &c.halves[side]
	for len(h.held) > 0 {
		s := h.held[0]
		if distance(s.seq, h.next) > 0 && !h.closed {
			if !force && distance(h.acked, s.seq) < 0 {
				return
			}
			c.skip(side, s.seq)
		}
		h.held[0], h.held = segment{}, h.held[1:]
		c.reader.held -= len(s.data) + heldOverhead
		c.deliver(&s)
	}
	h.held = nil
}

// deliver passes on what is new in a segment that leaves no hole. Of bytes that overlap, the first stand.
func (c *connection) deliver(s *segment) {
	h := &c.halves[s.side]
	old := distance(h.next, s.seq)
	if s.length > 1 && (h.closed || old >= s.length) { // a single byte is a keep-alive probe
		c.repeated++
	}
	if h.closed || old > s.length {
		return
	}
	// A message is whole no sooner than the segment that filled its hole.
	if s.time.After(h.time) || s.frame == c.reader.frame {
		h.time = s.time
	}
	data := after(s.data, old)
	if len(data) >= minZeroed && len(bytes.TrimLeft(s.data, "\x00")) == 0 {
		c.reader.summary.CutPackets++
		data = nil
	}
	if len(data) > 0 {
		c.reader.handshake = c.reader.handshake || bytes.HasPrefix(data, []byte("\x16\x03"))
		c.stream.Feed(s.side, data, s.frame, h.time)
	}
	if missing := s.length - old - len(data); missing > 0 {
		c.stream.Gap(s.side, missing)
	}
	h.next = s.end()
	if s.flags&flagFIN != 0 {
		h.closed = true
		c.stream.Close(s.side, s.frame, h.time)
	}
}

// release gives up on every hole that segments wait behind. The side that has waited longer goes first.
func (c *connection) release() {
	var side stream.Side
	if a, b := c.halves[0].held, c.halves[1].held; len(a) > 0 && len(b) > 0 && b[0].frame < a[0].frame {
		side = 1
	}
	c.drain(side, true)
	c.drain(1-side, true)
}

func (c *connection) flush() {
	c.release()
	c.skipAcknowledged(0)
	c.skipAcknowledged(1)
}

// releaseOverdue bounds the time and the memory that all holes take.
func (r *reader) releaseOverdue() {
	for key, since := r.waiting.oldest(); since != nil; key, since = r.waiting.oldest() {
		overdue := r.now.Sub(*since) > holeLife
		if !overdue && r.held <= maxHeldBytes {
			return
		}
		before := r.held
		r.connections.get(key).release()
		r.waiting.remove(key)
		if !overdue && r.held < before {
			r.summary.Evicted++
		}
	}
}
