package socket

import (
	"runtime"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// A batch starts small, and doubles whenever it comes back full.
const (
	firstBatch = 2
	maxBatch   = 32
)

// Receive hands on each datagram in order, until the socket is closed.
func (d *Datagrams) Receive(receive Receiver) {
	d.reading.Lock()
	d.receive, d.batch = receive, newBatch(firstBatch)
	d.reading.Unlock()
	var errno syscall.Errno
	// A batch with room to spare has emptied the socket, and the poller tells of the next datagram.
	read := func(fd uintptr) (again bool) {
		again, errno = d.readBatch(fd)
		d.Flush()
		return again || errno != 0 && errno != unix.EAGAIN
	}
	for d.raw.Read(read) == nil {
		if errno != 0 && errno != unix.EINTR { // a sandbox may refuse the call
			d.reading.Lock()
			d.receive = nil
			d.reading.Unlock()
			receiveEach(d.conn, receive)
		}
	}
}

func (d *Datagrams) readBatch(fd uintptr) (full bool, errno syscall.Errno) {
	d.reading.Lock()
	defer d.reading.Unlock()
	b := d.batch
	n, _, errno := unix.RawSyscall6(unix.SYS_RECVMMSG, fd, uintptr(unsafe.Pointer(&b.headers[0])), uintptr(len(b.headers)), 0, 0, 0)
	if errno != 0 {
		return false, errno
	}
	d.receiving.Store(true)
	defer d.receiving.Store(false)
	now := time.Now()
	for i := range int(n) {
		h, at := &b.headers[i], now
		if stamp := &b.stamps[i]; h.Controllen > 0 && stamp.Type == unix.SCM_TIMESTAMPNS {
			// The stamp is of the wall clock, which may be set at any time.
			if age := time.Duration(now.UnixNano() - stamp.time.Nano()); age > 0 && age < maxAge {
				at = now.Add(-age)
			}
		}
		h.Namelen = unix.SizeofSockaddrInet6
		h.SetControllen(int(unsafe.Sizeof(stamp{})))
		d.receive(b.slots[i*slotSize:][:h.length], b.from[i].addrPort(d.local.Zone()), at)
	}
	if full = int(n) == len(b.headers); full && n < maxBatch {
		d.batch = newBatch(2 * int(n))
	}
	return full, 0
}

// maxAge is beyond any wait of a datagram in a socket that is being read.
const maxAge = 100 * time.Millisecond

// Stamp has the system note when each datagram arrives, so that a late read adds nothing to its time. Rest needs that.
func (d *Datagrams) Stamp() {
	_ = d.raw.Control(func(fd uintptr) {
		d.stamped.Store(unix.SetsockoptInt(int(fd), unix.SOL_SOCKET, unix.SO_TIMESTAMPNS, 1) == nil)
	})
}

// Rest hands on what has come, and then holds the caller's processor until a time, so that no datagram wakes it.
// It reports false, at once, if the datagrams would have no true time. No Receiver may call it.
func (d *Datagrams) Rest(until time.Time) bool {
	d.reading.Lock()
	able := d.receive != nil && d.stamped.Load()
	d.reading.Unlock()
	if !able {
		return false
	}
	d.Flush()
	_ = d.raw.Control(func(fd uintptr) {
		for full := true; full; {
			full, _ = d.readBatch(fd)
			full = full && time.Now().Before(until)
		}
	})
	d.Flush()
	// Goroutines that the datagrams have woken come first, since nothing runs during the sleep.
	runtime.Gosched()
	d.Flush()
	for left := time.Until(until); left > 0; left = time.Until(until) {
		span := unix.NsecToTimespec(int64(left))
		_, _, _ = unix.RawSyscall(unix.SYS_NANOSLEEP, uintptr(unsafe.Pointer(&span)), 0, 0)
	}
	return true
}

// batch is the argument of recvmmsg(2).
type batch struct {
	headers []header
	from    []sockaddr
	stamps  []stamp
	slots   []byte
}

type header struct {
	unix.Msghdr
	length uint32
}

type stamp struct {
	unix.Cmsghdr
	time unix.Timespec
}

func newBatch(size int) batch {
	b := batch{make([]header, size), make([]sockaddr, size), make([]stamp, size), make([]byte, size*slotSize)}
	for i := range b.headers {
		h := &b.headers[i]
		h.Name, h.Namelen = (*byte)(unsafe.Pointer(&b.from[i])), unix.SizeofSockaddrInet6
		h.Iov, h.Control = &unix.Iovec{Base: &b.slots[i*slotSize], Len: slotSize}, (*byte)(unsafe.Pointer(&b.stamps[i]))
		h.SetIovlen(1)
		h.SetControllen(int(unsafe.Sizeof(stamp{})))
	}
	return b
}
