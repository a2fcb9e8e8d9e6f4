package stream

import (
	"bytes"
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/internal/wire"
)

const (
	maxDepth  = 4       // of tunnels and TLS within each other
	maxFrames = 1 << 14 // named for one message; its last is always among them
)

// origin says which packets carried some bytes, and when the last of them came.
type origin struct {
	frames []int
	time   time.Time
}

func (o *origin) add(at origin) {
	o.time = at.time
	for _, frame := range at.frames {
		switch n := len(o.frames); {
		case n == maxFrames:
			o.frames[n-1] = frame
		case n == 0 || frame > o.frames[n-1] || !slices.Contains(o.frames, frame):
			o.frames = append(o.frames, frame)
		}
	}
}

// layer reads one protocol, in both directions. It only borrows data and origins.
type layer interface {
	feed(from Side, data []byte, at origin)
	gap(from Side, n int)
	// close says that a side has sent all that it meant to.
	close(from Side, at origin)
	// abandon passes what is unfinished as Cut. It is the last call.
	abandon()
	// held is the number of bytes kept.
	held() int
}

// slot is the place of a layer, which may hand it on to another protocol.
type slot struct {
	layer
	conn      *Conn
	transport wire.Transport
	depth     int
}

func newSlot(c *Conn, transport wire.Transport, depth int, fromStart bool) *slot {
	s := &slot{conn: c, transport: transport, depth: depth}
	s.layer = &sniffer{slot: s, fromStart: fromStart}
	return s
}

func (s *slot) counts() *Counts { return &s.conn.decoder.counts }

// disown marks the connection as Foreign.
func (s *slot) disown() { s.conn.foreign = true }

func (s *slot) disowned() bool { return s.conn.foreign }

func (s *slot) pass(from Side, m wire.Passing, at origin) {
	m.Transport, m.Source, m.Destination = s.transport, s.conn.ends[from], s.conn.ends[from.other()]
	m.Frames, m.Time = at.frames, at.time
	slices.Sort(m.Frames) // segments may have been captured out of order
	s.conn.decoder.each(m)
}

// sniffer keeps the first few bytes, until they show which layer they are for.
type sniffer struct {
	slot      *slot
	fromStart bool
	first     [2][]byte
	gaps      [2]bool
	waiting   []segment
}

type segment struct {
	from Side
	data []byte
	at   origin
}

func (s *sniffer) feed(from Side, data []byte, at origin) {
	first := append(s.first[from], data[:min(len(data), len(preface))]...)
	s.first[from] = first
	switch tls, http2 := beginsTLS(first), beginsHTTP2(first); {
	case tls == maybe || http2 == maybe:
		s.waiting = append(s.waiting, segment{from, bytes.Clone(data), origin{slices.Clone(at.frames), at.time}})
		return
	case s.slot.depth > maxDepth:
		s.slot.disown()
		return
	case tls == yes:
		s.become(newTLS(s.slot))
	case http2 == yes:
		s.become(newHTTP2(s.slot))
	default:
		s.become(newText(s.slot, s.fromStart))
	}
	s.slot.feed(from, data, at)
}

func (s *sniffer) become(l layer) {
	s.slot.layer = l
	for side, lost := range s.gaps {
		if lost {
			l.gap(Side(side), -1)
		}
	}
	for _, w := range s.waiting {
		s.slot.feed(w.from, w.data, w.at)
	}
}

func (s *sniffer) gap(from Side, _ int) {
	s.gaps[from], s.first[from] = true, nil
	s.waiting = slices.DeleteFunc(s.waiting, func(w segment) bool { return w.from == from })
}

func (s *sniffer) close(Side, origin) {}
func (s *sniffer) abandon()           {}
func (s *sniffer) held() int          { return 0 }

// record gathers a TLS record or an HTTP/2 frame.
type record struct {
	data []byte
	at   origin
}

// fill takes from data until the record has n bytes, and returns the rest.
func (r *record) fill(n int, data []byte, at origin) (rest []byte, full bool) {
	if take := min(n-len(r.data), len(data)); take > 0 {
		r.data, data = append(r.data, data[:take]...), data[take:]
		r.at.add(at)
	}
	return data, len(r.data) >= n
}

func (r *record) held() int { return cap(r.data) + 8*cap(r.at.frames) }
