package capture

import "net/netip"

const (
	protoHopByHop    = 0
	protoIPv4        = 4
	protoTCP         = 6
	protoUDP         = 17
	protoIPv6        = 41
	protoRouting     = 43
	protoFragment    = 44
	protoGRE         = 47
	protoESP         = 50
	protoAH          = 51
	protoDestination = 60
	protoSCTP        = 132
	protoMPLS        = 137
	protoEthernet    = 143
)

func (r *reader) ip(b []byte) {
	if len(b) < 20 || !r.packet.deeper() {
		return
	}
	switch b[0] >> 4 {
	case 4:
		r.ipv4(b)
	case 6:
		r.ipv6(b)
	}
}

// fit cuts b to the length that a header gives it, which drops a link's padding, and notes how much of it is missing.
func (p *packet) fit(b []byte, length int) []byte {
	p.missing = max(length-len(b), 0)
	return b[:length-p.missing]
}

func (r *reader) ipv4(b []byte) {
	p, size, length := &r.packet, int(b[0]&15)*4, be16(b[2:])
	if length != 0 { // segmentation offload leaves it to the card
		b = p.fit(b, length)
	}
	if size < 20 || size > len(b) {
		return
	}
	p.source, p.destination, p.id = netip.AddrFrom4([4]byte(b[12:])), netip.AddrFrom4([4]byte(b[16:])), uint32(be16(b[4:]))
	p.note(b[8:9])
	p.note(b[12:20])
	if field := be16(b[6:]); field&0x3fff != 0 {
		r.fragment(b[9], field&0x1fff*8, field&0x2000 != 0, b[size:])
		return
	}
	r.transport(b[9], b[size:])
}

func (r *reader) ipv6(b []byte) {
	if len(b) < 40 {
		return
	}
	p := &r.packet
	if length := be16(b[4:]); length != 0 { // offload, or a jumbogram
		b = p.fit(b, 40+length)
	}
	p.source, p.destination, p.id = netip.AddrFrom16([16]byte(b[8:])), netip.AddrFrom16([16]byte(b[24:])), 0
	p.note(b[7:40])
	r.transport(b[6], b[40:])
}

// transport reads the payload of a whole datagram. ICMP is not among its cases, since what that quotes is no second message.
func (r *reader) transport(protocol byte, b []byte) {
	for len(b) >= 8 {
		switch protocol {
		case protoHopByHop, protoDestination, protoRouting:
			// RFC 8754 2: while segments are left, the first in the list is the last receiver.
			if protocol == protoRouting && b[2] == 4 && b[3] > 0 && len(b) >= 24 {
				r.packet.destination = netip.AddrFrom16([16]byte(b[8:]))
			}
			protocol, b = b[0], after(b, 8+int(b[1])*8)
			continue
		case protoAH:
			protocol, b = b[0], after(b, 8+int(b[1])*4)
			continue
		case protoFragment:
			r.packet.id = be32(b[4:])
			field := be16(b[2:])
			if field&^6 == 0 { // RFC 6946: the only fragment
				protocol, b = b[0], b[8:]
				continue
			}
			r.fragment(b[0], field&^7, field&1 != 0, b[8:])
		case protoTCP:
			r.tcp(b)
		case protoUDP:
			r.udp(b)
		case protoIPv4, protoIPv6:
			r.ip(b)
		case protoGRE:
			r.gre(b)
		case protoMPLS:
			r.mpls(b)
		case protoEthernet:
			r.bridged(b)
		case protoESP:
			r.esp(b)
		case protoSCTP:
			r.summary.SCTP += r.packet.frameCount()
		}
		return
	}
}

func (p *packet) frameCount() int { return max(len(p.fragments), 1) }

// ends are the two ends of a UDP or TCP packet, the sender first.
func (p *packet) ends(header []byte) [2]netip.AddrPort {
	return [2]netip.AddrPort{
		netip.AddrPortFrom(p.source, uint16(be16(header))), netip.AddrPortFrom(p.destination, uint16(be16(header[2:]))),
	}
}
