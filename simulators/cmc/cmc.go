// Package cmc simulates the configuration management client of TS 24.484 6.3, a user's or an administrator's:
// who it is (Client), its procedures on documents (Documents), and its subscriptions (Subscription).
package cmc

import (
	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/internal/mcs"
	"github.com/mcxspec/mcxspec/internal/mcs/mcpttinfo"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipua"
	"github.com/mcxspec/mcxspec/internal/xcap/resourcelist"
)

// Client is one CMC.
type Client struct {
	// Identity is its public user identity.
	Identity string
	// Token is its access token, or empty for a client that presents none.
	Token string
	// NoCore makes it assert what a SIP core would.
	NoCore bool
}

// Credentials are the header fields that identify it over HTTP (TS 24.482 annex A).
func (c Client) Credentials() []httpwire.Header {
	if c.Token == "" {
		return nil
	}
	return []httpwire.Header{{Name: "Authorization", Value: "Bearer " + c.Token}}
}

// Request starts a SIP request of this client.
func (c Client) Request(method, uri string) sipua.Request {
	return sipua.Request{
		Method: method, URI: uri, From: c.Identity, To: uri,
		ContactParams: mcs.ContactParams, Headers: mcs.Identify(c.Identity, c.NoCore),
	}
}

// Subscribe makes the SUBSCRIBE of TS 24.484 6.3.13.2.2. Only the initial one carries the token.
// A client without one still sends the part for it, so that the token is all that the request lacks.
func (c Client) Subscribe(s mcs.Subscription) sipua.Request {
	request := c.Request("SUBSCRIBE", s.URI)
	request.Headers = append(request.Headers, mcs.SubscribeHeaders()...)
	if s.Initial {
		request.Parts = append(request.Parts, sipmsg.Part{ContentType: mcpttinfo.MediaType, Body: mcpttinfo.Info{AccessToken: c.Token}.Bytes()})
	}
	if len(s.Resources) > 0 {
		request.Parts = append(request.Parts, sipmsg.Part{ContentType: resourcelist.MediaType, Body: resourcelist.Build(s.Resources)})
	}
	return request
}
