package sipnet

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"hash/maphash"
	"net/netip"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/wire"
)

// ErrTimeout ends a request that has no final response when Timer F fires.
var ErrTimeout = errors.New("no final response within 32 s")

// maxClientTxs bounds the requests that wait for a peer that has stopped answering.
const maxClientTxs = 1 << 17

// errBusy ends a request that was not sent.
var errBusy = fmt.Errorf("%d requests are waiting for a response already", maxClientTxs)

// Done gets the final response or an error, once, and never on the goroutine that started the request.
// Responses come in arrival order with the calls to Handle. It must not block.
type Done func(*sipmsg.Message, error)

// Request prepends a Via to m unless its top one is the endpoint's, sends it and returns the final response.
func (e *Endpoint) Request(ctx context.Context, m *sipmsg.Message, to Addr) (*sipmsg.Message, error) {
	return Await(func(done Done) { e.Start(ctx, m, to, done) })
}

// Await runs a function that starts a request, and waits for the outcome.
func Await(start func(Done)) (res *sipmsg.Message, err error) {
	finished := make(chan struct{})
	start(func(m *sipmsg.Message, cause error) {
		res, err = m, cause
		close(finished)
	})
	<-finished
	return res, err
}

// Start is Request without the wait; only the first look-up of a host name blocks.
// Messages to one address leave in the order of the calls.
func (e *Endpoint) Start(ctx context.Context, m *sipmsg.Message, to Addr, done Done) {
	if !strings.HasSuffix(sipmsg.BareValue(m.First("Via")), " "+e.hostPort) {
		m.Prepend("Via", e.Via(to.Transport))
	}
	e.StartAsIs(ctx, m, to, done)
}

// StartAsIs is Start for a message that has its Via already.
func (e *Endpoint) StartAsIs(ctx context.Context, m *sipmsg.Message, to Addr, done Done) {
	tx := &clientTx{e: e, ctx: ctx, to: to, done: done}
	if e.config.Tap != nil || to.Transport != wire.UDP {
		tx.raw = m.Bytes()
	} else {
		if tx.buffer, _ = e.buffers.Get().(*[]byte); tx.buffer == nil {
			tx.buffer = new([]byte)
		}
		*tx.buffer = m.Append((*tx.buffer)[:0])
		tx.raw = *tx.buffer
	}
	tx.start(m)
}

// StartRaw is Start for exact bytes. The response is matched by branch or Call-ID.
func (e *Endpoint) StartRaw(ctx context.Context, raw []byte, to Addr, done Done) {
	(&clientTx{e: e, ctx: ctx, raw: bytes.Clone(raw), to: to, done: done}).start(sipmsg.Salvage(raw))
}

// clientTx is a request that waits for its final response.
type clientTx struct {
	e      *Endpoint
	ctx    context.Context
	raw    []byte
	buffer *[]byte // of raw, if nobody else sees that
	began  time.Time
	to     Addr
	remote netip.AddrPort // over UDP
	done   Done

	branch, callID, method string
	cseq                   uint32

	// sent is set before the first copy is written, and written after it.
	sent, written atomic.Bool

	// These are guarded by e.mu.
	pending   bool
	repeated  bool        // Timer E has fired
	unwatch   func() bool // nil until it is armed
	timer     *time.Timer
	schedule  schedule
	stream    *stream
	reusedAt  time.Time // when it was put on a connection that was open already
	closeWait *time.Timer
}

func (tx *clientTx) start(m *sipmsg.Message) {
	tx.branch, tx.callID = m.Branch(), m.CallID()
	tx.cseq, tx.method = m.CSeq()
	err := tx.ctx.Err()
	if err == nil && tx.to.Transport == wire.UDP {
		tx.remote, err = tx.e.resolve(tx.ctx, tx.to)
	}
	tx.began = time.Now()
	if refusal := tx.register(); refusal != nil {
		go tx.done(nil, refusal)
		return
	}
	if err == nil {
		err = tx.send()
		tx.written.Store(true)
		tx.e.later.Add(tx)
	}
	if err != nil {
		go tx.finish(nil, err)
	}
}

func (tx *clientTx) register() error {
	e := tx.e
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.closed {
		return ErrClosed
	}
	if e.waiting == maxClientTxs {
		return errBusy
	}
	e.waiting++
	e.running.Add(1)
	tx.pending = true
	if tx.branch != "" {
		e.byBranch[tx.branch] = tx
	}
	e.byCallID[tx.callID] = append(e.byCallID[tx.callID], tx)
	return nil
}

func (tx *clientTx) send() error {
	if tx.to.Transport == wire.UDP {
		return tx.e.writeDatagram(tx.raw, tx.remote, tx.sent.Swap(true), tx)
	}
	return tx.e.enqueueRequest(tx, false)
}

// NotSent ends a request whose datagram the system refused.
func (tx *clientTx) NotSent(err error) { tx.finish(nil, err) }

// finish ends the transaction. Only the first call counts.
func (tx *clientTx) finish(res *sipmsg.Message, err error) {
	if !tx.unregister() {
		return
	}
	defer tx.e.running.Done()
	if ended := tx.ctx.Err(); ended != nil && res != nil { // the context is not watched at first
		res, err = nil, noResponse(ended)
	}
	if err != nil {
		err = fmt.Errorf("request to %s: %w", tx.to, err)
	}
	tx.done(res, err)
}

func (tx *clientTx) unregister() bool {
	e := tx.e
	e.mu.Lock()
	defer e.mu.Unlock()
	if !tx.pending {
		return false
	}
	tx.pending = false
	e.waiting--
	if tx.timer != nil {
		tx.unwatch()
		tx.timer.Stop()
	}
	if tx.buffer != nil && tx.written.Load() && !tx.repeated {
		e.buffers.Put(tx.buffer)
	}
	if tx.closeWait != nil {
		tx.closeWait.Stop()
	}
	if e.byBranch[tx.branch] == tx {
		delete(e.byBranch, tx.branch)
	}
	if rest := slices.DeleteFunc(e.byCallID[tx.callID], func(other *clientTx) bool { return other == tx }); len(rest) > 0 {
		e.byCallID[tx.callID] = rest
	} else {
		delete(e.byCallID, tx.callID)
	}
	return true
}

// pendingLocked lists the transactions on a stream, or all for nil.
func (e *Endpoint) pendingLocked(on *stream) []*clientTx {
	var list []*clientTx
	for _, txs := range e.byCallID {
		for _, tx := range txs {
			if on == nil || tx.stream == on {
				list = append(list, tx)
			}
		}
	}
	return list
}

func (e *Endpoint) receiveResponse(record wire.Message, res *sipmsg.Message) {
	sum := maphash.Bytes(e.seed, record.Raw)
	defer e.responses.add(sum)
	record.Retransmission = e.config.Tap != nil && e.responses.has(sum)
	e.arrived = e.tap(record, res)
	switch tx := e.match(res, sum); {
	case tx == nil:
	case isProvisional(res.Status):
		e.mu.Lock()
		tx.schedule.proceeding = true
		e.mu.Unlock()
	default:
		tx.finish(res, nil)
	}
}

// match goes by the branch, and failing that by Call-ID and CSeq, so that a damaged Via
// shows as what it is and not as a time-out.
func (e *Endpoint) match(res *sipmsg.Message, sum uint64) *clientTx {
	branch := res.Branch()
	e.mu.Lock()
	defer e.mu.Unlock()
	sameCall := e.byCallID[res.CallID()]
	for _, tx := range sameCall {
		if branch != "" && tx.branch == branch {
			return tx
		}
	}
	if tx := e.byBranch[branch]; tx != nil {
		return tx
	}
	cseq, method := res.CSeq()
	repeated := len(sameCall) > 0 && e.responses.has(sum)
	for _, tx := range sameCall {
		if repeated && tx.branch != "" {
			continue // it answered an earlier request
		}
		if unreadable := tx.cseq == 0 || tx.method == ""; unreadable || tx.cseq == cseq && tx.method == method {
			return tx
		}
	}
	return nil
}
