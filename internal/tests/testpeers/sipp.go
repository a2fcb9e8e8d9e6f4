package testpeers

import (
	"errors"
	"net"
	"os"
	"testing"
	"time"
)

// Notification is the one NOTIFY that SIPp sends: an xcap-diff document with one entry.
type Notification struct {
	// BeforeResponse sends it ahead of the 200 to the SUBSCRIBE.
	BeforeResponse      bool
	XCAPRoot, Sel, ETag string
}

// SIPp is a running SIPp.
type SIPp struct {
	// SIP is the host:port of UDP.
	SIP     string
	process *process
}

// SIPpNotifier starts a notifier that accepts one SUBSCRIBE, which must come through a record-routing proxy.
func SIPpNotifier(t testing.TB, n Notification) *SIPp {
	t.Helper()
	scenario := "notify-after.xml"
	if n.BeforeResponse {
		scenario = "notify-first.xml"
	}
	dir, address := t.TempDir(), FreeAddress(t)
	host, port, err := net.SplitHostPort(address)
	check(t, err)
	// Without -mi, -ci and -bind_local, SIPp opens media and control ports on every interface.
	p := start(t, dir, "sipp", "-sf", unpack(t, dir, scenario), "-p", port, "-i", host, "-mi", host, "-ci", host, "-bind_local",
		"-m", "1", "-nostdin", "-key", "xcap_root", n.XCAPRoot, "-key", "sel", n.Sel, "-key", "etag", n.ETag)
	check(t, p.await(udpProbe(address)))
	return &SIPp{SIP: address, process: p}
}

// Wait returns nil once SIPp has played its scenario to the end, with a 200 to its NOTIFY.
func (s *SIPp) Wait() error {
	select {
	case <-s.process.ended:
	case <-time.After(patience):
		return s.process.failure(errors.New("the scenario did not end"))
	}
	if s.process.exit != nil {
		return s.process.failure(s.process.exit)
	}
	return nil
}

// udpProbe sends a keep-alive, which a closed loopback port refuses at once.
func udpProbe(address string) func() error {
	return func() error {
		conn, err := net.Dial("udp", address)
		if err != nil {
			return err
		}
		defer conn.Close()
		if _, err := conn.Write([]byte("\r\n\r\n")); err != nil {
			return err
		}
		if err := conn.SetReadDeadline(time.Now().Add(50 * time.Millisecond)); err != nil {
			return err
		}
		if _, err := conn.Read(make([]byte, 1)); !errors.Is(err, os.ErrDeadlineExceeded) {
			return err
		}
		return nil
	}
}
