package httpwire

import (
	"bufio"
	"context"
	"crypto/tls"
	"net"
	"net/netip"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/socket"
	"github.com/mcxspec/mcxspec/internal/wire"
)

// readSize takes a usual document with its header in one read.
const readSize = 16 << 10

func dialTCP(ctx context.Context, address string) (net.Conn, error) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", address)
	return socket.Stream(conn), err
}

// connection records what is read from it.
type connection struct {
	stream        net.Conn // the socket, or TLS over it
	socket        net.Conn
	transport     wire.Transport
	local, remote netip.AddrPort
	// tlsVersion is "" for plain HTTP.
	tlsVersion string

	in       *bufio.Reader
	recorded []byte
	readAt   time.Time
	readErr  error
	budget   *Budget // of the exchange under way
}

func newConnection(stream, socket net.Conn, transport wire.Transport) *connection {
	c := &connection{
		stream: stream, socket: socket, transport: transport,
		local: wire.TCPAddr(socket.LocalAddr()), remote: wire.TCPAddr(socket.RemoteAddr()),
	}
	c.in = bufio.NewReaderSize(c, readSize)
	if secure, ok := stream.(*tls.Conn); ok {
		c.tlsVersion = strings.TrimPrefix(tls.VersionName(secure.ConnectionState().Version), "TLS ")
	}
	return c
}

func (c *connection) Read(p []byte) (int, error) {
	if len(c.recorded) > maxRaw {
		return 0, errRawSize
	}
	if c.budget.spent(len(c.recorded)) {
		return 0, errBudget
	}
	n, err := c.stream.Read(p)
	c.budget.charge(len(c.recorded), n)
	if n == 0 {
		c.readErr = err
		return 0, err
	}
	// An error that comes with data comes again on the next read.
	c.readAt = time.Now()
	c.recorded = append(c.recorded, p[:n]...)
	return n, nil
}

// takeParsed returns the bytes consumed since the last take.
func (c *connection) takeParsed() []byte {
	n := len(c.recorded) - c.in.Buffered()
	parsed := c.recorded[:n:n]
	c.recorded = c.recorded[n:]
	return parsed
}

// takeAll returns all bytes read since the last take.
func (c *connection) takeAll() []byte {
	all := c.recorded
	c.recorded = nil
	return all
}

// send writes raw. finish ends the write and reports whether it was whole. A failed write is no
// error in itself: a server may answer a large request without reading it.
func (c *connection) send(raw []byte) (finish func() bool) {
	if len(raw) < blockingWrite {
		_, err := c.stream.Write(raw)
		return func() bool { return err == nil }
	}
	done := make(chan error, 1)
	go func() {
		_, err := c.stream.Write(raw)
		done <- err
	}()
	return func() bool {
		c.socket.SetWriteDeadline(time.Now())
		return <-done == nil && c.socket.SetWriteDeadline(time.Time{}) == nil
	}
}

// close skips TLS's closing alert, whose write could block.
func (c *connection) close() { c.socket.Close() }
