// Package sipnet is a SIP endpoint: the transports and the non-INVITE transactions of RFC 3261.
package sipnet

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"hash/maphash"
	"net"
	"net/netip"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mcxspec/mcxspec/internal/deadline"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/socket"
	"github.com/mcxspec/mcxspec/internal/wire"
)

// ErrClosed ends what was under way when the endpoint closed.
var ErrClosed = errors.New("the SIP endpoint is closed")

// flushTime is how long Close lets queued messages leave.
const flushTime = 250 * time.Millisecond

// Config sets up an Endpoint. The messages that Tap and Handle get are shared: Clone before changing one.
type Config struct {
	// Listen is host:port for both UDP and TCP. Port 0 takes a free one; the default is 127.0.0.1:0.
	Listen string
	// Advertise is host[:port] for Via and Contact, where that is not the Listen address.
	Advertise string
	// TLS is for dialling tls: addresses. With it the TCP port takes TLS too, under its certificate or a new one.
	TLS *tls.Config
	// HandshakeFailed hears of a peer that began TLS with us and gave up. It may be nil.
	HandshakeFailed func(netip.AddrPort, error)
	// BehindNAT answers a datagram at its source port, as if it had asked for rport, when its Via names another host than its source.
	BehindNAT bool
	// Tap sees every message, one at a time, after the read or before the write. For bytes that are no
	// message it gets nil and a Problem. It must not block or use the endpoint.
	Tap func(wire.Message, *sipmsg.Message)
	// Handle gets each new request, one at a time, in arrival order. It must not block.
	Handle func(*Incoming)

	// patience bounds connecting, one write, and the arrival of a message that has begun.
	patience time.Duration
	// budget bounds the bytes that all connections together hold, in each direction.
	budget int
}

// Endpoint sends and receives SIP on one port.
type Endpoint struct {
	config    Config
	udp       *net.UDPConn
	tcp       net.Listener
	local     netip.AddrPort
	hostPort  string
	serverTLS *tls.Config
	datagrams *socket.Datagrams
	seed      maphash.Seed
	// queues is set if datagrams leave in batches. With a tap each leaves at the time that is noted for it,
	// and with more processors a batch would cost the waking of another.
	queues   bool
	stamping sync.Once
	later    deadline.Later
	// buffers holds the *[]byte of requests that are done with.
	buffers sync.Pool

	ctx     context.Context
	cancel  context.CancelFunc
	running sync.WaitGroup // goroutines and client transactions

	// arrival is held while one message is tapped and handed up. It guards the next fields.
	arrival   sync.Mutex
	servers   serverTable
	responses ring
	arrived   time.Time
	sender    sender

	tapping sync.Mutex
	// unframed counts the bytes of messages that have begun to arrive on connections.
	unframed atomic.Int64

	mu         sync.Mutex
	closed     bool
	waiting    int // client transactions
	queueBytes int // of all streams
	streams    map[Addr]*stream
	byBranch   map[string]*clientTx
	byCallID   map[string][]*clientTx
	resolved   map[string]netip.Addr
	tcpPorts   map[Addr]tcpPort
	moved      Recent[string, struct{}] // the branches of requests that left UDP
}

// Listen opens the sockets and starts to read.
func Listen(config Config) (*Endpoint, error) {
	config.Listen = cmp.Or(config.Listen, "127.0.0.1:0")
	config.patience = cmp.Or(config.patience, 10*time.Second)
	config.budget = cmp.Or(config.budget, 128<<20)
	udp, tcp, err := bind(config.Listen)
	if err != nil {
		return nil, fmt.Errorf("listen for SIP on %s: %w", config.Listen, err)
	}
	e := &Endpoint{
		config: config, udp: udp, tcp: tcp,
		local:     wire.TCPAddr(tcp.Addr()),
		datagrams: socket.NewDatagrams(udp),
		queues:    config.Tap == nil && runtime.GOMAXPROCS(0) == 1,
		seed:      maphash.MakeSeed(),
		servers:   serverTable{byKey: map[uint64]*serverTx{}},
		streams:   map[Addr]*stream{},
		byBranch:  map[string]*clientTx{},
		byCallID:  map[string][]*clientTx{},
		tcpPorts:  map[Addr]tcpPort{},
		resolved:  map[string]netip.Addr{},
	}
	e.hostPort = advertised(config.Advertise, e.local)
	if e.serverTLS, err = serverTLS(config.TLS, e.hostPort); err != nil {
		return nil, errors.Join(err, udp.Close(), tcp.Close())
	}
	e.ctx, e.cancel = context.WithCancel(context.Background())
	e.running.Go(e.readDatagrams)
	e.running.Go(e.accept)
	return e, nil
}

// bind takes one port for both transports. A port that is free for UDP may be taken for TCP, so it retries.
func bind(address string) (*net.UDPConn, net.Listener, error) {
	wanted, err := net.ResolveUDPAddr("udp", address)
	if err != nil {
		return nil, nil, err
	}
	for attempt := 0; ; attempt++ {
		udp, err := net.ListenUDP("udp", wanted)
		if err != nil {
			return nil, nil, err
		}
		tcp, err := net.Listen("tcp", udp.LocalAddr().String())
		if err == nil {
			// The system may grant less, which only makes loss likelier.
			_ = udp.SetReadBuffer(4 << 20)
			_ = udp.SetWriteBuffer(1 << 20)
			return udp, tcp, nil
		}
		udp.Close()
		if wanted.Port != 0 || attempt == 50 {
			return nil, nil, err
		}
	}
}

// HostPort is the advertised address.
func (e *Endpoint) HostPort() string { return e.hostPort }

// LocalAddr is the bound address.
func (e *Endpoint) LocalAddr() netip.AddrPort { return e.local }

// Addr is where this machine reaches the endpoint. It has no need of TLS, so that gives TCP.
func (e *Endpoint) Addr(transport wire.Transport) Addr {
	if transport == wire.TLS {
		transport = wire.TCP
	}
	a := addrOf(transport, e.local)
	if e.local.Addr().IsUnspecified() {
		a.Host = "127.0.0.1"
	}
	return a
}

// Via returns a Via value with a new branch.
func (e *Endpoint) Via(transport wire.Transport) string {
	return "SIP/2.0/" + viaName(transport) + " " + e.hostPort + ";branch=" + sipmsg.BranchCookie + sipmsg.Token() + ";rport"
}

// Close ends all transactions and waits for the endpoint's goroutines, so no callback may call it.
func (e *Endpoint) Close() error {
	e.mu.Lock()
	again := e.closed
	e.closed = true
	pending := e.pendingLocked(nil)
	e.mu.Unlock()
	if again {
		e.running.Wait()
		return nil
	}
	e.cancel()
	e.datagrams.Flush()
	err := errors.Join(e.udp.Close(), e.tcp.Close())
	for _, tx := range pending {
		tx.finish(nil, ErrClosed)
	}
	e.running.Wait()
	return err
}

// receive takes the bytes of one message from a read loop. Over UDP, via is nil, and without a tap the bytes are only lent.
func (e *Endpoint) receive(record wire.Message, via *stream) {
	e.arrival.Lock()
	defer e.arrival.Unlock()
	record.Inbound = true
	m, err := sipmsg.Parse(record.Raw)
	if err == nil && via == nil && e.config.Tap == nil {
		m.Body = bytes.Clone(m.Body)
	}
	switch {
	case err != nil:
		record.Problem = err.Error()
		e.tap(record, nil)
	case m.IsRequest():
		e.receiveRequest(record, m, via)
	default:
		e.receiveResponse(record, m)
	}
}

// tap stamps the record under the lock, so that times and calls have the same order.
func (e *Endpoint) tap(record wire.Message, m *sipmsg.Message) time.Time {
	if e.config.Tap == nil && record.Time.IsZero() {
		return time.Now()
	} else if e.config.Tap == nil {
		return record.Time
	}
	e.tapping.Lock()
	defer e.tapping.Unlock()
	record.Protocol, record.Time = wire.SIP, time.Now()
	e.config.Tap(record, m)
	return record.Time
}

// tapOutbound parses the bytes anew, because the sender may go on changing its message.
func (e *Endpoint) tapOutbound(record wire.Message) {
	if e.config.Tap == nil {
		return
	}
	m, err := sipmsg.Parse(record.Raw)
	if err != nil {
		record.Problem = err.Error()
	}
	e.tap(record, m)
}
