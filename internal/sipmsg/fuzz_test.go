package sipmsg

import (
	"bytes"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

// frames returns the messages of a stream, up to its first error.
func frames(r io.Reader) (all [][]byte) {
	for stream := NewStream(r); ; {
		raw, err := stream.Next()
		if err != nil {
			return all
		}
		all = append(all, raw)
	}
}

// Framing does not depend on how the bytes arrive, skips only line ends, and agrees with Parse on where a message ends.
func FuzzStream(f *testing.F) {
	f.Add([]byte("\r\n\r\nSIP/2.0 200 OK\r\nl: 2\r\n\r\nab\r\nNOTIFY sip:a SIP/2.0\nContent-Length:\n 1\n\nxSIP/2.0 1"), uint16(20))
	f.Add([]byte("SIP/2.0 200 OK\r\nX: "+strings.Repeat("x", 4100)+"\r\n\r\nSIP/2.0 200 OK\r\n\r\n"), uint16(4096))
	f.Fuzz(func(t *testing.T, data []byte, cut uint16) {
		whole, at := frames(bytes.NewReader(data)), min(int(cut), len(data))
		for _, r := range []io.Reader{iotest.OneByteReader(bytes.NewReader(data)), io.MultiReader(bytes.NewReader(data[:at]), bytes.NewReader(data[at:]))} {
			if pieces := frames(r); !slices.EqualFunc(whole, pieces, bytes.Equal) {
				t.Fatalf("%q in one piece, %q in several", whole, pieces)
			}
		}
		for _, raw := range whole {
			var found bool
			if data, found = bytes.CutPrefix(bytes.TrimLeft(data, "\r\n"), raw); !found {
				t.Fatalf("%q is not what comes next in %q", raw, data)
			}
			m, err := Parse(raw)
			if err != nil {
				t.Fatalf("%q was framed, but: %v", raw, err)
			}
			if head := raw[:len(raw)-len(m.Body)]; !bytes.HasSuffix(raw, m.Body) || !bytes.HasSuffix(head, []byte("\n\r\n")) && !bytes.HasSuffix(head, []byte("\n\n")) {
				t.Fatalf("%q has the body %q", raw, m.Body)
			}
		}
	})
}

// Any bytes survive as parts, and the parts of any body are pieces of it.
func FuzzMultipart(f *testing.F) {
	f.Add(`multipart/mixed;boundary="b"`, []byte("x\r\n--b\r\nContent-ID: <a>\r\n\r\n1\r\n--b \r\n\r\n\r\n--b--\r\ny"))
	f.Add("multipart/related; boundary=b", []byte("--b\n\n\r\n--b--"))
	f.Fuzz(func(t *testing.T, contentType string, body []byte) {
		m := &Message{Status: 200, Reason: "OK", Headers: []Header{{"Content-Type", contentType}}, Body: body}
		parts, _ := m.Parts()
		for _, part := range parts {
			var found bool
			if _, m.Body, found = bytes.Cut(m.Body, part.Body); !found {
				t.Fatalf("the part %q is not in the rest of the body", part.Body)
			}
		}
		want := []Part{{"a/b", "id", body}, {"", "", []byte(contentType)}}
		m.SetParts(want...)
		got, err := Salvage(m.Bytes()).Parts()
		if err != nil || !slices.EqualFunc(got, want, func(a, b Part) bool {
			return a.ContentType == b.ContentType && a.ContentID == b.ContentID && bytes.Equal(a.Body, b.Body)
		}) {
			t.Fatalf("%q became %q: %v", want, got, err)
		}
	})
}

// A value that parses names the same party as itself, and a parameter that is set can be read back.
func FuzzHeaderValue(f *testing.F) {
	f.Add(`"A \"b\"" <sip:a%40b@[::1]:5060;lr?x=y>;tag=1;q="a;b"`)
	f.Add("SIP / 2.0 / UDP host:5060 ;branch=z9hG4bK1;rport")
	f.Fuzz(func(t *testing.T, value string) {
		_, _ = ParseURI(value)
		if _, err := ParseAddress(value); err == nil && !SameIdentity(value, value) {
			t.Fatal("it differs from itself")
		}
		via, err := ParseVia(value)
		if err != nil {
			return
		}
		hop, params := SplitParams(value)
		stamped, err := ParseVia(hop + params.With("received", "127.0.0.1").String())
		before, _ := via.Params.Get("branch")
		if after, _ := stamped.Params.Get("branch"); err != nil || after != before || stamped.Host != via.Host || stamped.Port != via.Port {
			t.Fatalf("%+v became %+v: %v", via, stamped, err)
		}
	})
}
