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

	"github.com/emiago/sipgo/sip"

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
	e.start(ctx, m.Bytes(), m, to, done)
}

// StartRaw is Start for exact bytes. The response is matched by branch or Call-ID.
func (e *Endpoint) StartRaw(ctx context.Context, raw []byte, to Addr, done Done) {
	e.start(ctx, bytes.Clone(raw), sipmsg.Salvage(raw), to, done)
}

// clientTx is a request that waits for its final response.
type clientTx struct {
	e      *Endpoint
	fsm    *sip.ClientTx
	raw    []byte
	to     Addr
	remote netip.AddrPort // over UDP
	done   Done

	branch, callID, method string
	cseq                   uint32

	sent atomic.Bool

	// These are guarded by e.mu.
	pending   bool
	unwatch   func() bool
	stream    *stream
	reusedAt  time.Time // when it was put on a connection that was open already
	closeWait *time.Timer
}

func (e *Endpoint) start(ctx context.Context, raw []byte, m *sipmsg.Message, to Addr, done Done) {
	tx := &clientTx{e: e, raw: raw, to: to, done: done, branch: m.Branch(), callID: m.CallID()}
	tx.cseq, tx.method = m.CSeq()
	origin, err := e.standIns.reliable, ctx.Err()
	if err == nil && to.Transport == wire.UDP {
		origin = e.standIns.datagram
		tx.remote, err = e.resolve(ctx, to)
	}
	// The first copy is sent below, when sipgo's timers are set and a quick response can stop them.
	tx.fsm = sip.NewClientTx("", origin, onWrite(tx.retransmit), e.standIns.log)
	tx.fsm.OnTerminate(func(string, error) { tx.finish(nil, ErrTimeout) })
	err = errors.Join(err, tx.fsm.Init())
	if refusal := tx.register(ctx); refusal != nil {
		tx.fsm.Terminate()
		go done(nil, refusal)
		return
	}
	if err == nil {
		err = tx.send()
	}
	if err != nil {
		go tx.finish(nil, err)
	}
}

func (tx *clientTx) register(ctx context.Context) error {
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
	tx.unwatch = context.AfterFunc(ctx, func() { tx.finish(nil, fmt.Errorf("no final response: %w", ctx.Err())) })
	return nil
}

func (tx *clientTx) send() error {
	if tx.to.Transport == wire.UDP {
		return tx.e.writeDatagram(tx.raw, tx.remote, tx.sent.Swap(true))
	}
	return tx.e.enqueueRequest(tx, false)
}

func (tx *clientTx) retransmit() {
	if tx.sent.Load() {
		_ = tx.send() // as good as a lost datagram
	}
}

// finish ends the transaction. Only the first call counts.
func (tx *clientTx) finish(res *sipmsg.Message, err error) {
	if !tx.unregister() {
		return
	}
	defer tx.e.running.Done()
	tx.fsm.Terminate()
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
	tx.unwatch()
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
	_, record.Retransmission = e.responses.Get(sum)
	e.responses.Put(sum, struct{}{})
	e.tap(record, res)
	switch tx := e.match(res, record.Retransmission); {
	case tx == nil:
	case isProvisional(res.Status):
		// sipgo slows its retransmissions, and waits until we take the response back.
		e.running.Go(func() {
			select {
			case <-tx.fsm.Responses():
			case <-tx.fsm.Done():
			}
		})
		tx.fsm.Receive(e.standIns.provisional)
	default:
		tx.finish(res, nil)
	}
}

// match goes by the branch, and failing that by Call-ID and CSeq, so that a damaged Via
// shows as what it is and not as a time-out.
func (e *Endpoint) match(res *sipmsg.Message, repeated bool) *clientTx {
	branch := res.Branch()
	cseq, method := res.CSeq()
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
