package capture

import (
	"bytes"
	"net/netip"
	"regexp"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/capture/capfile"
	"github.com/mcxspec/mcxspec/internal/capture/stream"
	"github.com/mcxspec/mcxspec/internal/wire"
)

// exportedPDU is a message with tags in the place of its lower layers, as Wireshark and our reports write it.
type exportedPDU struct {
	dissector string
	transport wire.Transport
	ends      [2]netip.AddrPort
	data      []byte
}

func parseExported(b []byte) (pdu exportedPDU, ok bool) {
	var (
		addresses = [2]netip.Addr{netip.IPv4Unspecified(), netip.IPv4Unspecified()}
		ports     [2]uint16
	)
	pdu.transport = wire.TCP
	for len(b) >= 4 && 4+be16(b[2:]) <= len(b) {
		tag, value := be16(b), b[4:4+be16(b[2:])]
		b = b[4+len(value):]
		switch {
		case tag == 0:
			pdu.data = b
			pdu.ends = [2]netip.AddrPort{netip.AddrPortFrom(addresses[0], ports[0]), netip.AddrPortFrom(addresses[1], ports[1])}
			return pdu, true
		case tag == 12 || tag == 13:
			pdu.dissector = string(bytes.TrimRight(value, "\x00"))
		case tag >= 20 && tag <= 23:
			if address, ok := netip.AddrFromSlice(value); ok {
				addresses[tag%2] = address
			}
		case tag == 24 && len(value) == 4 && be32(value) == 3:
			pdu.transport = wire.UDP
		case (tag == 25 || tag == 26) && len(value) == 4:
			ports[tag-25] = uint16(be32(value))
		}
	}
	return pdu, false
}

func (r *reader) exported(f *capfile.Frame) {
	pdu, ok := parseExported(f.Data)
	if !ok {
		return
	}
	m := wire.Passing{Time: r.now, Transport: pdu.transport, Source: pdu.ends[0], Destination: pdu.ends[1], Cut: r.packet.missing > 0}
	own := readComments(&m, f.Comments())
	switch {
	case pdu.dissector == "ip" || pdu.dissector == "ipv6":
		r.ip(pdu.data)
		return
	case strings.HasPrefix(pdu.dissector, "eth"):
		r.bridged(pdu.data)
		return
	case own && pdu.dissector == "http":
		m.Protocol = wire.HTTP
		r.pair(&m, pdu.data)
	case own || looksLikeSIP(pdu.data, m.Cut) && (pdu.dissector == "sip" || pdu.transport == wire.UDP):
		m.Protocol = wire.SIP
	case pdu.transport == wire.TCP && len(pdu.data) > 0:
		r.exportedStream(pdu)
		return
	default:
		return
	}
	m.Raw, m.Frames = bytes.Clone(pdu.data), []int{r.frame}
	if m.Protocol == wire.SIP && m.Problem == "" {
		m.Problem = sipProblem(m)
	}
	r.ours++
	r.pass(m)
}

// exportedStream reads what Wireshark exports of a connection, such as the plain text of TLS: pieces in order, and no numbers.
func (r *reader) exportedStream(pdu exportedPDU) {
	s := segment{data: pdu.data, length: len(pdu.data) + r.packet.missing, frame: r.frame, time: r.now}
	var key flow
	key, s.side = flowOf(pdu.ends)
	c := r.connections.get(key)
	if c == nil {
		if !stream.LooksLikeOurs(s.data) {
			return
		}
		c = r.connect(key, nil)
	}
	s.seq = c.halves[s.side].next
	r.feed(c, &s)
}

var (
	parties = regexp.MustCompile(`^(.+) to (.+?) over (UDP|TCP|TLS)$`)
	// What a report says of its own limits is no fault of the message.
	shortened = regexp.MustCompile(`^only the first \d+ KiB are shown$`)
	thinned   = regexp.MustCompile(`^\d+ messages of this scenario are left out`)
)

// readComments takes what our own trace.pcapng says of a message: the scenario, and then notes.
func readComments(m *wire.Passing, comments []string) (own bool) {
	if len(comments) < 2 {
		return false
	}
	notes := strings.Split(comments[1], "; ")
	names := parties.FindStringSubmatch(notes[0])
	if names == nil {
		return false
	}
	m.Scenario, m.Transport = comments[0], wire.Transport(strings.ToLower(names[3]))
	if names[1] != "unknown" {
		m.Sender = names[1]
	}
	if names[2] != "unknown" {
		m.Receiver = names[2]
	}
	notes = slices.DeleteFunc(notes[1:], func(note string) bool {
		cut, gap := shortened.MatchString(note), thinned.MatchString(note)
		m.Cut, m.AfterGap = m.Cut || cut, m.AfterGap || gap
		return cut || gap || slices.Contains([]string{"set-up", "read-back", "clean-up", "retransmission"}, note)
	})
	if !m.Cut {
		m.Problem = strings.Join(notes, "; ")
	}
	return true
}

// exchangeKey is a connection of the harness, the client first. It sends no request there before the last one is answered.
type exchangeKey struct {
	ends     [2]netip.AddrPort
	scenario string
}

var interim = regexp.MustCompile(`^HTTP/\S+ 1\d\d\b`)

// pair numbers the exchanges of our own trace, above all numbers that the connections give out.
func (r *reader) pair(m *wire.Passing, raw []byte) {
	asked := exchangeKey{[2]netip.AddrPort{m.Destination, m.Source}, m.Scenario}
	if exchange := r.exchanges.get(asked); exchange != nil { // however broken the answer is
		m.Exchange = *exchange
		if !interim.Match(raw) || bytes.Contains(raw, []byte("\nHTTP/")) {
			r.exchanges.remove(asked)
		}
	} else if !bytes.HasPrefix(raw, []byte("HTTP/")) {
		m.Exchange = 1<<40 + uint64(r.frame)
		*r.exchanges.put(exchangeKey{[2]netip.AddrPort{m.Source, m.Destination}, m.Scenario}) = m.Exchange
	}
}
