package httpwire

import (
	"bufio"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/onsi/gomega"
	"go.uber.org/goleak"

	"github.com/mcxspec/mcxspec/internal/wire"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const (
	ok      = "HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok"
	chunked = "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n"
)

func get() Request { return Request{Method: "GET", Target: "/"} }

// peer is the server's end of a connection, the nth that it accepted.
type peer struct {
	*net.TCPConn
	in *bufio.Reader
	n  int
}

// answer waits for a request's head and writes text.
func (p peer) answer(text string) bool {
	_, err := readBlock(p.in)
	return err == nil && p.say(text)
}

func (p peer) say(text string) bool {
	_, err := io.WriteString(p, text)
	return err == nil
}

func (p peer) hold() { io.Copy(io.Discard, p.in) }

func serve(t *testing.T, handle func(peer)) *Client {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	go func() {
		for n := 1; ; n++ {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			go func() {
				defer conn.Close()
				handle(peer{conn.(*net.TCPConn), bufio.NewReader(conn), n})
			}()
		}
	}()
	client := New(Config{Origin: &url.URL{Scheme: "http", Host: listener.Addr().String()}})
	t.Cleanup(func() { client.Close(); listener.Close() })
	return client
}

func do(c *Client, r Request) (response *Response, tapped []wire.Message, err error) {
	response, err = c.Do(context.Background(), r, func(m wire.Message) { tapped = append(tapped, m) })
	return response, tapped, err
}

func kind(err error) Kind {
	if failure, ok := errors.AsType[*Error](err); ok {
		return failure.Kind
	}
	return 0
}

func TestRequestBytes(t *testing.T) {
	for want, r := range map[string]Request{
		"GET /a/~~/b%5b[\"]%zz HTTP/1.1\r\nHost: h\r\nx-a: 1\r\n\r\n": {Method: "GET", Target: `/a/~~/b%5b["]%zz`, Headers: []Header{{"x-a", "1"}}},
		"PUT / HTTP/1.1\r\nHost: h\r\nContent-Length: 0\r\n\r\n":      {Method: "PUT", Target: "/"},
		"PUT / HTTP/1.1\r\nhost: i\r\ncontent-length: 9\r\n\r\nb":     {Method: "PUT", Target: "/", Headers: []Header{{"host", "i"}, {"content-length", "9"}}, Body: []byte("b")},
		"junk": {Method: "GET", Raw: []byte("junk")},
	} {
		NewWithT(t).Expect(string(r.encode(nil, "h"))).To(Equal(want))
	}
}

func TestFraming(t *testing.T) {
	for name, c := range map[string]struct{ method, interim, final, body string }{
		"length":       {"GET", "", ok, "ok"},
		"chunked":      {"GET", "", chunked + "1;x=y\r\no\r\n1\r\nk\r\n0\r\nTrailer: 1\r\n\r\n", "ok"},
		"until close":  {"GET", "", "HTTP/1.0 200\n\nok", "ok"},
		"interim":      {"GET", "HTTP/1.1 100 Continue\r\n\r\n", ok, "ok"},
		"head":         {"HEAD", "", strings.TrimSuffix(ok, "ok"), ""},
		"not modified": {"GET", "", "HTTP/1.1 304 Not Modified\r\nContent-Length: 5\r\n\r\n", ""},
		"redirect":     {"GET", "", "HTTP/1.1 302 Found\r\nLocation: /other\r\nContent-Length: 0\r\n\r\n", ""},
		"200 fields":   {"GET", "", "HTTP/1.1 204 OK\r\n" + strings.Repeat("A: b\r\n", maxFields) + "\r\n", ""},
	} {
		t.Run(name, func(t *testing.T) {
			g := NewWithT(t)
			client := serve(t, func(p peer) { p.answer(c.interim + c.final) })
			response, tapped, err := do(client, Request{Method: c.method, Target: "/"})
			g.Expect(err).NotTo(HaveOccurred())
			g.Expect(string(response.Body)).To(Equal(c.body))
			g.Expect(string(response.Raw)).To(Equal(c.final))
			inbound := ""
			for _, m := range tapped[1:] {
				inbound += string(m.Raw) + m.Problem
			}
			g.Expect(inbound).To(Equal(c.interim + c.final))
			g.Expect(tapped[0].Remote.String()).To(Equal(client.address))
		})
	}
}

func TestHostileServers(t *testing.T) {
	once := func(text string) func(peer) { return func(p peer) { p.answer(text); p.hold() } }
	flood := func(start, repeated string) func(peer) {
		return func(p peer) {
			p.answer(start)
			for sent := 0; sent < 4*maxRaw && p.say(repeated); sent += len(repeated) {
			}
		}
	}
	drip := func(p peer) {
		p.answer("HTTP/1.1 200 OK\r\nContent-Length: 5000\r\n\r\n")
		for i := 0; i < 5000 && p.say("x"); i++ {
			time.Sleep(5 * time.Millisecond)
		}
	}
	const head = "HTTP/1.1 200 OK\r\n"
	for name, c := range map[string]struct {
		handle func(peer)
		kind   Kind
		says   string
		silent bool
	}{
		"hang":           {peer.hold, Timeout, "nothing came within", true},
		"drip":           {drip, Timeout, "bytes came within", false},
		"close":          {func(p peer) { p.answer("") }, Closed, "closed the connection", true},
		"reset":          {func(p peer) { p.answer(""); p.SetLinger(0) }, Closed, "no complete response", true},
		"cut body":       {func(p peer) { p.answer(ok[:len(ok)-1]) }, Closed, "after 39 bytes", false},
		"cut chunks":     {func(p peer) { p.answer(chunked + "2\r\nok\r\n") }, Closed, "closed", false},
		"garbage":        {once("\x1b\x00"), Malformed, `"\x1b\x00"`, false},
		"bad status":     {once("HTTP/1.1 20 OK\r\n\r\n"), Malformed, "status line", false},
		"bad field":      {once(head + "nonsense\r\n\r\n"), Malformed, "nonsense", false},
		"two lengths":    {once(head + "Content-Length: 1\r\nContent-Length: 2\r\n\r\nok"), Malformed, "1,2", false},
		"bad chunk":      {once(chunked + "zz\r\n"), Malformed, "chunk", false},
		"huge length":    {once(head + "Content-Length: 99999999999999999999999\r\n\r\n"), TooLarge, "8 MiB", false},
		"huge body":      {flood(head+"\r\n", strings.Repeat("x", 1<<16)), TooLarge, "8 MiB", false},
		"tiny chunks":    {flood(chunked, strings.Repeat("1\r\nx\r\n", 1<<13)), TooLarge, "16 MiB", false},
		"endless field":  {flood(head+"A: ", strings.Repeat("x", 1<<12)), TooLarge, "64 KiB", false},
		"201 fields":     {once(head + strings.Repeat("A: b\r\n", maxFields+1) + "\r\n"), TooLarge, "200 fields", false},
		"endless 1xx":    {once(strings.Repeat("HTTP/1.1 100 Continue\r\n\r\n", 30)), TooLarge, "interim", false},
		"endless trails": {flood(chunked+"0\r\n", "A: b\r\n"), TooLarge, "200 fields", false},
	} {
		t.Run(name, func(t *testing.T) {
			g := NewWithT(t)
			client := serve(t, c.handle)
			client.timeout = time.Minute
			if c.kind == Timeout {
				client.timeout = 500 * time.Millisecond
			}
			_, tapped, err := do(client, get())
			g.Expect(kind(err)).To(Equal(c.kind), "%v", err)
			g.Expect(err).To(MatchError(And(ContainSubstring(c.says), ContainSubstring(client.address))))
			g.Expect(strings.Count(err.Error(), "127.0.0.1")).To(Equal(1))
			if c.silent {
				g.Expect(tapped).To(HaveLen(1))
			} else {
				g.Expect(tapped[len(tapped)-1].Problem).To(Equal(err.Error()))
			}
		})
	}
}

func TestReuse(t *testing.T) {
	for name, c := range map[string]struct {
		first             Request
		field, tail, want string
	}{
		"plain":        {get(), "", "", "1"},
		"left-over":    {get(), "", "extra", "2"},
		"close":        {get(), "Connection: Close\r\n", "", "2"},
		"raw":          {Request{Raw: []byte("GET / HTTP/1.1\r\n\r\n")}, "", "", "2"},
		"wrong length": {Request{Method: "PUT", Target: "/", Headers: []Header{{"Content-Length", "5"}}}, "", "", "2"},
	} {
		t.Run(name, func(t *testing.T) {
			g := NewWithT(t)
			client := serve(t, func(p peer) {
				for p.answer(fmt.Sprintf("HTTP/1.1 200 OK\r\n%sContent-Length: 1\r\n\r\n%d%s", c.field, p.n, c.tail)) {
				}
			})
			_, tapped, err := do(client, c.first)
			g.Expect(err).NotTo(HaveOccurred())
			if c.tail != "" {
				g.Expect(tapped[2].Problem).To(Equal("5 bytes follow the end of the response"))
			}
			g.Expect(client.Do(t.Context(), get(), nil)).To(HaveField("Body", []byte(c.want)))
		})
	}
}

func TestStaleConnectionIsRetriedOnlyIfNothingCame(t *testing.T) {
	for lastWords, want := range map[string]Kind{"": 0, "HTTP/1.1 2": Closed} {
		g := NewWithT(t)
		client := serve(t, func(p peer) { p.answer(ok); p.answer(lastWords) })
		g.Expect(client.Do(t.Context(), get(), nil)).To(HaveField("Status", 200))
		_, tapped, err := do(client, get())
		g.Expect(kind(err)).To(Equal(want))
		g.Expect(tapped[1].Retransmission).To(Equal(want == 0))
	}
}

func TestLateStrayResponseIsNotTakenForTheNext(t *testing.T) {
	g := NewWithT(t)
	idle, dropped := make(chan struct{}), make(chan struct{})
	client := serve(t, func(p peer) {
		if p.answer(ok); p.n == 1 {
			<-idle
			p.say("HTTP/1.1 408 Timeout\r\nContent-Length: 0\r\n\r\n")
			p.hold()
			close(dropped)
		}
	})
	g.Expect(client.Do(t.Context(), get(), nil)).To(HaveField("Status", 200))
	close(idle)
	<-dropped
	g.Expect(client.Do(t.Context(), get(), nil)).To(HaveField("Status", 200))
}

func TestAnswerToAnUnreadRequest(t *testing.T) {
	client := serve(t, func(p peer) {
		p.answer("HTTP/1.1 413 Too Large\r\nContent-Length: 0\r\n\r\n")
		<-t.Context().Done()
	})
	NewWithT(t).Expect(client.Do(t.Context(), Request{Method: "PUT", Target: "/", Body: make([]byte, 32<<20)}, nil)).To(HaveField("Status", 413))
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	client := serve(t, func(p peer) { p.answer("HTTP"); cancel(); p.hold() })
	client.timeout = time.Hour
	NewWithT(t).Expect(client.Do(ctx, get(), nil)).Error().To(BeIdenticalTo(context.Canceled))
}

func TestResponseNamesItsTLSVersion(t *testing.T) {
	for version, want := range map[uint16]string{tls.VersionTLS10: "1.0", tls.VersionTLS12: "1.2", tls.VersionTLS13: "1.3"} {
		server := httptest.NewUnstartedServer(http.NotFoundHandler())
		server.TLS = &tls.Config{MinVersion: version, MaxVersion: version}
		server.StartTLS()
		origin, _ := url.Parse(server.URL)
		client := New(Config{Origin: origin, TLS: server.Client().Transport.(*http.Transport).TLSClientConfig})
		if response, _, err := do(client, get()); err != nil || response.TLS != want {
			t.Errorf("TLS %s: got %+v, %v", want, response, err)
		}
		client.Close()
		server.Close()
	}
}

func TestTLS(t *testing.T) {
	g := NewWithT(t)
	var connections atomic.Int32
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { io.WriteString(w, r.RequestURI) }))
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.Config.ConnState = func(_ net.Conn, state http.ConnState) {
		if state == http.StateNew {
			connections.Add(1)
		}
	}
	server.StartTLS()
	origin, _ := url.Parse(server.URL)
	client := New(Config{Origin: origin, TLS: server.Client().Transport.(*http.Transport).TLSClientConfig})
	defer client.Close()

	const workers = 20
	var all sync.WaitGroup
	for worker := range workers {
		all.Go(func() {
			for i := range 20 {
				target := fmt.Sprintf("/%d/%d", worker, i)
				response, tapped, err := do(client, Request{Method: "GET", Target: target})
				if err != nil || string(response.Body) != target || tapped[1].Transport != wire.TLS {
					t.Errorf("%s: got %+v, %v", target, response, err)
				}
			}
		})
	}
	all.Wait()
	g.Expect(connections.Load()).To(BeNumerically("<=", workers))
	g.Expect(client.Probe(t.Context())).To(Succeed())
	g.Expect(kind(New(Config{Origin: origin}).Probe(t.Context()))).To(Equal(Handshake), "unknown authority")
	server.Close()
	g.Expect(client.Probe(t.Context())).To(And(WithTransform(kind, Equal(Unreachable)), MatchError(HavePrefix("cannot connect to "+origin.Host))))
}

func TestMissingClientCertificate(t *testing.T) {
	server := httptest.NewUnstartedServer(http.NotFoundHandler())
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.TLS = &tls.Config{ClientAuth: tls.RequireAnyClientCert}
	server.StartTLS()
	defer server.Close()
	origin, _ := url.Parse(server.URL)
	_, _, err := do(New(Config{Origin: origin, TLS: server.Client().Transport.(*http.Transport).TLSClientConfig}), get())
	NewWithT(t).Expect(kind(err)).To(Equal(Handshake), "%v", err)
}
