// Package captures builds packet captures, and changes them as networks and capture tools do.
package captures

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/internal/capture"
	"github.com/mcxspec/mcxspec/internal/capture/capfile"
	"github.com/mcxspec/mcxspec/internal/wire"
)

// Packet is an Ethernet frame.
type Packet struct {
	Time time.Time
	Data []byte
	// Missing counts the bytes at the end that were not captured.
	Missing   int
	Interface int
}

// Capture is the frames of a file. Slice it to begin or end elsewhere; its methods return changed copies.
type Capture []Packet

// Load reads a file of Ethernet, SLL or SLL2 frames. Of our own trace.pcapng it makes packets, as Of does.
func Load(file []byte) (Capture, error) {
	r, err := capfile.Open(bytes.NewReader(file))
	if err != nil {
		return nil, err
	}
	for c := Capture(nil); ; {
		f, err := r.Next()
		if err == io.EOF {
			return c, nil
		} else if err != nil {
			return nil, err
		}
		p := Packet{Time: f.Time, Missing: f.Length - len(f.Data), Interface: f.Interface}
		switch {
		case f.Link == 1:
			p.Data = bytes.Clone(f.Data)
		case f.Link == 113 && len(f.Data) > 16:
			p.Data = Ethernet(int(binary.BigEndian.Uint16(f.Data[14:])), f.Data[16:])
		case f.Link == 276 && len(f.Data) > 20:
			p.Data = Ethernet(int(binary.BigEndian.Uint16(f.Data)), f.Data[20:])
		case f.Link == 252:
			var messages []wire.Passing
			_, err := capture.Read(context.Background(), bytes.NewReader(file), capture.Options{}, func(m wire.Passing) { messages = append(messages, m) })
			return Of(messages...), err
		default:
			return nil, fmt.Errorf("frame %d has link type %d", f.Number, f.Link)
		}
		c = append(c, p)
	}
}

// Pcap is the file of a capture, with nanoseconds.
func (c Capture) Pcap() []byte {
	return c.AppendRecords(little(nil, 0xa1b23c4d, 2|4<<16, 0, 0, 256<<10, 1))
}

// AppendRecords continues a file that Pcap began.
func (c Capture) AppendRecords(file []byte) []byte {
	for _, p := range c {
		file = little(file, uint32(p.Time.Unix()), uint32(p.Time.Nanosecond()), uint32(len(p.Data)), uint32(len(p.Data)+p.Missing))
		file = append(file, p.Data...)
	}
	return file
}

// Pcapng is the file of a capture. A key log, if there is one, goes before the packets in a secrets block.
func (c Capture) Pcapng(keyLog []byte) []byte {
	file := Block(0x0a0d0d0a, little(nil, 0x1a2b3c4d, 1, 1<<32-1, 1<<32-1))
	if keyLog != nil {
		file = append(file, Secrets(keyLog)...)
	}
	interfaces := 0
	for _, p := range c {
		for ; interfaces <= p.Interface; interfaces++ {
			file = append(file, Block(1, little(nil, 1, 0, 9|1<<16, 9, 0))...)
		}
		t := uint64(p.Time.UnixNano())
		file = append(file, Block(6, append(little(nil, uint32(p.Interface), uint32(t>>32), uint32(t), uint32(len(p.Data)), uint32(len(p.Data)+p.Missing)), p.Data...))...)
	}
	return file
}

// Secrets is the block of pcapng that holds a TLS key log.
func Secrets(keyLog []byte) []byte {
	return Block(10, append(little(nil, 0x544c534b, uint32(len(keyLog))), keyLog...))
}

// Block is a block of a little-endian pcapng.
func Block(kind uint32, body []byte) []byte {
	size := uint32(12 + (len(body)+3)&^3)
	return little(slices.Concat(little(nil, kind, size), body, make([]byte, -len(body)&3)), size)
}

func little(b []byte, values ...uint32) []byte {
	for _, v := range values {
		b = binary.LittleEndian.AppendUint32(b, v)
	}
	return b
}

// Drop leaves out the packets at the indexes for which lost is true.
func (c Capture) Drop(lost func(i int) bool) (kept Capture) {
	for i, p := range c {
		if !lost(i) {
			kept = append(kept, p)
		}
	}
	return kept
}

// Snap keeps the first n bytes of each packet.
func (c Capture) Snap(n int) Capture {
	c = slices.Clone(c)
	for i, p := range c {
		kept := min(n, len(p.Data))
		c[i].Data, c[i].Missing = p.Data[:kept], p.Missing+len(p.Data)-kept
	}
	return c
}

// With merges in what another interface saw, later by delay.
func (c Capture) With(other Capture, delay time.Duration) Capture {
	c = slices.Clone(c)
	first := 0
	for _, p := range c {
		first = max(first, p.Interface+1)
	}
	for _, p := range other {
		p.Time, p.Interface = p.Time.Add(delay), p.Interface+first
		c = append(c, p)
	}
	slices.SortStableFunc(c, func(a, b Packet) int { return a.Time.Compare(b.Time) })
	return c
}
