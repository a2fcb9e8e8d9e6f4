package sipnet

import (
	"errors"
	"fmt"
	"net"
	"time"

	"github.com/mcxspec/mcxspec/internal/wire"
)

const (
	maxStreams = 4096
	// crossingTime is how soon after a write the end of a connection suggests that the two crossed.
	crossingTime = 250 * time.Millisecond
	// reconnectWait is how long a peer that hung up has to answer over a new connection (RFC 3261 18.2.2).
	reconnectWait = 2 * time.Second
)

func (e *Endpoint) accept() {
	for {
		conn, err := e.tcp.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil { // out of descriptors, most likely
			time.Sleep(10 * time.Millisecond)
			continue
		}
		if e.serverTLS == nil {
			e.admit(wire.TCP, conn)
		} else {
			e.running.Go(func() { e.admitEither(conn) })
		}
	}
}

func (e *Endpoint) admit(transport wire.Transport, conn net.Conn) {
	e.mu.Lock()
	_, err := e.openLocked(addrOf(transport, wire.TCPAddr(conn.RemoteAddr())), conn)
	e.mu.Unlock()
	if err != nil {
		conn.Close()
	}
}

// openLocked starts a stream on an accepted connection, or dials if that is nil.
func (e *Endpoint) openLocked(peer Addr, accepted net.Conn) (*stream, error) {
	switch {
	case e.closed:
		return nil, ErrClosed
	case peer.Transport != wire.TCP && peer.Transport != wire.TLS:
		return nil, fmt.Errorf("unknown transport %q", peer.Transport)
	case len(e.streams) >= maxStreams:
		return nil, fmt.Errorf("%d connections are open already", maxStreams)
	}
	s := &stream{e: e, peer: peer, accepted: accepted != nil, dialled: make(chan struct{}), wake: make(chan struct{}, 1)}
	e.streams[peer] = s
	e.running.Go(func() { s.run(accepted) })
	return s, nil
}

func (e *Endpoint) streamTo(to Addr) (*stream, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.streamToLocked(to)
}

func (e *Endpoint) streamToLocked(to Addr) (*stream, error) {
	if s := e.streams[to]; s != nil && !e.closed {
		return s, nil
	}
	return e.openLocked(to, nil)
}

func (e *Endpoint) enqueueRequest(tx *clientTx, retry bool) error {
	e.mu.Lock()
	defer e.mu.Unlock()
	s, err := e.streamToLocked(tx.to)
	if err != nil {
		return err
	}
	tx.stream, tx.reusedAt = s, time.Time{}
	if s.connected && !s.accepted && !retry {
		tx.reusedAt = time.Now()
	}
	return s.pushLocked(outbound{raw: tx.raw, request: tx})
}

// enqueueResponse uses the request's connection, or else a new one to the sender's listening port.
func (s *stream) enqueueResponse(out outbound) error {
	s.e.mu.Lock()
	defer s.e.mu.Unlock()
	if s.cause == nil {
		return s.pushLocked(out)
	}
	if !out.fallback.IsValid() {
		return s.cause
	}
	fresh, err := s.e.streamToLocked(addrOf(s.peer.Transport, out.fallback))
	if err != nil {
		return err
	}
	return fresh.pushLocked(outbound{raw: out.raw, again: out.again})
}

// settle deals with what a stream that has ended leaves undone.
func (s *stream) settle(unsure []outbound) {
	e := s.e
	e.mu.Lock()
	unsure = append(unsure, s.queue...)
	e.queueBytes -= s.queueBytes
	s.queue, s.queueBytes = nil, 0
	var failed, retried []*clientTx
	for _, tx := range e.pendingLocked(s) {
		switch {
		case !s.connected || !s.hungUp:
			failed = append(failed, tx)
		case time.Since(tx.reusedAt) < crossingTime:
			retried = append(retried, tx)
		default:
			tx.closeWait = time.AfterFunc(reconnectWait, func() { tx.finish(nil, s.cause) })
		}
	}
	e.mu.Unlock()
	for _, out := range unsure {
		if out.fallback.IsValid() {
			_ = s.enqueueResponse(out) // nobody is left to tell
		}
	}
	for _, tx := range retried {
		if err := e.enqueueRequest(tx, true); err != nil {
			tx.finish(nil, err)
		}
	}
	for _, tx := range failed {
		tx.finish(nil, s.cause)
	}
}
