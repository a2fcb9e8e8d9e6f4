// Package httpwire is an HTTP/1.1 client that keeps the exact bytes of each exchange.
package httpwire

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"net"
	"net/http"
	"net/url"
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/internal/wire"
)

const defaultTimeout = 10 * time.Second

// Config says where and how a Client connects.
type Config struct {
	// Origin gives the scheme, host and port. Nothing else is ever contacted, but Proxy if it is not nil.
	Origin *url.URL
	Proxy  *Proxy
	// Headers are added to each request that has none of that name.
	Headers []Header
	TLS     *tls.Config
	// Timeout bounds a whole exchange, connecting included. The default is 10 s.
	Timeout time.Duration
}

// Client talks to one origin, with no redirects. It is safe for concurrent use.
type Client struct {
	host, address string
	tls           *tls.Config // nil for plain HTTP
	timeout       time.Duration
	pool          pool
	proxy         *hop // nil for a direct connection
	headers       []Header
	logins        logins
}

// New returns a client. It connects on first use.
func New(config Config) *Client {
	c := &Client{
		host: config.Origin.Host, address: addressOf(config.Origin), timeout: cmp.Or(config.Timeout, defaultTimeout),
		proxy: newHop(config.Proxy, config.TLS), headers: config.Headers,
	}
	if config.Origin.Scheme == "https" {
		c.tls = cmp.Or(config.TLS, &tls.Config{}).Clone()
		c.tls.ServerName = cmp.Or(c.tls.ServerName, config.Origin.Hostname())
		// A server with only an obsolete version is still spoken to, so that this is reported once and the rest is tested.
		c.tls.MinVersion = tls.VersionTLS10
		c.tls.NextProtos = []string{"http/1.1"}
		if c.tls.ClientSessionCache == nil {
			c.tls.ClientSessionCache = tls.NewLRUClientSessionCache(1)
		}
	}
	return c
}

func addressOf(u *url.URL) string {
	port := "80"
	if u.Scheme == "https" {
		port = "443"
	}
	return net.JoinHostPort(u.Hostname(), cmp.Or(u.Port(), port))
}

type allowance struct{}

// Allowing lengthens the time-out of the exchanges under a context, for a server that must itself wait for another.
func Allowing(ctx context.Context, extra time.Duration) context.Context {
	before, _ := ctx.Value(allowance{}).(time.Duration)
	return context.WithValue(ctx, allowance{}, before+extra)
}

func (c *Client) patience(ctx context.Context) time.Duration {
	extra, _ := ctx.Value(allowance{}).(time.Duration)
	return c.timeout + extra
}

// Do sends a request and returns the final response. Before it returns it calls tap, if not nil,
// with everything written and read, challenges included. The error is an *Error, or ctx's own if ctx ended.
func (c *Client) Do(ctx context.Context, request Request, tap func(wire.Message)) (*Response, error) {
	bounded, cancel := context.WithTimeout(ctx, c.patience(ctx))
	defer cancel()
	return c.exchange(ctx, bounded, request, tap, nil)
}

// exchange is Do under the time-out of bounded. line may be nil.
func (c *Client) exchange(ctx, bounded context.Context, request Request, tap func(wire.Message), line *Line) (*Response, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	direct := func(r Request) (*Response, error) {
		x := exchange{request: r, tap: tap, line: line}
		if line == nil || len(r.Raw) > 0 {
			x.request.Headers = appendDefaults(slices.Clip(r.Headers), c.headers)
			x.raw = x.request.encode(nil, c.host)
		} else {
			line.headers = appendDefaults(append(line.headers[:0], r.Headers...), c.headers)
			x.request.Headers = line.headers
			line.sent = x.request.encode(line.sent[:0], c.host)
			x.raw = line.sent
		}
		x.wellFramed = x.request.wellFramed()
		return c.do(bounded, &x)
	}
	send := direct
	if c.proxy != nil && c.tls == nil {
		send = func(r Request) (*Response, error) { return c.forward(r, direct) }
	}
	response, err := c.logins.present(toOrigin, request.Login, request, send)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	return response, nil
}

func (c *Client) do(ctx context.Context, x *exchange) (*Response, error) {
	// An odd request gets a connection of its own, so that a close is its answer and no reason to retry.
	if x.wellFramed {
		// So does a write, which could take effect twice if it were sent again. Its connection takes the place of an idle one.
		if conn := c.take(x.line); conn != nil && x.request.Method != http.MethodGet && !x.request.isHead() {
			conn.close()
		} else if conn != nil {
			response, err := c.roundTrip(ctx, conn, x)
			if failure, ok := errors.AsType[*Error](err); !ok || failure.Kind != Closed || x.answered {
				return response, err
			}
			x.repeated = true
		}
	}
	conn, err := c.connect(ctx)
	if err != nil {
		return nil, err
	}
	return c.roundTrip(ctx, conn, x)
}

// Probe connects, and under https shakes hands. It sends no request.
func (c *Client) Probe(ctx context.Context) error {
	bounded, cancel := context.WithTimeout(ctx, c.timeout)
	defer cancel()
	conn, err := c.connect(bounded)
	if err != nil {
		return cmp.Or(ctx.Err(), err)
	}
	conn.close()
	return nil
}

// Close closes the idle connections. One in use closes when its exchange ends.
func (c *Client) Close() { c.pool.close() }

func (c *Client) connect(ctx context.Context) (*connection, error) {
	stream, socket, err := c.dial(ctx)
	switch {
	case err != nil:
		return nil, err
	case c.tls == nil && stream == socket:
		return newConnection(stream, socket, wire.TCP), nil
	case c.tls == nil:
		return newConnection(stream, socket, wire.TLS), nil
	}
	secure := tls.Client(stream, c.tls)
	if err := secure.HandshakeContext(ctx); err != nil {
		socket.Close()
		return nil, c.failure(Handshake, err)
	}
	return newConnection(secure, socket, wire.TLS), nil
}

// dial returns the stream that takes requests or the origin's handshake, and the socket below it.
func (c *Client) dial(ctx context.Context) (stream, socket net.Conn, err error) {
	switch {
	case c.proxy != nil && c.tls != nil:
		return c.tunnel(ctx)
	case c.proxy != nil:
		return c.proxy.dial(ctx)
	}
	if socket, err = dialTCP(ctx, c.address); err != nil {
		return nil, nil, c.failure(Unreachable, err)
	}
	return socket, socket, nil
}
