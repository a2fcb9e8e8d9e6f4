package sipnet

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/wire"
)

const (
	// maxUnfragmented is the size above which a request leaves UDP (RFC 3261 18.1.1).
	maxUnfragmented = 1300
	// connectWait is what a port that drops SYNs costs, once.
	connectWait = 500 * time.Millisecond
	// muteWait is how long a TCP port that has never answered stays in use.
	muteWait = 2 * time.Second
)

// Hop is where a request goes next.
type Hop struct {
	Addr
	// TCPIfLarge says that a UDP address may take TCP too.
	TCPIfLarge bool
}

// tcpPort is what the TCP port beside a UDP address has shown.
type tcpPort struct {
	shut, answered bool
	firstAsked     time.Time
}

// StartVia is StartAsIs for a hop. If the top Via of m is the endpoint's, it is changed in place to name the transport
// that was taken. It blocks while a connection for a large request is being made, for connectWait at most.
func (e *Endpoint) StartVia(ctx context.Context, m *sipmsg.Message, to Hop, done Done) {
	tcp := Addr{wire.TCP, to.Host, to.Port}
	switch {
	case !to.TCPIfLarge || to.Transport != wire.UDP:
	case e.sentBy(m, wire.TCP) || m.Method == "CANCEL" && e.wentOverTCP(m.Branch()) && e.TakesTCP(ctx, tcp): // a CANCEL follows its request (RFC 3261 9.1)
		e.MoveVia(m, wire.UDP, wire.TCP)
		to.Addr = tcp
	case m.Size() > maxUnfragmented && e.sentBy(m, wire.UDP) && e.TakesTCP(ctx, tcp):
		e.startLarge(ctx, m, tcp, done)
		return
	}
	e.StartAsIs(ctx, m, to.Addr, done)
}

// startLarge goes back to UDP if a port that has never answered drops the connection, as a port forwarder with nothing behind it does.
func (e *Endpoint) startLarge(ctx context.Context, m *sipmsg.Message, tcp Addr, done Done) {
	e.notePort(tcp, func(p *tcpPort) {
		e.moved.Put(m.Branch(), struct{}{})
		if p.firstAsked.IsZero() {
			p.firstAsked = time.Now()
		}
	})
	e.MoveVia(m, wire.UDP, wire.TCP)
	e.StartAsIs(ctx, m, tcp, func(res *sipmsg.Message, err error) {
		dropped := err != nil && ctx.Err() == nil && !errors.Is(err, ErrTimeout) && !errors.Is(err, ErrClosed)
		port := e.notePort(tcp, func(p *tcpPort) {
			p.answered = p.answered || err == nil
			p.shut = !p.answered && (p.shut || dropped)
		})
		if !dropped || port.answered {
			done(res, err)
			return
		}
		e.MoveVia(m, wire.TCP, wire.UDP)
		e.StartAsIs(ctx, m, Addr{wire.UDP, tcp.Host, tcp.Port}, done)
	})
}

// TakesTCP reports whether large requests for an address can go over TCP, and connects if need be. A no is remembered.
func (e *Endpoint) TakesTCP(ctx context.Context, to Addr) bool {
	to.Transport = wire.TCP
	e.mu.Lock()
	port, s := e.tcpPorts[to], e.streams[to]
	connected := s != nil && s.connected
	e.mu.Unlock()
	if mute := !port.answered && !port.firstAsked.IsZero() && time.Since(port.firstAsked) > muteWait; mute || port.shut {
		return false
	}
	if connected {
		return true
	}
	connecting, cancel := context.WithTimeout(ctx, connectWait)
	defer cancel()
	err := e.probeStream(connecting, to)
	if err != nil && ctx.Err() == nil {
		e.notePort(to, func(p *tcpPort) { p.shut = true })
	}
	return err == nil
}

func (e *Endpoint) wentOverTCP(branch string) bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	_, moved := e.moved.Get(branch)
	return moved
}

func (e *Endpoint) notePort(to Addr, change func(*tcpPort)) tcpPort {
	e.mu.Lock()
	defer e.mu.Unlock()
	port := e.tcpPorts[to]
	change(&port)
	e.tcpPorts[to] = port
	return port
}

// MoveVia changes the transport of the top Via, unless that is not as the endpoint wrote it.
func (e *Endpoint) MoveVia(m *sipmsg.Message, from, to wire.Transport) {
	if from != to && e.sentBy(m, from) {
		m.SetFirst("Via", e.viaPrefix(to)+strings.TrimPrefix(m.First("Via"), e.viaPrefix(from)))
	}
}

func (e *Endpoint) sentBy(m *sipmsg.Message, transport wire.Transport) bool {
	return strings.HasPrefix(m.First("Via"), e.viaPrefix(transport))
}

func (e *Endpoint) viaPrefix(transport wire.Transport) string {
	return "SIP/2.0/" + viaName(transport) + " " + e.hostPort + ";"
}

func viaName(transport wire.Transport) string {
	if transport == wire.UDP {
		return "UDP"
	}
	return strings.ToUpper(string(transport))
}
