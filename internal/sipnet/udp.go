package sipnet

import (
	"bytes"
	"context"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/internal/socket"
	"github.com/mcxspec/mcxspec/internal/wire"
)

// maxDatagram is the largest UDP payload over IPv4.
const maxDatagram = 65507

func (e *Endpoint) readDatagrams() {
	e.datagrams.Receive(func(payload []byte, from netip.AddrPort, at time.Time) {
		if isKeepAlive(payload) {
			return
		}
		if e.config.Tap != nil {
			payload = bytes.Clone(payload)
		}
		e.receive(wire.Message{Transport: wire.UDP, Local: e.local, Remote: wire.Unmap(from), Raw: payload, Time: at}, nil)
	})
}

// Rest handles the datagrams that have come, and then waits until a time that is near, in one sleep. Each datagram keeps the time of its
// arrival, but its answer is late. It reports false, at once, unless the endpoint queues and has no connection, whose messages have no such time.
func (e *Endpoint) Rest(until time.Time) bool {
	e.mu.Lock()
	able := e.queues && len(e.streams) == 0
	e.mu.Unlock()
	if able {
		e.stamping.Do(e.datagrams.Stamp)
	}
	return able && e.datagrams.Rest(until)
}

// Arrival is when the response came that a Done is being given. Nobody else may call it.
func (e *Endpoint) Arrival() time.Time { return e.arrived }

// isKeepAlive knows line ends, and the few zero bytes with which proxies hold a NAT open.
func isKeepAlive(b []byte) bool { return len(b) <= 8 && len(bytes.Trim(b, "\r\n\x00")) == 0 }

// writeDatagram tells sender, which may be nil, of an error that shows only later.
func (e *Endpoint) writeDatagram(raw []byte, to netip.AddrPort, again bool, sender socket.Sender) error {
	if len(raw) > maxDatagram {
		return fmt.Errorf("%d bytes do not fit in a UDP datagram", len(raw))
	}
	if e.queues {
		return e.datagrams.Queue(raw, to, sender)
	}
	e.tapOutbound(wire.Message{Transport: wire.UDP, Local: e.local, Remote: to, Raw: raw, Retransmission: again})
	return e.datagrams.Send(raw, to)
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
