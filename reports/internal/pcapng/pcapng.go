// Package pcapng writes SIP and HTTP messages as a capture for Wireshark.
package pcapng

import (
	"encoding/binary"
	"io"
	"iter"
	"net/netip"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/mcxspec/mcxspec/internal/wire"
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

// Packet is one message. From and To are addresses with ports, or empty.
type Packet struct {
	Time                time.Time
	Protocol, Transport string
	From, To            string
	Comments            []string
	Raw                 []byte
}

// Write writes a capture. It holds one packet at a time.
func Write(w io.Writer, application, comment string, packets iter.Seq2[Packet, error]) error {
	file, err := pcapgo.NewNgWriterInterface(w,
		pcapgo.NgInterface{Name: "mcxspec", LinkType: linkTypeExportedPDU, SnapLength: maxPacket, TimestampResolution: 9},
		pcapgo.NgWriterOptions{SectionInfo: pcapgo.NgSectionInfo{Application: application, Comment: comment}})
	if err != nil {
		return err
	}
	var data []byte
	for p, err := range packets {
		if err != nil {
			return err
		}
		data = p.appendTags(data[:0])
		length := len(data) + len(p.Raw)
		data = append(data, p.Raw[:min(len(p.Raw), maxPacket-len(data))]...)
		info := gopacket.CaptureInfo{Timestamp: p.Time, CaptureLength: len(data), Length: length}
		if p.Time.Unix() < 0 {
			info.Timestamp = time.Unix(0, 0)
		}
		if err := file.WritePacketWithOptions(info, data, pcapgo.NgPacketOptions{Comments: p.Comments}); err != nil {
			return err
		}
	}
	return file.Flush()
}

func (p Packet) appendTags(b []byte) []byte {
	dissector, portType := "http", uint32(portTypeTCP)
	if p.Protocol == "sip" {
		dissector = "sip"
	}
	if p.Transport == "udp" {
		portType = portTypeUDP
	}
	from, to := endpoint(p.From), endpoint(p.To)
	b = appendTag(b, tagDissector, []byte(dissector))
	b = appendAddress(b, tagIPv4Source, tagIPv6Source, from.Addr(), to.Addr())
	b = appendAddress(b, tagIPv4Destination, tagIPv6Destination, to.Addr(), from.Addr())
	b = appendNumber(b, tagPortType, portType)
	b = appendNumber(b, tagSourcePort, uint32(from.Port()))
	b = appendNumber(b, tagDestinationPort, uint32(to.Port()))
	return appendTag(b, tagEnd, nil)
}

// endpoint is the zero value for a party with no address.
func endpoint(address string) netip.AddrPort {
	end, _ := netip.ParseAddrPort(address)
	return wire.Unmap(end)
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
