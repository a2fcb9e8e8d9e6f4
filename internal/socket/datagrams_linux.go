package socket

import (
	"encoding/binary"
	"net"
	"net/netip"
	"sync"
	"sync/atomic"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Datagrams is a UDP socket.
type Datagrams struct {
	conn  *net.UDPConn
	raw   syscall.RawConn
	local netip.Addr

	// reading is held while a batch is handed on. It guards the next two fields.
	reading sync.Mutex
	receive Receiver
	batch   batch
	// receiving promises a Flush, and stamped says that Stamp has worked.
	receiving, stamped atomic.Bool

	// mu guards what is being sent. It lives here so that a send allocates nothing.
	mu      sync.Mutex
	queue   queue
	payload []byte
	to      sockaddr
	errno   syscall.Errno
	sendTo  func(fd uintptr)
}

// NewDatagrams takes a socket, which the caller closes.
func NewDatagrams(conn *net.UDPConn) *Datagrams {
	d := &Datagrams{conn: conn, local: conn.LocalAddr().(*net.UDPAddr).AddrPort().Addr()}
	d.raw, _ = conn.SyscallConn() // fails only for a nil socket
	d.sendTo = func(fd uintptr) {
		_, _, d.errno = unix.RawSyscall6(unix.SYS_SENDTO, fd, uintptr(unsafe.Pointer(unsafe.SliceData(d.payload))), uintptr(len(d.payload)), 0,
			uintptr(unsafe.Pointer(&d.to)), unsafe.Sizeof(d.to))
	}
	return d
}

// Send sends one datagram at once. It is safe for concurrent use.
func (d *Datagrams) Send(payload []byte, to netip.AddrPort) error {
	if d.trySend(payload, to) {
		return nil
	}
	// Package net waits for room, knows the zones and the other family, and words the errors.
	_, err := d.conn.WriteToUDPAddrPort(payload, to)
	return err
}

func (d *Datagrams) reaches(to netip.AddrPort) bool {
	return to.Addr().BitLen() == d.local.BitLen() && to.Addr().Zone() == ""
}

func (d *Datagrams) trySend(payload []byte, to netip.AddrPort) bool {
	if !d.reaches(to) {
		return false
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.payload, d.to = payload, sockaddrOf(to)
	err := d.raw.Control(d.sendTo)
	d.payload = nil
	return err == nil && d.errno == 0
}

// sockaddr is sockaddr_in6, with sockaddr_in laid over it.
type sockaddr struct {
	family uint16
	port   [2]byte
	ip4    [4]byte
	ip6    [16]byte
	scope  uint32
}

func sockaddrOf(ap netip.AddrPort) (a sockaddr) {
	binary.BigEndian.PutUint16(a.port[:], ap.Port())
	if ip := ap.Addr(); ip.Is4() {
		a.family, a.ip4 = unix.AF_INET, ip.As4()
	} else {
		a.family, a.ip6 = unix.AF_INET6, ip.As16()
	}
	return a
}

// addrPort takes the zone of the socket's own address, which spares looking one up.
func (a *sockaddr) addrPort(zone string) netip.AddrPort {
	port := binary.BigEndian.Uint16(a.port[:])
	switch {
	case a.family == unix.AF_INET:
		return netip.AddrPortFrom(netip.AddrFrom4(a.ip4), port)
	case a.scope == 0:
		zone = ""
	case zone == "":
		if link, err := net.InterfaceByIndex(int(a.scope)); err == nil {
			zone = link.Name
		}
	}
	return netip.AddrPortFrom(netip.AddrFrom16(a.ip6).WithZone(zone), port)
}
