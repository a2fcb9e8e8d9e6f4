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
	"time"

	"github.com/mcxspec/mcxspec/internal/wire"
)

const defaultTimeout = 10 * time.Second

// Config says where and how a Client connects.
type Config struct {
	// Origin gives the scheme, host and port. Nothing else is ever contacted.
	Origin *url.URL
	TLS    *tls.Config
	// Timeout bounds a whole exchange, connecting included. The default is 10 s.
	Timeout time.Duration
}

// Client talks to one origin, with no proxy and no redirects. It is safe for concurrent use.
type Client struct {
	host, address string
	tls           *tls.Config // nil for plain HTTP
	timeout       time.Duration
	pool          pool
}

// New returns a client. It connects on first use.
func New(config Config) *Client {
	c := &Client{host: config.Origin.Host, timeout: cmp.Or(config.Timeout, defaultTimeout)}
	port := "80"
	if config.Origin.Scheme == "https" {
		port = "443"
		c.tls = cmp.Or(config.TLS, &tls.Config{}).Clone()
		c.tls.ServerName = cmp.Or(c.tls.ServerName, config.Origin.Hostname())
		// A server with only an obsolete version is still spoken to, so that this is reported once and the rest is tested.
		c.tls.MinVersion = tls.VersionTLS10
		c.tls.NextProtos = []string{"http/1.1"}
		if c.tls.ClientSessionCache == nil {
			c.tls.ClientSessionCache = tls.NewLRUClientSessionCache(1)
		}
	}
	c.address = net.JoinHostPort(config.Origin.Hostname(), cmp.Or(config.Origin.Port(), port))
	return c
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
// with everything written and read. The error is an *Error, or ctx's own if ctx ended.
func (c *Client) Do(ctx context.Context, request Request, tap func(wire.Message)) (*Response, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	bounded, cancel := context.WithTimeout(ctx, c.patience(ctx))
	defer cancel()
	response, err := c.do(bounded, &exchange{request: request, raw: request.encode(c.host), tap: tap})
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	return response, nil
}

func (c *Client) do(ctx context.Context, x *exchange) (*Response, error) {
	// An odd request gets a connection of its own, so that a close is its answer and no reason to retry.
	if x.request.wellFramed() {
		// So does a write, which could take effect twice if it were sent again. Its connection takes the place of an idle one.
		if conn := c.pool.take(); conn != nil && x.request.Method != http.MethodGet && !x.request.isHead() {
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
	socket, err := new(net.Dialer).DialContext(ctx, "tcp", c.address)
	if err != nil {
		return nil, c.failure(Unreachable, err)
	}
	if c.tls == nil {
		return newConnection(socket, socket, wire.TCP), nil
	}
	secure := tls.Client(socket, c.tls)
	if err := secure.HandshakeContext(ctx); err != nil {
		socket.Close()
		return nil, c.failure(Handshake, err)
	}
	return newConnection(secure, socket, wire.TLS), nil
}
