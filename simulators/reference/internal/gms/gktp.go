package gms

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/mcs/mcpttinfo"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/rule"
)

const (
	keysNS = "urn:3gpp:ns:mcpttGKTP:1.0"
	// keysNode follows a GKTP document's path to name its <GKTPs>.
	keysNode = "/~~/group/list-service/mgktp:GKTPs?xmlns(mgktp=" + keysNS + ")"
)

// The rules of GKTP documents that a fault can switch off.
const (
	FollowTemporary rule.Name = "a temporary group's GKTPs are subscribed to"
	NameConstituent rule.Name = "that SUBSCRIBE names the constituent"
)

// keys is the state of the GKTP documents.
type keys struct {
	// mu orders the writes of GKTP documents, and guards following.
	mu sync.Mutex
	// following ends the subscription that a constituent has at the owner of its temporary group.
	following map[membership]context.CancelFunc
	running   sync.WaitGroup
}

type membership struct{ constituent, temporary string }

// These four run after the write and before its response, with no lock held. They may write to the store, but must not wait for a peer.

func (g *GMS) created(group *Group) {
	g.keys.mu.Lock()
	defer g.keys.mu.Unlock()
	g.storeKeys(group.ID, newKeys(group.ID))
	for _, id := range group.Constituents {
		if constituent := g.group(id); constituent != nil && constituent.isRegroupedInto(group.ID) {
			g.adopt(membership{id, group.ID}, g.keysOf(group.ID))
		}
	}
}

func (g *GMS) deleted(group *Group) {
	g.keys.mu.Lock()
	defer g.keys.mu.Unlock()
	g.storeKeys(group.ID, nil)
}

// regrouped is 6.3.14.3.2 d). The keys of an own temporary group need no SIP.
func (g *GMS) regrouped(group *Group, into regrouping) {
	g.keys.mu.Lock()
	defer g.keys.mu.Unlock()
	m := membership{group.ID, into.TemporaryID}
	route, foreign := g.routes.Find(m.temporary)
	switch {
	case !foreign:
		g.adopt(m, g.keysOf(m.temporary))
	case g.keys.following[m] == nil && g.relay.alive.Err() == nil && g.enforces(FollowTemporary):
		ctx, stop := context.WithCancel(g.relay.alive)
		g.keys.following[m] = stop
		g.keys.running.Go(func() { g.follow(ctx, route, m) })
	}
}

func (g *GMS) released(group *Group, from regrouping) {
	g.keys.mu.Lock()
	defer g.keys.mu.Unlock()
	m := membership{group.ID, from.TemporaryID}
	if stop := g.keys.following[m]; stop != nil {
		stop()
		delete(g.keys.following, m)
	}
	g.adopt(m, nil)
}

// follow keeps a constituent's copy of its temporary group's keys. The owner creates that group only after our 200
// (annex A.2.3 step 10), so the first SUBSCRIBE waits a moment, and one that is refused is tried again.
func (g *GMS) follow(ctx context.Context, route Route, m membership) {
	var onBehalf mcpttinfo.Info
	if g.enforces(NameConstituent) {
		onBehalf.CallingGroupID = m.constituent
	}
	take := func(entry xcapdiff.Entry) {
		g.keys.mu.Lock()
		defer g.keys.mu.Unlock()
		if ctx.Err() == nil {
			g.adopt(m, xmldoc.Child(entry.Content, keysNS, "GKTPs"))
		}
	}
	for _, pause := range []time.Duration{100 * time.Millisecond, time.Second, 4 * time.Second, 32 * time.Second} {
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return
		}
		if err := g.subscribeAt(ctx, route, ByGroupID(keysAUID, m.temporary).String()+keysNode, onBehalf, take); !errors.Is(err, errRefused) {
			return
		}
	}
}

// newKeys makes a GKTP document. Random bytes stand for the MIKEY messages, which nothing here opens.
func newKeys(id string) []byte {
	doc := etree.NewDocument()
	root := doc.CreateElement("group")
	root.CreateAttr("xmlns", ListServiceNS)
	root.CreateAttr("xmlns:mgktp", keysNS)
	service := root.CreateElement("list-service")
	service.CreateAttr("uri", id)
	all := service.CreateElement("mgktp:GKTPs")
	for _, kind := range []string{"GMK", "MKFC"} {
		payload := make([]byte, 32)
		rand.Read(payload)
		addKey(all.CreateElement("mgktp:"+kind+"-GKTPs"), "1", fmt.Sprintf("%X", payload))
	}
	body, _ := doc.WriteToBytes() // It writes to memory.
	return body
}

func addKey(parent *etree.Element, id, payload string) {
	key := parent.CreateElement("mgktp:GKTP")
	key.CreateAttr("id", id)
	key.SetText(payload)
}

// keysOf returns the <GKTPs> of an own group, or nil.
func (g *GMS) keysOf(id string) *etree.Element {
	_, all := g.keysDocument(id)
	return all
}

func (g *GMS) keysDocument(id string) (*xmldoc.Document, *etree.Element) {
	tree, err := xmldoc.Parse(g.store.Get(ByGroupID(keysAUID, id)).Body)
	if err != nil {
		return nil, nil
	}
	return tree, xmldoc.Child(tree.Root().SelectElement("list-service"), keysNS, "GKTPs")
}

// adopt makes a constituent's GKTP document hold these <GKTPs> of its temporary group, or none of that group's if they are nil.
func (g *GMS) adopt(m membership, theirs *etree.Element) {
	tree, ours := g.keysDocument(m.constituent)
	if ours == nil {
		return
	}
	const owner = "temporary-MCPTT-group-ID"
	for _, kind := range ours.ChildElements() {
		for _, old := range children(keysNS, "on-network-regrouped-GKTPs", kind) {
			if old.SelectAttrValue(owner, "") == m.temporary {
				kind.RemoveChild(old)
			}
		}
		if theirs == nil {
			continue
		}
		adopted := kind.CreateElement("mgktp:on-network-regrouped-GKTPs")
		adopted.CreateAttr(owner, m.temporary)
		for _, key := range children(keysNS, "GKTP", children(keysNS, kind.Tag, theirs)...) {
			addKey(adopted, key.SelectAttrValue("id", ""), xmldoc.Text(key))
		}
	}
	g.storeKeys(m.constituent, tree.Bytes())
}

// storeKeys cannot lose a race, since every writer holds the lock.
func (g *GMS) storeKeys(id string, body []byte) {
	doc := ByGroupID(keysAUID, id)
	g.store.Swap(doc, g.store.Get(doc), body)
}
