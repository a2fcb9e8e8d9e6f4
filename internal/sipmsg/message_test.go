package sipmsg

import (
	"bytes"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

const notify = "NOTIFY sip:ua@127.0.0.1:5070;gr SIP/2.0\r\n" +
	"Via: SIP/2.0/UDP cms.example.com:5062;branch=z9hG4bK1\r\n" +
	"Max-Forwards: 70\r\n" +
	"Route: <sip:core.example.com;lr>\r\n" +
	"From: <sip:cms@example.com>;tag=f1\r\n" +
	"To: <sip:ua@example.com;tag=inner>;tag=t1\r\n" +
	"Call-ID: c1@example.com\r\n" +
	"CSeq: 89 NOTIFY\r\n" +
	"Event: xcap-diff\r\n" +
	"Contact: <sip:cms@example.com>\r\n" +
	"Content-Type: text/plain\r\n" +
	"Content-Length: 5\r\n\r\nhello"

func edited(t *testing.T, from, to string) []byte {
	t.Helper()
	if !strings.Contains(notify, from) {
		t.Fatalf("the sample has no %q", from)
	}
	return []byte(strings.Replace(notify, from, to, 1))
}

func TestLegalSpellingsReadAlike(t *testing.T) {
	for _, c := range [][2]string{
		{"Event:", "o:"}, {"Call-ID:", "I :"}, {"Via: ", "v:"}, {"Content-Length: 5", "l:005"}, {"From:", "fROM\t:"},
		{"SIP/2.0/UDP cms.example.com:5062;branch=", "SIP / 2.0 / udp  cms.example.com : 5062 ; branch = "},
		{";branch=", ";BRANCH="}, {";branch=", "\r\n\t;received=::1\r\n ;branch="},
		{"z9hG4bK1", "z9hG4bK1 , SIP/2.0/TCP [::1], SIP/2.0/TLS b;branch=z9hG4bK2"},
		{"Route: <", `Route: "Core, \"the\" <one>" <`}, {"Route: <", "Route: the core<"},
		{"Contact: <sip:cms@example.com>", `m: <sip:cms@example.com>;+g.x="a b;c,<d"`},
		{"Contact: <sip:cms@example.com>", "Contact: sip:cms@example.com;expires=3"},
		{"From: <sip:cms@example.com>;tag=f1", "f: sip:cms@example.com ; TAG = f1"},
		{"From: <sip:cms@example.com>", `From: ";tag=no" <sip:a;b?c,d@example.com?subject=x>`},
		{"From: <sip:cms@example.com>", "From: <tel:+15550100;phone-context=example.com>"},
		{"89 NOTIFY", "089  \r\n  NOTIFY"}, {"text/plain", `text / plain ; charset="UTF-8"`},
		{"Content-Length: 5\r\n", ""}, {"hello", "hello\r\n"}, {"NOTIFY sip", "\r\nNOTIFY sip"},
		{"Event:", "Accept:\r\nX-Odd: \"é\r\nEvent:"},
		{"NOTIFY sip:ua@127.0.0.1:5070;gr SIP/2.0", "SIP/2.0 200 "},
	} {
		raw := edited(t, c[0], c[1])
		if breaches := Lint(raw); breaches != nil {
			t.Errorf("%q: Lint flags %q", c[1], breaches)
		}
		m, err := Parse(raw)
		if err != nil {
			t.Fatalf("%q: %v", c[1], err)
		}
		cseq, method := m.CSeq()
		via, _ := ParseVia(m.First("Via"))
		route, _ := ParseAddress(m.First("Route"))
		contact, _ := ParseAddress(m.First("contact"))
		got := []any{m.Branch(), via.Transport, via.Port, m.FromTag(), m.ToTag(), m.CallID(), cseq, method,
			m.Get("event"), route.URI, contact.URI, string(m.Body)}
		want := []any{"z9hG4bK1", "UDP", 5062, "f1", "t1", "c1@example.com", uint32(89), "NOTIFY",
			"xcap-diff", "sip:core.example.com;lr", "sip:cms@example.com", "hello"}
		if !slices.Equal(got, want) {
			t.Errorf("%q: read %v", c[1], got)
		}
	}
}

func TestLintNamesEachBreachOnce(t *testing.T) {
	const start = "NOTIFY sip:ua@127.0.0.1:5070;gr SIP/2.0"
	for _, c := range [][3]string{
		{"gr SIP/2.0", "gr SIP/7.0", "version"}, {"NOTIFY sip", "NOTIFY  sip", "request line"},
		{"sip:ua@127.0.0.1:5070;gr", "<sip:ua@h>", "Request-URI"},
		{start, "SIP/2.0 9999 Odd", "status code"}, {start, "SIP/2.0 200", "status line"}, {start, "SIP/2.0 200 O\x00K", "reason"},
		{"89 NOTIFY", "89 INVITE", "CSeq method"}, {"89 NOTIFY", "4294967296 NOTIFY", "32-bit"},
		{"Event:", "f: <sip:x@y>;tag=2\r\nEvent:", "From occurs 2"}, {";tag=f1", "", "no tag"},
		{"Call-ID: c1@example.com\r\n", "", "Call-ID is missing"}, {"c1@", "c 1@", "Call-ID"},
		{"Max-Forwards: 70\r\n", "", "Max-Forwards is missing"}, {"Forwards: 70", "Forwards: 256", "255"},
		{"Length: 5", "Length: 6", "Content-Length is 6"}, {"Length: 5", "Length: 4", "Content-Length is 4"},
		{"Length: 5", "Length: -5", "length"}, {"Content-Type: text/plain\r\n", "", "no Content-Type"},
		{"text/plain", "text", "media type"}, {"<sip:core.example.com;lr>", "sip:core.example.com;lr", "angle brackets"},
		{"z9hG4bK1", "1", "branch"}, {"SIP/2.0/UDP", "UDP", "Via"}, {"z9hG4bK1", "z9hG4bK1,", "Via"},
		{"tag=inner>", "tag=inner", "To"}, {"From: <", "From: a@b <", "quotes"}, {"tag=t1", "tag=t1;", "parameter"},
		{"Event: xcap-diff", "Event xcap-diff", "colon"}, {"xcap-diff\r\n", "xcap-diff\n", "CRLF"},
		{"xcap-diff", "xcap\x00diff", "control"}, {"Length: 5\r\n\r\nhello", "Length: 0\r\n", "empty line"},
		{"Event:", "Expires: soon\r\nEvent:", "Expires"},
	} {
		raw := edited(t, c[0], c[1])
		if _, err := Parse(raw); err != nil {
			t.Errorf("%q: Parse refuses it: %v", c[1], err)
		}
		if got := Lint(raw); len(got) != 1 || !strings.Contains(got[0], c[2]) {
			t.Errorf("%q: Lint gives %q, want one with %q", c[1], got, c[2])
		}
	}
}

func TestParseRefusesWhatIsNotSIP(t *testing.T) {
	for _, raw := range []string{"", "\x16\x03\x01", "HTTP/1.1 400 Bad\r\n\r\n", "GET / HTTP/1.1\r\n\r\n", "SIP/2.0 OK\r\n\r\n",
		"SIP/2.0 200 OK\r\n" + strings.Repeat("a: b\r\n", MaxHeaders+1)} {
		if _, err := Parse([]byte(raw)); err == nil {
			t.Errorf("%.40q was taken", raw)
		}
	}
	if got := Salvage([]byte("nonsense\r\ni: c1\r\n\r\n")).CallID(); got != "c1" {
		t.Errorf("salvaged Call-ID %q", got)
	}
}

func TestEditing(t *testing.T) {
	m, _ := Parse([]byte(notify))
	if got := string(m.Bytes()); got != notify {
		t.Errorf("written back as %q", got)
	}
	m = &Message{Status: 200, Reason: "OK", Headers: []Header{{"t", "a"}, {"v", "1, 2"}, {"TO", "b"}, {"Via", "3"}, {"k", "x"}}}
	c := m.Clone()
	c.Set("To", "c")
	c.DelFirst("Via")
	c.Prepend("Via", "0")
	c.Del("supported")
	if got, want := string(c.Bytes()), "SIP/2.0 200 OK\r\nTo: c\r\nVia: 0\r\nv: 2\r\nVia: 3\r\nContent-Length: 0\r\n\r\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got := m.Values("via"); !slices.Equal(got, []string{"1", "2", "3"}) {
		t.Errorf("the original has Vias %q", got)
	}
}

func TestSameIdentity(t *testing.T) {
	for other, want := range map[string]bool{
		"SIP:%61lice@EXAMPLE.com:5060;gr": true, `"A" <sip:alice@example.com>;tag=1`: true,
		"sip:Alice@example.com": false, "sips:alice@example.com": false, "sip:alice@example.net": false, "": false,
	} {
		if SameIdentity("sip:alice@example.com", other) != want {
			t.Errorf("%q: want %v", other, want)
		}
	}
}

func TestParts(t *testing.T) {
	all := []Part{{"application/mikey", "k@x", []byte("\x00\xff\r\n--\r\n")}, {"text/plain", "", []byte("b")}}
	for _, want := range [][]Part{nil, all[:1], all} {
		m, _ := Parse([]byte(notify))
		m.SetParts(want...)
		m, _ = Parse(m.Bytes())
		if got, err := m.Parts(); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %q, %v; want %q", got, err, want)
		}
	}
	m := &Message{Headers: []Header{{"c", `Multipart/Mixed; Boundary="a b;c"`}}}
	const part = "--a b;c\r\nContent-Type: x/y\r\n\r\none\r\n"
	m.Body = []byte("preamble\r\n" + part + "--a b;c--")
	if got, err := m.Parts(); err != nil || len(got) != 1 || string(got[0].Body) != "one" {
		t.Errorf("quoted boundary: %q, %v", got, err)
	}
	for _, body := range []string{part, strings.Repeat(part, maxParts+1) + "--a b;c--"} {
		m.Body = []byte(body)
		if _, err := m.Parts(); err == nil {
			t.Errorf("%.60q was taken", body)
		}
	}
}

func TestStreamSplitAtEveryByte(t *testing.T) {
	folded := string(edited(t, ";branch=", "\r\n ;branch="))
	text := "\r\n\r\n" + folded + notify + "\r\n"
	for at := range len(text) {
		s := NewStream(io.MultiReader(strings.NewReader(text[:at]), strings.NewReader(text[at:])))
		for _, want := range []string{folded, notify} {
			if got, err := s.Next(); err != nil || string(got) != want {
				t.Fatalf("split at %d: %q, %v", at, got, err)
			}
		}
		if got, err := s.Next(); got != nil || err != io.EOF {
			t.Fatalf("split at %d ends with %q, %v", at, got, err)
		}
	}
}

func TestStreamGivesTheBytesThatItCannotFrame(t *testing.T) {
	for text, cause := range map[string]string{
		"220 mail ready\r\n": "neither", notify[:60]: "header stops", notify[:len(notify)-1]: "4 of 5",
		"SIP/2.0 200 OK\r\nl: 99999999\r\n\r\n": "Content-Length", strings.Repeat("x", 2*MaxHeaderBytes): "longer",
	} {
		got, err := NewStream(iotest.HalfReader(strings.NewReader(text))).Next()
		if err == nil || !strings.Contains(err.Error(), cause) || len(got) == 0 || !strings.HasPrefix(text, string(got)) {
			t.Errorf("%.30q: %.30q, %v", text, got, err)
		}
	}
}

func FuzzMessage(f *testing.F) {
	f.Add([]byte(notify))
	f.Add([]byte("SIP/2.0 200 OK\r\nc: multipart/mixed;boundary=\"b\"\r\nl: 16\r\n\r\n--b\r\n\r\nx\r\n--b--\r\n"))
	f.Fuzz(func(t *testing.T, raw []byte) {
		_, _ = NewStream(bytes.NewReader(raw)).Next()
		m := Salvage(raw)
		_, _ = m.Parts()
		if Lint(raw) != nil {
			return
		}
		again, err := Parse(m.Bytes())
		if err != nil || again.CallID() != m.CallID() || again.Branch() != m.Branch() || !bytes.Equal(again.Body, m.Body) {
			t.Errorf("a legal message changed when written: %v", err)
		}
	})
}

func BenchmarkParse(b *testing.B) {
	raw := []byte(notify)
	b.ReportAllocs()
	for b.Loop() {
		m, _ := Parse(raw)
		_, _ = m.Branch(), m.ToTag()
	}
}
