package captures

import (
	"cmp"
	"encoding/binary"
	"net/netip"
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/internal/wire"
)

// The flags of a TCP segment.
const (
	FIN = 1
	SYN = 2
	RST = 4
	ACK = 16
)

func big(values ...int) (b []byte) {
	for _, v := range values {
		b = binary.BigEndian.AppendUint16(b, uint16(v))
	}
	return b
}

// Ethernet is a frame.
func Ethernet(etherType int, payload []byte) []byte {
	return slices.Concat(big(0x200, 0, 2, 0x200, 0, 1, etherType), payload)
}

// IP is a frame with a datagram of the addresses' version. No checksum is set, as on a host that offloads them.
func IP(from, to netip.Addr, protocol, id int, payload []byte) []byte {
	if from.Is4() {
		return Ethernet(0x0800, slices.Concat(big(0x4500, 20+len(payload), id, 0, 64<<8|protocol, 0), from.AsSlice(), to.AsSlice(), payload))
	}
	return Ethernet(0x86dd, slices.Concat(big(0x6000, 0, len(payload), protocol<<8|64), from.AsSlice(), to.AsSlice(), payload))
}

// UDP is a frame.
func UDP(from, to netip.AddrPort, id int, payload []byte) []byte {
	return IP(from.Addr(), to.Addr(), 17, id, append(big(int(from.Port()), int(to.Port()), 8+len(payload), 0), payload...))
}

// TCP is a frame.
func TCP(from, to netip.AddrPort, id int, seq, ack uint32, flags int, payload []byte) []byte {
	header := big(int(from.Port()), int(to.Port()), int(seq>>16), int(seq), int(ack>>16), int(ack), 5<<12|flags, 0xffff, 0, 0)
	return IP(from.Addr(), to.Addr(), 6, id, append(header, payload...))
}

// Builder makes the packets of messages. Its zero value is ready for use.
type Builder struct {
	Capture Capture
	// MSS is the most bytes in a TCP segment; 0 means 1400.
	MSS int

	now  time.Time
	id   int
	next map[[2]netip.AddrPort]uint32
}

// Of is the capture of some messages.
func Of(messages ...wire.Passing) Capture {
	var b Builder
	for _, m := range messages {
		b.Send(m)
	}
	return b.Capture
}

// Send adds a message, after a handshake if it is its connection's first. Raw goes into TCP as it is, also for TLS.
// Without a time, it comes a millisecond after the one before.
func (b *Builder) Send(m wire.Passing) {
	if b.now = cmp.Or(m.Time, b.now.Add(time.Millisecond)); b.now.Year() == 1 {
		b.now = time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	from, to := m.Source, m.Destination
	if m.Transport == wire.UDP {
		b.add(UDP(from, to, b.id, m.Raw))
		return
	}
	if _, open := b.next[[2]netip.AddrPort{from, to}]; !open {
		if b.next == nil {
			b.next = map[[2]netip.AddrPort]uint32{}
		}
		// The first connection's numbers wrap early.
		b.next[[2]netip.AddrPort{from, to}], b.next[[2]netip.AddrPort{to, from}] = uint32(b.id)*0x9e3779b1-100, uint32(b.id)*0x85ebca6b+5000
		b.segment(from, to, SYN, nil)
		b.segment(to, from, SYN|ACK, nil)
		b.segment(from, to, ACK, nil)
	}
	for piece := range slices.Chunk(m.Raw, cmp.Or(b.MSS, 1400)) {
		b.segment(from, to, ACK, piece)
	}
	b.segment(to, from, ACK, nil)
}

// Close ends a connection in good order.
func (b *Builder) Close(from, to netip.AddrPort) {
	b.segment(from, to, FIN|ACK, nil)
	b.segment(to, from, FIN|ACK, nil)
	b.segment(from, to, ACK, nil)
	delete(b.next, [2]netip.AddrPort{from, to})
	delete(b.next, [2]netip.AddrPort{to, from})
}

func (b *Builder) segment(from, to netip.AddrPort, flags int, data []byte) {
	way, ack := [2]netip.AddrPort{from, to}, uint32(0)
	if flags&ACK != 0 {
		ack = b.next[[2]netip.AddrPort{to, from}]
	}
	b.add(TCP(from, to, b.id, b.next[way], ack, flags, data))
	b.next[way] += uint32(len(data) + min(flags&(SYN|FIN), 1))
}

func (b *Builder) add(frame []byte) {
	b.Capture = append(b.Capture, Packet{Time: b.now, Data: frame})
	b.id++
}
