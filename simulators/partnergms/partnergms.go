// Package partnergms simulates the receiving side of a partner provider's GMS: it takes the HTTP and SIP
// requests of the server under test, answers as it is told, and judges nothing. It sends as any MCS server does.
package partnergms

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/wire"
)

// Config sets up a Partner.
type Config struct {
	// Identity is its public service identity.
	Identity string
	// XCAPListen and SIPListen are host:port. Port 0 takes a free one.
	XCAPListen, SIPListen string
	// Advertise is host:port for Via and Contact, where that is not SIPListen.
	Advertise string
	// Certificate makes it take HTTPS in place of HTTP.
	Certificate *tls.Certificate
	// TLS is for sending NOTIFYs to a tls: address.
	TLS *tls.Config
	// Patience bounds the arrival of an HTTP request, and the writing of its answer. The default is 10 s.
	Patience time.Duration
}

// Partner listens for the whole of a run, and hands each request to the Inbox that it belongs to.
type Partner struct {
	config Config
	web    net.Listener
	sip    *sipnet.Endpoint

	ctx     context.Context
	cancel  context.CancelFunc
	running sync.WaitGroup

	mu      sync.Mutex
	inboxes []*Inbox
	calls   map[string]*Inbox // by Call-ID
	// closed holds the words of closed inboxes, whose late requests are no riddle.
	closed [][]byte
	riddle *wire.Message
}

// Start opens the sockets.
func Start(config Config) (*Partner, error) {
	config.Patience = cmp.Or(config.Patience, 10*time.Second)
	p := &Partner{config: config, calls: map[string]*Inbox{}}
	var err error
	if p.web, err = net.Listen("tcp", config.XCAPListen); err != nil {
		return nil, fmt.Errorf("listen for HTTP on %s: %w", config.XCAPListen, err)
	}
	p.sip, err = sipnet.Listen(sipnet.Config{Listen: config.SIPListen, Advertise: config.Advertise, TLS: config.TLS, Tap: p.tapSIP, Handle: p.handleSIP})
	if err != nil {
		return nil, errors.Join(err, p.web.Close())
	}
	p.ctx, p.cancel = context.WithCancel(context.Background())
	p.running.Go(p.accept)
	return p, nil
}

// XCAPAddr is where it takes HTTP.
func (p *Partner) XCAPAddr() netip.AddrPort { return wire.TCPAddr(p.web.Addr()) }

// SIPAddr is where it takes SIP, on UDP and TCP.
func (p *Partner) SIPAddr() netip.AddrPort { return p.sip.LocalAddr() }

// Close releases every socket and goroutine.
func (p *Partner) Close() error {
	p.cancel()
	err := errors.Join(p.web.Close(), p.sip.Close())
	p.running.Wait()
	return err
}

// Riddle returns the latest thing that came after a moment and may have been meant for any inbox: a request with
// a body that holds no inbox's word, bytes that are no message, or a failed TLS handshake. It is nil if there was none.
func (p *Partner) Riddle(since time.Time) *wire.Message {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.riddle == nil || p.riddle.Time.Before(since) {
		return nil
	}
	return p.riddle
}

// byWord returns the inbox whose word a message holds, or nil. The body is given apart, since chunks may cut a word.
func (p *Partner) byWord(raw, body []byte) (inbox *Inbox, late bool) {
	text := bytes.ToLower(slices.Concat(raw, body))
	holds := func(word []byte) bool { return bytes.Contains(text, word) }
	p.mu.Lock()
	defer p.mu.Unlock()
	if i := slices.IndexFunc(p.inboxes, func(in *Inbox) bool { return holds(in.word) }); i >= 0 {
		return p.inboxes[i], false
	}
	return nil, slices.ContainsFunc(p.closed, holds)
}

// record gives a message to its inbox. m is nil for bytes that are no message.
func (p *Partner) record(inbox *Inbox, late bool, seen wire.Message, m *sipmsg.Message) {
	switch {
	case inbox != nil:
		inbox.record(seen, m)
	// Health checks and keep-alives have no body, and a request in a dialog is not the start of anything.
	case seen.Inbound && !late && (m == nil || m.IsRequest() && len(m.Body) > 0 && m.ToTag() == ""):
		p.mu.Lock()
		defer p.mu.Unlock()
		p.riddle = &seen
	}
}
