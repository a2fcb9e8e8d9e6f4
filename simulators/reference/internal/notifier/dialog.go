package notifier

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/wire"
)

const defaultPort = 5060

// dialogID names a subscription: a dialog, and the id parameter of its Event (RFC 6665 8.2.1).
type dialogID struct{ callID, localTag, remoteTag, eventID string }

func dialogOf(req *sipmsg.Message, localTag string) dialogID {
	eventID, _ := sipmsg.FindParam(req.Get("Event"), "id")
	return dialogID{req.CallID(), localTag, req.FromTag(), eventID}
}

// dialog is the state of RFC 3261 12.1.1.
type dialog struct {
	id dialogID
	// subscribe began the dialog; latest is the SUBSCRIBE that was last accepted in it.
	subscribe, latest             *sipmsg.Message
	contact, remoteTarget         string
	source                        sipnet.Addr
	localSequence, remoteSequence uint32
}

// canJoinDialog reports whether a request has all that a dialog is made of. Only a refresh may lack a Contact.
func canJoinDialog(req *sipmsg.Message) bool {
	addresses := slices.Concat([]string{req.Get("From"), req.Get("To")}, req.Values("Contact"), req.Values("Record-Route"))
	if slices.ContainsFunc(addresses, func(value string) bool { return addressURI(value) == "" }) {
		return false
	}
	_, method := req.CSeq()
	return method == req.Method && req.CallID() != "" && req.FromTag() != "" && (req.Has("Contact") || req.ToTag() != "")
}

func newDialog(req Request, user, hostPort string) dialog {
	contact := hostPort + sipnet.TransportParam(req.Source.Transport)
	if user != "" {
		contact = user + "@" + contact
	}
	d := dialog{id: dialogOf(req.Message, sipmsg.Token()), subscribe: req.Message, contact: "<sip:" + contact + ";gr>"}
	d.remoteSequence, _ = req.CSeq()
	d.retarget(req)
	return d
}

// retarget applies a target refresh request.
func (d *dialog) retarget(req Request) {
	d.latest, d.source = req.Message, req.Source
	d.remoteTarget = cmp.Or(addressURI(req.First("Contact")), d.remoteTarget)
}

// notify starts the next NOTIFY (RFC 3261 12.2.1.1).
func (d *dialog) notify(cause Cause) Notification {
	m := &sipmsg.Message{Method: "NOTIFY", URI: d.remoteTarget}
	next, routes := d.remoteTarget, d.subscribe.Values("Record-Route")
	if len(routes) > 0 {
		if next = addressURI(routes[0]); !isLooseRouter(next) {
			m.URI, routes = next, append(routes[1:], "<"+d.remoteTarget+">")
		}
	}
	d.localSequence++
	m.Add("Max-Forwards", "70")
	for _, route := range routes {
		m.Add("Route", route)
	}
	m.Add("From", d.subscribe.Get("To")+";tag="+d.id.localTag)
	m.Add("To", d.subscribe.Get("From"))
	m.Add("Call-ID", d.id.callID)
	m.Add("CSeq", fmt.Sprintf("%d NOTIFY", d.localSequence))
	m.Add("Contact", d.contact)
	if service := d.subscribe.Get("P-Asserted-Service"); service != "" {
		m.Add("P-Asserted-Service", service) // Annex A.2.3 step 7
	}
	event := eventPackage
	if d.id.eventID != "" {
		event += ";id=" + d.id.eventID
	}
	m.Add("Event", event)
	return Notification{Message: m, To: d.hop(next), Cause: cause, Subscribe: d.subscribe, Latest: d.latest}
}

// hop never resolves a name: without an IP literal, the request goes to where the SUBSCRIBE came from.
func (d *dialog) hop(next string) sipnet.Addr {
	uri, _ := sipmsg.ParseURI(next)
	ip, err := netip.ParseAddr(uri.Host)
	if err != nil {
		return d.source
	}
	hop := sipnet.Addr{Transport: d.source.Transport, Host: ip.String(), Port: cmp.Or(uri.Port, defaultPort)}
	name, _ := uri.Params.Get("transport")
	if transport := wire.Transport(strings.ToLower(name)); transport == wire.UDP || transport == wire.TCP {
		hop.Transport = transport
	}
	return hop
}

func isLooseRouter(text string) bool {
	uri, _ := sipmsg.ParseURI(text)
	_, loose := uri.Params.Get("lr")
	return loose
}

// addressURI returns the URI in a header value, or "".
func addressURI(value string) string {
	address, _ := sipmsg.ParseAddress(value)
	return address.URI
}
