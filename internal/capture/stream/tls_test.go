package stream

import (
	"crypto/tls"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mcxspec/mcxspec/internal/wire"
)

func only12(suite uint16) func(client, server *tls.Config) {
	return func(client, server *tls.Config) {
		client.MaxVersion, client.CipherSuites, server.CipherSuites = tls.VersionTLS12, []uint16{suite}, []uint16{suite}
	}
}

func usual(_, _ *tls.Config) {}

func TestTLSOfGo(t *testing.T) {
	t.Parallel()
	for name, configure := range map[string]func(client, server *tls.Config){
		"1.3":                usual,
		"HelloRetryRequest":  func(_, server *tls.Config) { server.CurvePreferences = []tls.CurveID{tls.CurveP384} },
		"client certificate": func(_, server *tls.Config) { server.ClientAuth = tls.RequireAnyClientCert },
		"AES-128-GCM":        only12(tls.TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256),
		"AES-256-GCM":        only12(tls.TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384),
		"ChaCha20":           only12(tls.TLS_ECDHE_RSA_WITH_CHACHA20_POLY1305_SHA256),
		"AES-256-CBC":        only12(tls.TLS_ECDHE_RSA_WITH_AES_256_CBC_SHA),
		"AES-128-CBC-SHA256": only12(tls.TLS_ECDHE_RSA_WITH_AES_128_CBC_SHA256),
	} {
		t.Run(name, func(t *testing.T) {
			w := newWeb(t, false, configure)
			w.transport.TLSClientConfig.ClientSessionCache = tls.NewLRUClientSessionCache(1)
			want := w.put(t, 2, 40000)
			w.transport.CloseIdleConnections()
			want = append(want, w.put(t, 1, 1)...) // resumed
			if b := w.replay(t); !slices.Equal(b.echoed(t, wire.TLS), want) || b.Counts() != (Counts{}) {
				t.Errorf("got %.80q and %+v", b.summary(), b.Counts())
			}
		})
	}
}

func TestTLSWithoutItsKeys(t *testing.T) {
	t.Parallel()
	w, other := newWeb(t, false, usual), newWeb(t, false, usual)
	w.put(t, 1, 1)
	other.put(t, 1, 1)
	conns, keys := w.recorded()
	_, otherKeys := other.recorded()
	var wrong, traffic string
	for line := range strings.Lines(string(keys)) {
		wrong += line[:len(line)-9] + "00000000\n"
		if !strings.Contains(line, "HANDSHAKE") {
			traffic += line
		}
	}
	for name, test := range map[string]struct {
		keys string
		from int
	}{"none": {}, "another's": {keys: string(otherKeys)}, "wrong": {keys: wrong}, "joined late": {string(keys), len(conns[0]) - 1}} {
		b := withKeys(t, []byte(test.keys))
		if c := feed(b.Open(testEnds(), test.from == 0), conns[0][test.from:]); !c.Foreign() || b.Counts().UnreadableTLS != 1 {
			t.Errorf("%s: Foreign is %t, with %+v", name, c.Foreign(), b.Counts())
		}
		b.want(t)
	}
	b := withKeys(t, []byte(traffic))
	if b.play(true, conns[0]...); len(b.echoed(t, wire.TLS)) != 1 {
		t.Errorf("without the secrets of the handshake: %q", b.summary())
	}
}

func TestTLSInATunnel(t *testing.T) {
	t.Parallel()
	w := newWeb(t, true, usual)
	want := w.put(t, 2, 1)
	conns, keys := w.recorded()
	b := withKeys(t, keys)
	b.play(true, append([]step{up("CONNECT h:443 HTTP/1.1\r\n\r\n"), down("HTTP/1.1 200 OK\r\n\r\n")}, conns[0]...)...)
	if b.got = b.got[2:]; !slices.Equal(b.echoed(t, wire.TLS), want) {
		t.Errorf("got %q", b.summary())
	}
}

func TestTLSInPiecesAndWithGaps(t *testing.T) {
	t.Parallel()
	for _, configure := range []func(_, _ *tls.Config){usual, only12(tls.TLS_ECDHE_RSA_WITH_AES_128_CBC_SHA)} {
		w := newWeb(t, false, configure)
		want := w.put(t, 6, 100)
		conns, keys := w.recorded()
		rapid.Check(t, func(t *rapid.T) {
			var segments []step
			size := rapid.IntRange(recordHeader, 1500).Draw(t, "size")
			for _, s := range conns[0] {
				for piece := range slices.Chunk([]byte(s.data), size) {
					segments = append(segments, step{from: s.from, data: string(piece)})
				}
			}
			b := withKeys(t, keys)
			if b.play(true, segments...); !slices.Equal(b.echoed(t, wire.TLS), want) {
				t.Fatalf("got %q", b.summary())
			}
			i := rapid.IntRange(0, len(segments)-1).Draw(t, "lost")
			segments[i], b = lost(segments[i]), withKeys(t, keys)
			b.play(true, segments...)
			// A gap costs its own exchange and perhaps the next. Only one in a hello, or at the very end, is counted.
			counted := b.Counts().UnreadableTLS == 1
			if got := b.echoed(t, wire.TLS); len(got) < len(want)-2 && (!counted || len(b.got) > 0) {
				t.Fatalf("got %q and %+v", b.summary(), b.Counts())
			}
		})
	}
}

func TestKeyLog(t *testing.T) {
	t.Parallel()
	random, secret := strings.Repeat("aB", 32), strings.Repeat("01", 48)
	good := "\uFEFF# comment\r\n\r\nCLIENT_RANDOM " + random + " " + secret + "\r\nEXPORTER_SECRET 00 00\n"
	if keys, err := newBench().AddKeys([]byte(good)); keys != 1 || err != nil {
		t.Errorf("got %d, %v", keys, err)
	}
	for _, bad := range []string{"-----BEGIN PRIVATE KEY-----", "CLIENT_RANDOM " + random, "CLIENT_RANDOM 00 " + secret, "CLIENT_RANDOM " + random + " " + random} {
		if keys, err := newBench().AddKeys([]byte(good + bad + "\n" + good)); keys != 2 || err == nil || !strings.HasPrefix(err.Error(), "line 5 ") {
			t.Errorf("%q: got %d, %v", bad, keys, err)
		}
	}
}
