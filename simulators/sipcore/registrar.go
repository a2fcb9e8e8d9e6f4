package sipcore

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
)

const (
	defaultRegistration = time.Hour
	// longestRegistration is what an IMS client asks for (TS 24.229 5.1.1.2.1).
	longestRegistration = 600000 * time.Second
	// maxContacts bounds one identity's bindings. The oldest gives way.
	maxContacts = 8
)

// registration is what is known of one identity.
type registration struct {
	contacts []binding
	// authorising is the latest REGISTER with a body, which a refresh without one does not take back.
	authorising *sipmsg.Message
}

type binding struct {
	contact sipmsg.Address
	source  sipnet.Addr
	expiry  time.Time
}

func (b binding) ended() bool { return !time.Now().Before(b.expiry) }

func secondsUntil(t time.Time) string {
	return fmt.Sprintf("%.0f", max(0, math.Ceil(time.Until(t).Seconds())))
}

// register follows RFC 3261 10.3, and answers as an S-CSCF does (TS 24.229 5.4.1.2.2F).
func (f *Front) register(in *sipnet.Incoming) {
	req := in.Message
	identity, err := f.config.User(uriOf(req.Get("To")))
	if err != nil {
		f.refuse(in, 403, "Forbidden", err.Error())
		return
	}
	asked, all, err := askedBindings(in)
	if err != nil {
		f.refuse(in, 400, "Bad Request", err.Error())
		return
	}
	held := f.bind(identity, req, asked, all)
	res, latest := answer(req, 200, "OK"), time.Now()
	for _, b := range held.contacts {
		res.Add("Contact", "<"+b.contact.URI+">"+b.contact.Params.With("expires", secondsUntil(b.expiry)).String())
		if b.expiry.After(latest) {
			latest = b.expiry
		}
	}
	if len(asked) > 0 {
		res.Add("Expires", secondsUntil(asked[0].expiry))
	}
	if len(held.contacts) > 0 {
		res.Add("P-Associated-URI", "<"+identity+">")
		res.Add("Service-Route", f.route(in.Source.Transport))
	}
	if len(asked) > 0 || all {
		// It leaves first, so the server knows of the registration before the client's PUBLISH.
		f.tellApplication(identity, held.authorising, latest)
	}
	_ = in.Respond(res) // as good as lost
}

// askedBindings reads the Contacts of a REGISTER. all stands for "*".
func askedBindings(in *sipnet.Incoming) (asked []binding, all bool, err error) {
	life, stated := sipmsg.Seconds(in.Message.Get("Expires"))
	if !stated {
		life = defaultRegistration
	}
	contacts := in.Message.Values("Contact")
	for _, value := range contacts {
		if value == "*" && len(contacts) == 1 && life == 0 {
			return nil, true, nil
		}
		contact, err := sipmsg.ParseAddress(value)
		if err != nil || value == "*" {
			return nil, false, fmt.Errorf("the Contact %.80q is no address, and * stands alone with Expires: 0", value)
		}
		text, _ := contact.Params.Get("expires")
		own, stated := sipmsg.Seconds(text)
		if !stated {
			own = life
		}
		asked = append(asked, binding{contact, in.Source, time.Now().Add(min(own, longestRegistration))})
	}
	return asked, false, nil
}

// bind applies a REGISTER, and returns a copy of what then holds.
func (f *Front) bind(identity string, req *sipmsg.Message, asked []binding, dropAll bool) registration {
	f.mu.Lock()
	defer f.mu.Unlock()
	r := f.bindings[identity]
	if r == nil || dropAll {
		r = &registration{}
	}
	if r.contacts = slices.DeleteFunc(r.contacts, binding.ended); len(req.Body) > 0 || len(r.contacts) == 0 {
		r.authorising = req
	}
	for _, b := range asked {
		r.contacts = append(slices.DeleteFunc(r.contacts, func(old binding) bool { return old.contact.URI == b.contact.URI }), b)
	}
	r.contacts = slices.DeleteFunc(r.contacts, binding.ended)
	r.contacts = slices.Delete(r.contacts, 0, max(0, len(r.contacts)-maxContacts))
	if f.bindings[identity] = r; len(r.contacts) == 0 {
		delete(f.bindings, identity)
	}
	return registration{slices.Clone(r.contacts), r.authorising}
}

// registeredAt returns an identity that has registered from a socket, the likely one if it has, or "".
func (f *Front) registeredAt(source sipnet.Addr, likely string) (found string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for identity, r := range f.bindings {
		here := slices.ContainsFunc(r.contacts, func(b binding) bool { return b.source == source && !b.ended() })
		if here && identity == likely {
			return identity
		} else if here && (found == "" || identity < found) {
			found = identity
		}
	}
	return found
}

func (f *Front) tellApplication(identity string, register *sipmsg.Message, until time.Time) {
	r := ThirdPartyRegister("sip:"+f.Inner(), f.config.ApplicationPSI, identity, register)
	m := &sipmsg.Message{Method: r.Method, URI: r.URI, Headers: append([]sipmsg.Header{
		{Name: "Max-Forwards", Value: "70"}, {Name: "From", Value: "<" + r.From + ">;tag=" + sipmsg.Token()}, {Name: "To", Value: "<" + r.To + ">"},
		{Name: "Call-ID", Value: sipmsg.Token()}, {Name: "CSeq", Value: "1 REGISTER"}, {Name: "Contact", Value: "<" + r.From + ">"},
	}, r.Headers...)}
	m.Set("Expires", secondsUntil(until))
	m.SetParts(r.Parts...)
	// The registration stands whatever the server says.
	f.inner.Start(context.Background(), m, f.config.Application, func(*sipmsg.Message, error) {})
}
