package sipnet

import (
	"crypto/tls"
	"crypto/x509"
	"net"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/mcxspec/mcxspec/internal/wire"
)

func TestRequestThatComesByteByByte(t *testing.T) {
	r := newRig(t, Config{Handle: answer})
	conn, req := r.dial(t), request("")
	req.Add("Subject", "folded\r\n line")
	req.Body = []byte("body")
	for _, c := range req.Bytes() {
		must(conn.Write([]byte{c}))
	}
	_ = conn.(*net.TCPConn).CloseWrite()
	if res := readTCP(conn); res.CallID() != req.CallID() || string(next(t, r.taps).Raw) != string(req.Bytes()) {
		t.Errorf("got %v", res)
	}
}

func TestSenderThatHangsUpIsAnsweredOverANewConnection(t *testing.T) {
	r := newRig(t, Config{Handle: answer})
	listener, _ := tcpPeer(t)
	conn, req := r.dial(t), request(viaOf("TCP", listener.Addr()))
	must(conn.Write(req.Bytes()))
	conn.Close()
	if res := readTCP(keep(t, must(listener.Accept()))); res.CallID() != req.CallID() {
		t.Errorf("got %v", res)
	}
}

func TestResponseMayComeOverANewConnection(t *testing.T) {
	r := newRig(t, Config{})
	listener, to := tcpPeer(t)
	result := r.ask(t.Context(), request(""), to)
	conn := keep(t, must(listener.Accept()))
	req := readTCP(conn)
	conn.Close()
	must(r.dial(t).Write(okTo(req)))
	wantStatus(t, result, 200)
}

func TestRequestThatCrossesAHangUpIsSentAgain(t *testing.T) {
	r := newRig(t, Config{})
	listener, to := tcpPeer(t)
	if err := r.Probe(t.Context(), to); err != nil {
		t.Fatal(err)
	}
	idle := must(listener.Accept())
	result := r.ask(t.Context(), request(""), to)
	idle.Close()
	conn := keep(t, must(listener.Accept()))
	must(conn.Write(okTo(readTCP(conn))))
	wantStatus(t, result, 200)
}

func TestBrokenPeersEndARequestWithTheCause(t *testing.T) {
	for name, c := range map[string]struct {
		act      func(net.Conn)
		bodySize int
		cause    string
	}{
		"closes at once": {func(c net.Conn) { c.Close() }, 0, "the connection"},
		"stalls":         {func(c net.Conn) { must(c.Write([]byte("SIP/2.0 2"))) }, 0, "header stops"},
		"speaks HTTP":    {func(c net.Conn) { must(c.Write([]byte("HTTP/1.1 400 Bad\r\n"))) }, 0, "HTTP/1.1 400"},
		"never reads":    {func(net.Conn) {}, 24 << 20, "timeout"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := newRig(t, Config{patience: time.Second})
			listener, to := tcpPeer(t)
			req := request("")
			req.Body = make([]byte, c.bodySize)
			result := r.ask(t.Context(), req, to)
			c.act(keep(t, must(listener.Accept())))
			if err := next(t, result).err; err == nil || !strings.Contains(err.Error(), c.cause) {
				t.Errorf("got %v, want %q", err, c.cause)
			}
		})
	}
}

func TestTLSChecksTheCertificate(t *testing.T) {
	donor := httptest.NewTLSServer(nil)
	donor.Close()
	roots := x509.NewCertPool()
	roots.AddCert(donor.Certificate())
	listener, to := tcpPeer(t)
	to.Transport = wire.TLS
	accept := func() *tls.Conn {
		return tls.Server(keep(t, must(listener.Accept())), &tls.Config{Certificates: donor.TLS.Certificates})
	}

	result := newRig(t, Config{TLS: &tls.Config{RootCAs: roots}}).ask(t.Context(), request(""), to)
	conn := accept()
	must(conn.Write(okTo(readTCP(conn))))
	wantStatus(t, result, 200)

	result = newRig(t, Config{TLS: &tls.Config{RootCAs: x509.NewCertPool()}}).ask(t.Context(), request(""), to)
	_ = accept().Handshake()
	if err := next(t, result).err; err == nil || !strings.Contains(err.Error(), "certificate") {
		t.Errorf("unknown CA: %v", err)
	}
}
