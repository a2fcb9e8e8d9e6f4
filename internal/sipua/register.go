package sipua

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/digest"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
)

// Registration makes the REGISTER of an identity.
func Registration(identity, contactParams, expires string) Request {
	uri, _ := sipmsg.ParseURI(identity)
	domain := uri.Host
	if strings.Contains(domain, ":") {
		domain = "[" + domain + "]"
	}
	return Request{
		Method: "REGISTER", URI: "sip:" + domain, From: identity, To: identity, ContactParams: contactParams,
		Headers: []sipmsg.Header{{Name: "Expires", Value: expires}, {Name: "Supported", Value: "path"}},
	}
}

// Registrant is who registers.
type Registrant struct {
	Identity, ContactParams string
	// PrivateID is named before any challenge, so that an IMS core can fetch its keys. It may be empty.
	PrivateID string
}

// Binding is what a registrar grants.
type Binding struct {
	Time time.Duration
	// ServiceRoute leads the identity's initial requests (RFC 3608).
	ServiceRoute []string
}

// Register binds our Contact to an identity for a time, or with 0 removes it.
func (d *Dialog) Register(ctx context.Context, who Registrant, asked time.Duration) (Binding, error) {
	send := func() (*sipmsg.Message, error) {
		r := Registration(who.Identity, who.ContactParams, strconv.Itoa(int(asked.Seconds())))
		if who.PrivateID != "" {
			r.Headers = append(r.Headers, sipmsg.Header{Name: "Authorization", Value: digest.Unchallenged(who.PrivateID, strings.TrimPrefix(r.URI, "sip:"), r.URI)})
		}
		_, res, err := d.Send(ctx, r)
		return res, err
	}
	res, err := send()
	if err == nil && res.Status == 423 {
		asked = seconds(res.Get("Min-Expires"), asked)
		res, err = send()
	}
	if err != nil {
		return Binding{}, err
	}
	if res.Status/100 != 2 {
		return Binding{}, fmt.Errorf("the answer was %d %s", res.Status, res.Reason)
	}
	return Binding{Time: d.granted(res, asked), ServiceRoute: res.Values("Service-Route")}, nil
}

func (d *Dialog) granted(res *sipmsg.Message, asked time.Duration) time.Duration {
	granted := seconds(res.Get("Expires"), asked)
	// The response lists the bindings of other devices too (RFC 3261 10.2.4), and a core may rewrite ours.
	for _, contact := range res.Values("Contact") {
		_, params := sipmsg.SplitParams(contact)
		expires, _ := params.Get("expires")
		if sipmsg.SameIdentity(contact, d.Contact()) {
			return seconds(expires, granted)
		}
		granted = min(granted, seconds(expires, granted))
	}
	return granted
}

func seconds(text string, otherwise time.Duration) time.Duration {
	count, err := strconv.ParseUint(text, 10, 32)
	if err != nil {
		return otherwise
	}
	return time.Duration(count) * time.Second
}

// LooseRoute is the URI of a proxy in a Route header field.
func LooseRoute(proxy sipnet.Addr) string {
	return "sip:" + proxy.HostPort() + sipnet.TransportParam(proxy.Transport) + ";lr"
}
