//go:build !race

// The race detector learns from package syscall that a read comes after its write.

package socket

import (
	"io"
	"net"
	"os"
	"sync"
	"syscall"
	"unsafe"
)

type stream struct {
	net.Conn
	raw     syscall.RawConn
	in, out transfer
}

// transfer is one direction's call. It lives as long as the stream, so that a call allocates nothing.
type transfer struct {
	mu     sync.Mutex
	buffer []byte
	count  uintptr
	errno  syscall.Errno
	try    func(fd uintptr) (done bool)
}

func (t *transfer) calls(trap uintptr) {
	t.try = func(fd uintptr) bool {
		for t.errno = syscall.EINTR; t.errno == syscall.EINTR; {
			t.count, _, t.errno = syscall.RawSyscall(trap, fd, uintptr(unsafe.Pointer(&t.buffer[0])), uintptr(len(t.buffer)))
		}
		return t.errno != syscall.EAGAIN
	}
}

// Stream returns a TCP connection that behaves as conn does.
func Stream(conn net.Conn) net.Conn {
	tcp, ok := conn.(*net.TCPConn)
	if !ok {
		return conn
	}
	s := &stream{Conn: conn}
	s.raw, _ = tcp.SyscallConn() // fails only for a nil socket
	s.in.calls(syscall.SYS_READ)
	s.out.calls(syscall.SYS_WRITE)
	return s
}

// once makes one call that moves some bytes. wait is the raw connection's Read or Write.
func (s *stream) once(op string, t *transfer, wait func(func(uintptr) bool) error, p []byte) (int, error) {
	t.buffer = p
	err := wait(t.try)
	t.buffer = nil
	if err == nil && t.errno == 0 {
		return int(t.count), nil
	}
	if err == nil {
		err = &net.OpError{Net: "tcp", Source: s.LocalAddr(), Addr: s.RemoteAddr(), Err: os.NewSyscallError(op, t.errno)}
	}
	if failure, ok := err.(*net.OpError); ok {
		failure.Op = op
	}
	return 0, err
}

func (s *stream) Read(p []byte) (int, error) {
	if len(p) == 0 {
		return 0, nil
	}
	s.in.mu.Lock()
	defer s.in.mu.Unlock()
	n, err := s.once("read", &s.in, s.raw.Read, p)
	if n == 0 && err == nil {
		err = io.EOF
	}
	return n, err
}

func (s *stream) Write(p []byte) (written int, err error) {
	s.out.mu.Lock()
	defer s.out.mu.Unlock()
	for written < len(p) && err == nil {
		var n int
		n, err = s.once("write", &s.out, s.raw.Write, p[written:])
		written += n
	}
	return written, err
}
