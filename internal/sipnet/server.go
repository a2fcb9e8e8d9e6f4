package sipnet

import (
	"cmp"
	"errors"
	"hash/maphash"
	"net/netip"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/wire"
)

// A request is remembered while its sender may repeat it, but a flood pushes the oldest out.
const (
	maxServerTxs     = 1 << 15
	maxResponseBytes = 64 << 20
	serverTxLife     = 64 * time.Second
)

// Incoming is a new request.
type Incoming struct {
	Message *sipmsg.Message
	// Source is the socket that it came from. A request to a TCP source uses that connection while it is open.
	Source Addr
	Time   time.Time

	tx *serverTx
}

// Respond sends a response, and again whenever the request is repeated. It does not block or change res.
func (in *Incoming) Respond(res *sipmsg.Message) error {
	tx := in.tx
	tx.mu.Lock()
	defer tx.mu.Unlock()
	if tx.e.ctx.Err() != nil {
		return ErrClosed
	}
	if tx.final {
		return errors.New("the request has its final response already")
	}
	tx.final = !isProvisional(res.Status)
	if tx.path.stamp {
		res = stampVia(res, in.Message, tx.path.source)
	}
	tx.store(res.Bytes())
	return tx.write(false)
}

// Forget makes a later copy of the request count as a new one, against RFC 3261 17.2.2.
func (in *Incoming) Forget() { in.tx.disowned.Store(true) }

// stampVia adds received and rport to the sender's Via (RFC 3261 18.2.1, RFC 3581).
func stampVia(res, req *sipmsg.Message, source netip.AddrPort) *sipmsg.Message {
	top := res.First("Via")
	if top != req.First("Via") {
		return res
	}
	hop, params := sipmsg.SplitParams(top)
	if _, rport := params.Get("rport"); rport {
		params = params.With("rport", strconv.Itoa(int(source.Port())))
	}
	stamped := *res
	stamped.Headers = slices.Clone(res.Headers)
	stamped.SetFirst("Via", hop+params.With("received", source.Addr().WithZone("").String()).String())
	return &stamped
}

// returnPath is the way back to the sender of a request (RFC 3261 18.2.2).
type returnPath struct {
	source netip.AddrPort
	stream *stream
	// listener is the source's IP address with the port that the Via asks for; invalid if there is none.
	listener netip.AddrPort
	// stamp is set if the Via asks for the source, or names another host.
	stamp bool
}

func (e *Endpoint) returnPath(req *sipmsg.Message, source netip.AddrPort, s *stream) returnPath {
	path := returnPath{source: source, stream: s}
	top := req.First("Via")
	via, err := sipmsg.ParseVia(sipmsg.BareValue(top))
	translated := e.config.BehindNAT && via.Host != source.Addr().String()
	_, rport := sipmsg.FindParam(top, "rport")
	path.stamp = err == nil && (rport || via.Host != string(source.Addr().WithZone("").AppendTo(make([]byte, 0, 48))))
	if s == nil && (rport || translated || err != nil) {
		path.listener = source
	} else if err == nil {
		port := 5060
		if via.Transport == "TLS" {
			port = 5061
		}
		path.listener = netip.AddrPortFrom(source.Addr(), uint16(cmp.Or(via.Port, port)))
	}
	return path
}

// serverTx is a request that we may have to answer more than once (RFC 3261 17.2.2). It needs no timer of its own:
// the table forgets it. A sender whose connection broke repeats a request over TCP too.
type serverTx struct {
	e    *Endpoint
	key  uint64
	born time.Time
	// disowned is set by Incoming.Forget.
	disowned atomic.Bool

	mu               sync.Mutex
	path             returnPath
	response         []byte
	final, forgotten bool
}

// store keeps the response for repeats, and the table's count of bytes with it.
func (tx *serverTx) store(response []byte) {
	if !tx.forgotten {
		tx.e.servers.responseBytes.Add(int64(len(response) - len(tx.response)))
	}
	tx.response = response
}

func (tx *serverTx) write(again bool) error {
	if tx.path.stream == nil {
		return tx.e.writeDatagram(tx.response, tx.path.listener, again, nil)
	}
	return tx.path.stream.enqueueResponse(outbound{raw: tx.response, again: again, fallback: tx.path.listener})
}

func (tx *serverTx) repeat(path returnPath) {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	if tx.path = path; tx.response != nil {
		_ = tx.write(true) // as good as a lost datagram
	}
}

func (tx *serverTx) forget() {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	tx.store(nil)
	tx.forgotten = true
}

func (e *Endpoint) receiveRequest(record wire.Message, req *sipmsg.Message, via *stream) {
	key := e.requestKey(req)
	path := e.returnPath(req, record.Remote, via)
	tx := e.servers.byKey[key]
	record.Retransmission = tx != nil && !tx.disowned.Load() && time.Since(tx.born) <= serverTxLife
	now := e.tap(record, req)
	if record.Retransmission {
		tx.repeat(path)
		return
	}
	tx = &serverTx{e: e, key: key, born: now, path: path}
	e.servers.add(tx)
	if e.config.Handle != nil {
		e.config.Handle(&Incoming{Message: req, Source: e.sender.addr(record), Time: now, tx: tx})
	}
}

// sender is the source of the latest request, which is mostly that of the next.
type sender struct {
	ip   netip.Addr
	host string
}

func (s *sender) addr(record wire.Message) Addr {
	if ip := record.Remote.Addr(); ip != s.ip {
		s.ip, s.host = ip, ip.String()
	}
	return Addr{record.Transport, s.host, int(record.Remote.Port())}
}

// requestKey covers more than the branch (RFC 3261 17.2.3), so that a sender
// that reuses its branch, or has none, cannot hide a new request from us.
func (e *Endpoint) requestKey(req *sipmsg.Message) uint64 {
	var h maphash.Hash
	h.SetSeed(e.seed)
	for _, field := range [...]string{req.Method, req.URI, req.First("Via"), req.CallID(), req.Get("CSeq"),
		req.Get("From"), req.Get("To"), req.Get("Subscription-State")} {
		h.WriteString(field)
		h.WriteByte('\n')
	}
	h.Write(req.Body)
	return h.Sum64()
}

type serverTable struct {
	byKey         map[uint64]*serverTx
	byAge         []*serverTx
	responseBytes atomic.Int64
}

// add first forgets the transactions that are too old, or beyond the limits.
func (t *serverTable) add(tx *serverTx) {
	for len(t.byAge) > 0 {
		oldest := t.byAge[0]
		if len(t.byAge) < maxServerTxs && t.responseBytes.Load() <= maxResponseBytes && tx.born.Sub(oldest.born) <= serverTxLife {
			break
		}
		oldest.forget()
		delete(t.byKey, oldest.key)
		t.byAge[0] = nil
		t.byAge = t.byAge[1:]
	}
	t.byKey[tx.key] = tx
	t.byAge = append(t.byAge, tx)
}
