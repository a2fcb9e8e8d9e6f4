package stream

import (
	"encoding/binary"

	"github.com/mcxspec/mcxspec/internal/wire"
)

// Types of records.
const (
	changeCipherSpec = 20
	alert            = 21
	handshake        = 22
	applicationData  = 23
)

const (
	recordHeader = 5
	maxRecord    = 1<<14 + 2048
	minRecord    = recordHeader + 16
	// After a gap, maxLostRecords sequence numbers are tried, on maxFailures records at most.
	maxLostRecords = 512
	maxFailures    = 4
	// maxUnopened bounds early data, and handshakes whose secret was not logged.
	maxUnopened = 64
	keysSize    = 4 << 10 // about what the ciphers of a connection hold
)

// secure reads TLS 1.2 and 1.3, and feeds the plain text to the layer within.
type secure struct {
	slot, inner *slot
	halves      [2]recordHalf

	offer   hello
	offered bool
	client  Side
	suite   suite
	is13    bool
	master  []byte

	opened, skippedEarly, counted bool
}

type recordHalf struct {
	record    record
	now, next *opener
	// established is set once now is a key for application data.
	established   bool
	handshake     []byte
	handshakeLost bool
	// lost is the most records that gaps can have held since the last one was opened.
	lost, failures int
	// missed is set while the layer within has yet to learn of a gap.
	missed, closed bool
}

func newTLS(s *slot) *secure {
	return &secure{slot: s, inner: newSlot(s.conn, wire.TLS, s.depth+1, true)}
}

func (t *secure) feed(from Side, data []byte, at origin) {
	h := &t.halves[from]
	r := &h.record
	for len(data) > 0 && !t.slot.disowned() {
		var full bool
		if data, full = r.fill(recordHeader, data, at); !full {
			return
		}
		if beginsTLS(r.data) == no || h.lost > 0 && r.data[2] != 3 {
			if h.lost == 0 {
				t.giveUp()
			}
			// Packets that held only debris must not be named: responses are paired by their first.
			r.data, r.at.frames = append(r.data[:0], r.data[1:]...), r.at.frames[:0]
			continue
		}
		if data, full = r.fill(recordHeader+int(binary.BigEndian.Uint16(r.data[3:])), data, at); !full {
			return
		}
		t.readRecord(from, *r)
		*r = record{}
	}
}

func (t *secure) readRecord(from Side, r record) {
	h, kind := &t.halves[from], r.data[0]
	switch {
	case kind == changeCipherSpec && !h.established:
		if !t.is13 && h.next != nil {
			t.nextKey(h)
			h.lost = 0
		}
	case kind != applicationData && !h.established && (h.lost == 0 || t.is13):
		t.readContent(from, kind, r.data[recordHeader:], r.at)
	default:
		if kind, plain, ok := t.open(h, r.data); ok {
			t.readContent(from, kind, plain, r.at)
		} else if kind := r.data[0]; kind == applicationData || h.established {
			t.fail(from)
		}
	}
}

// open tries the key in use, and the next one if the change to it may have been missed.
func (t *secure) open(h *recordHalf, record []byte) (kind byte, plain []byte, ok bool) {
	var expected uint64
	if h.now != nil {
		expected = h.now.sequence
	}
	if kind, plain, ok = h.now.search(record, h.lost); ok {
		h.missed = h.missed || h.established && h.now.sequence > expected+1
	} else if h.lost > 0 || t.is13 && !h.established {
		if kind, plain, ok = h.next.search(record, h.lost); ok {
			first := uint64(1)
			if !t.is13 {
				first++ // after the Finished
			}
			h.missed = h.missed || h.established || h.next.sequence > first
			t.nextKey(h)
		}
	}
	if ok {
		h.lost, h.failures, t.opened = 0, 0, true
		h.handshakeLost = h.handshakeLost && !h.established
	}
	return kind, plain, ok
}

// fail takes a record that no key opens.
func (t *secure) fail(from Side) {
	h, allowed := &t.halves[from], 0
	switch {
	case h.lost > 0 && t.offered:
		h.lost, allowed = min(h.lost+1, maxLostRecords), maxFailures
	case !h.established && (t.offer.earlyData && from == t.client || t.is13 && h.now == nil):
		allowed = maxUnopened
		h.missed = h.missed || t.offer.earlyData && from == t.client && t.is13 && h.now == nil
	}
	if h.failures++; h.failures > allowed {
		t.giveUp()
	}
}

func (t *secure) readContent(from Side, kind byte, plain []byte, at origin) {
	h := &t.halves[from]
	switch kind {
	case changeCipherSpec: // of a renegotiation
		if !t.is13 && h.next != nil {
			t.nextKey(h)
		}
	case handshake:
		t.readHandshake(from, plain)
	case alert:
		if h.established && len(plain) == 2 && plain[1] == 0 { // close_notify
			t.close(from, at)
		}
	case applicationData:
		if t.tellGap(from); len(plain) > 0 && !h.closed && !t.slot.disowned() {
			t.inner.feed(from, plain, at)
		}
	}
}

func (t *secure) tellGap(from Side) {
	if h := &t.halves[from]; h.missed && !h.closed {
		h.missed = false
		t.inner.gap(from, -1)
	}
}

// gap leaves the layer within alone until the next record shows whether any of its bytes were lost.
func (t *secure) gap(from Side, n int) {
	h := &t.halves[from]
	records := maxLostRecords
	if n > 0 {
		records = n/minRecord + 2
	}
	h.record, h.lost = record{}, min(h.lost+records, maxLostRecords)
	h.handshake, h.handshakeLost = nil, true
}

func (t *secure) close(from Side, at origin) {
	h := &t.halves[from]
	h.missed = h.missed || h.lost > 0 || len(h.record.data) > 0
	if t.tellGap(from); !h.closed {
		h.closed = true
		t.inner.close(from, at)
	}
}

func (t *secure) giveUp() {
	t.count()
	t.slot.disown()
}

func (t *secure) count() {
	if !t.counted {
		t.counted = true
		t.slot.counts().UnreadableTLS++
	}
}

func (t *secure) abandon() {
	if !t.opened || t.skippedEarly || t.halves[0].lost > 0 || t.halves[1].lost > 0 {
		t.count()
	}
	t.inner.abandon()
}

func (t *secure) held() int {
	n := t.inner.held()
	if t.suite.mode != 0 {
		n += keysSize
	}
	for i := range t.halves {
		n += t.halves[i].record.held() + cap(t.halves[i].handshake)
	}
	return n
}
