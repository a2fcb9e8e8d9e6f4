package httpwire

import (
	"context"
	"time"

	"github.com/mcxspec/mcxspec/internal/deadline"
)

// Lines makes the lines of one load. They give up when ctx ends, which it must.
func (c *Client) Lines(ctx context.Context) func() *Line {
	deadlines := deadline.Share(ctx, c.patience(ctx))
	return func() *Line { return &Line{client: c, ctx: ctx, deadlines: deadlines} }
}

// Line sends one request after another, and keeps its connection and its buffers between them.
// Nobody watches that connection, so a line that has nothing to send must Rest.
type Line struct {
	client    *Client
	ctx       context.Context
	deadlines *deadline.Shared
	conn      *connection
	headers   []Header
	sent      []byte
	received  []byte
}

// maxKept bounds the buffer that a line keeps after a large response.
const maxKept = 1 << 20

// Do is the client's, without a tap. The response's Body and Raw are valid until the next call.
func (l *Line) Do(request Request) (*Response, error) {
	return l.client.exchange(l.ctx, l.deadlines.From(time.Now()), request, nil, l)
}

// Rest gives the connection back to the client.
func (l *Line) Rest() {
	if l.conn != nil {
		l.client.pool.put(l.conn)
		l.conn = nil
	}
}

// take returns an idle connection, or nil. l may be nil.
func (c *Client) take(l *Line) (conn *connection) {
	if l == nil || l.conn == nil {
		return c.pool.take()
	}
	conn, l.conn = l.conn, nil
	return conn
}

func (c *Client) keep(l *Line, conn *connection) {
	if l == nil {
		c.pool.put(conn)
	} else {
		l.conn = conn
	}
}
