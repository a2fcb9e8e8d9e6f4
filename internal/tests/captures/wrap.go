package captures

import (
	"cmp"
	"encoding/binary"
	"net/netip"
	"slices"
)

// Wrap replaces each frame with what wrap makes of it.
func (c Capture) Wrap(wrap func(i int, frame []byte) []byte) Capture {
	c = slices.Clone(c)
	for i := range c {
		c[i].Data = wrap(i, slices.Clone(c[i].Data))
	}
	return c
}

// VLAN adds a tag to each frame.
func (c Capture) VLAN(id int) Capture {
	return c.Wrap(func(_ int, frame []byte) []byte { return slices.Insert(frame, 12, big(0x8100, id)...) })
}

// GTPU puts untagged frames into a tunnel between a gNB and a UPF, with the extension header that 5G has.
func (c Capture) GTPU() Capture {
	from, to := netip.MustParseAddrPort("198.51.100.1:2152"), netip.MustParseAddrPort("198.51.100.2:2152")
	return c.Wrap(func(i int, frame []byte) []byte {
		return UDP(from, to, i, append(big(0x34ff, 8+len(frame)-14, 0, 1, 0, 0x85, 0x0110, 0x0900), frame[14:]...))
	})
}

// Fragment splits the IP datagrams of untagged frames into pieces of at most size bytes, which must be a multiple of 8.
// Every other datagram has its last piece first.
func (c Capture) Fragment(size int) (split Capture) {
	for i, p := range c {
		pieces := fragments(p.Data, i+1, size)
		if len(pieces) < 2 || p.Missing > 0 {
			split = append(split, p)
			continue
		}
		if i%2 == 1 {
			slices.Reverse(pieces)
		}
		for _, p.Data = range pieces {
			split = append(split, p)
		}
	}
	return split
}

func fragments(frame []byte, id, size int) (pieces [][]byte) {
	etherType, ip := binary.BigEndian.Uint16(frame[12:]), frame[14:]
	var payload []byte
	switch etherType {
	case 0x0800:
		payload = ip[ip[0]&15*4:]
		if length := int(binary.BigEndian.Uint16(ip[2:])); length > 0 && length < len(ip) {
			payload = ip[ip[0]&15*4 : length]
		}
		id = cmp.Or(int(binary.BigEndian.Uint16(ip[4:])), id)
	case 0x86dd:
		payload = ip[40:]
	}
	for offset := 0; offset < len(payload); offset += size {
		piece, more := payload[offset:min(offset+size, len(payload))], 0
		if offset+size < len(payload) {
			more = 1
		}
		header := slices.Concat(big(0x4500, 20+len(piece), id, more<<13|offset/8), ip[8:20])
		if etherType == 0x86dd {
			header = slices.Concat(ip[:4], big(8+len(piece), 44<<8|int(ip[7])), ip[8:40], big(int(ip[6])<<8, offset|more, id>>16, id))
		}
		pieces = append(pieces, slices.Concat(frame[:14], header, piece))
	}
	return pieces
}
