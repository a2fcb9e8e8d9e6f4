// Package mcs holds what every Mission Critical actor puts in its SIP requests.
package mcs

import "github.com/mcxspec/mcxspec/internal/sipmsg"

// ICSI identifies the MCPTT service (TS 24.484 6.3.13.2.2 e).
const ICSI = "urn:urn-7:3gpp-service.ims.icsi.mcptt"

// ContactParams carry the ICSI as a media feature tag, escaped as TS 24.229 7.9.2 asks.
const ContactParams = `;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"`

// AssertedIdentity is the HTTP header field in which a network entity names itself (TS 24.109).
const AssertedIdentity = "X-3GPP-Asserted-Identity"

// Identify returns the header fields that name a sender and the service. A client prefers
// them and its SIP core asserts them; a server, or a client without a core, asserts them itself.
func Identify(identity string, asserted bool) []sipmsg.Header {
	prefix := "P-Preferred-"
	if asserted {
		prefix = "P-Asserted-"
	}
	return []sipmsg.Header{{Name: prefix + "Identity", Value: "<" + identity + ">"}, {Name: prefix + "Service", Value: ICSI}}
}

// Subscription is what an actor is asked to subscribe to.
type Subscription struct {
	// URI is the Request-URI.
	URI string
	// Resources is the resource list. Without one, the request has none.
	Resources []string
	// Initial is false for a request within the dialog.
	Initial bool
	// CallingUser and CallingGroup are the MCPTT ID and the group ID on whose behalf a server asks.
	CallingUser, CallingGroup string
}

// SubscribeHeaders are the header fields of every xcap-diff SUBSCRIBE (RFC 5875 4).
func SubscribeHeaders() []sipmsg.Header {
	return []sipmsg.Header{
		{Name: "Event", Value: "xcap-diff"},
		{Name: "Expires", Value: "3600"},
		{Name: "Accept", Value: "application/xcap-diff+xml"},
	}
}
