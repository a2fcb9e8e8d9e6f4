package partnergms

import (
	"context"
	"crypto/tls"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/wire"
)

func start(t *testing.T, config Config) *Partner {
	config.Identity, config.XCAPListen, config.SIPListen = "sip:gms.example.net", "127.0.0.1:0", "127.0.0.1:0"
	p, err := Start(config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { p.Close() })
	return p
}

// tape keeps the bytes that an inbox taps.
type tape struct {
	mu  sync.Mutex
	raw []string
}

func (r *tape) tap(seen wire.Message, _ *sipmsg.Message) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.raw = append(r.raw, string(seen.Raw))
}

func (r *tape) String() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return strings.Join(r.raw, "")
}

// exchange sends bytes to the HTTP port and returns all that comes back.
func exchange(t *testing.T, p *Partner, request string) string {
	conn, err := net.Dial("tcp", p.XCAPAddr().String())
	if err != nil {
		t.Error(err)
		return ""
	}
	defer conn.Close()
	_, _ = io.WriteString(conn, request) // the partner may hang up on a long one
	response, _ := io.ReadAll(conn)
	return string(response)
}

func TestHTTPGoesToTheInboxOfItsWord(t *testing.T) {
	t.Parallel()
	const post = "POST /xcap HTTP/1.1\r\nHost: p\r\n"
	for name, c := range map[string]struct {
		request, status         string
		tapped, garbled, riddle bool
	}{
		"in the URI":       {request: "GET /xcap/sip%3AWORD1 HTTP/1.1\r\n\r\n", status: "200", tapped: true},
		"cut by chunks":    {request: post + "Transfer-Encoding: chunked\r\n\r\n2\r\nwo\r\n3\r\nrd1\r\n0\r\n\r\n", status: "200", tapped: true},
		"asking for 100":   {request: post + "Expect: 100-continue\r\nContent-Length: 5\r\n\r\nword1", status: "100", tapped: true},
		"unparsable":       {request: "word1\r\n\r\n", status: "400", tapped: true, garbled: true},
		"nobody's":         {request: post + "Content-Length: 5\r\n\r\nword3", status: "404", riddle: true},
		"a health check":   {request: "GET / HTTP/1.1\r\n\r\n", status: "404"},
		"a closed inbox's": {request: post + "Content-Length: 5\r\n\r\nword2", status: "404"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := start(t, Config{})
			var own, other tape
			p.Open("word2", nil, other.tap).Close(t.Context())
			inbox := p.Open("word1", nil, own.tap)
			response := exchange(t, p, c.request)
			if !strings.HasPrefix(response, "HTTP/1.1 "+c.status) {
				t.Errorf("got %q, want %s", response, c.status)
			}
			if want := map[bool]string{true: c.request + response}[c.tapped]; own.String() != want || other.String() != "" {
				t.Errorf("tapped %q and %q, want %q", &own, &other, want)
			}
			if garbled, riddle := inbox.Incomplete() != nil, p.Riddle(time.Time{}) != nil; garbled != c.garbled || riddle != c.riddle {
				t.Errorf("incomplete: %t, riddle: %t", garbled, riddle)
			}
		})
	}
}

func TestHTTPIsBounded(t *testing.T) {
	t.Parallel()
	p := start(t, Config{})
	var long, many tape
	inbox := p.Open("long", nil, long.tap)
	exchange(t, p, fmt.Sprintf("POST /long HTTP/1.1\r\nContent-Length: %d\r\n\r\n%s", maxHTTPRequest, strings.Repeat("x", maxHTTPRequest)))
	if inbox.Incomplete() == nil || len(long.String()) > maxHTTPRequest+100 {
		t.Errorf("a long request: kept %d bytes, incomplete: %v", len(long.String()), inbox.Incomplete())
	}
	inbox = p.Open("many", nil, many.tap)
	for range maxRequests + 1 {
		exchange(t, p, "GET /many HTTP/1.1\r\n\r\n")
	}
	if refused := strings.Count(many.String(), "HTTP/1.1 503"); refused != 1 || inbox.Incomplete() == nil {
		t.Errorf("a flood: %d refused, incomplete: %v", refused, inbox.Incomplete())
	}
	if response := exchange(t, start(t, Config{Patience: time.Millisecond}), "POST /never-ends"); strings.Contains(response, "200") {
		t.Errorf("a request that never ends got %q", response)
	}
}

func TestSilenceLastsUntilTheInboxRelents(t *testing.T) {
	t.Parallel()
	const request = "GET /word HTTP/1.1\r\n\r\n"
	p := start(t, Config{})
	inbox := p.Open("word", nil, new(tape).tap)
	inbox.Follow(func(*Request) Answer { return Answer{} })
	held := make(chan string)
	go func() { held <- exchange(t, p, request) }()
	if _, err := inbox.Await(t.Context(), 0); err != nil {
		t.Fatal(err)
	}
	inbox.Relent()
	if first, next := <-held, exchange(t, p, request); first != "" || !strings.HasPrefix(next, "HTTP/1.1 200") {
		t.Errorf("got %q, then %q", first, next)
	}
}

func TestHTTPS(t *testing.T) {
	t.Parallel()
	donor := httptest.NewTLSServer(nil)
	defer donor.Close()
	p := start(t, Config{Certificate: &donor.TLS.Certificates[0]})
	var seen tape
	p.Open("word", nil, seen.tap)
	response, err := donor.Client().Get("https://" + p.XCAPAddr().String() + "/word")
	if err != nil {
		t.Fatal(err)
	}
	response.Body.Close()
	if response.StatusCode != http.StatusOK || !strings.HasPrefix(seen.String(), "GET /word") || p.Riddle(time.Time{}) != nil {
		t.Errorf("got %s, tapped %q", response.Status, &seen)
	}
	if conn, err := tls.Dial("tcp", p.XCAPAddr().String(), nil); err == nil {
		conn.Close()
		t.Fatal("the certificate is trusted")
	}
	if p.Close(); p.Riddle(time.Time{}) == nil {
		t.Error("a failed handshake left no trace")
	}
}

func TestDialog(t *testing.T) {
	t.Parallel()
	for _, transport := range []wire.Transport{wire.UDP, wire.TCP} {
		t.Run(string(transport), func(t *testing.T) {
			t.Parallel()
			notifies := make(chan *sipmsg.Message, 8)
			server, err := sipnet.Listen(sipnet.Config{Handle: func(in *sipnet.Incoming) {
				notifies <- in.Message
				_ = in.Respond(sipmsg.NewResponse(in.Message, 200, "OK"))
			}})
			if err != nil {
				t.Fatal(err)
			}
			defer server.Close()
			p := start(t, Config{})
			inbox := p.Open("word", new(server.Addr(transport)), new(tape).tap)
			// The Contact names no socket, so a NOTIFY arrives only if it goes to the server's own address.
			const contact = "sip:contact.invalid"
			subscribe := func(callID, to, expires, body string, want int) *sipmsg.Message {
				t.Helper()
				m := &sipmsg.Message{Method: "SUBSCRIBE", URI: "sip:p", Body: []byte(body)}
				for name, value := range map[string]string{
					"From": "<sip:s>;tag=s", "To": to, "Call-ID": callID, "CSeq": "1 SUBSCRIBE", "Contact": "<" + contact + ">",
					"Event": "xcap-diff;id=7;diff-processing=aggregate", "Expires": expires,
				} {
					m.Add(name, value)
				}
				response, err := server.Request(t.Context(), m, p.sip.Addr(transport))
				if err != nil || response.Status != want {
					t.Fatalf("got %v, %v; want %d", response, err, want)
				}
				return response
			}
			expect := func(opened *sipmsg.Message, cseq, state, body string) {
				t.Helper()
				n := <-notifies
				if n.URI != contact || n.CallID() != opened.CallID() || n.FromTag() != opened.ToTag() || n.ToTag() != "s" || n.Get("CSeq") != cseq+" NOTIFY" ||
					n.Get("Event") != "xcap-diff;id=7" || !strings.HasPrefix(n.Get(subscriptionState), state) || string(n.Body) != body || sipmsg.Lint(n.Bytes()) != nil {
					t.Errorf("want NOTIFY %s, %s, with %q; got\n%s%v", cseq, state, body, n.Bytes(), sipmsg.Lint(n.Bytes()))
				}
			}
			subscribe("other", "<sip:p>", "60", "another", 404)
			subscribe("other", "<sip:p>;tag=x", "60", "", 481)

			first := subscribe("a", "<sip:p>", "60", "word", 200)
			if first.Get("Expires") != "60" || !first.Has("Contact") {
				t.Errorf("the grant is\n%s", first.Bytes())
			}
			if _, response, err := inbox.Notify(t.Context(), inbox.Latest(), Content{Body: []byte("state")}); err != nil || response.Status != 200 {
				t.Fatal(response, err)
			}
			expect(first, "1", "active;expires=", "state")
			subscribe("a", first.Get("To"), "0", "", 200)
			expect(first, "2", "terminated", "")
			subscribe("a", first.Get("To"), "60", "", 481)

			inbox.Follow(func(*Request) Answer { return Answer{Status: 200, Notify: &Content{Body: []byte("at once")}} })
			second := subscribe("b", "<sip:p>", "60", "word", 200)
			expect(second, "1", "active", "at once")
			inbox.Close(t.Context())
			expect(second, "2", "terminated", "")
			subscribe("c", "<sip:p>", "60", "word", 404)

			over, cancel := context.WithCancel(t.Context())
			cancel()
			if _, err := inbox.Await(over, 4); err == nil || len(notifies) > 0 {
				t.Error("more came than the four requests and NOTIFYs")
			}
		})
	}
}
