// Package mcpttclient simulates the service authorisation and the settings of an MCPTT client (TS 24.379 7.2).
package mcpttclient

import (
	"crypto/rand"
	"fmt"

	"github.com/mcxspec/mcxspec/internal/mcs"
	"github.com/mcxspec/mcxspec/internal/mcs/mcpttinfo"
	"github.com/mcxspec/mcxspec/internal/mcs/pocsettings"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipua"
)

const featureTag = ";+g.3gpp.mcptt"

// Client is one MCPTT client.
type Client struct {
	// Identity is its public user identity.
	Identity string
	// Instance tells it from the user's other clients.
	Instance string
	// Token is its access token, or empty for a request that presents none.
	Token string
	// NoCore makes it assert what a SIP core would.
	NoCore bool
}

// NewInstance returns a random UUID as a URN.
func NewInstance() string {
	var id [16]byte
	rand.Read(id[:])
	id[6], id[8] = id[6]&0x0f|0x40, id[8]&0x3f|0x80
	return fmt.Sprintf("urn:uuid:%x-%x-%x-%x-%x", id[:4], id[4:6], id[6:8], id[8:10], id[10:])
}

// Register makes the client's own REGISTER.
func (c Client) Register(expires string) sipua.Request {
	request := sipua.Registration(c.Identity, fmt.Sprintf(`%s%s;+sip.instance="<%s>"`, mcs.ContactParams, featureTag, c.Instance), expires)
	request.Parts = c.authorisation()
	return request
}

// Publication is what a PUBLISH is to do.
type Publication struct {
	URI, Expires string
	// Tag is that of the publication to refresh, modify or remove.
	Tag string
	// AnswerMode is empty for a request without settings.
	AnswerMode string
}

// Publish makes the PUBLISH of 7.2.3, and with a token that of 7.2.2.
func (c Client) Publish(p Publication) sipua.Request {
	request := sipua.Request{Method: "PUBLISH", URI: p.URI, From: c.Identity, To: c.Identity, Parts: c.authorisation()}
	request.Headers = append(mcs.Identify(c.Identity, c.NoCore),
		sipmsg.Header{Name: "Accept-Contact", Value: "*" + featureTag + ";require;explicit"},
		sipmsg.Header{Name: "Event", Value: pocsettings.Event},
		sipmsg.Header{Name: "Expires", Value: p.Expires},
	)
	if p.Tag != "" {
		request.Headers = append(request.Headers, sipmsg.Header{Name: "SIP-If-Match", Value: p.Tag})
	}
	if p.AnswerMode != "" {
		settings := pocsettings.Settings{Entity: c.Instance, AnswerMode: p.AnswerMode}
		request.Parts = append(request.Parts, sipmsg.Part{ContentType: pocsettings.MediaType, Body: settings.Bytes()})
	}
	return request
}

func (c Client) authorisation() []sipmsg.Part {
	if c.Token == "" {
		return nil
	}
	return []sipmsg.Part{{ContentType: mcpttinfo.MediaType, Body: mcpttinfo.Info{AccessToken: c.Token, ClientID: c.Instance}.Bytes()}}
}
