// Package gms is what makes an XCAP server and a notifier a group management server (TS 24.481):
// its groups, its access policy, regrouping, and its subscription procedures.
package gms

import (
	"context"
	"net/http"
	"sync"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/keyring"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/rule"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// The simulated partner's identity, and the template of its group IDs.
const (
	PartnerPSI    = "sip:gms." + portsDomain
	PartnerGroups = "sip:{unique}.{xcap_port}.{sip_port}@" + portsDomain
)

// Config is what a GMS works with.
type Config struct {
	// Domain is that of the group IDs that it owns.
	Domain string
	// PSI is its identity for accessing documents, and ProxyPSI that of its subscription proxy.
	PSI, ProxyPSI string
	// GMSs and Servers are the authorised lists of 6.2.5.1. Its own PSI and those of its partners count among the GMSs.
	GMSs, Servers []string
	Edition       usage.Edition
	Roster        cms.Roster
	// Collections lets a user subscribe to its own folder of groups.
	Collections bool
	// Key is that of the identity server.
	Key      *accesstoken.Key
	Keyring  *keyring.Keyring
	XCAPRoot string
	// Endpoint is where it takes SIP. Its own requests leave from there, but for NOTIFYs, which go through Send.
	Endpoint *sipnet.Endpoint
	Send     notifier.Sender

	Off rule.Off
	// Tag makes the ETag of a body, if it is set.
	Tag func(body []byte) string
	// Review has the last word on what is wrong with a document, and Procedures on who may subscribe.
	Review     func(cms.Verdict) []usage.Violation
	Procedures func(func(sipmsg.URI) notifier.Procedure) func(sipmsg.URI) notifier.Procedure
}

// GMS answers HTTP with Handle and SIP with HandleSIP.
type GMS struct {
	config Config
	store  *xcap.Store
	// documents is plain XCAP under the policy of 7.2.12.1.
	documents xcap.Handler
	notifier  *notifier.Notifier

	relay relay
	keys  keys

	routes *routingDatabase
	// partners has the identities that AddPartner has authorised as its keys.
	partners sync.Map
}

// New makes a GMS without groups.
func New(config Config) *GMS {
	g := &GMS{config: config, store: xcap.NewStore(provision), routes: newRoutes(config.Domain)}
	g.keys.following = map[membership]context.CancelFunc{}
	g.store.Tag, g.store.Alias, g.store.After = config.Tag, aliasOf, g.written
	g.documents = xcap.NewHandler(g.store, policy{g})
	g.startRelay()
	return g
}

// Store returns the documents.
func (g *GMS) Store() *xcap.Store { return g.store }

// Notifier returns what keeps the subscriptions.
func (g *GMS) Notifier() *notifier.Notifier { return g.notifier }

// Close ends all that the GMS has begun, and waits for it.
func (g *GMS) Close() {
	// Under the lock, so that no subscription to keys begins after the wait has.
	g.keys.mu.Lock()
	g.relay.abandon()
	g.keys.mu.Unlock()
	g.keys.running.Wait()
	g.notifier.Close()
}

// AddPartner authorises another GMS, and routes the groups of its domain to it.
func (g *GMS) AddPartner(domain string, route Route) {
	g.routes.Add(domain, route)
	g.partners.Store(cms.Canonical(route.PSI), true)
}

func (g *GMS) enforces(name rule.Name) bool { return g.config.Off.Enforces(name) }

// Handle answers an HTTP request. The GMS may call it too, for its own groups, with its PSI as the asserted identity.
func (g *GMS) Handle(req *xcap.Request) *xcap.Response {
	identity, valid := g.identify(req.Header)
	switch {
	case !valid || req.Document.AUID != GroupsAUID:
	case req.Method == http.MethodPost && req.Node == nil:
		return g.form(identity, req)
	case req.Method == http.MethodPost:
		return g.regroup(req)
	case req.Method == http.MethodDelete && req.Node != nil:
		return g.release(req)
	case req.Method == http.MethodDelete:
		if group := g.groupAt(req.Document); group != nil && group.Temporary != nil && g.mayChange(identity, group.Home, group, nil) {
			return g.tearDown(group, func() *xcap.Response { return g.documents(req) })
		}
	}
	return g.documents(req)
}

// HandleSIP answers any SIP request but ACK.
func (g *GMS) HandleSIP(req notifier.Request) notifier.Answer { return g.notifier.Handle(req) }

// written tells the keys of what a write did to a group, whoever made it.
func (g *GMS) written(home xcap.Selector, old, next xcap.Document) {
	before, after := parseGroup(home, old), parseGroup(home, next)
	if before != nil && (after == nil || after.ID != before.ID) {
		for _, regrouping := range before.Regrouped {
			g.released(before, regrouping)
		}
		g.deleted(before)
		before = nil
	}
	if after == nil {
		return
	}
	if before == nil {
		g.created(after)
		before = &Group{}
	}
	for _, regrouping := range before.Regrouped {
		if !after.isRegroupedInto(regrouping.TemporaryID) {
			g.released(after, regrouping)
		}
	}
	for _, regrouping := range after.Regrouped {
		if !before.isRegroupedInto(regrouping.TemporaryID) {
			g.regrouped(after, regrouping)
		}
	}
}
