package httpwire

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/wire"
)

// blockingWrite is the size from which a write may have to wait for the server to read.
const blockingWrite = 16 << 10

// exchange is one request on its way.
type exchange struct {
	request    Request
	raw        []byte
	tap        func(wire.Message)
	line       *Line // may be nil
	wellFramed bool
	repeated   bool // it met a stale connection and goes out again
	answered   bool // some byte came back
}

// roundTrip runs x on conn, and then pools or closes conn.
func (c *Client) roundTrip(ctx context.Context, conn *connection, x *exchange) (*Response, error) {
	stopWatching := context.AfterFunc(ctx, conn.close)
	x.record(conn, wire.Message{Time: time.Now(), Raw: x.raw, Retransmission: x.repeated})
	if conn.budget = x.request.Budget; x.line != nil {
		conn.recorded = x.line.received[:0]
	}
	finishWrite := conn.send(x.raw)
	response, err := x.receive(conn)
	written := finishWrite()
	open := stopWatching()

	rest := conn.takeAll()
	if err != nil {
		failure := c.classify(ctx, conn, err, len(rest))
		if len(rest) > 0 {
			x.record(conn, wire.Message{Time: conn.readAt, Inbound: true, Raw: rest, Problem: failure.Error()})
		}
		conn.close()
		return nil, failure
	}
	if len(rest) > 0 {
		problem := fmt.Sprintf("%d bytes follow the end of the response", len(rest))
		evidence := rest
		if response.Header["Content-Encoding"] != nil {
			evidence = withheld(rest, 0)
		}
		x.record(conn, wire.Message{Time: conn.readAt, Inbound: true, Raw: evidence, Problem: problem})
	}
	// Some proxies only relay after the first request, which would hand the server their password and an absolute URI.
	if c.proxy != nil && c.tls == nil && !strings.Contains(response.list("Connection")+response.list("Proxy-Connection"), "keep-alive") {
		response.endsConnection = true
	}
	if open && written && len(rest) == 0 && !response.endsConnection && x.wellFramed {
		c.keep(x.line, conn)
	} else {
		conn.close()
	}
	return response, nil
}

// receive reads up to the final response.
func (x *exchange) receive(conn *connection) (*Response, error) {
	for range maxInterim + 1 {
		response, err := readResponse(conn.in, x.request.isHead())
		if err != nil {
			return nil, err
		}
		if x.line != nil && cap(conn.recorded) > cap(x.line.received) && cap(conn.recorded) <= maxKept {
			x.line.received = conn.recorded
		}
		response.Raw, response.TLS = conn.takeParsed(), conn.tlsVersion
		if response.sized > 0 {
			response.Body = response.Raw[len(response.Raw)-response.sized:]
		}
		if err := response.decode(x.request.Budget); err != nil {
			conn.recorded, conn.readErr = append(response.Raw, conn.recorded...), nil // it all came, and is the evidence
			return nil, err
		}
		if response.sized == 0 && bytes.HasSuffix(response.Raw, response.Body) && len(response.Body) > 0 {
			response.Body = response.Raw[len(response.Raw)-len(response.Body):] // one copy is kept, not two
		}
		x.record(conn, wire.Message{Time: conn.readAt, Inbound: true, Raw: response.Raw})
		if response.Status >= 200 {
			return response, nil
		}
	}
	return nil, errInterim
}

func (x *exchange) record(conn *connection, m wire.Message) {
	x.answered = x.answered || m.Inbound
	if x.tap != nil {
		if m.Inbound {
			m.Raw = withoutCompressed(m.Raw)
		}
		m.Protocol, m.Transport, m.Local, m.Remote = wire.HTTP, conn.transport, conn.local, conn.remote
		x.tap(m)
	}
}

// classify names the cause of a failed read, after which received bytes made no response.
func (c *Client) classify(ctx context.Context, conn *connection, err error, received int) *Error {
	if _, ok := errors.AsType[limitError](err); ok {
		return c.failure(TooLarge, err)
	}
	if _, ok := errors.AsType[unknownCoding](err); ok {
		return c.failure(Undecodable, err)
	}
	if conn.readErr == nil {
		return c.failure(Malformed, err)
	}
	if ctx.Err() != nil {
		why := fmt.Errorf("nothing came within %s", c.patience(ctx))
		if errors.Is(ctx.Err(), context.Canceled) {
			why = ctx.Err()
		} else if received > 0 {
			why = fmt.Errorf("only %d bytes came within %s", received, c.patience(ctx))
		}
		return c.failure(Timeout, why)
	}
	// Under TLS 1.3 a refused client certificate shows only on the first read.
	if alert, ok := errors.AsType[*net.OpError](conn.readErr); ok && alert.Op == "remote error" && conn.readAt.IsZero() {
		return c.failure(Handshake, alert)
	}
	if received > 0 {
		return c.failure(Closed, fmt.Errorf("%w after %d bytes", cause{conn.readErr}, received))
	}
	return c.failure(Closed, conn.readErr)
}
