package stream

import (
	"bytes"
	"maps"
	"slices"

	"golang.org/x/net/http2"
	"golang.org/x/net/http2/hpack"
)

const (
	frameHeader = 9
	// The sender says in-band what size its HPACK table has, so SETTINGS only raise what we allow, from usualTable to maxTable.
	usualTable = 64 << 10
	maxTable   = 1 << 20
)

// multiplex reads HTTP/2.
type multiplex struct {
	slot     *slot
	halves   [2]frameHalf
	streams  map[uint32]*exchange
	buffered int // by the streams
	stopped  bool
}

type frameHalf struct {
	frame record
	// block is a header block that waits for its CONTINUATION, on the stream blockOf.
	block      record
	blockOf    uint32
	promised   uint32
	endsStream bool

	table            *hpack.Decoder
	allowed, decoded int
}

func newHTTP2(s *slot) *multiplex {
	m := &multiplex{slot: s, streams: map[uint32]*exchange{}}
	for i := range m.halves {
		m.halves[i].table = hpack.NewDecoder(4096, nil)
		m.halves[i].table.SetMaxStringLength(maxHead)
		m.halves[i].allow(usualTable)
	}
	return m
}

func (h *frameHalf) allow(size uint32) {
	h.allowed = max(h.allowed, int(min(size, maxTable)))
	h.table.SetAllowedMaxDynamicTableSize(uint32(h.allowed))
}

// upgraded makes the HTTP/1.1 request that asked for h2c the one of stream 1 (RFC 7540 3.2).
func (m *multiplex) upgraded(r request) { m.streams[1] = &exchange{request: r} }

func (m *multiplex) feed(from Side, data []byte, at origin) {
	r := &m.halves[from].frame
	for len(data) > 0 && !m.slot.disowned() {
		var full bool
		if data, full = r.fill(frameHeader, data, at); !full {
			return
		}
		size := frameHeader + int(r.data[0])<<16 + int(r.data[1])<<8 + int(r.data[2])
		isPreface := string(r.data[:frameHeader]) == preface[:frameHeader]
		if isPreface {
			size = len(preface)
		}
		if data, full = r.fill(size, data, at); !full {
			return
		}
		if !isPreface && !m.readFrame(from, *r) {
			m.stop()
		}
		*r = record{}
	}
}

// readFrame reports whether the connection can be followed further.
func (m *multiplex) readFrame(from Side, r record) bool {
	framer := http2.NewFramer(nil, bytes.NewReader(r.data))
	framer.AllowIllegalReads = true // it sees this frame alone
	frame, err := framer.ReadFrame()
	if err != nil {
		return false
	}
	h, id := &m.halves[from], frame.Header().StreamID
	if _, continues := frame.(*http2.ContinuationFrame); continues != (h.blockOf != 0) || continues && id != h.blockOf {
		return false
	}
	switch f := frame.(type) {
	case *http2.HeadersFrame:
		h.blockOf, h.promised, h.endsStream = id, 0, f.StreamEnded()
		return m.readBlock(from, f.HeaderBlockFragment(), f.HeadersEnded(), r.at)
	case *http2.PushPromiseFrame:
		h.blockOf, h.promised = id, f.PromiseID
		return m.readBlock(from, f.HeaderBlockFragment(), f.HeadersEnded(), r.at)
	case *http2.ContinuationFrame:
		return m.readBlock(from, f.HeaderBlockFragment(), f.HeadersEnded(), r.at)
	case *http2.DataFrame:
		m.readData(from, id, f.Data(), f.StreamEnded(), r.at)
	case *http2.RSTStreamFrame:
		m.reset(id)
	case *http2.SettingsFrame:
		if size, ok := f.Value(http2.SettingHeaderTableSize); ok {
			m.halves[from.other()].allow(size)
		}
	}
	return true
}

func (m *multiplex) readBlock(from Side, fragment []byte, last bool, at origin) bool {
	h := &m.halves[from]
	h.block.data = append(h.block.data, fragment...)
	if h.block.at.add(at); !last || len(h.block.data) > 2*maxHead {
		return len(h.block.data) <= 2*maxHead
	}
	block, id := h.block, h.blockOf
	h.block, h.blockOf = record{}, 0

	// One byte may name a field of the table, so it is the decoded size that is bounded.
	var fields []hpack.HeaderField
	size := 0
	h.table.SetEmitFunc(func(f hpack.HeaderField) {
		if size += int(f.Size()); size <= maxHead {
			fields = append(fields, f)
		}
	})
	// A block may begin with two size updates (RFC 7541 4.2), of which hpack takes only one at a time.
	first := sizeUpdateLength(block.data)
	ok := h.decode(block.data[:first]) && h.decode(block.data[first:])
	h.table.SetEmitFunc(func(hpack.HeaderField) {})
	if !ok || size > maxHead {
		return false
	}
	h.decoded = min(h.decoded+size, h.allowed)
	if h.promised != 0 {
		m.promise(h.promised, fields)
	} else {
		m.readFields(from, id, fields, h.endsStream, block.at)
	}
	return true
}

func (h *frameHalf) decode(block []byte) bool {
	_, err := h.table.Write(block)
	return err == nil && h.table.Close() == nil
}

// sizeUpdateLength is that of the table size update at the front of a block (RFC 7541 6.3), or 0.
func sizeUpdateLength(block []byte) int {
	switch {
	case len(block) == 0 || block[0]>>5 != 1:
		return 0
	case block[0] != 0x3f:
		return 1
	}
	return 2 + slices.IndexFunc(block[1:], func(b byte) bool { return b < 0x80 })
}

// stop gives up: the tables of HPACK cannot be found again.
func (m *multiplex) stop() {
	if !m.stopped {
		m.stopped = true
		m.slot.counts().UnreadableHTTP2++
		m.slot.disown()
	}
}

func (m *multiplex) gap(Side, int)      { m.stop() }
func (m *multiplex) close(Side, origin) {}

func (m *multiplex) abandon() {
	for _, id := range slices.Sorted(maps.Keys(m.streams)) {
		m.reset(id)
	}
}

func (m *multiplex) held() int {
	n := m.buffered + 128*len(m.streams)
	for i := range m.halves {
		h := &m.halves[i]
		n += h.frame.held() + h.block.held() + h.decoded
	}
	return n
}
