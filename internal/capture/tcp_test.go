package capture_test

import (
	"bytes"
	"math/rand/v2"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/mcxspec/mcxspec/internal/tests/captures"
	"github.com/mcxspec/mcxspec/internal/wire"
)

const tcpHeaders = 14 + 20 + 20

// talk is a handshake (0-2), a request in three segments (3-5) across the wrap of its numbers, its ACK (6), a response (7, 8), and the same again (9-14).
func talk() ([]wire.Passing, captures.Capture) {
	m := []wire.Passing{sip(wire.TCP, client, server, 1, 3000), sip(wire.TCP, server, client, 1, 1), sip(wire.TCP, client, server, 2, 3000), sip(wire.TCP, server, client, 2, 1)}
	return m, captures.Of(m...)
}

func pick(c captures.Capture, order ...int) (picked captures.Capture) {
	for _, i := range order {
		picked = append(picked, c[i])
	}
	return picked
}

func TestSegmentsAreJoined(t *testing.T) {
	t.Parallel()
	m, c := talk()
	b := captures.Builder{MSS: 1000}
	b.Send(m[0])
	probe := captures.Packet{Time: c[8].Time, Data: captures.TCP(client, server, 0, uint32(len(m[0].Raw)-100), 5001, captures.ACK, []byte("x"))}
	var twice captures.Builder
	twice.Send(m[0])
	twice.Close(client, server)
	twice.Send(m[2])
	for name, test := range map[string]struct {
		c    captures.Capture
		want []wire.Passing
	}{
		"out of order":            {pick(c, 0, 1, 2, 5, 4, 3, 6, 7, 8, 10, 9, 11, 12, 13), m},
		"an ACK before its data":  {pick(c, 0, 1, 2, 3, 4, 6, 5, 7), m[:2]},
		"retransmitted":           {pick(c, 0, 0, 1, 2, 3, 3, 5, 5, 4, 3, 1, 7, 7, 4), m[:2]},
		"overlapping":             {slices.Concat(c[:4], b.Capture[5:6], b.Capture[4:5], c[5:]), m},
		"a keep-alive probe":      {slices.Concat(c[:9], captures.Capture{probe, probe}, c[9:]), m},
		"no handshake":            {c[3:], m},
		"begun within a message":  {c[4:], m[1:]},
		"one direction":           {pick(c, 0, 2, 3, 4, 5, 8, 9, 10, 11), []wire.Passing{m[0], m[2]}},
		"ports that serve again":  {twice.Capture, []wire.Passing{m[0], m[2]}},
		"the same, FIN not seen":  {slices.Concat(twice.Capture[:7], twice.Capture[10:]), []wire.Passing{m[0], m[2]}},
		"the same, SYN not seen":  {slices.Concat(twice.Capture[:7], twice.Capture[13:]), []wire.Passing{m[0], m[2]}},
		"copies after the ending": {slices.Concat(twice.Capture[:10], twice.Capture[3:10]), m[:1]},
	} {
		t.Run(name, func(t *testing.T) {
			got, s := read(t, test.c.Pcap())
			same(t, got, test.want)
			if s.LostSegments != 0 {
				t.Errorf("%+v", s)
			}
		})
	}
}

func TestWhatIsLostCutsOnlyItsOwnMessage(t *testing.T) {
	t.Parallel()
	m, c := talk()
	without := func(lost int) captures.Capture { return c.Drop(func(i int) bool { return i == lost }) }
	zeroed := c.Wrap(func(i int, frame []byte) []byte {
		if i == 4 {
			clear(frame[tcpHeaders:])
		}
		return frame
	})
	for name, test := range map[string]struct {
		c         captures.Capture
		lost, cut int
	}{
		"the middle": {without(4), 1, 0}, "the end": {without(5), 1, 0}, "zeroed": {zeroed, 0, 1},
		"snapped": {slices.Concat(c[:4], c[4:5].Snap(100), c[5:]), 0, 1},
	} {
		t.Run(name, func(t *testing.T) {
			got, s := read(t, test.c.Pcap())
			if len(got) == 0 || !got[0].Cut || got[0].Source != client || got[0].Problem != "" || s.LostSegments != test.lost || s.CutPackets != test.cut {
				t.Fatalf("%d messages in %+v", len(got), s)
			}
			same(t, got[1:], m[1:])
		})
	}
	got, _ := read(t, without(3).Pcap())
	same(t, got, m[1:])
}

func TestAHoleWithoutAcknowledgmentsIsGivenUpInTime(t *testing.T) {
	t.Parallel()
	m, c := talk()
	later := sip(wire.UDP, client, server, 3, 1)
	later.Time = c[0].Time.Add(time.Minute)
	got, s := read(t, append(pick(c, 0, 3, 5, 9, 10, 11), captures.Of(later)...).Pcap())
	if len(got) != 3 || s.LostSegments != 1 {
		t.Fatalf("%d messages in %+v", len(got), s)
	}
	same(t, got[1:], []wire.Passing{m[2], later})
}

func TestLossNeverMakesAWrongMessage(t *testing.T) {
	t.Parallel()
	sent := slices.Concat(traffic(), traffic())
	c := captures.Of(sent...)
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		damaged := c[random.IntN(10):].Fragment(512).Drop(func(int) bool { return random.IntN(10) == 0 })
		for range 3 {
			i := random.IntN(len(damaged) - 1)
			damaged[i], damaged[i+1] = damaged[i+1], damaged[i]
		}
		got, _ := read(t, damaged.Pcap())
		for _, m := range got {
			if m.Problem != "" || !m.Cut && !slices.ContainsFunc(sent, func(s wire.Passing) bool { return bytes.Equal(s.Raw, m.Raw) }) {
				t.Fatalf("seed %d: %q, %.200q", seed, m.Problem, m.Raw)
			}
		}
	}
}

func host(i int) netip.AddrPort {
	return netip.AddrPortFrom(netip.AddrFrom4([4]byte{172, byte(i >> 16), byte(i >> 8), byte(i)}), 40000)
}

func TestFullTablesEvictAndSaySo(t *testing.T) {
	t.Parallel()
	m, c := talk()
	for name, test := range map[string]struct {
		n, evicted int
		frame      func(i int) []byte
	}{
		"connections": {1<<14 + 9, 10, func(i int) []byte { return captures.TCP(host(i), server, i, 1, 1, captures.ACK, m[1].Raw) }},
		"handshakes":  {1<<15 + 9, 0, func(i int) []byte { return captures.TCP(host(i), server, i, 1, 0, captures.SYN, nil) }},
		"fragments": {512 + 9, 9, func(i int) []byte {
			return captures.Capture{{Data: captures.UDP(host(i), server, i, m[1].Raw)}}.Fragment(64)[0].Data
		}},
		"held segments": {1100, 1, func(i int) []byte { return captures.TCP(host(0), server, i, uint32(i*200), 1, captures.ACK, m[1].Raw) }},
		"held bytes": {2 * 300, 22, func(i int) []byte {
			return captures.TCP(host(i/2), server, i, uint32(i%2*200), 1, captures.ACK, append(slices.Clone(m[1].Raw), bytes.Repeat([]byte("\r\n"), i%2*30000)...))
		}},
	} {
		var flood captures.Capture
		for i := range test.n {
			flood = append(flood, captures.Packet{Time: c[0].Time, Data: test.frame(i)})
		}
		got, s := read(t, append(flood, c...).Pcap())
		same(t, slices.DeleteFunc(got, func(m wire.Passing) bool { return m.Source != client && m.Source != server }), m)
		if s.Evicted != test.evicted {
			t.Errorf("%s: %d evictions, want %d", name, s.Evicted, test.evicted)
		}
	}
}

// Not parallel, since it counts the allocations of the whole process.
func TestOtherTrafficAllocatesNothing(t *testing.T) {
	allocations := func(flows int) float64 {
		var b captures.Builder
		for i := range flows {
			b.Send(wire.Passing{Transport: wire.UDP, Source: host(i), Destination: server, Raw: bytes.Repeat([]byte{0x80}, 172)})
			b.Send(wire.Passing{Transport: wire.TCP, Source: host(i), Destination: server, Raw: bytes.Repeat([]byte{0x99}, 1500)})
			b.Close(host(i), server)
		}
		file := append(b.Capture, b.Capture.GTPU().Fragment(1024)...).Pcapng(nil)
		return testing.AllocsPerRun(1, func() {
			if _, s := read(t, file); s.Other != s.Packets {
				t.Errorf("%+v", s)
			}
		})
	}
	// Both are enough to fill the table of datagrams that were just joined.
	if few, many := allocations(4200), allocations(6000); many > few+100 {
		t.Errorf("%v allocations for 4200 flows, and %v for 6000", few, many)
	}
}
