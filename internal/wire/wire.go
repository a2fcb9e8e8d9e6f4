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

// Passing is a message between two other parties, as a capture or a server of ours saw it go by.
type Passing struct {
	Time                time.Time
	Protocol            Protocol
	Transport           Transport
	Source, Destination netip.AddrPort
	// Raw is SIP as it was sent, and HTTP of any version in the form of HTTP/1.1. Under TLS it is the plain text.
	Raw []byte
	// Frames are the numbers of the packets that carried it, from 1, as Wireshark counts them.
	Frames []int
	// Exchange is the same for an HTTP request and its response, and 0 for a response whose request was not seen.
	Exchange uint64
	// Cut is set if some of its bytes were not captured, and AfterGap if bytes before it on its connection were not.
	Cut, AfterGap bool
	// Problem says why bytes that were captured whole could not be taken as a message.
	Problem string
	// Sender, Receiver and Scenario are known only in our own trace.pcapng.
	Sender, Receiver, Scenario string
}
