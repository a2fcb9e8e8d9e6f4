package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"net/netip"
	"regexp"
	"sync"
	"testing"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
)

// datagram is what a relay knows of a message when it decides its fate.
type datagram struct {
	*sipmsg.Message
	// losses counts what its transaction has lost so far, in both directions.
	losses int
}

// fate loses a datagram, or delays it so that later ones overtake it.
type fate struct {
	lost  bool
	delay time.Duration
}

type traffic struct{ seen, lost, delayed int }

// relay stands between SIP peers on loopback. Each peer knows the others only by their aliases, which are ports of
// the relay. Addresses in the header of a datagram are translated, so requests in a dialog come through it too.
type relay struct {
	ctx     context.Context
	decide  func(datagram) fate
	running sync.WaitGroup

	mu      sync.Mutex
	aliases map[string]*net.UDPConn // by the peer's own address
	losses  map[string]int          // by transaction
	counts  map[string]traffic      // by method, or "response to" and the method
}

// behindRelay puts a relay before each SIP address of a site. It calls decide for one datagram at a time.
func behindRelay(t *testing.T, s site, decide func(datagram) fate) (site, *relay) {
	r := &relay{ctx: t.Context(), decide: decide, aliases: map[string]*net.UDPConn{}, losses: map[string]int{}, counts: map[string]traffic{}}
	t.Cleanup(r.running.Wait)
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, match := range regexp.MustCompile(`sip: "?udp:([^"\s]+)`).FindAllStringSubmatch(s.target, -1) {
		s = s.with("udp:"+match[1], "udp:"+r.alias(match[1]).LocalAddr().String())
	}
	return s, r
}

func (r *relay) count(kind string) traffic {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.counts[kind]
}

func (r *relay) isAlias(address string) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, alias := range r.aliases {
		if alias.LocalAddr().String() == address {
			return true
		}
	}
	return false
}

// alias returns the socket that stands for a peer. The caller holds the lock.
func (r *relay) alias(peer string) *net.UDPConn {
	for r.aliases[peer] == nil {
		udp := must(net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)}))
		tcp, err := net.Listen("tcp", udp.LocalAddr().String())
		if err != nil { // the port is free for UDP only
			udp.Close()
			continue
		}
		_ = udp.SetReadBuffer(4 << 20)
		r.aliases[peer] = udp
		context.AfterFunc(r.ctx, func() { udp.Close(); tcp.Close() })
		r.running.Go(func() { r.readDatagrams(udp, peer) })
		r.running.Go(func() { r.passStreams(tcp, peer) })
	}
	return r.aliases[peer]
}

func (r *relay) readDatagrams(socket *net.UDPConn, to string) {
	for buffer := make([]byte, 1<<16); ; {
		n, from, err := socket.ReadFromUDPAddrPort(buffer)
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err == nil {
			r.forward(buffer[:n], from.String(), to)
		}
	}
}

func (r *relay) forward(raw []byte, from, to string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	socket, m := r.alias(from), sipmsg.Salvage(raw)
	_, kind := m.CSeq()
	if !m.IsRequest() {
		kind = "response to " + kind
	}
	transaction := m.CallID() + " " + m.Get("CSeq")
	chosen, count := r.decide(datagram{m, r.losses[transaction]}), r.counts[kind]
	raw = r.translate(raw, to)
	send := func() { _, _ = socket.WriteToUDPAddrPort(raw, netip.MustParseAddrPort(to)) }
	switch count.seen++; {
	case chosen.lost:
		count.lost++
		r.losses[transaction]++
	case chosen.delay > 0:
		count.delayed++
		r.running.Go(func() { time.Sleep(chosen.delay); send() })
	default:
		send()
	}
	r.counts[kind] = count
}

var loopbackAddress = regexp.MustCompile(`127\.0\.0\.1:\d+`)

// translate returns a copy that names its recipient by its own address, and every other peer by its alias.
func (r *relay) translate(raw []byte, to string) []byte {
	head, _, _ := bytes.Cut(raw, []byte("\r\n\r\n"))
	return append(loopbackAddress.ReplaceAllFunc(head, func(address []byte) []byte {
		if string(address) == r.aliases[to].LocalAddr().String() {
			return []byte(to)
		}
		if alias := r.aliases[string(address)]; alias != nil && string(address) != to {
			return []byte(alias.LocalAddr().String())
		}
		return address
	}), raw[len(head):]...)
}

func (r *relay) passStreams(listener net.Listener, to string) {
	for {
		near, err := listener.Accept()
		if err != nil {
			return
		}
		far, err := net.Dial("tcp", to)
		if err != nil {
			near.Close()
			continue
		}
		hangUp := func() { near.Close(); far.Close() }
		context.AfterFunc(r.ctx, hangUp)
		r.running.Go(func() { _, _ = io.Copy(near, far); hangUp() })
		r.running.Go(func() { _, _ = io.Copy(far, near); hangUp() })
	}
}
