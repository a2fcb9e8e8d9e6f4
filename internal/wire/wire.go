// Package wire describes a message as it crossed a socket.
package wire

import (
	"net"
	"net/netip"
	"time"
)

// Protocol is the application protocol of a message.
type Protocol string

// The protocols that the harness speaks.
const (
	SIP  Protocol = "sip"
	HTTP Protocol = "http"
)

// Transport is what carried a message.
type Transport string

// The transports that the harness speaks.
const (
	UDP Transport = "udp"
	TCP Transport = "tcp"
	TLS Transport = "tls"
)

// Message is one message, byte for byte. Under TLS it is the plain text.
type Message struct {
	// Time is stamped in the read loop, or just before the write, so that it orders messages.
	Time      time.Time
	Protocol  Protocol
	Transport Transport
	// Inbound is true for a message that was read, false for one that was written.
	Inbound       bool
	Local, Remote netip.AddrPort
	Raw           []byte
	// Retransmission marks a repeated copy of a SIP message.
	Retransmission bool
	// Problem says why the bytes could not be taken as a message.
	Problem string
}

// Unmap gives an IPv4 address in its own form, where a dual-stack socket has it in IPv6's.
func Unmap(a netip.AddrPort) netip.AddrPort { return netip.AddrPortFrom(a.Addr().Unmap(), a.Port()) }

// TCPAddr is the address of one end of a TCP socket.
func TCPAddr(a net.Addr) netip.AddrPort {
	tcp, _ := a.(*net.TCPAddr)
	return Unmap(tcp.AddrPort())
}
