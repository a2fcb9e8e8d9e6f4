package sipnet

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/wire"
)

// maxQueueBytes bounds what waits for a peer that does not read.
const maxQueueBytes = 32 << 20

// outbound is a message that waits for its turn on a stream.
type outbound struct {
	raw     []byte
	request *clientTx
	// A response is a repeat if again is set, and goes to fallback if the connection has ended.
	again    bool
	fallback netip.AddrPort
	written  time.Time
}

// stream is a TCP or TLS connection. Writes are queued, so that no peer can block a sender.
type stream struct {
	e        *Endpoint
	peer     Addr
	accepted bool
	wake     chan struct{}

	// These are set when dialled closes.
	dialled chan struct{}
	dialErr error
	record  wire.Message

	// These are guarded by e.mu.
	queue      []outbound
	queueBytes int
	connected  bool
	cause      error // why it ended
	hungUp     bool  // the peer ended it between messages
}

func (s *stream) pushLocked(out outbound) error {
	if s.queueBytes+len(out.raw) > maxQueueBytes || s.e.queueBytes+len(out.raw) > s.e.config.budget {
		return errors.New("the peer does not read from its connection")
	}
	s.queue, s.queueBytes = append(s.queue, out), s.queueBytes+len(out.raw)
	s.e.queueBytes += len(out.raw)
	s.signal()
	return nil
}

func (s *stream) signal() {
	select {
	case s.wake <- struct{}{}:
	default:
	}
}

// end takes the stream out of use. Only the first cause counts.
func (s *stream) end(cause error, hungUp bool) {
	s.e.mu.Lock()
	defer s.e.mu.Unlock()
	if s.cause == nil {
		s.cause, s.hungUp = cause, hungUp
	}
	if s.e.streams[s.peer] == s {
		delete(s.e.streams, s.peer)
	}
	s.signal()
}

func (s *stream) run(socket net.Conn) {
	conn := socket
	if secure, ok := socket.(*tls.Conn); ok {
		socket = secure.NetConn()
	} else if socket == nil {
		socket, conn, s.dialErr = s.dial()
	}
	if s.dialErr != nil {
		s.end(s.dialErr, false)
		close(s.dialled)
		s.settle(nil)
		return
	}
	s.record = wire.Message{Transport: s.peer.Transport, Local: wire.TCPAddr(socket.LocalAddr()), Remote: wire.TCPAddr(socket.RemoteAddr())}
	s.e.mu.Lock()
	s.connected = true
	s.e.mu.Unlock()
	close(s.dialled)

	// Closing the socket, not the TLS layer, never waits for the peer.
	readEnded, ended := make(chan struct{}), make(chan struct{})
	defer close(ended)
	s.e.running.Go(func() {
		defer close(readEnded)
		if hungUp := s.read(conn); !hungUp {
			socket.Close()
		}
	})
	s.e.running.Go(func() {
		select {
		case <-ended:
		case <-s.e.ctx.Done():
			select {
			case <-ended:
			case <-time.After(flushTime):
				socket.Close()
			}
		}
	})
	unsure, err := s.write(conn)
	if err != nil {
		s.end(fmt.Errorf("the connection failed: %w", err), !isTimeout(err))
		// What the peer sent before it hung up is still to be read.
		select {
		case <-readEnded:
		case <-time.After(flushTime):
		}
	}
	s.end(ErrClosed, false)
	socket.Close()
	<-readEnded
	s.settle(unsure)
}

func (s *stream) dial() (socket, conn net.Conn, err error) {
	ctx, cancel := context.WithTimeout(s.e.ctx, s.e.config.patience)
	defer cancel()
	var dialer net.Dialer
	if ip := s.e.local.Addr(); !ip.IsUnspecified() {
		dialer.LocalAddr = net.TCPAddrFromAddrPort(netip.AddrPortFrom(ip, 0))
	}
	socket, err = dialer.DialContext(ctx, "tcp", s.peer.HostPort())
	if err != nil || s.peer.Transport != wire.TLS {
		return socket, socket, err
	}
	config := cmp.Or(s.e.config.TLS, &tls.Config{}).Clone()
	config.ServerName = cmp.Or(config.ServerName, s.peer.Host)
	secure := tls.Client(socket, config)
	if err := secure.HandshakeContext(ctx); err != nil {
		socket.Close()
		return nil, nil, fmt.Errorf("TLS handshake: %w", err)
	}
	return socket, secure, nil
}

func (s *stream) read(conn net.Conn) (hungUp bool) {
	counted := &budgetedReader{e: s.e, source: conn}
	defer counted.release()
	messages := sipmsg.NewStream(counted)
	for {
		counted.release()
		_ = conn.SetReadDeadline(time.Time{})
		if err := messages.Await(); err != nil {
			if err == io.EOF {
				err = errors.New("the peer closed it")
			}
			s.end(fmt.Errorf("the connection ended: %w", err), true)
			return true
		}
		_ = conn.SetReadDeadline(time.Now().Add(s.e.config.patience))
		record := s.record
		var err error
		if record.Raw, err = messages.Next(); err != nil {
			if s.e.ctx.Err() == nil {
				record.Inbound, record.Problem = true, err.Error()
				s.e.tap(record, nil)
			}
			s.end(fmt.Errorf("the connection carried no valid SIP: %w", err), false)
			return false
		}
		s.e.receive(record, s)
	}
}

// write sends the queue until the stream ends. It returns the responses that may not have arrived:
// a write succeeds even if the peer has just closed.
func (s *stream) write(conn net.Conn) (unsure []outbound, err error) {
	for closing := false; ; {
		for len(unsure) > 0 && time.Since(unsure[0].written) > crossingTime {
			unsure = unsure[1:]
		}
		out, ok, ended := s.pop()
		if ended || closing && !ok {
			return unsure, nil
		}
		if !ok {
			select {
			case <-s.wake:
			case <-s.e.ctx.Done():
				closing = true
			}
			continue
		}
		record := s.record
		record.Raw, record.Retransmission = out.raw, out.again || out.request != nil && out.request.sent.Swap(true)
		s.e.tapOutbound(record)
		out.again, out.written = true, time.Now()
		if s.accepted && out.fallback.IsValid() {
			unsure = append(unsure, out)
		}
		_ = conn.SetWriteDeadline(out.written.Add(s.e.config.patience))
		if _, err := conn.Write(out.raw); err != nil {
			return unsure, err
		}
	}
}

func (s *stream) pop() (out outbound, ok, ended bool) {
	s.e.mu.Lock()
	defer s.e.mu.Unlock()
	// A client that has only shut its sending side still reads what is queued.
	if len(s.queue) == 0 || s.cause != nil && !(s.accepted && s.hungUp) {
		return outbound{}, false, s.cause != nil
	}
	out, s.queue[0] = s.queue[0], outbound{}
	s.queue, s.queueBytes = s.queue[1:], s.queueBytes-len(out.raw)
	s.e.queueBytes -= len(out.raw)
	return out, true, false
}

func isTimeout(err error) bool {
	var netErr net.Error
	return errors.As(err, &netErr) && netErr.Timeout()
}
