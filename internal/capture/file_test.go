package capture_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/binary"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/mcxspec/mcxspec/internal/capture"
	"github.com/mcxspec/mcxspec/internal/tests/captures"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/reports"
)

func words(order binary.AppendByteOrder, values ...uint32) (b []byte) {
	for _, v := range values {
		b = order.AppendUint32(b, v)
	}
	return b
}

func gzipped(b []byte) []byte {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write(b)
	_ = w.Close()
	return packed.Bytes()
}

// formats are files that each hold one message, at 100.5 s.
func formats(m wire.Passing) map[string][]byte {
	le, be := binary.LittleEndian, binary.BigEndian
	frame := captures.Of(m)[0].Data
	pcap := func(order binary.AppendByteOrder, magic, link, half uint32, extra int, data []byte) []byte {
		n := uint32(len(data))
		return slices.Concat(words(order, magic, 0, 0, 0, 65535, link, 100, half, n, n), make([]byte, extra), data)
	}
	n := uint32(len(frame))
	section := captures.Capture{}.Pcapng(nil)
	device := func(options ...uint32) []byte {
		return captures.Block(1, append(words(le, 1, 0), words(le, options...)...))
	}
	enhanced := func(ticks uint64, data []byte) []byte {
		return captures.Block(6, append(words(le, 0, uint32(ticks>>32), uint32(ticks), uint32(len(data)), uint32(len(data))), data...))
	}
	size := 32 + (n+3)&^3
	return map[string][]byte{
		"microseconds":       pcap(le, 0xa1b2c3d4, 1, 5e5, 0, frame),
		"big-endian, nano":   pcap(be, 0xa1b23c4d, 1, 5e8, 0, frame),
		"modified":           pcap(le, 0xa1b2cd34, 1, 5e5, 8, frame),
		"gzip":               gzipped(pcap(le, 0xa1b2c3d4, 1, 5e5, 0, frame)),
		"SLL":                pcap(le, 0xa1b2c3d4, 113, 5e5, 0, append(make([]byte, 14), frame[12:]...)),
		"SLL2":               pcap(le, 0xa1b2c3d4, 276, 5e5, 0, cat("\x08\x00", make([]byte, 18), frame[14:])),
		"raw IP":             pcap(le, 0xa1b2c3d4, 101, 5e5, 0, frame[14:]),
		"loopback":           pcap(le, 0xa1b2c3d4, 0, 5e5, 0, cat("\x02\x00\x00\x00", frame[14:])),
		"pcapng":             slices.Concat(section, device(), captures.Block(0x999, []byte("?")), enhanced(100.5e6, frame)),
		"binary resolution":  slices.Concat(section, device(9|1<<16, 0x80|10), enhanced(100.5*1024, frame)),
		"picoseconds":        slices.Concat(section, device(9|1<<16, 12), enhanced(100.5e12, frame)),
		"offset":             slices.Concat(section, device(14|8<<16, 100, 0), enhanced(0.5e6, frame)),
		"simple packet":      slices.Concat(section, device(), enhanced(100.5e6, nil), captures.Block(3, append(words(le, n), frame...))),
		"obsolete packet":    slices.Concat(section, device(), captures.Block(2, append(words(le, 7<<16, 0, 100.5e6, n, n), frame...))),
		"big-endian section": slices.Concat(section, device(), words(be, 0x0a0d0d0a, 28, 0x1a2b3c4d, 1<<16, 0, 0, 28, 1, 20, 1<<16, 0, 20, 6, size, 0, 0, 100.5e6, n, n), frame, make([]byte, -n&3), words(be, size)),
	}
}

func TestFormatsThroughAPipe(t *testing.T) {
	t.Parallel()
	m := sip(wire.UDP, client, server, 1, 1)
	for name, file := range formats(m) {
		t.Run(name, func(t *testing.T) {
			var got []wire.Passing
			s, err := capture.Read(t.Context(), iotest.OneByteReader(bytes.NewReader(file)), capture.Options{}, func(m wire.Passing) { got = append(got, m) })
			same(t, got, []wire.Passing{m})
			if err != nil || s.CutShort != "" || !got[0].Time.Equal(time.Unix(100, 5e8)) {
				t.Errorf("at %v, with %v and %+v", got[0].Time, err, s)
			}
		})
	}
}

func TestWhatIsNoCaptureIsNamed(t *testing.T) {
	t.Parallel()
	for file, want := range map[string]string{
		"": "empty", "\x28\xb5\x2f\xfd....": "zstd", "\x04\x22\x4d\x18....": "lz4", "snoop\x00\x00\x00": "editcap", "\x00\x01": "00 01",
		"\n\r\r\nonly line ends": "text", string(gzipped([]byte("CLIENT_RANDOM 00 00"))): "text, in gzip", "\x1f\x8bnonsense here": "gzip is damaged",
	} {
		_, err := capture.Read(t.Context(), strings.NewReader(file), capture.Options{}, nil)
		if !errors.Is(err, capture.ErrNoCapture) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %s", file, err, want)
		}
	}
}

func TestADamagedFileIsReadAsFarAsItGoes(t *testing.T) {
	t.Parallel()
	c := captures.Of(traffic()[:4]...)
	pcap, ng, le := c.Pcap(), c.Pcapng(nil), binary.LittleEndian
	packed := gzipped(pcap)
	for i, test := range []struct {
		file     []byte
		messages int
		why      string
	}{
		{pcap[:10], 0, "cut short after frame 0"}, {pcap[:len(pcap)-1], 3, "cut short after frame 3"}, {ng[:len(ng)-1], 3, "cut short after frame 3"},
		{packed[:len(packed)-8], 4, "cut short after frame 4"},
		{slices.Concat(pcap, words(le, 0, 0, 1<<32-1, 0)), 4, "claims 4294967295 bytes"},
		{slices.Concat(ng, words(le, 6, 0, 0)), 4, "claims 0 bytes"},
		{slices.Concat(ng, words(le, 10, 30<<20, 0)), 4, "cut short"},
		{slices.Concat(ng, captures.Block(6, words(le, 5, 0, 0, 0, 0))), 4, "interface 5"},
	} {
		if got, s := read(t, test.file); len(got) != test.messages || !strings.Contains(s.CutShort, test.why) {
			t.Errorf("file %d: %d messages, and %q", i, len(got), s.CutShort)
		}
	}
}

func TestReadingStopsWithItsContext(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s, err := capture.Read(ctx, bytes.NewReader(captures.Of(traffic()...).Pcap()), capture.Options{}, func(wire.Passing) { cancel() })
	if !errors.Is(err, context.Canceled) || s.Packets != 1 {
		t.Errorf("%d packets: %v", s.Packets, err)
	}
}

// ownTrace is the trace.pcapng of a run with a request that was never answered, and a response that the report cut.
func ownTrace(t testing.TB) []byte {
	var messages []reports.Message
	sent := traffic()
	for i, m := range append(sent[:9:9], sent[8:]...) {
		messages = append(messages, reports.Message{
			Time: time.Unix(int64(i), 0), Protocol: string(m.Protocol), Transport: string(m.Transport), Raw: m.Raw, Phase: "set-up",
			From: reports.Party{Name: "user 1", Address: m.Source.String()}, To: reports.Party{Name: "CMS", Address: m.Destination.String()},
		})
	}
	messages[4].Transport, messages[5].Problem, messages[10].Problem = "tls", "it stops; early", "only the first 256 KiB are shown"
	dir := t.TempDir()
	if err := reports.WriteFiles(dir, &reports.Report{Results: []reports.Result{{ID: "cms/a", Verdict: reports.Pass, Messages: messages}}}); err != nil {
		t.Fatal(err)
	}
	file, err := os.ReadFile(filepath.Join(dir, "trace.pcapng"))
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func TestOurOwnTrace(t *testing.T) {
	t.Parallel()
	got, _ := read(t, ownTrace(t))
	want := slices.Insert(traffic(), 8, traffic()[8])
	want[4].Transport, want[5].Problem, want[10].Cut = wire.TLS, "it stops; early", true
	same(t, got, want)
	if m := got[0]; m.Sender != "user 1" || m.Receiver != "CMS" || m.Scenario != "cms/a" || !slices.Equal(m.Frames, []int{1}) {
		t.Errorf("%+v", m)
	}
	if a, b, c := got[8].Exchange, got[9].Exchange, got[10].Exchange; a == 0 || a == b || b != c {
		t.Errorf("exchanges %d, %d and %d", a, b, c)
	}
}

func TestHTTPThatWiresharkExportedInPieces(t *testing.T) {
	t.Parallel()
	le, want := binary.LittleEndian, traffic()[8:]
	file := words(le, 0xa1b2c3d4, 0, 0, 0, 65535, 252)
	for _, m := range want {
		for piece := range slices.Chunk(m.Raw, 20) {
			pdu := cat("\x00\x0c\x00\x04http\x00\x14\x00\x04", m.Source.Addr().AsSlice(), cat("\x00\x15\x00\x04"), m.Destination.Addr().AsSlice(),
				words(binary.BigEndian, 25<<16|4, uint32(m.Source.Port()), 26<<16|4, uint32(m.Destination.Port()), 0), piece)
			file = slices.Concat(file, words(le, 1, 0, uint32(len(pdu)), uint32(len(pdu))), pdu)
		}
	}
	got, _ := read(t, file)
	same(t, got, want)
}
