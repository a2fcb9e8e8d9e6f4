package httpwire

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"

	"github.com/mcxspec/mcxspec/internal/wire"
)

// Proxy is a forward proxy (TS 24.482 A.2.1.2).
type Proxy struct {
	// URL is http or https.
	URL *url.URL
	// Login may be nil.
	Login *Login
}

// hop is a client's way through a proxy.
type hop struct {
	address string
	tls     *tls.Config // nil for a plain proxy
	login   *Login
	// marks is set once a response has come with Via.
	marks atomic.Bool
}

func newHop(proxy *Proxy, config *tls.Config) *hop {
	if proxy == nil {
		return nil
	}
	h := &hop{address: addressOf(proxy.URL), login: proxy.Login}
	if proxy.URL.Scheme == "https" {
		h.tls = cmp.Or(config, &tls.Config{}).Clone()
		h.tls.ServerName = proxy.URL.Hostname()
	}
	return h
}

// Refusal is an answer of the proxy itself.
type Refusal struct {
	Status int
	Reason string
}

func (r Refusal) Error() string { return fmt.Sprintf("it answered %d %.60s", r.Status, r.Reason) }

func (h *hop) failure(err error) *Error {
	return &Error{Kind: ProxyFailed, Address: h.address, Err: cause{err}}
}

// dial returns the stream to the proxy, and the socket below it.
func (h *hop) dial(ctx context.Context) (stream, socket net.Conn, err error) {
	if socket, err = dialTCP(ctx, h.address); err != nil {
		return nil, nil, h.failure(err)
	}
	if h.tls == nil {
		return socket, socket, nil
	}
	secure := tls.Client(socket, h.tls)
	if err := secure.HandshakeContext(ctx); err != nil {
		socket.Close()
		return nil, nil, h.failure(err)
	}
	return secure, socket, nil
}

// tunnel has the proxy connect to the origin (RFC 7231 4.3.6).
func (c *Client) tunnel(ctx context.Context) (stream, socket net.Conn, err error) {
	connect := Request{Method: http.MethodConnect, Target: c.address, Headers: c.headers}
	response, err := c.logins.present(toProxy, c.proxy.login, connect, func(request Request) (*Response, error) {
		if stream, socket, err = c.proxy.dial(ctx); err != nil {
			return nil, err
		}
		conn := newConnection(stream, socket, wire.TCP)
		defer context.AfterFunc(ctx, conn.close)()
		conn.send(request.encode(nil, c.address))()
		response, err := readResponse(conn.in, true)
		if err != nil || response.Status/100 != 2 {
			conn.close()
		}
		if err != nil {
			return nil, c.proxy.failure(cmp.Or(ctx.Err(), err))
		}
		return response, nil
	})
	if err == nil && response.Status/100 != 2 {
		err = c.proxy.failure(Refusal{response.Status, response.Reason})
	}
	return stream, socket, err
}

// forward sends a request in absolute form (RFC 7230 5.3.2).
func (c *Client) forward(request Request, send sender) (*Response, error) {
	if len(request.Raw) > 0 {
		return nil, c.proxy.failure(errors.New("a raw request cannot pass through it unchanged"))
	}
	request.Target = "http://" + c.host + request.Target
	response, err := c.logins.present(toProxy, c.proxy.login, request, send)
	if err != nil {
		return nil, err
	}
	if response.TLS = ""; c.proxy.made(response) {
		return nil, c.proxy.failure(Refusal{response.Status, response.Reason})
	}
	return response, nil
}

// made reports whether a response is the proxy's own, or cannot be told from one. What it forwards has Via (RFC 7230 5.7.1).
func (h *hop) made(r *Response) bool {
	forwarded := r.Header.Get("Via") != ""
	if forwarded {
		h.marks.Store(true)
	}
	switch {
	case r.Status < http.StatusBadRequest:
		return false
	case r.Header.Get("X-Squid-Error") != "", strings.Contains(r.list("Proxy-Status"), "error="):
		return true
	case r.Status == http.StatusServiceUnavailable:
		return r.Header.Get("Retry-After") == "" // with it, the request is only put off
	case r.Status == http.StatusProxyAuthRequired, r.Status == http.StatusBadGateway, r.Status == http.StatusGatewayTimeout:
		return true
	}
	return !forwarded && (h.marks.Load() || strings.Contains(r.list("Server"), "proxy"))
}
