package stream

import (
	"bytes"
	"crypto/tls"
	"slices"
	"testing"

	"golang.org/x/net/http2"
	"golang.org/x/net/http2/hpack"

	"github.com/mcxspec/mcxspec/internal/wire"
)

func TestHTTP2OfGo(t *testing.T) {
	t.Parallel()
	for transport, configure := range map[wire.Transport]func(_, _ *tls.Config){wire.TCP: nil, wire.TLS: usual} {
		w := newWeb(t, true, configure)
		want := w.put(t, 3, 100000)
		if b := w.replay(t); !slices.Equal(b.echoed(t, transport), want) || b.Counts() != (Counts{}) {
			t.Errorf("over %s: got %.80q and %+v", transport, b.summary(), b.Counts())
		}
	}
}

// framer writes the frames of one side.
type framer struct {
	*http2.Framer
	side       Side
	out, block bytes.Buffer
	table      *hpack.Encoder
}

func newFramer(side Side) *framer {
	f := &framer{side: side}
	f.Framer, f.table = http2.NewFramer(&f.out, nil), hpack.NewEncoder(&f.block)
	return f
}

func (f *framer) encode(fields ...string) []byte {
	for pair := range slices.Chunk(fields, 2) {
		_ = f.table.WriteField(hpack.HeaderField{Name: pair[0], Value: pair[1]})
	}
	return f.block.Next(f.block.Len())
}

func (f *framer) step(err error) step {
	if err != nil {
		panic(err)
	}
	return step{from: f.side, data: string(f.out.Next(f.out.Len()))}
}

// headers pads the block, and puts most of it in a CONTINUATION.
func (f *framer) headers(id uint32, last bool, fields ...string) step {
	block := f.encode(fields...)
	_ = f.WriteHeaders(http2.HeadersFrameParam{StreamID: id, EndStream: last, BlockFragment: block[:1], PadLength: 3})
	return f.step(f.WriteContinuation(id, true, block[1:]))
}

func (f *framer) data(id uint32, last bool, data string) step {
	return f.step(f.WriteDataPadded(id, last, []byte(data), []byte{0, 0}))
}

const h2c = "HTTP/1.1 101 Switching Protocols\r\nUpgrade: h2c\r\n\r\n"

func upgradedDialogue() []step {
	c, s := newFramer(0), newFramer(1)
	s.table.SetMaxDynamicTableSizeLimit(1 << 17)
	s.table.SetMaxDynamicTableSize(1 << 17)
	return []step{
		up(get("/")), down(h2c + s.step(s.WriteSettings()).data), up(preface),
		c.step(c.WriteSettings(http2.Setting{ID: http2.SettingHeaderTableSize, Val: 1 << 17})),
		c.headers(3, false, ":method", "PUT", ":path", "/a", ":authority", "h", "cookie", "a=1", "cookie", "b=2", "te", "trailers"),
		c.headers(5, true, ":method", "HEAD", ":path", "/b", ":authority", "h"),
		c.data(3, true, "abc"),
		s.step(s.WritePushPromise(http2.PushPromiseParam{StreamID: 1, PromiseID: 2, BlockFragment: s.encode(":method", "GET", "x", "y")})),
		s.step(s.WriteContinuation(1, true, nil)),
		s.headers(1, false, ":status", "103"),
		s.headers(1, false, ":status", "200", "x", "y"),
		s.headers(3, false, ":status", "200", "content-length", "9"),
		s.data(1, false, "a"), s.data(3, false, "b"), s.data(1, false, "c"),
		s.headers(5, true, ":status", "200", "content-length", "9"),
		s.headers(1, true, "sum", "1"),
		c.step(c.WriteRSTStream(3, http2.ErrCodeCancel)),
		s.data(3, true, "late"),
		s.headers(2, true, ":status", "200", "a", "b\r\nc: d"),
	}
}

func TestHTTP2AsHTTP1(t *testing.T) {
	t.Parallel()
	b := newBench()
	b.play(true, upgradedDialogue()...)
	b.want(t, "1|"+get("/"), "1|"+h2c,
		"3|HEAD /b HTTP/1.1\r\nHost: h\r\n\r\n",
		"2|PUT /a HTTP/1.1\r\nHost: h\r\nCookie: a=1; b=2\r\nContent-Length: 3\r\n\r\nabc",
		"1|HTTP/1.1 103 Early Hints\r\n\r\n",
		"3|"+okHead(9),
		"1|HTTP/1.1 200 OK\r\nX: y\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nac\r\n0\r\nSum: 1\r\n\r\n",
		"2 cut|"+okHead(9)+"b",
		"0|HTTP/1.1 200 OK\r\nA: b  c: d\r\nContent-Length: 0\r\n\r\n")
}

func TestHTTP2StopsAtAGap(t *testing.T) {
	t.Parallel()
	b, steps := newBench(), upgradedDialogue()
	steps[5] = lost(steps[5])
	if c := b.play(true, steps...); !c.Foreign() || b.Counts().UnreadableHTTP2 != 1 {
		t.Errorf("Foreign is %t, with %+v", c.Foreign(), b.Counts())
	}
	b.want(t, "1|"+get("/"), "1|"+h2c, "2 cut|PUT /a HTTP/1.1\r\nHost: h\r\nCookie: a=1; b=2\r\n\r\n")
}

func TestHTTP2TableIsClearedAndGrownInOneBlock(t *testing.T) {
	t.Parallel()
	b, c := newBench(), newFramer(0)
	steps := []step{up(preface), c.headers(1, true, ":method", "GET", ":path", "/", ":authority", "h")}
	c.table.SetMaxDynamicTableSize(100)
	c.table.SetMaxDynamicTableSize(4096)
	b.play(true, append(steps, c.headers(3, true, ":method", "GET", ":path", "/", ":authority", "h"))...)
	b.want(t, "1|"+get("/"), "2|"+get("/"))
}
