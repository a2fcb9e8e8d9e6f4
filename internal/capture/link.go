package capture

import (
	"encoding/binary"
	"net/netip"

	"github.com/mcxspec/mcxspec/internal/capture/capfile"
)

// The layers are peeled here and not by gopacket, whose decoders allocate for options and extension headers,
// and whose tables of fragments and connections have no bound.

// maxDepth is how many IP headers and tunnelled Ethernet headers one packet may have.
const maxDepth = 8

const (
	etherIPv4     = 0x0800
	etherIPv6     = 0x86dd
	etherBridged  = 0x6558
	etherMPLS     = 0x8847
	etherERSPAN   = 0x88be
	etherERSPAN3  = 0x22eb
	etherPPPoE    = 0x8864
	etherPPPInGRE = 0x880b
)

// packet is what the layers so far have told of the frame in hand.
type packet struct {
	source, destination netip.Addr
	// id is the innermost IP header's identification, or 0.
	id uint32
	// missing counts the bytes at the end that were not captured.
	missing int
	depth   int
	// vantage differs between the places at which one packet can be seen: by interface, link header, tunnel and TTL.
	vantage uint64
	// fragments are the frames that carried it, if it came in several.
	fragments []int
}

// note adds to the vantage, as FNV-1a does.
func (p *packet) note(b []byte) {
	for _, c := range b {
		p.vantage = (p.vantage ^ uint64(c)) * 0x100000001b3
	}
}

func (p *packet) deeper() bool {
	p.depth++
	return p.depth <= maxDepth
}

func be16(b []byte) int    { return int(binary.BigEndian.Uint16(b)) }
func be32(b []byte) uint32 { return binary.BigEndian.Uint32(b) }

// after is empty if b is too short.
func after(b []byte, n int) []byte { return b[min(n, len(b)):] }

func (r *reader) link(f *capfile.Frame) {
	b := f.Data
	r.packet = packet{missing: max(f.Length-len(b), 0), vantage: uint64(f.Interface+1) << 32}
	switch f.Link {
	case 1:
		r.header(b, 14, 12)
	case 113: // Linux SLL
		r.header(b, 16, 14)
	case 276: // Linux SLL2
		r.header(b, 20, 0)
	case 12, 14, 101, 228, 229: // raw IP
		r.ip(b)
	case 0, 108: // BSD loopback, whose numbers for the families differ by system
		r.ip(after(b, 4))
	case 9, 50:
		r.ppp(b)
	case 104: // Cisco HDLC
		r.header(b, 4, 2)
	case 252:
		r.exported(f)
	case capfile.NoLink:
	default:
		r.summary.UnknownLink++
	}
}

// header takes off a link header that holds an EtherType.
func (r *reader) header(b []byte, size, typeAt int) {
	if len(b) >= size {
		r.packet.note(b[:size])
		r.etherType(be16(b[typeAt:]), b[size:])
	}
}

// bridged reads Ethernet inside a tunnel.
func (r *reader) bridged(b []byte) {
	if r.packet.deeper() {
		r.header(b, 14, 12)
	}
}

func (r *reader) etherType(kind int, b []byte) {
	for (kind == 0x8100 || kind == 0x88a8 || kind == 0x9100) && len(b) >= 4 { // VLAN tags
		r.packet.note(b[:2])
		kind, b = be16(b[2:]), b[4:]
	}
	switch kind {
	case etherIPv4, etherIPv6:
		r.ip(b)
	case etherBridged:
		r.bridged(b)
	case etherMPLS, etherMPLS + 1:
		r.mpls(b)
	case etherPPPoE:
		r.ppp(after(b, 6))
	case etherPPPInGRE:
		r.ppp(b)
	}
}

func (r *reader) mpls(b []byte) {
	for bottom := false; !bottom; b = b[4:] {
		if len(b) < 5 {
			return
		}
		r.packet.note(b[:4])
		bottom = b[2]&1 != 0
	}
	if b[0]>>4 == 0 { // the control word of a pseudowire (RFC 4385)
		r.bridged(after(b, 4))
		return
	}
	r.ip(b)
}

func (r *reader) ppp(b []byte) {
	if len(b) > 2 && b[0] == 0xff { // address and control
		b = b[2:]
	}
	if len(b) > 1 && b[0] == 0 { // the protocol's first byte may be left out
		b = b[1:]
	}
	if len(b) > 0 && (b[0] == 0x21 || b[0] == 0x57) {
		r.ip(b[1:])
	}
}
