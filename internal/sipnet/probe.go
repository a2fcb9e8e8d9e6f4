package sipnet

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"time"

	"github.com/mcxspec/mcxspec/internal/wire"
)

// refusalWait is how long an ICMP refusal may take.
const refusalWait = 200 * time.Millisecond

// Probe returns an error if the port is known to be closed. It sends no SIP request,
// and keeps a TCP or TLS connection for later use. Over UDP, silence counts as open.
func (e *Endpoint) Probe(ctx context.Context, to Addr) error {
	probe := e.probeStream
	if to.Transport == wire.UDP {
		probe = e.probeDatagram
	}
	if err := probe(ctx, to); err != nil {
		return fmt.Errorf("cannot reach %s: %w", to, err)
	}
	return nil
}

func (e *Endpoint) probeStream(ctx context.Context, to Addr) error {
	s, err := e.streamTo(to)
	if err != nil {
		return err
	}
	select {
	case <-s.dialled:
		return s.dialErr
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (e *Endpoint) probeDatagram(ctx context.Context, to Addr) error {
	remote, err := e.resolve(ctx, to)
	if err != nil {
		return err
	}
	// Only a connected socket is told of the refusal.
	var dialer net.Dialer
	if ip := e.local.Addr(); !ip.IsUnspecified() {
		dialer.LocalAddr = net.UDPAddrFromAddrPort(netip.AddrPortFrom(ip, 0))
	}
	conn, err := dialer.DialContext(ctx, "udp", remote.String())
	if err != nil {
		return err
	}
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { conn.Close() })()
	_ = conn.SetDeadline(time.Now().Add(refusalWait))
	if _, err = conn.Write([]byte("\r\n\r\n")); err == nil {
		_, err = conn.Read(make([]byte, 2048))
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return nil
	}
	return err
}
