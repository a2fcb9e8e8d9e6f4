package stream

import (
	"bufio"
	"bytes"
	"context"
	"crypto/tls"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/mcxspec/mcxspec/internal/wire"
)

// recorder keeps what passes the connections of one end, and a key log.
type recorder struct {
	mu    sync.Mutex
	conns [][]step
	keys  []byte
}

func (r *recorder) Write(line []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.keys = append(r.keys, line...)
	return len(line), nil
}

// tap records c, which is the end of a side.
func (r *recorder) tap(c net.Conn, side Side) net.Conn {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.conns = append(r.conns, nil)
	return &tapped{c, r, len(r.conns) - 1, side}
}

func (r *recorder) recorded() (conns [][]step, keys []byte) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.conns), r.keys
}

// replay decodes all that was recorded.
func (r *recorder) replay(t testing.TB) *bench {
	t.Helper()
	conns, keys := r.recorded()
	b := withKeys(t, keys)
	for _, steps := range conns {
		b.play(true, steps...)
	}
	return b
}

func withKeys(t interface{ Fatal(...any) }, keys []byte) *bench {
	b := newBench()
	if _, err := b.AddKeys(keys); err != nil {
		t.Fatal(err)
	}
	return b
}

type tapped struct {
	net.Conn
	r      *recorder
	number int
	side   Side
}

func (c *tapped) note(from Side, p []byte) {
	c.r.mu.Lock()
	defer c.r.mu.Unlock()
	if len(p) > 0 {
		c.r.conns[c.number] = append(c.r.conns[c.number], step{from: from, data: string(p)})
	}
}

func (c *tapped) Read(p []byte) (int, error) {
	n, err := c.Conn.Read(p)
	c.note(c.side.other(), p[:n])
	return n, err
}

func (c *tapped) Write(p []byte) (int, error) {
	c.note(c.side, p)
	return c.Conn.Write(p)
}

// web is a server that echoes the path and the body, and a client of it whose connections are recorded.
type web struct {
	recorder
	server    *httptest.Server
	transport *http.Transport
}

func newWeb(t testing.TB, http2 bool, configure func(client, server *tls.Config)) *web {
	w := &web{server: httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		fmt.Fprintf(w, "%s%s", r.URL.Path, body)
	}))}
	protocols := new(http.Protocols)
	protocols.SetHTTP1(!http2)
	protocols.SetHTTP2(http2)
	protocols.SetUnencryptedHTTP2(http2)
	w.transport = &http.Transport{Protocols: protocols, DialContext: func(_ context.Context, network, address string) (net.Conn, error) {
		c, err := net.Dial(network, address)
		if err != nil {
			return nil, err
		}
		return w.tap(c, 0), nil
	}}
	w.server.Config.Protocols, w.server.EnableHTTP2 = protocols, http2
	t.Cleanup(w.server.Close)
	t.Cleanup(w.transport.CloseIdleConnections)
	if configure == nil {
		w.server.Start()
		return w
	}
	client := &tls.Config{InsecureSkipVerify: true, KeyLogWriter: &w.recorder}
	w.server.TLS, w.transport.TLSClientConfig = &tls.Config{}, client
	configure(client, w.server.TLS)
	w.server.StartTLS()
	client.Certificates = w.server.TLS.Certificates
	return w
}

// put sends numbered requests, and returns what echoed expects of them.
func (w *web) put(t testing.TB, count, size int) (want []string) {
	t.Helper()
	for i := range count {
		path, body := fmt.Sprint("/", i), strings.Repeat("x", size)
		request, _ := http.NewRequest(http.MethodPut, w.server.URL+path, strings.NewReader(body))
		response, err := w.transport.RoundTrip(request)
		if err != nil {
			t.Fatal(err)
		}
		_, err = io.Copy(io.Discard, response.Body)
		if response.Body.Close(); err != nil {
			t.Fatal(err)
		}
		want = append(want, path+body)
	}
	return want
}

// echoed reads the whole messages with net/http, holds each response against its request, and returns their bodies.
func (b *bench) echoed(t interface{ Fatalf(string, ...any) }, transport wire.Transport) (bodies []string) {
	asked := map[uint64]string{}
	for _, m := range b.got {
		if m.Problem != "" || m.Transport != transport {
			t.Fatalf("%.200q over %s: %s", m.Raw, m.Transport, m.Problem)
		}
		if m.Cut {
			continue
		}
		content, err := contentOf(m.Raw)
		switch request, paired := asked[m.Exchange]; {
		case err != nil:
			t.Fatalf("%.200q: %v", m.Raw, err)
		case !bytes.HasPrefix(m.Raw, []byte("HTTP/")):
			asked[m.Exchange] = content
		case paired && request != content:
			t.Fatalf("%.20q answers %.20q", content, request)
		case paired:
			bodies = append(bodies, content)
		}
	}
	return bodies
}

// contentOf is the body of a response, or the path and body of a request.
func contentOf(raw []byte) (string, error) {
	in := bufio.NewReader(bytes.NewReader(raw))
	if bytes.HasPrefix(raw, []byte("HTTP/")) {
		response, err := http.ReadResponse(in, nil)
		if err != nil {
			return "", err
		}
		body, err := io.ReadAll(response.Body)
		return string(body), err
	}
	request, err := http.ReadRequest(in)
	if err != nil {
		return "", err
	}
	body, err := io.ReadAll(request.Body)
	return request.URL.Path + string(body), err
}
