// Package stream finds the SIP and HTTP messages in the bytes of captured TCP connections.
//
// A connection is a stack of layers, each a state machine that is pushed bytes: TLS, if any, and then
// SIP, HTTP/1 or HTTP/2. What the capture lacks makes a message Cut, or makes it go missing; it is never a Problem.
package stream

import (
	"cmp"
	"maps"
	"net/netip"
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/internal/wire"
)

// Limits, as docs/limits.md states them.
const (
	maxHead      = 64 << 10
	maxHTTPBody  = 8 << 20
	maxHeld      = 64 << 20 // by all connections together
	maxExchanges = 1024     // open on one connection
)

// Side is an index into the ends given to Open. It does not say who is the client.
type Side int

func (s Side) other() Side { return 1 - s }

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
	each      func(wire.Passing)
	counts    Counts
	keys      keyring
	exchanges uint64
	opened    int
	held      int
	holders   map[*Conn]struct{}
}

// New returns a Decoder that calls each with every message, whose Raw and Frames are the callee's to keep.
// An interim response has the Exchange of its request. A response that is sent before its request has ended is passed first.
func New(each func(wire.Passing)) *Decoder {
	return &Decoder{each: each, holders: map[*Conn]struct{}{}}
}

// Counts returns the counts so far.
func (d *Decoder) Counts() Counts { return d.counts }

func (d *Decoder) newExchange() uint64 {
	d.exchanges++
	return d.exchanges
}

// evict gives up the connections that hold the most, and leaves room, so that it runs seldom.
func (d *Decoder) evict() {
	largestFirst := func(a, b *Conn) int { return cmp.Or(b.held-a.held, a.number-b.number) }
	for _, c := range slices.SortedFunc(maps.Keys(d.holders), largestFirst) {
		if d.held <= maxHeld/4*3 {
			return
		}
		d.counts.Evicted++
		c.foreign = true
		c.Abandon()
	}
}

// Conn is one TCP connection.
type Conn struct {
	decoder *Decoder
	ends    [2]netip.AddrPort
	top     *slot // nil once the connection is over
	closed  [2]bool
	foreign bool
	number  int
	held    int
}

// Open begins a connection. fromStart says that its first bytes will be fed.
func (d *Decoder) Open(ends [2]netip.AddrPort, fromStart bool) *Conn {
	d.opened++
	c := &Conn{decoder: d, ends: ends, number: d.opened}
	c.top = newSlot(c, wire.TCP, 0, fromStart)
	return c
}

// Feed takes the next bytes that a side sent. It only borrows data.
func (c *Conn) Feed(from Side, data []byte, frame int, t time.Time) {
	if c.top != nil && !c.closed[from] && len(data) > 0 {
		c.top.feed(from, data, origin{[]int{frame}, t})
		c.settle()
	}
}

// Gap says that a side's next n bytes were not captured, or an unknown number if n is negative.
func (c *Conn) Gap(from Side, n int) {
	if c.top != nil && !c.closed[from] && n != 0 {
		c.top.gap(from, n)
		c.settle()
	}
}

// Close takes a side's FIN.
func (c *Conn) Close(from Side, frame int, t time.Time) {
	if c.top != nil && !c.closed[from] {
		c.closed[from] = true
		c.top.close(from, origin{[]int{frame}, t})
		c.settle()
	}
}

// Abandon ends a connection without FINs. Every Conn must end by Abandon, by both FINs or by turning Foreign.
func (c *Conn) Abandon() {
	if c.top != nil {
		c.top.abandon()
		c.top = nil
		c.hold(0)
	}
}

// Foreign reports that the connection is none of ours, or unreadable. It then holds nothing, and need not be fed.
func (c *Conn) Foreign() bool { return c.foreign }

func (c *Conn) settle() {
	if c.foreign || c.closed[0] && c.closed[1] {
		c.Abandon()
		return
	}
	if c.hold(c.top.held()); c.decoder.held > maxHeld {
		c.decoder.evict()
	}
}

func (c *Conn) hold(n int) {
	d := c.decoder
	if n == 0 && c.held > 0 {
		delete(d.holders, c)
	} else if n > 0 && c.held == 0 {
		d.holders[c] = struct{}{}
	}
	d.held += n - c.held
	c.held = n
}
