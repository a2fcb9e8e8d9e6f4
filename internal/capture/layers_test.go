package capture_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mcxspec/mcxspec/internal/capture"
	"github.com/mcxspec/mcxspec/internal/tests/captures"
	"github.com/mcxspec/mcxspec/internal/tests/testenv"
	"github.com/mcxspec/mcxspec/internal/wire"
)

var (
	client, server   = netip.MustParseAddrPort("10.0.0.9:41000"), netip.MustParseAddrPort("10.0.0.1:5060")
	client6, server6 = netip.MustParseAddrPort("[2001:db8::9]:41000"), netip.MustParseAddrPort("[2001:db8::1]:5060")
	web              = netip.MustParseAddrPort("10.0.0.1:80")
	near, far        = netip.MustParseAddrPort("203.0.113.1:50000"), netip.MustParseAddrPort("203.0.113.2:4789")
)

func sip(transport wire.Transport, from, to netip.AddrPort, n, size int) wire.Passing {
	line := "MESSAGE sip:b@example.org SIP/2.0"
	if from.Port() == 5060 {
		line = "SIP/2.0 200 OK"
	}
	body := fmt.Sprintf("%0*d", size, n)
	raw := fmt.Sprintf("%s\r\nVia: SIP/2.0/UDP a;branch=z9hG4bK%d\r\nFrom: <sip:a>;tag=1\r\nTo: <sip:b>\r\nCall-ID: %[2]d\r\nCSeq: 1 MESSAGE\r\nContent-Length: %d\r\n\r\n%s", line, n, len(body), body)
	return wire.Passing{Protocol: wire.SIP, Transport: transport, Source: from, Destination: to, Raw: []byte(raw)}
}

// traffic is SIP over both transports and both versions of IP, and HTTP.
func traffic() (all []wire.Passing) {
	for n, transport := range []wire.Transport{wire.UDP, wire.TCP} {
		all = append(all, sip(transport, client, server, n, 2300), sip(transport, server, client, n, 1),
			sip(transport, client6, server6, n+2, 2300), sip(transport, server6, client6, n+2, 1))
	}
	return append(all,
		wire.Passing{Protocol: wire.HTTP, Transport: wire.TCP, Source: client, Destination: web, Raw: []byte("GET /a HTTP/1.1\r\nHost: a\r\n\r\n")},
		wire.Passing{Protocol: wire.HTTP, Transport: wire.TCP, Source: web, Destination: client, Raw: []byte("HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok")})
}

func read(t testing.TB, file []byte) (got []wire.Passing, s capture.Summary) {
	t.Helper()
	s, err := capture.Read(t.Context(), bytes.NewBuffer(file), capture.Options{}, func(m wire.Passing) { got = append(got, m) })
	if err != nil {
		t.Fatal(err)
	}
	return got, s
}

func same(t testing.TB, got, want []wire.Passing) {
	t.Helper()
	describe := func(m wire.Passing) string {
		return fmt.Sprintf("%s/%s %s > %s cut=%t %q, %d bytes", m.Protocol, m.Transport, m.Source, m.Destination, m.Cut, m.Problem, len(m.Raw))
	}
	if len(got) != len(want) {
		t.Fatalf("%d messages, want %d", len(got), len(want))
	}
	for i := range got {
		if describe(got[i]) != describe(want[i]) || !bytes.Equal(got[i].Raw, want[i].Raw) {
			t.Fatalf("message %d is %s, want %s:\n%.300q", i, describe(got[i]), describe(want[i]), got[i].Raw)
		}
	}
}

func cat(head string, rest ...[]byte) []byte { return append([]byte(head), slices.Concat(rest...)...) }
func be16(n int) []byte                      { return binary.BigEndian.AppendUint16(nil, uint16(n)) }
func is6(frame []byte) bool                  { return frame[12] == 0x86 }

func byVersion(frame []byte, v4, v6 int) int {
	if is6(frame) {
		return v6
	}
	return v4
}

func outer(protocol, id int, payload []byte) []byte {
	return captures.IP(near.Addr(), far.Addr(), protocol, id, payload)
}

// inTransport changes what follows the IP header of a built frame.
func inTransport(frame []byte, change func(protocol byte, payload []byte) (int, []byte)) []byte {
	ip := frame[14:]
	if is6(frame) {
		protocol, payload := change(ip[6], ip[40:])
		return captures.IP(netip.AddrFrom16([16]byte(ip[8:])), netip.AddrFrom16([16]byte(ip[24:])), protocol, 0, payload)
	}
	protocol, payload := change(ip[9], ip[20:])
	return captures.IP(netip.AddrFrom4([4]byte(ip[12:])), netip.AddrFrom4([4]byte(ip[16:])), protocol, 0, payload)
}

func nullESP(protocol byte, payload []byte, icv int) []byte {
	padding := []byte{1, 2, 3}[:-(len(payload)+2)&3]
	return cat("\x00\x00\x10\x00\x00\x00\x00\x01", payload, padding, []byte{byte(len(padding)), protocol}, bytes.Repeat([]byte{0xa7}, icv))
}

// wrapped is the same traffic as different networks carry it.
func wrapped() map[string]captures.Capture {
	c := captures.Of(traffic()...)
	all := map[string]captures.Capture{
		"plain": c, "VLAN": c.VLAN(7), "QinQ": c.VLAN(7).VLAN(8), "GTP-U": c.GTPU(), "fragments": c.Fragment(576),
		"fragments in GTP-U in fragments in a VLAN": c.Fragment(1200).GTPU().Fragment(512).VLAN(3),
	}
	for name, wrap := range map[string]func(i int, f []byte) []byte{
		"padding": func(_ int, f []byte) []byte { return append(f, "\x00\x00\x00\x00\x00\x00fcs!"...) },
		"MPLS": func(_ int, f []byte) []byte {
			return captures.Ethernet(0x8847, cat("\x00\x01\x00\x40\x00\x02\x01\x40", f[14:]))
		},
		"pseudowire": func(_ int, f []byte) []byte {
			return captures.Ethernet(0x8847, cat("\x00\x02\x01\x40\x00\x00\x00\x00", f))
		},
		"PPPoE": func(_ int, f []byte) []byte {
			return captures.Ethernet(0x8864, cat("\x11\x00\x00\x01", be16(len(f)-12), be16(byVersion(f, 0x21, 0x57)), f[14:]))
		},
		"IP in IP":  func(i int, f []byte) []byte { return outer(byVersion(f, 4, 41), i, f[14:]) },
		"GRE":       func(i int, f []byte) []byte { return outer(47, i, cat("\x20\x00", f[12:14], []byte("key!"), f[14:])) },
		"ERSPAN I":  func(i int, f []byte) []byte { return outer(47, i, cat("\x00\x00\x88\xbe", f)) },
		"ERSPAN II": func(i int, f []byte) []byte { return outer(47, i, cat("\x10\x00\x88\xbeseq!\x10", make([]byte, 7), f)) },
		"ERSPAN III": func(i int, f []byte) []byte {
			return outer(47, i, cat("\x10\x00\x22\xebseq!\x20", make([]byte, 11), f))
		},
		"VXLAN": func(i int, f []byte) []byte {
			return captures.UDP(near, far, i, cat("\x08\x00\x00\x00\x00\x00\x01\x00", f))
		},
		"Geneve": func(i int, f []byte) []byte {
			return captures.UDP(near, netip.AddrPortFrom(far.Addr(), 6081), i, cat("\x00\x00\x65\x58\x00\x00\x01\x00", f))
		},
		"offload": func(_ int, f []byte) []byte {
			if !is6(f) {
				f[16], f[17] = 0, 0
			}
			return f
		},
		"extension headers": func(_ int, f []byte) []byte {
			if !is6(f) {
				return f
			}
			return inTransport(f, func(protocol byte, b []byte) (int, []byte) {
				return 0, cat("\x3c\x00\x01\x04\x00\x00\x00\x00", []byte{protocol, 0, 1, 4, 0, 0, 0, 0}, b)
			})
		},
		"ESP": func(_ int, f []byte) []byte {
			return inTransport(f, func(protocol byte, b []byte) (int, []byte) { return 50, nullESP(protocol, b, 12) })
		},
		"ESP tunnel in UDP": func(i int, f []byte) []byte {
			return captures.UDP(near, netip.AddrPortFrom(far.Addr(), 4500), i, nullESP(byte(byVersion(f, 4, 41)), f[14:], 16))
		},
	} {
		all[name] = c.Wrap(wrap)
	}
	return all
}

func TestEachWrapperGivesTheSameMessages(t *testing.T) {
	t.Parallel()
	for name, c := range wrapped() {
		t.Run(name, func(t *testing.T) {
			got, s := read(t, c.Pcap())
			same(t, got, traffic())
			if want := (capture.Summary{Packets: len(c), SIP: 8, HTTP: 2, First: c[0].Time, Last: c[len(c)-1].Time}); s != want {
				t.Errorf("summary %+v, want %+v", s, want)
			}
			for _, delay := range []time.Duration{0, 10 * time.Microsecond, 300 * time.Millisecond} {
				got, s = read(t, captures.Of(traffic()...).With(c, delay).Pcapng(nil))
				same(t, got, traffic())
				if s.Duplicates < 10 || s.LostFragments+s.LostSegments > 0 {
					t.Errorf("seen twice, %v apart: %+v", delay, s)
				}
			}
		})
	}
}

func TestFramesAgreeWithTshark(t *testing.T) {
	t.Parallel()
	tshark := testenv.Tool(t, "tshark")
	// One section for each wrapper, each after a block that has a frame number and one that has none.
	var file []byte
	wrappers := wrapped()
	delete(wrappers, "pseudowire") // tshark wants to be told of it
	for _, c := range wrappers {
		for i := range c {
			c[i].Time = c[i].Time.Add(time.Duration(len(file)) * time.Second)
		}
		file = slices.Concat(file, c.Pcapng(nil), captures.Block(0xbad, []byte("\x00\x00\x7e\xd9data")), captures.Block(0x777, []byte("data")))
	}
	path := filepath.Join(t.TempDir(), "all.pcapng")
	if err := os.WriteFile(path, file, 0o600); err != nil {
		t.Fatal(err)
	}
	// The sections repeat their sequence numbers, so only datagrams can be compared.
	out, err := exec.CommandContext(t.Context(), tshark, "-n", "-r", path, "-o", "esp.enable_null_encryption_decode_heuristic:TRUE",
		"-Y", "sip && !tcp", "-T", "fields", "-e", "frame.number").Output()
	if err != nil {
		t.Fatal(err)
	}
	var ours []string
	got, _ := read(t, file)
	for _, m := range got {
		if m.Transport == wire.UDP {
			ours = append(ours, fmt.Sprint(m.Frames[len(m.Frames)-1]))
		}
	}
	if theirs := strings.Fields(string(out)); len(ours) != 4*len(wrappers) || !slices.Equal(ours, theirs) {
		t.Errorf("SIP is in frames\n%v, and for tshark in\n%v", ours, theirs)
	}
}

func TestWhatIsNoMessage(t *testing.T) {
	t.Parallel()
	raw := sip(wire.UDP, client, server, 1, 10).Raw
	datagram := captures.UDP(client, server, 1, raw)
	deep := datagram
	for range 8 {
		deep = outer(4, 1, deep[14:])
	}
	var c captures.Capture
	for _, frame := range [][]byte{
		outer(1, 1, cat("\x03\x03\x00\x00\x00\x00\x00\x00", datagram[14:])), deep,
		captures.UDP(client, server, 2, []byte("\r\n\r\n")), captures.UDP(client, server, 3, make([]byte, 400)),
		captures.UDP(client, server, 4, []byte("NOTIFY * HTTP/1.1\r\nHOST: 239.255.255.250:1900\r\n\r\n")),
		captures.UDP(client, server, 5, cat("<134>proxy: ", raw)), captures.UDP(client, server, 6, cat("HEP3\x01\x00", raw)),
		outer(50, 1, bytes.Repeat([]byte("ciphered"), 20)), outer(132, 1, cat("sctp header!", raw)),
	} {
		c = append(c, captures.Packet{Time: time.Unix(1, 0), Data: frame})
	}
	if got, s := read(t, c.Pcap()); len(got) > 0 || s.Other != 7 || s.ESP != 1 || s.SCTP != 1 {
		t.Errorf("%d messages in %+v", len(got), s)
	}
}

func TestABrokenStartLineIsAProblemAndACutIsNot(t *testing.T) {
	t.Parallel()
	m := sip(wire.UDP, server, client, 1, 500)
	for _, line := range []string{"SIP/2.0 OK", "HTTP/1.1 200 OK"} {
		broken := m
		broken.Raw = bytes.Replace(m.Raw, []byte("SIP/2.0 200 OK"), []byte(line), 1)
		if got, _ := read(t, captures.Of(broken).Pcap()); len(got) != 1 || got[0].Problem == "" {
			t.Errorf("%s gave %v", line, got)
		}
	}
	c := captures.Of(sip(wire.UDP, client, server, 1, 500))
	for _, cut := range []captures.Capture{c.Snap(60), c.Snap(200), c.GTPU().Snap(200), c.Fragment(256).Snap(100)} {
		got, s := read(t, cut.Pcap())
		if len(got) != 1 || !got[0].Cut || got[0].Problem != "" || !bytes.HasPrefix(c[0].Data[42:], got[0].Raw) || s.CutPackets != len(cut) {
			t.Errorf("%v in %+v", got, s)
		}
	}
}

func TestARetransmissionIsNoDuplicate(t *testing.T) {
	t.Parallel()
	first := sip(wire.UDP, client6, server6, 1, 1) // equal to the bit
	first.Time = time.Unix(100, 0)
	again := first
	again.Time = first.Time.Add(500 * time.Millisecond)
	c := captures.Of(first, again)
	mirrored := captures.Capture{c[0], c[0], c[1], c[1]}
	for i, c := range []captures.Capture{c, mirrored, c.With(c.GTPU(), time.Millisecond), c.With(c, 700*time.Millisecond)} {
		if _, s := read(t, c.Pcapng(nil)); s.SIP != 2 || s.Duplicates != len(c)-2 {
			t.Errorf("capture %d: %+v", i, s)
		}
	}
}

func TestFragments(t *testing.T) {
	t.Parallel()
	for _, ends := range [][2]netip.AddrPort{{client, server}, {client6, server6}} {
		m, other := sip(wire.UDP, ends[0], ends[1], 1, 1300), sip(wire.UDP, ends[0], ends[1], 2, 1300)
		f, halves, o := captures.Of(m).Fragment(512), captures.Of(m).Fragment(800), captures.Of(other).Fragment(512)
		late := slices.Clone(f[:2])
		late[0].Time, late[1].Time = f[0].Time.Add(time.Minute), f[0].Time.Add(time.Minute)
		for name, test := range map[string]struct {
			c      captures.Capture
			frames []int
			lost   int
		}{
			"out of order":            {captures.Capture{f[1], f[2], f[0]}, []int{1, 2, 3}, 0},
			"duplicated":              {captures.Capture{f[0], f[0], f[1], f[1], f[2], f[2]}, []int{1, 3, 5}, 0},
			"overlapping":             {captures.Capture{f[0], f[1], halves[1]}, []int{1, 2, 3}, 0},
			"lost":                    {captures.Capture{f[0], f[2]}, nil, 1},
			"contradicting":           {captures.Capture{o[2], f[2], f[0], f[1]}, []int{2, 3, 4}, 1},
			"an identification again": {captures.Capture{o[2], late[0], late[1]}, nil, 2},
		} {
			got, s := read(t, test.c.Pcap())
			if s.LostFragments != test.lost || len(got) != min(len(test.frames), 1) ||
				len(got) == 1 && (!bytes.Equal(got[0].Raw, m.Raw) || !slices.Equal(got[0].Frames, test.frames)) {
				t.Errorf("%s, from %s: %d messages in %+v", name, ends[0], len(got), s)
			}
		}
	}
}
