package mcpttclient

import (
	"cmp"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipua"
)

// Published is what the accepted PUBLISHes of one client have settled (RFC 3903 4).
type Published struct {
	// Tag is "" until a PUBLISH has brought one.
	Tag string
	// Expiry is when the publication runs out, and Replaced when it would have without its last refresh.
	Expiry, Replaced time.Time
}

// Next returns the publication for an operation: initial, refresh, modify or remove.
func (p *Published) Next(operation, uri, expires string) Publication {
	next := Publication{URI: uri, Expires: expires, AnswerMode: map[string]string{"initial": "automatic", "modify": "manual"}[operation]}
	if operation != "initial" {
		next.Tag = p.Tag
	}
	return next
}

// Accepted takes in a 2xx to a PUBLISH, and reports whether the server now holds a publication under Tag.
func (p *Published) Accepted(request, response *sipmsg.Message) (held bool) {
	tag := cmp.Or(response.Get("SIP-ETag"), request.Get("SIP-If-Match"))
	if tag == "" || request.Get("Expires") == "0" {
		return false
	}
	_, granted := sipua.Granted(request, response, 0)
	p.Tag, p.Replaced, p.Expiry = tag, p.Expiry, time.Now().Add(granted)
	return true
}
