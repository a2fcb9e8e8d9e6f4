package capture_test

import (
	"bytes"
	"encoding/binary"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/mcxspec/mcxspec/internal/capture"
	"github.com/mcxspec/mcxspec/internal/tests/captures"
	"github.com/mcxspec/mcxspec/internal/wire"
)

// holds checks what is true of any file.
func holds(t *testing.T, file []byte) {
	messages, last := 0, 0
	s, _ := capture.Read(t.Context(), bytes.NewReader(file), capture.Options{}, func(m wire.Passing) {
		if len(m.Frames) == 0 || m.Frames[0] < 1 || !slices.IsSorted(m.Frames) || !m.Source.IsValid() || !m.Destination.IsValid() {
			t.Fatalf("%+v", m)
		}
		messages, last = messages+1, max(last, m.Frames[len(m.Frames)-1])
	})
	if messages != s.SIP+s.HTTP || last > s.Packets {
		t.Fatalf("%d messages up to frame %d in %+v", messages, last, s)
	}
}

func FuzzFile(f *testing.F) {
	for _, file := range formats(sip(wire.UDP, client, server, 1, 1)) {
		f.Add(file)
	}
	f.Add(ownTrace(f))
	f.Add(captures.Of(traffic()[8:]...).Pcapng([]byte("# keys\n")))
	hello := wire.Passing{Source: client, Destination: web, Raw: []byte("\x16\x03\x01\x00\x04\x01\x00\x00\x00")}
	f.Add(append(captures.Of(hello).Pcapng(nil), captures.Secrets([]byte("# keys\n"))...))
	f.Fuzz(holds)
}

// FuzzLayers spends nothing on the file's form. A frame comes twice, so that it meets the tables.
func FuzzLayers(f *testing.F) {
	for _, c := range wrapped() {
		f.Add(c[1].Data, c[3].Data, uint8(0))
		f.Add(c[len(c)-4].Data, c[len(c)-2].Data, uint8(9))
	}
	f.Fuzz(func(t *testing.T, a, b []byte, missing uint8) {
		holds(t, captures.Capture{{Data: a}, {Data: b, Missing: int(missing)}, {Data: a}}.Pcap())
	})
}

// FuzzSegments reads each six bytes as a segment's flags, side, connection, cut, delay, number, acknowledgment and length.
func FuzzSegments(f *testing.F) {
	text := bytes.Repeat(sip(wire.TCP, client, server, 1, 1).Raw, 8)
	f.Add([]byte{captures.SYN, 0, 0, 0, 0, 0, captures.ACK, 0, 0, 101, 0, 90, captures.ACK, 0, 0, 1, 0, 100, captures.ACK | captures.FIN, 1, 0, 1, 250, 200})
	f.Fuzz(func(t *testing.T, script []byte) {
		var c captures.Capture
		now := time.Unix(1, 0)
		for ; len(script) >= 6; script = script[6:] {
			from, to, seq := host(int(script[1]>>1&1)), server, uint32(int16(binary.BigEndian.Uint16(script[2:])))
			if script[1]&1 != 0 {
				from, to = to, from
			}
			now = now.Add(time.Duration(script[1]>>4) * time.Second)
			frame := captures.TCP(from, to, 0, seq, uint32(script[4]), int(script[0]), text[(seq-1)%512:][:script[5]])
			c = append(c, captures.Capture{{Time: now, Data: frame}}.Snap(len(frame)-int(script[1]&12))...)
		}
		holds(t, c.Pcap())
	})
}

// TestMangledFrames tries in one file many more frames than the fuzzer can, which pays for a new reader each time.
func TestMangledFrames(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	for _, name := range slices.Sorted(maps.Keys(wrapped())) {
		c := slices.Repeat(wrapped()[name], 100).Wrap(func(_ int, frame []byte) []byte {
			for range random.IntN(4) {
				frame[random.IntN(min(len(frame), 130))] = []byte{0, 1, 0xff, byte(random.Uint32())}[random.IntN(4)]
			}
			return frame[:min(len(frame), []int{random.IntN(130), 300, len(frame)}[random.IntN(3)])]
		})
		holds(t, c.Pcap())
	}
}
