package capture

import "math/bits"

const (
	portGTPU       = 2152
	portESP        = 4500
	portVXLAN      = 4789
	portLinuxVXLAN = 8472
	portGeneve     = 6081
)

// udpTunnel reads what a UDP datagram carries, if it is a tunnel's.
func (r *reader) udpTunnel(from, to int, b []byte) {
	switch {
	case len(b) < 12:
	// The header of a G-PDU is telling enough for any port.
	case b[0]&0xf0 == 0x30 && b[1] == 0xff && (to == portGTPU || 8+be16(b[2:]) == len(b)+r.packet.missing):
		r.gtpu(b)
	case to == portVXLAN || to == portLinuxVXLAN:
		r.bridged(b[8:])
	case to == portGeneve && b[0]>>6 == 0:
		r.etherType(be16(b[2:]), after(b, 8+int(b[0])*4))
	case (to == portESP || from == portESP) && be32(b) != 0: // zero marks IKE (RFC 3948)
		r.esp(b)
	}
}

// gtpu follows TS 29.281 5.1 and 5.2.
func (r *reader) gtpu(b []byte) {
	size := 8
	if b[0]&7 != 0 {
		size = 12
	}
	for b[0]&4 != 0 && b[size-1] != 0 {
		if size >= len(b) || b[size] == 0 {
			return
		}
		if size += int(b[size]) * 4; size > len(b) {
			return
		}
	}
	if b = b[size:]; len(b) > 0 && b[0]>>4 != 4 && b[0]>>4 != 6 { // a session of type Ethernet
		r.bridged(b)
		return
	}
	r.ip(b)
}

// gre follows RFC 2784 and 2890.
func (r *reader) gre(b []byte) {
	const checksum, key, sequence, acknowledgment = 0x8000, 0x2000, 0x1000, 0x80
	flags, kind := be16(b), be16(b[2:])
	b = after(b, 4+4*bits.OnesCount(uint(flags&(checksum|key|sequence|acknowledgment))))
	switch {
	case kind == etherERSPAN && flags&sequence == 0: // type I has no header
		r.bridged(b)
	case kind == etherERSPAN:
		r.bridged(after(b, 8))
	case kind == etherERSPAN3 && len(b) >= 12:
		r.bridged(after(b, 12+8*int(b[11]&1)))
	default:
		r.etherType(kind, b)
	}
}

// esp reads ESP that is not encrypted, as IMS labs set it up. Nothing in a packet says so, and its trailer's place
// depends on the algorithm: as in RFC 5879, each is tried until the padding and the inner header are right.
func (r *reader) esp(b []byte) {
	for _, form := range [...]struct{ iv, icv int }{{0, 12}, {0, 16}, {8, 16}, {0, 24}, {0, 32}} {
		start, end := 8+form.iv, len(b)-form.icv-2
		if r.packet.missing > 0 || end < start || end-int(b[end]) < start {
			continue
		}
		protocol, inner, padding := b[end+1], b[start:end-int(b[end])], b[end-int(b[end]):end]
		if isPlain(protocol, inner) && countsUp(padding) {
			if r.packet.deeper() {
				r.transport(protocol, inner)
			}
			return
		}
	}
	r.summary.ESP += r.packet.frameCount()
}

// isPlain holds for about one in ten million random packets, which must then still look like SIP or HTTP.
func isPlain(protocol byte, b []byte) bool {
	switch protocol {
	case protoUDP:
		return len(b) >= 8 && be16(b[4:]) == len(b)
	case protoTCP:
		return len(b) >= 20 && b[12]&15 == 0 && b[12]>>4 >= 5 && be16(b[18:]) == 0
	case protoIPv4:
		return len(b) >= 20 && b[0]>>4 == 4 && be16(b[2:]) == len(b)
	case protoIPv6:
		return len(b) >= 40 && b[0]>>4 == 6 && be16(b[4:]) == len(b)-40
	}
	return false
}

// countsUp knows the padding of RFC 4303 2.4.
func countsUp(padding []byte) bool {
	for i, c := range padding {
		if int(c) != i+1 {
			return false
		}
	}
	return true
}
