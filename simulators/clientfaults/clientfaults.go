// Package clientfaults lists ways to break the simulated clients. Each rewrites what a sound client is about to send.
package clientfaults

import (
	"bytes"
	"net/url"
	"slices"

	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
)

// Procedure is something that a simulated client does from beginning to end.
type Procedure string

// A subscriber subscribes, renews, unsubscribes and subscribes anew. A publisher publishes, refreshes, modifies and removes.
const (
	CMC             Procedure = "CMC"
	CMCOverTCP      Procedure = "CMC over TCP"
	HidingCMC       Procedure = "CMC that hides identities"
	GMC             Procedure = "GMC"
	HidingGMC       Procedure = "GMC that hides identities"
	ServerAtCMS     Procedure = "MCS server at a CMS"
	ServerAtGMS     Procedure = "MCS server at a GMS"
	PlainSubscriber Procedure = "plain subscriber"
	Publisher       Procedure = "MCPTT client"
	HidingPublisher Procedure = "MCPTT client that hides identities"
	Documents       Procedure = "XCAP client"
	Groups          Procedure = "XCAP client of a GMS"
	Login           Procedure = "login"
)

// Fault is one way in which a client breaks one requirement. It has one of the four rewrites.
type Fault struct {
	Name, Requirement, Description string
	// In is the procedure that shows it.
	In Procedure
	// PlainHTTP and Variation are what it needs of the reference servers.
	PlainHTTP bool
	Variation string

	// Request gets a SIP request, and those of the procedure before it.
	Request func(m *sipmsg.Message, before []*sipmsg.Message)
	// Answer gets the response to a NOTIFY. Status 0 withholds it.
	Answer func(*sipmsg.Message)
	HTTP   func(*httpwire.Request)
	// Form gets the parameters of a request to the identity server.
	Form func(url.Values)
}

// All returns every fault.
func All() []Fault {
	return slices.Concat(sipFaults(), subscriberFaults(), missionCriticalFaults(), publisherFaults(), httpFaults())
}

type rewrite = func(*sipmsg.Message, []*sipmsg.Message)

func sip(in Procedure, name, requirement, description string, r rewrite) Fault {
	return Fault{Name: "client-" + name, Requirement: requirement, Description: description, In: in, Request: r}
}

func without(names ...string) rewrite {
	return func(m *sipmsg.Message, _ []*sipmsg.Message) {
		for _, name := range names {
			m.Del(name)
		}
	}
}

func set(name, value string) rewrite {
	return func(m *sipmsg.Message, _ []*sipmsg.Message) { m.Set(name, value) }
}

// swap replaces text in a header field.
func swap(name, old, new string) rewrite {
	return func(m *sipmsg.Message, _ []*sipmsg.Message) {
		m.Set(name, string(bytes.Replace([]byte(m.Get(name)), []byte(old), []byte(new), 1)))
	}
}

func swapInBody(old, new string) rewrite {
	return func(m *sipmsg.Message, _ []*sipmsg.Message) {
		m.Body = bytes.Replace(m.Body, []byte(old), []byte(new), 1)
		m.Del("Content-Length")
	}
}

// part replaces the body of each part of a media type, or with nil removes the part.
func part(mediaType string, body []byte) rewrite {
	return func(m *sipmsg.Message, _ []*sipmsg.Message) {
		parts, _ := m.Parts() // they are our own
		for i := range parts {
			if sipmsg.SameMediaType(parts[i].ContentType, mediaType) {
				parts[i].Body = body
			}
		}
		m.SetParts(slices.DeleteFunc(parts, func(p sipmsg.Part) bool { return p.Body == nil })...)
	}
}

// nth confines a rewrite to one request of the procedure, counted from 1.
func nth(n int, r rewrite) rewrite {
	return func(m *sipmsg.Message, before []*sipmsg.Message) {
		if len(before) == n-1 {
			r(m, before)
		}
	}
}

// asIn copies header fields from an earlier request.
func asIn(n int, names ...string) rewrite {
	return func(m *sipmsg.Message, before []*sipmsg.Message) {
		for _, name := range names {
			if len(before) >= n {
				m.Set(name, before[n-1].Get(name))
			}
		}
	}
}
