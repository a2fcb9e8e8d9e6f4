package capture

import (
	"bytes"
	"hash/maphash"
	"net/netip"
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/wire"
)

const (
	maxSightings = 1 << 14
	// duplicateWindow allows for a slow tunnel, and for the clocks of captures that were merged.
	duplicateWindow = 2 * time.Second
	// A mirror port shows one packet twice at one vantage, within mirrorWindow.
	// If both have one IP identification, they may be further apart.
	mirrorWindow       = time.Millisecond
	mirrorWindowWithID = 40 * time.Millisecond
)

func (r *reader) udp(b []byte) {
	p, payload := &r.packet, b[8:]
	// A length beyond the IP datagram's is no sign of a cut.
	if length := be16(b[4:]) - 8; length >= 0 && length <= len(payload)+p.missing {
		payload = p.fit(payload, length)
	}
	if !looksLikeSIP(payload, p.missing > 0) {
		r.udpTunnel(be16(b), be16(b[2:]), payload)
		return
	}
	r.ours += p.frameCount()
	ends := p.ends(b)
	if r.isDuplicate(ends, payload) {
		r.summary.Duplicates++
		return
	}
	m := wire.Passing{
		Time: r.now, Protocol: wire.SIP, Transport: wire.UDP, Source: ends[0], Destination: ends[1],
		Raw: bytes.Clone(payload), Frames: slices.Clone(p.fragments), Cut: p.missing > 0,
	}
	if m.Frames == nil {
		m.Frames = []int{r.frame}
	}
	m.Problem = sipProblem(m)
	r.pass(m)
}

func sipProblem(m wire.Passing) string {
	if _, err := sipmsg.Parse(m.Raw); err != nil && !m.Cut {
		return err.Error()
	}
	return ""
}

// looksLikeSIP is lenient, since a broken message is to be judged, but wants a first line of text that begins with a word.
func looksLikeSIP(b []byte, cut bool) bool {
	for len(b) > 0 && (b[0] == '\r' || b[0] == '\n' || b[0] == ' ') {
		b = b[1:]
	}
	if len(b) < 4 || b[0]|0x20 < 'a' || b[0]|0x20 > 'z' {
		return false
	}
	if bytes.EqualFold(b[:4], []byte("SIP/")) && len(b) > 6 && b[5] == '.' {
		return true
	}
	end := 0
	for end < len(b) && (b[end] >= ' ' || b[end] == '\t') {
		end++
	}
	if end < len(b) && b[end] != '\r' && b[end] != '\n' {
		return false
	}
	line := bytes.TrimRight(b[:end], " \t")
	method, rest, _ := bytes.Cut(line, []byte(" "))
	switch {
	case bytes.ContainsAny(method, ":<[{=,"): // a line of a log that quotes SIP
		return false
	case len(line) > 8 && bytes.EqualFold(line[len(line)-7:len(line)-3], []byte("SIP/")):
		return true
	case cut && end == len(b):
		return bytes.HasPrefix(rest, []byte("sip")) || bytes.HasPrefix(rest, []byte("tel:"))
	}
	// The first line is broken, but a header of SIP follows at once.
	header, _, _ := bytes.Cut(b[end:], []byte("\r\n\r\n"))
	return bytes.Contains(header, []byte("\nVia: SIP/2.0/")) && !bytes.Contains(header, []byte(" SIP/2.0\r\n")) && !bytes.Contains(header, []byte("\nSIP/2.0 "))
}

type sightingKey struct {
	ends    [2]netip.AddrPort
	content uint64
}

// sightings say how often each vantage has seen equal datagrams.
type sightings struct {
	last   time.Time
	passed int
	places []place
}

type place struct {
	vantage uint64
	count   int
	id      uint32
	last    time.Time
}

// isDuplicate tells a second sight of one packet from a retransmission. The two may be equal to the bit, as IPv6 has no
// identification; but a retransmission passes one vantage twice. So a datagram was sent as often as any one vantage saw it.
func (r *reader) isDuplicate(ends [2]netip.AddrPort, payload []byte) bool {
	const maxPlaces = 8
	p := &r.packet
	key := sightingKey{ends, maphash.Bytes(r.seed, payload)}
	s := r.sightings.get(key)
	if s == nil || r.now.Sub(s.last).Abs() > duplicateWindow {
		s = r.sightings.put(key)
		*s = sightings{places: s.places[:0]}
	}
	s.last = r.now
	window := mirrorWindow
	if p.id != 0 {
		window = mirrorWindowWithID
	}
	i := slices.IndexFunc(s.places, func(at place) bool { return at.vantage == p.vantage })
	switch {
	case i < 0 && len(s.places) == maxPlaces: // a routing loop
		return true
	case i < 0:
		i, s.places = len(s.places), append(s.places, place{vantage: p.vantage})
	case s.places[i].id == p.id && r.now.Sub(s.places[i].last).Abs() < window:
		return true
	}
	at := &s.places[i]
	at.count, at.id, at.last = at.count+1, p.id, r.now
	if at.count <= s.passed {
		return true
	}
	s.passed++
	return false
}
