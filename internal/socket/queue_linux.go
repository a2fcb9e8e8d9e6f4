package socket

import (
	"net/netip"
	"unsafe"

	"golang.org/x/sys/unix"
)

// queue is the argument of sendmmsg(2).
type queue struct {
	headers [maxBatch]header
	vectors [maxBatch]unix.Iovec
	to      [maxBatch]sockaddr
	senders [maxBatch]Sender
	// bytes holds the payloads one after the other.
	bytes []byte
	count int
}

// Queue is Send for a process with one processor. The datagram leaves in one call with others, as soon as
// the running goroutine blocks or has handled what it received. sender, if not nil, hears of a later error.
func (d *Datagrams) Queue(payload []byte, to netip.AddrPort, sender Sender) error {
	if !d.reaches(to) || len(payload) == 0 {
		d.Flush()
		return d.Send(payload, to)
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	q := &d.queue
	q.bytes = append(q.bytes, payload...)
	q.vectors[q.count].SetLen(len(payload))
	q.to[q.count], q.senders[q.count] = sockaddrOf(to), sender
	if q.count++; q.count == maxBatch {
		d.flushLocked()
	} else if q.count == 1 && !d.receiving.Load() {
		go d.Flush()
	}
	return nil
}

// Flush sends what is queued.
func (d *Datagrams) Flush() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.flushLocked()
}

func (d *Datagrams) flushLocked() {
	q := &d.queue
	if q.count == 0 {
		return
	}
	for i, rest := 0, q.bytes; i < q.count; i++ {
		h, v := &q.headers[i], &q.vectors[i]
		v.Base, rest = &rest[0], rest[v.Len:]
		h.Name, h.Namelen, h.Iov = (*byte)(unsafe.Pointer(&q.to[i])), unix.SizeofSockaddrInet6, v
		h.SetIovlen(1)
	}
	sent := 0
	_ = d.raw.Control(func(fd uintptr) {
		if n, _, errno := unix.RawSyscall6(unix.SYS_SENDMMSG, fd, uintptr(unsafe.Pointer(&q.headers)), uintptr(q.count), 0, 0, 0); errno == 0 {
			sent = int(n)
		}
	})
	// Package net waits for room, and words the errors.
	for i := sent; i < q.count; i++ {
		_, err := d.conn.WriteToUDPAddrPort(unsafe.Slice(q.vectors[i].Base, q.vectors[i].Len), q.to[i].addrPort(""))
		if err != nil && q.senders[i] != nil {
			go q.senders[i].NotSent(err)
		}
	}
	clear(q.senders[:q.count])
	q.bytes, q.count = q.bytes[:0], 0
}
