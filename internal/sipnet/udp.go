package sipnet

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"

	"github.com/mcxspec/mcxspec/internal/wire"
)

// maxDatagram is the largest UDP payload over IPv4.
const maxDatagram = 65507

func (e *Endpoint) readDatagrams() {
	buffer := make([]byte, 1<<16)
	for {
		n, from, err := e.udp.ReadFromUDPAddrPort(buffer)
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil || isKeepAlive(buffer[:n]) {
			continue
		}
		e.receive(wire.Message{Transport: wire.UDP, Local: e.local, Remote: wire.Unmap(from), Raw: bytes.Clone(buffer[:n])}, nil)
	}
}

// isKeepAlive knows line ends, and the few zero bytes with which proxies hold a NAT open.
func isKeepAlive(b []byte) bool { return len(b) <= 8 && len(bytes.Trim(b, "\r\n\x00")) == 0 }

func (e *Endpoint) writeDatagram(raw []byte, to netip.AddrPort, again bool) error {
	if len(raw) > maxDatagram {
		return fmt.Errorf("%d bytes do not fit in a UDP datagram", len(raw))
	}
	e.tapOutbound(wire.Message{Transport: wire.UDP, Local: e.local, Remote: to, Raw: raw, Retransmission: again})
	_, err := e.udp.WriteToUDPAddrPort(raw, to)
	return err
}

// resolve looks a host name up once, for the address family of our socket.
func (e *Endpoint) resolve(ctx context.Context, to Addr) (netip.AddrPort, error) {
	e.mu.Lock()
	ip, known := e.resolved[to.Host]
	e.mu.Unlock()
	if !known {
		var err error
		if ip, err = e.lookUp(ctx, to.Host); err != nil {
			return netip.AddrPort{}, err
		}
		e.mu.Lock()
		e.resolved[to.Host] = ip
		e.mu.Unlock()
	}
	return netip.AddrPortFrom(ip, uint16(to.Port)), nil
}

func (e *Endpoint) lookUp(ctx context.Context, host string) (netip.Addr, error) {
	if ip, err := netip.ParseAddr(host); err == nil {
		return ip.Unmap(), nil
	}
	ctx, cancel := context.WithTimeout(ctx, e.config.patience)
	defer cancel()
	ips, err := net.DefaultResolver.LookupNetIP(ctx, "ip", host)
	if err != nil {
		return netip.Addr{}, err
	}
	want4 := e.local.Addr().Is4() || e.local.Addr().IsUnspecified()
	i := slices.IndexFunc(ips, func(ip netip.Addr) bool { return ip.Unmap().Is4() == want4 })
	return ips[max(i, 0)].Unmap(), nil
}
