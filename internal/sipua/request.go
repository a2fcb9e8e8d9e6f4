package sipua

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
)

// CoreWarning begins the Warning of a response that the simulated core made itself. Such a
// response is returned as an error, so that it is never taken for the server's refusal.
const CoreWarning = "399 mcxspec-core "

// Request is what a user agent is to send.
type Request struct {
	// From and To are URIs or name-addrs; To defaults to URI. Within a dialog, the remote
	// target and the dialog's own From and To are used, and only Edit can change them.
	Method, URI, From, To string
	// ContactParams follow the Contact's URI.
	ContactParams string
	Headers       []sipmsg.Header
	Parts         []sipmsg.Part
	// Edit has the last word on the message, Via included.
	Edit func(*sipmsg.Message)
}

// Compose writes the dialog's next request without sending it.
func (d *Dialog) Compose(r Request) *sipmsg.Message {
	m := d.build(r)
	if r.Edit != nil {
		r.Edit(m)
	}
	return m
}

// Start is Send without the wait, and costs no goroutine unless there is a challenge. done must not block.
func (d *Dialog) Start(ctx context.Context, r Request, done sipnet.Done) {
	d.StartTimed(ctx, r, func(response *sipmsg.Message, _ time.Time, err error) { done(response, err) })
}

// StartTimed is Start for a caller that wants to know when the response arrived.
func (d *Dialog) StartTimed(ctx context.Context, r Request, done func(*sipmsg.Message, time.Time, error)) {
	sent := d.Compose(r)
	if d.path.Login == nil {
		d.transmit(ctx, sent, func(response *sipmsg.Message, err error) { d.conclude(response, err, done) })
		return
	}
	again := new(r)
	d.transmit(ctx, sent, func(response *sipmsg.Message, err error) {
		if !d.mustLogIn(response, err) {
			d.conclude(response, err, done)
			return
		}
		go func() {
			_, response, err := d.logIn(ctx, *again, sent, response)
			done(response, time.Now(), err)
		}()
	})
}

func (d *Dialog) conclude(response *sipmsg.Message, err error, done func(*sipmsg.Message, time.Time, error)) {
	if err != nil {
		done(nil, time.Now(), err)
	} else {
		done(response, d.agent.endpoint.Arrival(), nil)
	}
}

func (d *Dialog) sendOnce(ctx context.Context, r Request) (sent, response *sipmsg.Message, err error) {
	sent = d.Compose(r)
	response, err = sipnet.Await(func(done sipnet.Done) { d.transmit(ctx, sent, done) })
	return sent, response, err
}

func (d *Dialog) transmit(ctx context.Context, req *sipmsg.Message, done sipnet.Done) {
	hop := d.path.hopOf(req)
	d.agent.endpoint.MoveVia(req, d.path.firstHop().Transport, hop.Transport)
	d.agent.endpoint.StartVia(ctx, req, hop, d.follow(req, done))
}

// SendRaw sends exact bytes to the first hop and waits for the final response.
func (d *Dialog) SendRaw(ctx context.Context, raw []byte) (*sipmsg.Message, error) {
	return sipnet.Await(func(done sipnet.Done) {
		d.agent.endpoint.StartRaw(ctx, raw, d.path.firstHop(), d.follow(sipmsg.Salvage(raw), done))
	})
}

// follow notes a request, and returns what notes its outcome. That runs in the read loop, so in order with the NOTIFYs.
func (d *Dialog) follow(req *sipmsg.Message, done sipnet.Done) sipnet.Done {
	d.mu.Lock()
	d.noteRequest(req)
	d.mu.Unlock()
	return func(res *sipmsg.Message, err error) {
		if err != nil {
			done(nil, err)
			return
		}
		if req.Method == "SUBSCRIBE" && res.Status/100 == 2 {
			d.mu.Lock()
			d.noteAccepted(res)
			d.mu.Unlock()
		}
		if quoted, ok := strings.CutPrefix(res.Get("Warning"), CoreWarning); ok && d.path.Proxy != nil {
			cause, _ := strconv.Unquote(quoted)
			done(nil, fmt.Errorf("the simulated SIP core answered %d itself: %s", res.Status, cause))
			return
		}
		done(res, nil)
	}
}

func (d *Dialog) build(r Request) *sipmsg.Message {
	d.mu.Lock()
	defer d.mu.Unlock()
	if r.Method == "CANCEL" && d.subscribe != nil {
		return cancelOf(d.subscribe)
	}
	standalone := r.Method == "PUBLISH" || r.Method == "REGISTER" || r.Method == "OPTIONS" || r.Method == "MESSAGE"
	uri, callID := r.URI, d.callID
	var from, to string
	var routes []string
	if d.established() && !standalone && d.uri != "" {
		uri, routes = cmp.Or(d.remoteTarget, d.uri), d.routeSet
		from, to, callID = d.from, withTag(d.to, d.remoteTag), d.initialCallID
	} else {
		from, to = withTag(nameAddr(r.From), d.localTag), nameAddr(cmp.Or(r.To, r.URI))
		if d.path.Preloaded != nil && r.Method != "REGISTER" {
			routes = d.path.Preloaded()
		}
	}
	if proxy := d.path.Proxy; proxy != nil && len(routes) == 0 {
		routes = []string{"<" + LooseRoute(*proxy) + ">"}
	}
	d.cseq++

	m := &sipmsg.Message{Method: r.Method, URI: uri, Headers: make([]sipmsg.Header, 0, 11+len(r.Headers))}
	m.Add("Via", d.Via())
	m.Add("Max-Forwards", "70")
	if len(routes) > 0 {
		m.Add("Route", strings.Join(routes, ", "))
	}
	m.Add("From", from)
	m.Add("To", to)
	m.Add("Call-ID", callID)
	m.Add("CSeq", strconv.FormatUint(uint64(d.cseq), 10)+" "+r.Method)
	if params := strings.TrimPrefix(r.ContactParams, ";"); params != "" {
		m.Add("Contact", d.contact()+";"+params)
	} else if !standalone || r.Method == "REGISTER" {
		m.Add("Contact", d.contact())
	}
	m.Headers = append(m.Headers, r.Headers...)
	if !m.Has("User-Agent") {
		m.Add("User-Agent", Product())
	}
	if len(r.Parts) > 0 {
		m.SetParts(r.Parts...)
	}
	return m
}

// cancelOf follows RFC 3261 9.1.
func cancelOf(req *sipmsg.Message) *sipmsg.Message {
	m := &sipmsg.Message{Method: "CANCEL", URI: req.URI}
	for _, name := range []string{"Via", "Max-Forwards", "Route", "From", "To", "Call-ID", "User-Agent"} {
		if req.Has(name) {
			m.Add(name, req.Get(name))
		}
	}
	number, _ := req.CSeq()
	m.Add("CSeq", fmt.Sprint(number, " CANCEL"))
	return m
}

func nameAddr(address string) string {
	if strings.Contains(address, "<") {
		return address
	}
	return "<" + address + ">"
}

func withTag(address, tag string) string {
	if _, tagged := sipmsg.FindParam(address, "tag"); tagged || tag == "" {
		return address
	}
	return address + ";tag=" + tag
}
