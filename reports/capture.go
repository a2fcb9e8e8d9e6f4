package reports

import (
	"cmp"
	"encoding/binary"
	"io"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/pcapgo"
)

// Each message is one "exported PDU": tags that name its dissector and its two ends, then its bytes.
// In made-up TCP and UDP packets Wireshark would go by the port, and take HTTP on 5060 for SIP.
const (
	linkTypeExportedPDU = 252
	// maxPacket is the most that Wireshark reads; one larger packet makes it give up on the file.
	maxPacket = 256 << 10

	tagEnd             = 0
	tagDissector       = 12
	tagIPv4Source      = 20
	tagIPv4Destination = 21
	tagIPv6Source      = 22
	tagIPv6Destination = 23
	tagPortType        = 24
	tagSourcePort      = 25
	tagDestinationPort = 26

	portTypeTCP = 2
	portTypeUDP = 3
)

// packet is a message and the ID of the result that holds it.
type packet struct {
	*Message
	id string
}

// writeCapture writes the messages of a report as pcapng.
func writeCapture(w io.Writer, r *Report) error {
	file, err := pcapgo.NewNgWriterInterface(w,
		pcapgo.NgInterface{Name: "mcxspec", LinkType: linkTypeExportedPDU, SnapLength: maxPacket, TimestampResolution: 9},
		pcapgo.NgWriterOptions{SectionInfo: pcapgo.NgSectionInfo{
			Application: inline("mcxspec " + r.Harness),
			Comment:     "Messages exchanged with " + r.Target.describe() + ". TLS is shown as its plain text, and secrets as asterisks.",
		}})
	if err != nil {
		return err
	}
	var data []byte
	for _, p := range packets(r) {
		raw, err := p.raw()
		if err != nil {
			return err
		}
		data = p.appendTags(data[:0])
		length := len(data) + len(raw)
		data = append(data, raw[:min(len(raw), maxPacket-len(data))]...)
		info := gopacket.CaptureInfo{Timestamp: p.Time, CaptureLength: len(data), Length: length}
		if p.Time.Unix() < 0 {
			info.Timestamp = time.Unix(0, 0)
		}
		if err := file.WritePacketWithOptions(info, data, pcapgo.NgPacketOptions{Comments: p.comments()}); err != nil {
			return err
		}
	}
	return file.Flush()
}

// packets lists each message once, in time order. A standing check holds copies of
// the scenarios' messages, but is the only holder of one that belongs to no scenario.
func packets(r *Report) []packet {
	type identity struct {
		time     int64
		from, to string
		size     int
	}
	identify := func(m *Message) identity {
		return identity{m.Time.UnixNano(), m.From.Address, m.To.Address, m.size()}
	}
	var all []packet
	seen := map[identity]bool{} // has a key only for what a standing check holds
	for _, result := range r.Results {
		for i := 0; result.Standing != nil && i < len(result.Messages); i++ {
			seen[identify(&result.Messages[i])] = false
		}
	}
	for _, standing := range []bool{false, true} {
		for _, result := range r.Results {
			if (result.Standing != nil) != standing {
				continue
			}
			for i := range result.Messages {
				m := &result.Messages[i]
				listed, copied := seen[identify(m)]
				if !standing || !listed {
					all = append(all, packet{m, result.ID})
				}
				if copied {
					seen[identify(m)] = true
				}
			}
		}
	}
	slices.SortStableFunc(all, func(a, b packet) int { return a.Time.Compare(b.Time) })
	return all
}

// comments are the ID, on its own for the sake of filters, and then what the bytes do not tell.
func (p packet) comments() []string {
	notes := []string{cmp.Or(p.From.Name, "unknown") + " to " + cmp.Or(p.To.Name, "unknown") + " over " + strings.ToUpper(p.Transport), p.Phase, p.Problem}
	if p.Retransmission {
		notes = append(notes, "retransmission")
	}
	notes = slices.DeleteFunc(notes, func(note string) bool { return note == "" })
	return []string{inline(p.id), inline(strings.Join(notes, "; "))}
}

func (p packet) appendTags(b []byte) []byte {
	dissector, portType := "http", uint32(portTypeTCP)
	if p.Protocol == "sip" {
		dissector = "sip"
	}
	if p.Transport == "udp" {
		portType = portTypeUDP
	}
	from, to := p.From.endpoint(), p.To.endpoint()
	b = appendTag(b, tagDissector, []byte(dissector))
	b = appendAddress(b, tagIPv4Source, tagIPv6Source, from.Addr(), to.Addr())
	b = appendAddress(b, tagIPv4Destination, tagIPv6Destination, to.Addr(), from.Addr())
	b = appendNumber(b, tagPortType, portType)
	b = appendNumber(b, tagSourcePort, uint32(from.Port()))
	b = appendNumber(b, tagDestinationPort, uint32(to.Port()))
	return appendTag(b, tagEnd, nil)
}

// endpoint is the zero value for a party with no address.
func (p Party) endpoint() netip.AddrPort {
	end, _ := netip.ParseAddrPort(p.Address)
	return netip.AddrPortFrom(end.Addr().Unmap(), end.Port())
}

// appendAddress writes an unknown address as the unspecified one of its peer's family.
func appendAddress(b []byte, tag4, tag6 uint16, address, peer netip.Addr) []byte {
	switch {
	case address.Is4():
		return appendTag(b, tag4, address.AsSlice())
	case address.Is6():
		return appendTag(b, tag6, address.AsSlice())
	case peer.Is6():
		return appendTag(b, tag6, netip.IPv6Unspecified().AsSlice())
	}
	return appendTag(b, tag4, netip.IPv4Unspecified().AsSlice())
}

func appendNumber(b []byte, tag uint16, n uint32) []byte {
	return appendTag(b, tag, binary.BigEndian.AppendUint32(nil, n))
}

// appendTag pads the value to four bytes, and counts the padding in its length.
func appendTag(b []byte, tag uint16, value []byte) []byte {
	padding := -len(value) & 3
	b = binary.BigEndian.AppendUint16(b, tag)
	b = binary.BigEndian.AppendUint16(b, uint16(len(value)+padding))
	return append(append(b, value...), make([]byte, padding)...)
}
