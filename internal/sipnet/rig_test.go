package sipnet

import (
	"context"
	"fmt"
	"net"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/wire"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const testLimit = 20 * time.Second

// rig is an endpoint whose taps and requests a test can wait for.
type rig struct {
	*Endpoint
	taps     chan wire.Message
	requests chan *Incoming
}

func newRig(t *testing.T, config Config) rig {
	r := rig{taps: make(chan wire.Message, 4096), requests: make(chan *Incoming, 4096)}
	config.Tap = func(w wire.Message, _ *sipmsg.Message) { r.taps <- w }
	if config.Handle == nil {
		config.Handle = func(in *Incoming) { r.requests <- in }
	}
	r.Endpoint = must(Listen(config))
	t.Cleanup(func() { r.Close() })
	return r
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func next[T any](t *testing.T, c <-chan T) (value T) {
	t.Helper()
	select {
	case value = <-c:
	case <-time.After(testLimit):
		t.Fatal("nothing came")
	}
	return value
}

type outcome struct {
	res *sipmsg.Message
	err error
}

func (r rig) ask(ctx context.Context, m *sipmsg.Message, to Addr) <-chan outcome {
	c := make(chan outcome, 1)
	r.Start(ctx, m, to, func(res *sipmsg.Message, err error) { c <- outcome{res, err} })
	return c
}

func wantStatus(t *testing.T, c <-chan outcome, status int) {
	t.Helper()
	if o := next(t, c); o.err != nil || o.res.Status != status {
		t.Fatalf("got %v, %v; want %d", o.res, o.err, status)
	}
}

func request(via string) *sipmsg.Message {
	m := &sipmsg.Message{Method: "OPTIONS", URI: "sip:x@example.com"}
	if via != "" {
		m.Add("Via", via)
	}
	m.Add("Call-ID", sipmsg.Token())
	m.Add("CSeq", "1 OPTIONS")
	return m
}

func viaOf(transport string, a net.Addr) string {
	return fmt.Sprintf("SIP/2.0/%s %s;branch=z9hG4bK1", transport, a)
}

func answer(in *Incoming) { _ = in.Respond(sipmsg.NewResponse(in.Message, 200, "OK")) }

func okTo(req *sipmsg.Message) []byte { return sipmsg.NewResponse(req, 200, "OK").Bytes() }

func udpPeer(t *testing.T) (*net.UDPConn, Addr) {
	conn := must(net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)}))
	t.Cleanup(func() { conn.Close() })
	_ = conn.SetDeadline(time.Now().Add(testLimit))
	return conn, must(ParseAddr("udp:" + conn.LocalAddr().String()))
}

func readUDP(conn *net.UDPConn) *sipmsg.Message {
	buffer := make([]byte, 1<<16)
	return must(sipmsg.Parse(buffer[:must(conn.Read(buffer))]))
}

func tcpPeer(t *testing.T) (*net.TCPListener, Addr) {
	l := must(net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)}))
	t.Cleanup(func() { l.Close() })
	_ = l.SetDeadline(time.Now().Add(testLimit))
	return l, must(ParseAddr("tcp:" + l.Addr().String()))
}

func keep(t *testing.T, conn net.Conn) net.Conn {
	t.Cleanup(func() { conn.Close() })
	_ = conn.SetDeadline(time.Now().Add(testLimit))
	return conn
}

func (r rig) dial(t *testing.T) net.Conn { return keep(t, must(net.Dial("tcp", r.HostPort()))) }

func readTCP(conn net.Conn) *sipmsg.Message {
	return must(sipmsg.Parse(must(sipmsg.NewStream(conn).Next())))
}
