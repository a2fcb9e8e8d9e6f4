package partnergms

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"maps"
	"net"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/wire"
)

const (
	maxConnections = 256
	maxHTTPRequest = 1 << 20
	acceptPause    = 50 * time.Millisecond
)

// connection carries one HTTP request. net/http's server would hide its bytes, and those that it cannot parse.
type connection struct {
	net.Conn
	transport wire.Transport
	// continued is the 100 response, if the request asked for one.
	continued *wire.Message
}

func (p *Partner) accept() {
	slots := make(chan struct{}, maxConnections)
	for p.ctx.Err() == nil {
		slots <- struct{}{}
		socket, err := p.web.Accept()
		if err != nil {
			<-slots
			select { // the system may be out of descriptors
			case <-time.After(acceptPause):
			case <-p.ctx.Done():
			}
			continue
		}
		p.running.Go(func() {
			defer func() { <-slots }()
			defer socket.Close()
			defer context.AfterFunc(p.ctx, func() { socket.Close() })()
			p.serve(socket)
		})
	}
}

func (p *Partner) serve(socket net.Conn) {
	c := &connection{Conn: socket, transport: wire.TCP}
	_ = c.SetDeadline(time.Now().Add(p.config.Patience)) // fails only once closed, as the read then does
	if p.config.Certificate != nil {
		secure := tls.Server(socket, &tls.Config{Certificates: []tls.Certificate{*p.config.Certificate}})
		c.Conn, c.transport = secure, wire.TLS
		defer secure.Close()
		if err := secure.Handshake(); err != nil {
			if !errors.Is(err, io.EOF) {
				seen := c.message(nil, true)
				seen.Problem = "the TLS handshake failed: " + err.Error()
				p.record(nil, false, seen, nil)
			}
			return
		}
	}
	seen, request := c.read()
	if len(seen.Raw) == 0 {
		return
	}
	inbox, late := p.byWord(seen.Raw, cmp.Or(request, &sipmsg.Message{}).Body)
	p.record(inbox, late, seen, request)
	if c.continued != nil {
		p.record(inbox, late, *c.continued, nil)
	}
	answer := Answer{Status: http.StatusNotFound}
	if request == nil {
		answer.Status = http.StatusBadRequest
	} else if inbox != nil {
		inbox.mu.Lock()
		answer, _ = inbox.take(&Request{Message: request, HTTP: true, Time: seen.Time}, len(seen.Raw))
		relented := inbox.relented
		inbox.mu.Unlock()
		if answer.Status == 0 {
			p.hold(c, inbox, relented)
			return
		}
	}
	response := c.message(encode(answer), false)
	p.record(inbox, late, response, nil)
	_ = c.SetDeadline(time.Now().Add(p.config.Patience))
	_, _ = c.Write(response.Raw) // a server that has gone needs no answer
}

// hold keeps a connection open in silence, until the server gives up or the inbox relents.
func (p *Partner) hold(c *connection, inbox *Inbox, relented <-chan struct{}) {
	_ = c.SetDeadline(time.Time{})
	gone := make(chan struct{})
	p.running.Go(func() {
		defer close(gone)
		_, _ = io.CopyN(io.Discard, c, maxHTTPRequest)
	})
	select {
	case <-gone:
	case <-relented:
	case <-inbox.ctx.Done():
	}
}

func (c *connection) message(raw []byte, inbound bool) wire.Message {
	return wire.Message{
		Time: time.Now(), Protocol: wire.HTTP, Transport: c.transport, Inbound: inbound,
		Local: wire.TCPAddr(c.LocalAddr()), Remote: wire.TCPAddr(c.RemoteAddr()), Raw: raw,
	}
}

// read returns the bytes that came, and their request. That is nil if they are none.
func (c *connection) read() (wire.Message, *sipmsg.Message) {
	var raw bytes.Buffer
	limited := &io.LimitedReader{R: c, N: maxHTTPRequest}
	parsed, err := http.ReadRequest(bufio.NewReader(io.TeeReader(limited, &raw)))
	seen := c.message(nil, true)
	var body []byte
	if err == nil {
		if strings.EqualFold(parsed.Header.Get("Expect"), "100-continue") {
			c.continued = new(c.message([]byte("HTTP/1.1 100 Continue\r\n\r\n"), false))
			_, _ = c.Write(c.continued.Raw) // the read that follows fails too
		}
		body, err = io.ReadAll(parsed.Body)
	}
	if seen.Raw = raw.Bytes(); err != nil {
		if seen.Problem = "this is no HTTP request: " + err.Error(); limited.N == 0 {
			seen.Problem = fmt.Sprintf("the request is longer than %d MiB", maxHTTPRequest>>20)
		}
		return seen, nil
	}
	request := &sipmsg.Message{Method: parsed.Method, URI: parsed.RequestURI, Body: body}
	if parsed.Host != "" {
		parsed.Header.Set("Host", parsed.Host)
	}
	for _, name := range slices.Sorted(maps.Keys(parsed.Header)) {
		for _, value := range parsed.Header[name] {
			request.Add(name, value)
		}
	}
	return seen, request
}

func encode(answer Answer) []byte {
	m := &sipmsg.Message{}
	m.Add("Connection", "close")
	if answer.Status != http.StatusNoContent {
		m.Add("Content-Length", strconv.Itoa(len(answer.Body)))
	}
	answer.fill(m)
	raw := fmt.Appendf(nil, "HTTP/1.1 %d %s\r\n", answer.Status, http.StatusText(answer.Status))
	for _, header := range m.Headers {
		raw = fmt.Appendf(raw, "%s: %s\r\n", header.Name, header.Value)
	}
	return append(append(raw, "\r\n"...), m.Body...)
}
