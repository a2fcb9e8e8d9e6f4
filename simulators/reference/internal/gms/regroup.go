package gms

import (
	"net/http"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/mcs/gmop"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/rule"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// The 403 conditions of 6.3.14.3.2 that a fault can switch off.
const (
	RegroupOnce      rule.Name = "an existing on-network-regrouped is not placed again"
	RegroupPermanent rule.Name = "a temporary group is not regrouped"
)

// regroup answers a POST to a node: a regroup check or notification (6.3.14.3.2).
func (g *GMS) regroup(req *xcap.Request) *xcap.Response {
	forbidden := xcap.Status(http.StatusForbidden)
	if !g.isGMS(asserted(req.Header)) {
		return forbidden
	}
	selector, err := req.ParseNode()
	if err != nil || selector.Target() != xcapnode.Element {
		return xcap.Status(http.StatusNotFound)
	}
	if !gmop.IsMediaType(req.Header.Get("Content-Type")) {
		return xcap.Status(http.StatusUnsupportedMediaType)
	}
	request, err := gmop.ParseRequest(req.Body)
	if err != nil || request.Operation == gmop.Creation {
		return forbidden
	}
	for {
		group := g.groupAt(req.Document)
		if group == nil {
			return xcap.Status(http.StatusNotFound)
		}
		body, acceptable := g.withRegrouping(group, selector, request.Content)
		if !acceptable {
			return forbidden
		}
		if request.Operation == gmop.Check {
			return xcap.Status(http.StatusOK)
		}
		if _, ok := g.store.Swap(group.Home, group.Stored, body); ok {
			return xcap.Status(http.StatusOK)
		}
	}
}

// withRegrouping returns a group's document with an <on-network-regrouped> at a place, if it may stand there.
func (g *GMS) withRegrouping(group *Group, place *xcapnode.Selector, element []byte) ([]byte, bool) {
	tree, created, err := place.Put(group.Tree, element)
	if err != nil || !created && g.enforces(RegroupOnce) || group.Temporary != nil && g.enforces(RegroupPermanent) {
		return nil, false
	}
	body := tree.Bytes()
	if g.validate(group.Home, body) != nil {
		return nil, false
	}
	after := parseGroup(group.Home, xcap.Document{Body: body})
	placed, err := place.Select(after.Tree)
	return body, err == nil && slices.ContainsFunc(after.Regrouped, func(r regrouping) bool { return r.Element == placed })
}

// release answers a DELETE of a node, with the 403 conditions of 6.3.15.3.2 if it is an <on-network-regrouped>.
func (g *GMS) release(req *xcap.Request) *xcap.Response {
	if strings.Contains(req.Node.Selector, "on-network-regrouped") && (!g.isGMS(asserted(req.Header)) || g.groupAt(req.Document) == nil) {
		return xcap.Status(http.StatusForbidden)
	}
	return g.documents(req)
}
