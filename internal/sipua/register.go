package sipua

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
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

// Register binds our Contact to an identity for a time, or with 0 removes it. It returns the time that was granted.
func (d *Dialog) Register(ctx context.Context, identity, contactParams string, asked time.Duration) (time.Duration, error) {
	send := func() (*sipmsg.Message, error) {
		_, res, err := d.Send(ctx, Registration(identity, contactParams, strconv.Itoa(int(asked.Seconds()))))
		return res, err
	}
	res, err := send()
	if err == nil && res.Status == 423 {
		asked = seconds(res.Get("Min-Expires"), asked)
		res, err = send()
	}
	if err != nil {
		return 0, err
	}
	if res.Status/100 != 2 {
		return 0, fmt.Errorf("the answer was %d %s", res.Status, res.Reason)
	}
	granted := seconds(res.Get("Expires"), asked)
	// The response lists the bindings of other devices too (RFC 3261 10.2.4), and a core may rewrite ours.
	for _, contact := range res.Values("Contact") {
		_, params := sipmsg.SplitParams(contact)
		expires, _ := params.Get("expires")
		if sipmsg.SameIdentity(contact, d.Contact()) {
			return seconds(expires, granted), nil
		}
		granted = min(granted, seconds(expires, granted))
	}
	return granted, nil
}

func seconds(text string, otherwise time.Duration) time.Duration {
	count, err := strconv.ParseUint(text, 10, 32)
	if err != nil {
		return otherwise
	}
	return time.Duration(count) * time.Second
}
