package capture

import (
	"net/netip"

	"github.com/mcxspec/mcxspec/internal/capture/stream"
)

const (
	maxConnections = 1 << 14
	maxMarks       = 1 << 15
	// maxDistance is how far from the expected one a sequence number may be, and still be of the same connection.
	maxDistance = 1 << 24
)

const (
	flagFIN = 1 << iota
	flagSYN
	flagRST
	_
	flagACK
)

// flow is the two ends of a connection, the lesser first. A side is an index into it.
type flow [2]netip.AddrPort

// flowOf takes the sender first, and says which side that is.
func flowOf(ends [2]netip.AddrPort) (flow, stream.Side) {
	if ends[0].Compare(ends[1]) > 0 {
		return flow{ends[1], ends[0]}, 1
	}
	return ends, 0
}

// mark is the little that is kept of a connection that is not being read.
type mark struct {
	state markState
	// next is each side's next sequence number, if known.
	next  [2]uint32
	known [2]bool
	opening
	packets int
}

type markState byte

const (
	greeted markState = iota // it has had its handshake, and no data
	foreign
	ended
)

// opening is what a handshake showed.
type opening struct {
	// first is the sequence number after each side's SYN, if seen.
	first   [2]uint32
	seen    [2]bool
	vantage uint64
}

// repeats says whether a segment with SYN is of this handshake.
func (o *opening) repeats(s *segment) bool {
	if o.seen[s.side] {
		return o.first[s.side] == s.seq
	}
	return s.flags&flagACK != 0 && o.seen[1-s.side] && isNear(s.ack, o.first[1-s.side])
}

// distance is how far a is after b, where sequence numbers wrap.
func distance(a, b uint32) int { return int(int32(a - b)) }

func isNear(a, b uint32) bool { return a-b+maxDistance < 2*maxDistance }

func (r *reader) tcp(b []byte) {
	if len(b) < 20 {
		return
	}
	p, size := &r.packet, int(b[12]>>4)*4
	if size < 20 || size > len(b)+p.missing {
		return
	}
	s := segment{seq: be32(b[4:]), ack: be32(b[8:]), flags: b[13], data: after(b, size), length: len(b) + p.missing - size, frame: r.frame, time: r.now}
	var key flow
	key, s.side = flowOf(p.ends(b))
	if s.flags&flagSYN != 0 {
		s.seq++
	}
	c := r.connections.get(key)
	if c != nil && !c.owns(&s) { // the ports serve again
		r.end(key, c)
		c = nil
	}
	if c == nil {
		if c = r.open(key, &s); c == nil {
			return
		}
	}
	r.feed(c, &s)
}

func (r *reader) feed(c *connection, s *segment) {
	c.packets += r.packet.frameCount()
	c.take(s)
	if s.flags&flagRST != 0 || c.halves[0].closed && c.halves[1].closed || c.stream.Foreign() {
		r.end(c.key, c)
	}
}

// open begins to read a connection if this segment is a reason to.
func (r *reader) open(key flow, s *segment) *connection {
	m := r.marks.get(key)
	if s.flags&flagSYN != 0 {
		m = r.greet(key, m, s)
	}
	switch {
	case m == nil:
	case m.state == foreign:
		if !m.known[s.side] || isNear(s.seq, m.next[s.side]) {
			m.next[s.side], m.known[s.side] = s.seq, true
			return nil
		}
		m = nil
	case m.state == ended:
		if s.length == 0 || m.known[s.side] && isNear(s.seq, m.next[s.side]) && distance(s.end(), m.next[s.side]) <= 0 {
			r.ours++
			r.summary.Duplicates += min(s.length, 1)
			return nil
		}
		m = nil
	case s.length == 0:
		m.packets++
		return nil
	case m.seen[s.side] && !isNear(s.seq, m.first[s.side]):
		m = nil
	}
	// After a handshake, a segment that is not the first cannot show what the connection is, and must be kept.
	early := m != nil && m.seen[s.side] && distance(s.seq, m.first[s.side]) > 0
	if !early && !stream.LooksLikeOurs(s.data) {
		if m != nil && distance(s.end(), m.first[s.side]) > 0 {
			r.marks.remove(key)
		}
		return nil
	}
	return r.connect(key, m)
}

// connect takes the mark of the handshake, if that was seen.
func (r *reader) connect(key flow, m *mark) *connection {
	var known mark
	if m != nil {
		known = *m
	}
	r.marks.remove(key)
	c := r.connections.put(key)
	*c = connection{reader: r, key: key, stream: r.decoder.Open(key, m != nil), opening: known.opening, packets: known.packets}
	for side := range c.halves {
		c.halves[side] = half{next: c.first[side], acked: c.first[side], known: c.seen[side], sure: c.seen[side]}
	}
	return c
}

// greet notes a segment with SYN.
func (r *reader) greet(key flow, m *mark, s *segment) *mark {
	// In captures that were merged, a whole connection may come again from the other vantage.
	if m == nil || !m.repeats(s) || m.state != greeted && s.flags&flagACK == 0 && m.vantage == r.packet.vantage {
		m = r.marks.put(key)
		*m = mark{opening: opening{vantage: r.packet.vantage}}
	}
	m.first[s.side], m.seen[s.side] = s.seq, true
	if s.flags&flagACK != 0 && !m.seen[1-s.side] {
		m.first[1-s.side], m.seen[1-s.side] = s.ack, true
	}
	return m
}

// end reads what a connection still holds, and leaves a mark so that late copies of its segments are known.
func (r *reader) end(key flow, c *connection) {
	c.flush()
	m := mark{state: ended, opening: c.opening}
	if c.stream.Foreign() {
		m.state = foreign
	} else {
		r.ours += c.packets
		for _, h := range c.halves {
			if h.heard {
				r.summary.LostSegments += h.holes
			}
		}
		r.summary.Duplicates += c.repeated
	}
	c.stream.Abandon()
	for side, h := range c.halves {
		m.next[side], m.known[side] = h.next, h.known
	}
	*r.marks.put(key), *c = m, connection{}
	r.connections.remove(key)
	r.waiting.remove(key)
}

func (r *reader) evictConnection(key flow, c *connection) {
	r.summary.Evicted++
	r.end(key, c)
}
