package stream

import (
	"bytes"
	"crypto/tls"
	"slices"
	"strings"
	"testing"
)

// A script is steps with a separator between them. The first byte of each has its side, and says if it is a gap or a FIN.
const separator = "\xfe\xfd\xfc"

func script(steps ...step) []byte {
	var parts []string
	for _, s := range steps {
		parts = append(parts, string(rune(s.from))+s.data)
	}
	return []byte(strings.Join(parts, separator))
}

func fuzzScript(t *testing.T, keys, script []byte) {
	var steps []step
	for part := range bytes.SplitSeq(script, []byte(separator)) {
		if len(part) > 0 {
			s := step{from: Side(part[0] & 1), data: string(part[1:]), fin: part[0]&6 == 2}
			if LooksLikeOurs(part[1:]); part[0]&6 == 4 {
				s.gap = len(part) - 2
			}
			steps = append(steps, s)
		}
	}
	for _, fromStart := range []bool{true, false} {
		b := newBench()
		_, _ = b.AddKeys(keys) // it takes the good lines
		if b.play(fromStart, steps...); b.held != 0 {
			t.Errorf("%d bytes are still held", b.held)
		}
		for _, m := range b.got {
			if len(m.Raw) == 0 || len(m.Frames) == 0 || !slices.IsSorted(m.Frames) || m.Protocol == "" || m.Cut && m.Problem != "" {
				t.Errorf("got %+v", m)
			}
		}
	}
}

func FuzzText(f *testing.F) {
	f.Add(script(up(notify(1, "SIP/2.0 200 OK\r\n")), step{from: 4, data: "lost"}, up(notify(2, "")), step{from: 2}))
	f.Add(script(up(get("/")+get("/")), down(ok("a")), down("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n1\r\na\r\n0\r\n\r\n"), step{from: 3}))
	f.Add(script(up("CONNECT h:1 HTTP/1.1\r\n\r\n"), down(ok("")), up(get("/")), step{from: 5, data: "lost"}, down("HTTP/1.0 200 OK\r\n\r\na")))
	f.Fuzz(func(t *testing.T, script []byte) { fuzzScript(t, nil, script) })
}

func FuzzHTTP2(f *testing.F) {
	f.Add(script(upgradedDialogue()...))
	f.Add(script(upgradedDialogue()[2:]...))
	f.Fuzz(func(t *testing.T, script []byte) { fuzzScript(t, nil, script) })
}

func FuzzTLS(f *testing.F) {
	for _, configure := range []func(_, _ *tls.Config){
		usual, only12(tls.TLS_ECDHE_RSA_WITH_AES_128_CBC_SHA), only12(tls.TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256),
	} {
		w := newWeb(f, false, configure)
		w.put(f, 2, 1)
		conns, keys := w.recorded()
		f.Add(keys, script(conns[0]...))
	}
	f.Fuzz(fuzzScript)
}
