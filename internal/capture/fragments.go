package capture

import (
	"bytes"
	"net/netip"
	"slices"
	"time"
)

const (
	maxDatagrams = 512
	maxFragments = 256 // of one datagram
	maxDatagram  = 1<<16 - 1
	// fragmentLife is short, lest the rest of a lost datagram be joined to a later one with its identification.
	fragmentLife = 10 * time.Second
)

type datagramKey struct {
	source, destination netip.Addr
	id                  uint32
	protocol            byte
}

// datagram is one that has come in part.
type datagram struct {
	began time.Time
	data  []byte
	// spans are the parts that were seen, by their start.
	spans  []span
	frames []int
	// length is known from the last fragment, and cutAt is the first byte that a snap length took.
	length, cutAt int
	// echo marks what came after the datagram was whole: copies from another interface, whose rest is not lost.
	echo bool
}

type span struct{ start, end int }

func (r *reader) fragment(protocol byte, offset int, more bool, b []byte) {
	p := &r.packet
	part := span{offset, offset + len(b) + p.missing}
	if part.end > maxDatagram || !p.deeper() {
		return
	}
	key := datagramKey{p.source, p.destination, p.id, protocol}
	d := r.datagrams.get(key)
	if d != nil && !d.takes(part, more, b, r.now) {
		r.giveUp(key, d)
		d = nil
	}
	if d == nil {
		joined := r.joined.get(key)
		d = r.datagrams.put(key)
		*d = datagram{
			began: r.now, data: d.data[:0], spans: d.spans[:0], frames: d.frames[:0], cutAt: maxDatagram,
			echo: joined != nil && r.now.Sub(*joined).Abs() < duplicateWindow,
		}
	}
	if slices.Contains(d.spans, part) {
		return
	}
	d.add(part, more, b)
	if len(p.fragments) == 0 {
		d.frames = append(d.frames, r.frame)
	}
	d.frames = append(d.frames, p.fragments[:min(len(p.fragments), maxFragments-len(d.frames))]...)
	if !d.whole() {
		return
	}
	*r.joined.put(key) = r.now
	r.datagrams.remove(key)
	// The entry may serve again while its content is being read, so the two swap their buffers.
	spare := &r.spare[p.depth]
	*spare, *d = *d, *spare
	captured := min(spare.length, spare.cutAt)
	p.fragments, p.missing = spare.frames, spare.length-captured
	r.transport(protocol, spare.data[:captured])
}

// takes is false for a fragment that contradicts the others, and so is of another datagram.
func (d *datagram) takes(part span, more bool, b []byte, now time.Time) bool {
	life := fragmentLife
	if d.echo {
		life = duplicateWindow
	}
	if now.Sub(d.began).Abs() > life || len(d.frames) >= maxFragments || d.length > 0 && part.end > d.length || !more && part.end < len(d.data) {
		return false
	}
	for _, s := range d.spans {
		start, end := max(s.start, part.start), min(s.end, part.start+len(b), d.cutAt)
		if start < end && !bytes.Equal(d.data[start:end], b[start-part.start:end-part.start]) {
			return false
		}
	}
	return true
}

func (d *datagram) add(part span, more bool, b []byte) {
	if part.end > len(d.data) {
		d.data = slices.Grow(d.data, part.end-len(d.data))[:part.end]
	}
	if end := part.start + copy(d.data[part.start:], b); end < part.end {
		d.cutAt = min(d.cutAt, end)
	}
	if !more {
		d.length = part.end
	}
	at, _ := slices.BinarySearchFunc(d.spans, part, func(a, b span) int { return a.start - b.start })
	d.spans = slices.Insert(d.spans, at, part)
}

func (d *datagram) whole() bool {
	end := 0
	for _, s := range d.spans {
		if s.start > end {
			return false
		}
		end = max(end, s.end)
	}
	return d.length > 0
}

func (r *reader) giveUp(key datagramKey, d *datagram) {
	if !d.echo {
		r.summary.LostFragments++
	}
	r.datagrams.remove(key)
}

func (r *reader) evictDatagram(key datagramKey, d *datagram) {
	if !d.echo && r.now.Sub(d.began) <= fragmentLife {
		r.summary.Evicted++
	}
	r.giveUp(key, d)
}
