// Package socket reads and writes sockets at less cost than package net, where the system allows it.
//
// Go takes each system call for one that may block, and wakes its monitor thread to stand by. Under load that
// thread costs a tenth of the CPU. Our sockets never block, so on Linux we make the calls without telling Go.
package socket

import (
	"errors"
	"net"
	"net/netip"
	"time"
)

// slotSize holds any datagram.
const slotSize = 1 << 16

// Receiver gets one datagram, and when it was read or, after Stamp, when it arrived. The bytes are valid until it returns.
type Receiver func(payload []byte, from netip.AddrPort, at time.Time)

// Sender hears that a queued datagram could not be sent.
type Sender interface{ NotSent(error) }

// receiveEach works on any system.
func receiveEach(conn *net.UDPConn, receive Receiver) {
	buffer := make([]byte, slotSize)
	for {
		n, from, err := conn.ReadFromUDPAddrPort(buffer)
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err == nil {
			receive(buffer[:n], from, time.Now())
		}
	}
}
