package stream

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mcxspec/mcxspec/internal/wire"
)

// step is a segment of a side, or a gap, or a FIN.
type step struct {
	from Side
	data string
	gap  int
	fin  bool
}

func up(data string) step   { return step{from: 0, data: data} }
func down(data string) step { return step{from: 1, data: data} }
func lost(s step) step      { return step{from: s.from, gap: len(s.data)} }
func fin(from Side) step    { return step{from: from, fin: true} }

// bench is a Decoder and what it passed.
type bench struct {
	*Decoder
	got []wire.Passing
}

func newBench() *bench {
	b := &bench{}
	b.Decoder = New(func(m wire.Passing) { b.got = append(b.got, m) })
	return b
}

func testEnds() [2]netip.AddrPort {
	return [2]netip.AddrPort{netip.MustParseAddrPort("192.0.2.1:40000"), netip.MustParseAddrPort("192.0.2.2:7")}
}

// feed numbers the steps from 1, and overwrites each segment once it is fed.
func feed(c *Conn, steps []step) *Conn {
	for i, s := range steps {
		switch at := time.Unix(int64(i+1), 0); {
		case s.fin:
			c.Close(s.from, i+1, at)
		case s.gap != 0:
			c.Gap(s.from, s.gap)
		default:
			data := []byte(s.data)
			c.Feed(s.from, data, i+1, at)
			clear(data)
		}
	}
	return c
}

func (b *bench) play(fromStart bool, steps ...step) *Conn {
	c := feed(b.Open(testEnds(), fromStart), steps)
	c.Abandon()
	return c
}

// summary gives each message as its exchange, its marks and its bytes.
func (b *bench) summary() []string {
	var list []string
	for _, m := range b.got {
		marks := fmt.Sprint(m.Exchange)
		if m.Cut {
			marks += " cut"
		}
		if m.AfterGap {
			marks += " after"
		}
		if m.Problem != "" {
			marks += " problem"
		}
		list = append(list, marks+"|"+string(m.Raw))
	}
	return list
}

func (b *bench) want(t *testing.T, want ...string) {
	t.Helper()
	if got := b.summary(); !slices.Equal(got, want) {
		t.Errorf("got\n%.300q\nwant\n%.300q", got, want)
	}
	if b.held != 0 || len(b.holders) != 0 {
		t.Errorf("%d bytes are still held", b.held)
	}
}

func sip(start string, number int, body string) string {
	return fmt.Sprintf("%s\r\nv: SIP/2.0/TCP a\r\nf: <sip:a@b>;tag=1\r\nt: <sip:c@d>\r\ni: x\r\nCSeq: %d NOTIFY\r\nl: %d\r\n\r\n%s", start, number, len(body), body)
}
func notify(number int, body string) string { return sip("NOTIFY sip:a@b SIP/2.0", number, body) }
func get(path string) string                { return "GET " + path + " HTTP/1.1\r\nHost: h\r\n\r\n" }
func okHead(length int) string {
	return fmt.Sprintf("HTTP/1.1 200 OK\r\nContent-Length: %d\r\n\r\n", length)
}
func ok(body string) string { return okHead(len(body)) + body }

func TestFraming(t *testing.T) {
	t.Parallel()
	one, two, quoting := notify(1, "<a/>"), notify(2, ""), notify(3, notify(9, ""))
	quoteAt := strings.LastIndex(quoting, "NOTIFY sip")
	const (
		head      = "HEAD / HTTP/1.1\r\nHost: h\r\n\r\n"
		put       = "PUT http://h/x HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: 2\r\n\r\n"
		interim   = "HTTP/1.1 100 Continue\r\n\r\n"
		empty     = "HTTP/1.1 204 No Content\r\n\r\n"
		same      = "HTTP/1.1 304 Not Modified\r\nContent-Length: 9\r\n\r\n"
		chunkHead = "HTTP/1.1 200 OK\r\nTransfer-Encoding: Chunked\r\n\r\n"
		chunked   = chunkHead + "2;x=y\r\nab\r\n0\r\nA: b\r\n\r\n"
		old       = "HTTP/1.0 200 OK\r\n\r\nabc"
		film      = "HTTP/1.1 200 OK\r\nContent-Type: application/octet-stream\r\nContent-Length: 4\r\n\r\n"
		upgrade   = "HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\n\r\n"
	)
	a, b, c := get("/a"), get("/b"), get("/c")
	for name, test := range map[string]struct {
		midway, foreign bool
		steps           []step
		want            []string
	}{
		"SIP with keep-alives": {steps: []step{up("\r\n\r\n"), down("\r\n"), up(one + "\r\n\r\n" + two[:9]), up(two[9:])}, want: []string{"0|" + one, "0|" + two}},
		"SIP with too short a length": {
			steps: []step{up(one + "</b>" + two)},
			want:  []string{"0|" + one, "0 problem|</b>NOTIFY sip:a@b SIP/2.0\r\n", "0 after|" + two},
		},
		"SIP with a bad length": {steps: []step{up("SIP/2.0 200 OK\r\nl: x\r\n\r\n")}, want: []string{"0 problem|SIP/2.0 200 OK\r\nl: x\r\n\r\n"}},
		"SIP closed midway":     {steps: []step{up(one[:len(one)-1]), fin(0)}, want: []string{"0 problem|" + one[:len(one)-1]}},
		"SIP captured midway":   {steps: []step{up(one[:len(one)-1])}, want: []string{"0 cut|" + one[:len(one)-1]}},
		"SIP joined in a body":  {midway: true, steps: []step{up("/>" + one + two)}, want: []string{"0 after|" + one, "0|" + two}},
		"SIP joined at a fragment": {
			midway: true, steps: []step{up("SIP/2.0 200 OK\r\n"), up(one)}, want: []string{"0 after|" + one},
		},
		"SIP joined at a fragment with fields": {
			midway: true, steps: []step{up("SIP/2.0 200 OK\r\nTo: <sip:a@b>\r\n\r\n"), up(one)}, want: []string{"0 after|" + one},
		},
		"SIP joined before a quotation": {midway: true, steps: []step{up(quoting[5:quoteAt]), up(quoting[quoteAt:]), up(two)}, want: []string{"0 after|" + two}},
		"SIP joined in a multipart":     {midway: true, steps: []step{up(one + "\r\n--b--\r\n" + two)}, want: []string{"0 after|" + two}},
		"a gap within a body": {
			steps: []step{up(quoting[:quoteAt]), {gap: 1}, up(quoting[quoteAt+1:] + two)},
			want:  []string{"0 cut|" + quoting[:quoteAt], "0 after|" + two},
		},
		"another protocol": {foreign: true, steps: []step{up("OPTIONS rtsp://a RTSP/1.0\r\n\r\n")}},
		"binary":           {foreign: true, steps: []step{up("\x01\x02")}},
		"pipelined": {
			steps: []step{up(a + head + b + c), down(chunked + okHead(5) + same + empty)},
			want:  []string{"1|" + a, "2|" + head, "3|" + b, "4|" + c, "1|" + chunked, "2|" + okHead(5), "3|" + same, "4|" + empty},
		},
		"interim":            {steps: []step{up(put), down(interim), up("ab"), down(empty)}, want: []string{"1|" + interim, "1|" + put + "ab", "1|" + empty}},
		"ended by a FIN":     {steps: []step{up(a), down(old), fin(1)}, want: []string{"1|" + a, "1|" + old}},
		"not ended by a FIN": {steps: []step{up(a), down(old)}, want: []string{"1|" + a, "1 cut|" + old}},
		"no response":        {steps: []step{up(a), down("oops\r\n")}, want: []string{"1|" + a, "1 problem|oops\r\n"}},
		"a bad chunk":        {steps: []step{up(a), down(chunkHead + "z\r\n")}, want: []string{"1|" + a, "1 problem|" + chunkHead + "z\r\n"}},
		"a client gives up":  {steps: []step{up(a), down(okHead(5)), fin(0), fin(1)}, want: []string{"1|" + a, "1 cut|" + okHead(5)}},
		"bulk, unless XCAP": {
			steps: []step{up(a), down(film + "1234"), up(get("/x/users/u")), down(film + "1234")},
			want:  []string{"1|" + a, "1 cut|" + film, "2|" + get("/x/users/u"), "2|" + film + "1234"},
		},
		"too large": {
			steps: []step{up(a + b), down(okHead(maxHTTPBody + 1)), {from: 1, gap: maxHTTPBody}, down("x" + empty)},
			want:  []string{"1|" + a, "2|" + b, "1 cut|" + okHead(maxHTTPBody+1), "2 after|" + empty},
		},
		"WebSocket": {foreign: true, steps: []step{up(a), down(upgrade + "\x81\x00"), up(one)}, want: []string{"1|" + a, "1|" + upgrade}},
		"a lost response": {
			steps: []step{up(a), up(b), lost(down(ok("a"))), down(ok("b"))},
			want:  []string{"1|" + a, "2|" + b, "2 after|" + ok("b")},
		},
		"lost responses to a pipeline": {
			steps: []step{up(a + b + c), lost(down(ok("a"))), down(ok("b")), down(ok("c"))},
			want:  []string{"1|" + a, "2|" + b, "3|" + c, "0 after|" + ok("b"), "0|" + ok("c")},
		},
		"a lost request in a pipeline": {
			steps: []step{lost(up(a)), up(b), down(ok("a")), down(ok("b"))},
			want:  []string{"1 after|" + b, "0|" + ok("a"), "0|" + ok("b")},
		},
		"joined in a pipeline": {
			midway: true, steps: []step{up(b + c), down(ok("a")), down(ok("b"))},
			want: []string{"1 after|" + b, "2|" + c, "0 after|" + ok("a"), "0|" + ok("b")},
		},
		"joined in a request": {
			midway: true, steps: []step{up(a[9:]), up(b), down(ok("a")), down(ok("b"))},
			want: []string{"1 after|" + b, "0 after|" + ok("a"), "0|" + ok("b")},
		},
		"a lost HEAD": {
			steps: []step{up(a), down(empty), down(okHead(5)), lost(up(head)), up(b), down(ok("b")), up(c), down(empty)},
			want:  []string{"1|" + a, "1|" + empty, "2 after|" + b, "0 cut|" + okHead(5), "0|" + ok("b"), "3|" + c, "3|" + empty},
		},
		"a page that quotes": {
			midway: true, steps: []step{down(ok("a") + "</pre>"), up(b), down(ok("b"))},
			want: []string{"1 after|" + b, "1 after|" + ok("b")},
		},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench()
			if c := b.play(!test.midway, test.steps...); c.Foreign() != test.foreign {
				t.Errorf("Foreign is %t", c.Foreign())
			}
			b.want(t, test.want...)
		})
	}
}

func TestAMessageNamesItsPackets(t *testing.T) {
	t.Parallel()
	b, m := newBench(), notify(1, "abc")
	b.play(true, up("\r\n"), down(m[:20]), up("\r\n"), down(m[20:]))
	b.want(t, "0|"+m)
	got := b.got[0]
	if !slices.Equal(got.Frames, []int{2, 4}) || got.Time.Unix() != 4 || got.Source != testEnds()[1] || got.Destination != testEnds()[0] ||
		got.Protocol != wire.SIP || got.Transport != wire.TCP {
		t.Errorf("got %+v", got)
	}
}

func TestARequestFedAfterItsResponseGetsNoOther(t *testing.T) {
	t.Parallel()
	b := newBench()
	c := b.Open(testEnds(), true)
	c.Feed(1, []byte(ok("a")), 2, time.Time{})
	c.Feed(0, []byte(get("/a")), 1, time.Time{})
	c.Feed(0, []byte(get("/b")), 3, time.Time{})
	c.Feed(1, []byte(ok("b")), 4, time.Time{})
	c.Abandon()
	b.want(t, "0|"+ok("a"), "1|"+get("/a"), "2|"+get("/b"), "2|"+ok("b"))
}

func TestMemoryIsBounded(t *testing.T) {
	t.Parallel()
	b, body := newBench(), strings.Repeat("x", maxHTTPBody/2)
	feed(b.Open(testEnds(), true), []step{up(get("/")), down("HTTP/1.1 200 OK\r\nContent-Type: video/mp4\r\n\r\n"), down(body)})
	if b.held > 100 || b.Counts().LargeBodies != 1 {
		t.Errorf("a film holds %d bytes: %+v", b.held, b.Counts())
	}
	small := feed(b.Open(testEnds(), true), []step{up(notify(1, "")[:40])})
	for range 20 {
		if feed(b.Open(testEnds(), true), []step{up(get("/")), down(okHead(maxHTTPBody)), down(body)}); b.held > maxHeld {
			t.Fatalf("%d bytes are held", b.held)
		}
	}
	if b.Counts().Evicted == 0 || small.Foreign() {
		t.Errorf("the small connection is foreign: %t; %+v", small.Foreign(), b.Counts())
	}
}

func TestLooksLikeOurs(t *testing.T) {
	t.Parallel()
	for _, data := range []string{"SUB", "\r\n\r\n", notify(1, ""), "SIP/2.0 200 OK\r\n", ok(""), get("/"), preface, "\x16\x03\x01\x02\x00", "\x00\x00\x00\x04\x00\x00\x00\x00\x00"} {
		if !LooksLikeOurs([]byte(data)) {
			t.Errorf("%q is not ours", data)
		}
	}
	for _, data := range []string{"", "SSH-2.0-x\r\n", "220 mail ready\r\n", "<html>", "\x16\x03\x03\xff\xff", "a \x01", strings.Repeat("A", 99), strings.Repeat("\x00", 99)} {
		if LooksLikeOurs([]byte(data)) {
			t.Errorf("%q is ours", data)
		}
	}
}
