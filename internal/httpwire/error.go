package httpwire

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
)

// Kind is the way in which an exchange failed.
type Kind int

// The kinds of failure.
const (
	Unreachable Kind = iota + 1 // no TCP connection
	Handshake                   // no TLS session
	Timeout                     // no complete response in time
	Closed                      // the connection ended before the response did
	Malformed                   // the bytes are not HTTP
	TooLarge                    // the response breaks one of our limits
	Undecodable                 // the response has a content coding that we do not know
	ProxyFailed                 // the proxy cannot be reached, or answers in the server's place
)

// Error is a failure of the server or the network.
type Error struct {
	Kind    Kind
	Address string
	Err     error
}

func (e *Error) Error() string {
	format := "the exchange with %s failed: %v"
	switch e.Kind {
	case Unreachable:
		format = "cannot connect to %s: %v"
	case Handshake:
		format = "the TLS handshake with %s failed: %v"
	case Timeout, Closed:
		format = "no complete response from %s: %v"
	case Malformed:
		format = "the response from %s is not valid HTTP/1.1: %v"
	case TooLarge:
		format = "the response from %s is too large: %v"
	case Undecodable:
		format = "the response from %s cannot be read: %v"
	case ProxyFailed:
		format = "the HTTP proxy at %s gives no way to the server: %v"
	}
	return fmt.Sprintf(format, e.Address, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

func (c *Client) failure(kind Kind, err error) *Error {
	return &Error{Kind: kind, Address: c.address, Err: cause{err}}
}

// cause words a network error without socket addresses, so that equal failures read the same.
type cause struct{ err error }

func (c cause) Unwrap() error { return c.err }

func (c cause) Error() string {
	switch err := c.err.(type) {
	case *net.OpError:
		if err.Timeout() {
			return "timed out"
		}
		return cause{err.Err}.Error()
	case *os.SyscallError:
		return err.Err.Error()
	}
	switch {
	case c.err == io.EOF, c.err == io.ErrUnexpectedEOF:
		return "the server closed the connection"
	case errors.Is(c.err, context.DeadlineExceeded):
		return "timed out"
	}
	return c.err.Error()
}
