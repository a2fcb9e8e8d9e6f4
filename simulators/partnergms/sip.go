package partnergms

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/netip"
	"slices"
	"strconv"
	"time"

	"github.com/mcxspec/mcxspec/internal/mcs"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/sipua"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
)

const (
	subscriptionState = "Subscription-State"
	noSuchDialog      = 481
	// defaultExpires is that of the xcap-diff package (RFC 5875 4.4).
	defaultExpires = 3600
)

// Dialog is a subscription that the server holds at the partner. Its inbox's lock guards it.
type Dialog struct {
	subscribe            *sipmsg.Message
	tag, contact, target string
	sequence             uint32
	expiry               time.Time
	ended                bool
}

// route finds the inbox of a SIP message. A new request goes by its word, even if its Call-ID was used before.
func (p *Partner) route(raw []byte, m *sipmsg.Message) (inbox *Inbox, late bool) {
	p.mu.Lock()
	byCall := p.calls[m.CallID()]
	p.mu.Unlock()
	if byCall != nil && (!m.IsRequest() || m.ToTag() != "") {
		return byCall, false
	}
	inbox, late = p.byWord(raw, nil)
	return cmp.Or(inbox, byCall), late
}

func (p *Partner) tapSIP(seen wire.Message, m *sipmsg.Message) {
	readable := m
	if m == nil {
		readable = sipmsg.Salvage(seen.Raw)
	}
	inbox, late := p.route(seen.Raw, readable)
	p.record(inbox, late, seen, m)
}

func (p *Partner) handleSIP(incoming *sipnet.Incoming) {
	request := incoming.Message
	raw := request.Bytes()
	switch inbox, _ := p.route(raw, request); {
	case request.Method == "ACK":
	case inbox != nil:
		inbox.handleSIP(incoming, len(raw))
	case request.ToTag() != "":
		_ = incoming.Respond(newResponse(request, noSuchDialog)) // the server asks again if it is lost
	default:
		_ = incoming.Respond(newResponse(request, http.StatusNotFound))
	}
}

func newResponse(request *sipmsg.Message, status int) *sipmsg.Message {
	response := sipmsg.NewResponse(request, status, sipua.Reason(status))
	response.Add("Server", sipua.Product())
	if request.ToTag() == "" {
		response.Set("To", request.Get("To")+";tag="+sipmsg.Token())
	}
	return response
}

func (in *Inbox) handleSIP(incoming *sipnet.Incoming, size int) {
	in.mu.Lock()
	defer in.mu.Unlock()
	r := &Request{Message: incoming.Message, Time: incoming.Time, Dialog: in.dialogOf(incoming.Message)}
	answer, kept := in.take(r, size)
	if kept && r.CallID() != "" {
		in.partner.mu.Lock()
		in.partner.calls[r.CallID()] = in
		in.partner.mu.Unlock()
	}
	if r.ToTag() != "" && (r.Dialog == nil || r.Dialog.ended) {
		answer = Answer{Status: noSuchDialog}
	}
	if answer.Status == 0 {
		return
	}
	response := newResponse(r.Message, answer.Status)
	if r.Method != "SUBSCRIBE" || answer.Status/100 != 2 {
		answer.fill(response)
		_ = incoming.Respond(response)
		return
	}
	granted := in.grant(r, incoming.Source.Transport, answer, response)
	_ = incoming.Respond(response)
	// An unsubscription is not over before its NOTIFY (RFC 6665 4.2.1.4).
	if answer.Notify != nil || granted == 0 {
		in.notify(in.ctx, r.Dialog, *cmp.Or(answer.Notify, &Content{}), func(*sipmsg.Message, error) {})
	}
}

func (in *Inbox) dialogOf(request *sipmsg.Message) *Dialog {
	for _, d := range in.dialogs {
		if d.subscribe.CallID() == request.CallID() && d.tag == request.ToTag() && d.subscribe.FromTag() == request.FromTag() {
			return d
		}
	}
	return nil
}

// grant opens or refreshes the dialog of a SUBSCRIBE, completes its 2xx, and returns the seconds that this gives.
func (in *Inbox) grant(r *Request, transport wire.Transport, answer Answer, response *sipmsg.Message) uint64 {
	if r.Dialog == nil {
		contact := "<sip:" + in.partner.sip.HostPort() + sipnet.TransportParam(transport) + ";gr>" // RFC 6665 4.5.1
		r.Dialog = &Dialog{subscribe: r.Message, tag: response.ToTag(), contact: contact}
		in.dialogs = append(in.dialogs, r.Dialog)
		for _, route := range r.Values("Record-Route") {
			response.Add("Record-Route", route)
		}
	}
	if contact, err := sipmsg.ParseAddress(r.First("Contact")); err == nil {
		r.Dialog.target = contact.URI
	}
	response.Add("Contact", r.Dialog.contact)
	response.Add("Allow-Events", "xcap-diff")
	response.Add("Expires", strconv.FormatUint(expires(r.Message), 10))
	answer.fill(response)
	granted := expires(response)
	r.Dialog.expiry = time.Now().Add(time.Duration(granted) * time.Second)
	return granted
}

func expires(m *sipmsg.Message) uint64 {
	seconds, err := strconv.ParseUint(m.Get("Expires"), 10, 32)
	if err != nil {
		return defaultExpires
	}
	return seconds
}

// Latest returns the dialog that the server opened last, or nil.
func (in *Inbox) Latest() *Dialog {
	in.mu.Lock()
	defer in.mu.Unlock()
	if len(in.dialogs) == 0 {
		return nil
	}
	return in.dialogs[len(in.dialogs)-1]
}

// Notify sends a NOTIFY in a dialog, ended or not, and returns it with its final response.
func (in *Inbox) Notify(ctx context.Context, d *Dialog, content Content) (sent, response *sipmsg.Message, err error) {
	response, err = sipnet.Await(func(done sipnet.Done) {
		in.mu.Lock()
		defer in.mu.Unlock()
		sent = in.notify(ctx, d, content, done)
	})
	return sent, response, err
}

// notify starts the dialog's next NOTIFY (RFC 3261 12.2.1.1). The caller holds mu.
func (in *Inbox) notify(ctx context.Context, d *Dialog, content Content, done sipnet.Done) *sipmsg.Message {
	state := "terminated;reason=timeout"
	if left := time.Until(d.expiry); left > 0 {
		state = fmt.Sprintf("active;expires=%d", max(left/time.Second, 1))
	}
	d.sequence++
	m := &sipmsg.Message{Method: "NOTIFY", URI: d.target, Headers: slices.Concat([]sipmsg.Header{
		{Name: "Max-Forwards", Value: "70"},
		{Name: "From", Value: d.subscribe.Get("To") + ";tag=" + d.tag},
		{Name: "To", Value: d.subscribe.Get("From")},
		{Name: "Call-ID", Value: d.subscribe.CallID()},
		{Name: "CSeq", Value: fmt.Sprintf("%d NOTIFY", d.sequence)},
		{Name: "Contact", Value: d.contact},
		{Name: "User-Agent", Value: sipua.Product()},
		{Name: "Event", Value: event(d.subscribe)},
		{Name: subscriptionState, Value: state},
	}, mcs.Identify(in.partner.config.Identity, true))}
	if len(content.Body) > 0 {
		m.Add("Content-Type", xcapdiff.MediaType)
	}
	content.fill(m)
	d.ended = d.ended || sipua.Terminates(m)
	if in.server == nil {
		go done(nil, errors.New("the server has no SIP address"))
		return m
	}
	m.URI = cmp.Or(m.URI, "sip:"+in.server.HostPort()) // the SUBSCRIBE had no usable Contact
	contact := m.URI
	in.partner.sip.Start(ctx, m, *in.server, func(response *sipmsg.Message, err error) {
		if (err != nil || response.Status/100 != 2) && elsewhere(contact, *in.server) {
			in.missed.Store(&contact)
		}
		done(response, err)
	})
	return m
}

// Misdirected returns an error if the server did not take a NOTIFY that it had asked for at another address.
func (in *Inbox) Misdirected() error {
	if contact := in.missed.Load(); contact != nil {
		return fmt.Errorf("the server wants the partner's NOTIFYs at %.200q, and did not take one at %s, where alone they are sent", *contact, in.server)
	}
	return nil
}

// elsewhere reports whether a URI is known to name another socket. No name is resolved.
func elsewhere(contact string, server sipnet.Addr) bool {
	uri, _ := sipmsg.ParseURI(contact)
	wanted, wantedErr := netip.ParseAddr(uri.Host)
	used, usedErr := netip.ParseAddr(server.Host)
	if wantedErr == nil && usedErr == nil && wanted != used {
		return true
	}
	if uri.Port == 0 {
		return server.Port != 5060 && server.Port != 5061
	}
	return uri.Port != server.Port
}

// event is the package and id of a SUBSCRIBE's Event (RFC 6665 8.2.1).
func event(subscribe *sipmsg.Message) string {
	name, params := sipmsg.SplitParams(subscribe.Get("Event"))
	if id, present := params.Get("id"); present {
		return name + ";id=" + id
	}
	return name
}
