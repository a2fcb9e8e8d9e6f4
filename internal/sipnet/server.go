package sipnet

import (
	"cmp"
	"errors"
	"hash/maphash"
	"net/netip"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/wire"
)

// A request is remembered while its sender may repeat it, but a flood pushes the oldest out.
const (
	maxServerTxs = 1 << 15
	serverTxLife = 64 * time.Second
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
	tx.response, tx.sent = stampVia(res, in.Message, tx.path.source).Bytes(), false
	class := tx.e.standIns.provisional
	if tx.final {
		class = tx.e.standIns.final
	}
	return cmp.Or(tx.fsm.Respond(class), tx.err)
}

// stampVia adds received and rport to the sender's Via (RFC 3261 18.2.1, RFC 3581).
func stampVia(res, req *sipmsg.Message, source netip.AddrPort) *sipmsg.Message {
	top := res.First("Via")
	via, err := sipmsg.ParseVia(top)
	if err != nil || top != req.First("Via") {
		return res
	}
	ip := source.Addr().WithZone("").String()
	if _, rport := via.Params.Get("rport"); !rport && via.Host == ip {
		return res
	}
	hop, params := sipmsg.SplitParams(top)
	if _, rport := params.Get("rport"); rport {
		params = params.With("rport", strconv.Itoa(int(source.Port())))
	}
	stamped := *res
	stamped.Headers = slices.Clone(res.Headers)
	stamped.SetFirst("Via", hop+params.With("received", ip).String())
	return &stamped
}

// returnPath is the way back to the sender of a request (RFC 3261 18.2.2).
type returnPath struct {
	source netip.AddrPort
	stream *stream
	// listener is the source's IP address with the port that the Via asks for; invalid if there is none.
	listener netip.AddrPort
}

func newReturnPath(req *sipmsg.Message, source netip.AddrPort, s *stream) returnPath {
	path := returnPath{source: source, stream: s}
	via, err := sipmsg.ParseVia(req.First("Via"))
	if _, rport := via.Params.Get("rport"); s == nil && (rport || err != nil) {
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

// serverTx is a request that we may have to answer more than once.
type serverTx struct {
	e    *Endpoint
	fsm  *sip.ServerTx
	key  uint64
	born time.Time

	mu          sync.Mutex // held around every call of fsm that can write
	path        returnPath
	response    []byte
	final, sent bool
	err         error
}

func (tx *serverTx) write() {
	if tx.path.stream == nil {
		tx.err = tx.e.writeDatagram(tx.response, tx.path.listener, tx.sent)
	} else {
		tx.err = tx.path.stream.enqueueResponse(outbound{raw: tx.response, again: tx.sent, fallback: tx.path.listener})
	}
	tx.sent = true
}

func (tx *serverTx) repeat(path returnPath) {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	tx.path = path
	_ = tx.fsm.Receive(tx.e.standIns.datagram) // fails only for another method
}

func (e *Endpoint) receiveRequest(record wire.Message, req *sipmsg.Message, via *stream) {
	key := e.requestKey(req)
	path := newReturnPath(req, record.Remote, via)
	e.servers.trim(maxServerTxs)
	tx := e.servers.byKey[key]
	record.Retransmission = tx != nil
	now := e.tap(record, req)
	if tx != nil {
		tx.repeat(path)
		return
	}
	tx = &serverTx{e: e, key: key, born: now, path: path}
	// A sender whose connection broke repeats a request over TCP too, so Timer J always runs.
	tx.fsm = sip.NewServerTx("", e.standIns.datagram, onWrite(tx.write), e.standIns.log)
	_ = tx.fsm.Init() // never fails
	e.servers.byKey[key] = tx
	e.servers.byAge = append(e.servers.byAge, tx)
	if e.config.Handle != nil {
		e.config.Handle(&Incoming{Message: req, Source: addrOf(record.Transport, record.Remote), Time: now, tx: tx})
	}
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
	byKey map[uint64]*serverTx
	byAge []*serverTx
}

// trim forgets the transactions that are too old, or beyond the limit.
func (t *serverTable) trim(limit int) {
	for len(t.byAge) > limit || len(t.byAge) > 0 && time.Since(t.byAge[0].born) > serverTxLife {
		t.byAge[0].fsm.Terminate()
		delete(t.byKey, t.byAge[0].key)
		t.byAge[0] = nil
		t.byAge = t.byAge[1:]
	}
}
