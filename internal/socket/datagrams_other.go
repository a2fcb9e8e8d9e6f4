//go:build !linux

package socket

import (
	"net"
	"net/netip"
	"time"
)

// Datagrams is a UDP socket.
type Datagrams struct{ conn *net.UDPConn }

// NewDatagrams takes a socket, which the caller closes.
func NewDatagrams(conn *net.UDPConn) *Datagrams { return &Datagrams{conn} }

// Receive hands on each datagram in order, until the socket is closed.
func (d *Datagrams) Receive(receive Receiver) { receiveEach(d.conn, receive) }

// Send sends one datagram at once. It is safe for concurrent use.
func (d *Datagrams) Send(payload []byte, to netip.AddrPort) error {
	_, err := d.conn.WriteToUDPAddrPort(payload, to)
	return err
}

// Queue is Send: only Linux takes several datagrams in one call.
func (d *Datagrams) Queue(payload []byte, to netip.AddrPort, _ Sender) error {
	return d.Send(payload, to)
}

// Stamp does nothing: only Linux is asked when a datagram arrived.
func (d *Datagrams) Stamp() {}

// Rest reports false, since the datagrams would have no true time.
func (d *Datagrams) Rest(time.Time) bool { return false }

// Flush has nothing to send.
func (d *Datagrams) Flush() {}
