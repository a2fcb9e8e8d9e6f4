// Package stream finds the SIP and HTTP messages in the bytes of captured TCP connections.
package stream

import (
	"net/netip"
	"time"

	"github.com/mcxspec/mcxspec/internal/wire"
)

// Side is an index into the ends given to Open. It does not say who is the client.
type Side int

// Counts says what could not be read.
type Counts struct {
	// UnreadableTLS counts connections that were not decrypted, or not to their end.
	UnreadableTLS int
	// UnreadableHTTP2 counts connections whose header compression could not be followed, as after a gap.
	UnreadableHTTP2 int
	// LargeBodies counts messages passed as Cut because the body is bulk traffic or beyond a limit.
	LargeBodies int
	// Evicted counts connections given up to keep the limit on memory.
	Evicted int
}

// Decoder reads the connections of one capture. It is not safe for concurrent use.
type Decoder struct {
	each   func(wire.Passing)
	counts Counts
}

// New returns a Decoder that calls each with every message, whose Raw and Frames are the callee's to keep.
func New(each func(wire.Passing)) *Decoder { return &Decoder{each: each} }

// AddKeys takes an NSS key log, and returns the number of secrets in it.
func (d *Decoder) AddKeys(keyLog []byte) (keys int, err error) { return 0, nil }

// Counts returns the counts so far.
func (d *Decoder) Counts() Counts { return d.counts }

// Conn is one TCP connection.
type Conn struct{}

// Open begins a connection. fromStart says that its first bytes will be fed.
func (d *Decoder) Open(ends [2]netip.AddrPort, fromStart bool) *Conn { return &Conn{} }

// Feed takes the next bytes that a side sent. It only borrows data.
func (c *Conn) Feed(from Side, data []byte, frame int, t time.Time) {}

// Gap says that a side's next n bytes were not captured, or an unknown number if n is negative.
func (c *Conn) Gap(from Side, n int) {}

// Close takes a side's FIN.
func (c *Conn) Close(from Side, frame int, t time.Time) {}

// Abandon ends a connection without FINs. Every Conn must end by Abandon, by both FINs or by turning Foreign.
func (c *Conn) Abandon() {}

// Foreign reports that the connection is none of ours, or unreadable. It then holds nothing, and need not be fed.
func (c *Conn) Foreign() bool { return false }

// LooksLikeOurs reports whether a segment may begin a SIP, HTTP or TLS message.
func LooksLikeOurs(data []byte) bool { return len(data) > 0 }
