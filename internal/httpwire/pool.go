package httpwire

import (
	"errors"
	"os"
	"slices"
	"sync"
	"time"
)

const (
	maxIdle = 256
	// idleLife is below the usual time after which a firewall silently forgets a connection.
	idleLife = 20 * time.Second
)

// pool holds idle connections. Each is watched, so that one on which the server
// closes or sends stray bytes is dropped before it can spoil another exchange.
type pool struct {
	mu       sync.Mutex
	idle     []*parked
	closed   bool
	watchers sync.WaitGroup
}

type parked struct {
	conn  *connection
	quiet chan bool
}

func (p *pool) put(conn *connection) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closed || len(p.idle) >= maxIdle {
		conn.close()
		return
	}
	entry := &parked{conn, make(chan bool, 1)}
	p.idle = append(p.idle, entry)
	conn.socket.SetReadDeadline(time.Now().Add(idleLife))
	p.watchers.Go(func() { p.watch(entry) })
}

func (p *pool) watch(entry *parked) {
	n, err := entry.conn.stream.Read(make([]byte, 1))
	p.mu.Lock()
	defer p.mu.Unlock()
	if i := slices.Index(p.idle, entry); i >= 0 {
		p.idle = slices.Delete(p.idle, i, i+1)
		entry.conn.close()
	}
	entry.quiet <- n == 0 && errors.Is(err, os.ErrDeadlineExceeded)
}

// take returns the connection that was used last, or nil.
func (p *pool) take() *connection {
	for entry := p.pop(); entry != nil; entry = p.pop() {
		socket := entry.conn.socket
		socket.SetReadDeadline(time.Unix(1, 0)) // wakes the watcher
		if <-entry.quiet && socket.SetReadDeadline(time.Time{}) == nil {
			return entry.conn
		}
		entry.conn.close()
	}
	return nil
}

func (p *pool) pop() *parked {
	p.mu.Lock()
	defer p.mu.Unlock()
	last := len(p.idle) - 1
	if last < 0 {
		return nil
	}
	entry := p.idle[last]
	p.idle = slices.Delete(p.idle, last, last+1)
	return entry
}

func (p *pool) close() {
	p.mu.Lock()
	p.closed = true
	for _, entry := range p.idle {
		entry.conn.close()
	}
	p.mu.Unlock()
	p.watchers.Wait()
}
