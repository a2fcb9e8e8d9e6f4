// Package mcsserver simulates an MCS server as a client of other servers.
// It identifies itself in its own way, and otherwise follows the procedures in package cmc.
package mcsserver

import (
	"strings"

	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/internal/mcs"
	"github.com/mcxspec/mcxspec/internal/mcs/mcpttinfo"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipua"
	"github.com/mcxspec/mcxspec/internal/xcap/resourcelist"
)

// Server is one MCS server.
type Server struct {
	// Identity is its public service identity.
	Identity string
}

// Credentials are the header fields that identify it over HTTP (TS 24.482 annex A).
func (s Server) Credentials() []httpwire.Header {
	return []httpwire.Header{{Name: mcs.AssertedIdentity, Value: `"` + s.Identity + `"`}}
}

// Request starts a SIP request of this server.
func (s Server) Request(method, uri string) sipua.Request {
	to, _, _ := strings.Cut(uri, ";auid=")
	return sipua.Request{
		Method: method, URI: uri, From: s.Identity, To: to,
		ContactParams: mcs.ContactParams, Headers: mcs.Identify(s.Identity, true),
	}
}

// Subscribe makes the SUBSCRIBE of TS 24.484 6.3.13.2.3, which is also that of a GMS to another (TS 24.481 6.3.13.3.2.3).
func (s Server) Subscribe(subscription mcs.Subscription) sipua.Request {
	request := s.Request("SUBSCRIBE", subscription.URI)
	request.Headers = append(request.Headers, mcs.SubscribeHeaders()...)
	if info := (mcpttinfo.Info{CallingUserID: subscription.CallingUser, CallingGroupID: subscription.CallingGroup}); info != (mcpttinfo.Info{}) {
		request.Parts = append(request.Parts, sipmsg.Part{ContentType: mcpttinfo.MediaType, Body: info.Bytes()})
	}
	if len(subscription.Resources) > 0 {
		request.Parts = append(request.Parts, sipmsg.Part{ContentType: resourcelist.MediaType, Body: resourcelist.Build(subscription.Resources)})
	}
	return request
}
