package gms

import (
	"net/http"
	"slices"
	"sync"

	"github.com/mcxspec/mcxspec/internal/mcs/gmop"
	"github.com/mcxspec/mcxspec/internal/xcap/xcaperror"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/rule"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// The rules of 6.3.14.3.1 and 6.3.15.3.1 that a fault can switch off.
const (
	OwnerForms          rule.Name = "only the owner forms a temporary group"
	CheckConstituents   rule.Name = "each constituent gets a regroup check"
	NotifyConstituents  rule.Name = "each constituent gets a regroup notification"
	HeedRefusal         rule.Name = "a refusal ends a formation"
	HeedSilence         rule.Name = "silence ends a formation"
	UndoFormation       rule.Name = "a failed formation releases its constituents"
	ReleaseConstituents rule.Name = "teardown releases the constituents"
	ReachPartners       rule.Name = "another provider's constituent is released too"
	AssertIdentity      rule.Name = "a request to a partner asserts the GMS's identity"
)

// form answers a POST to a whole document (6.3.14.3.1). The identity is "" if the request names none.
func (g *GMS) form(identity string, req *xcap.Request) *xcap.Response {
	if _, known := (policy{g}).MediaType(req.Document); !known || !gmop.IsMediaType(req.Header.Get("Content-Type")) {
		return g.documents(req)
	}
	home := g.store.Home(req.Document)
	if identity == "" || !g.isOwner(identity, home) && g.enforces(OwnerForms) {
		return xcap.Status(http.StatusForbidden)
	}
	request, err := gmop.ParseRequest(req.Body)
	if err != nil || request.Operation != gmop.Creation {
		return xcap.Status(http.StatusBadRequest)
	}
	if report := g.obstacle(home, request); report != nil {
		return xcap.Conflict(*report)
	}
	temporary := request.Regrouped
	temporary.Requestor = identity
	if g.enforces(CheckConstituents) && !g.allAgree(g.ask(gmop.Check, temporary)) {
		return xcap.Status(http.StatusForbidden)
	}
	var statuses []int
	if g.enforces(NotifyConstituents) {
		statuses = g.ask(gmop.Notification, temporary)
	}
	if !g.allAgree(statuses) {
		g.undo(temporary, statuses)
		return xcap.Status(http.StatusForbidden)
	}
	created, ok := g.store.Swap(home, xcap.Document{}, request.Content)
	if !ok {
		g.undo(temporary, statuses)
		return xcap.Conflict(xcaperror.Report{Element: "constraint-failure", Phrase: "the document or its group ID has just been taken"})
	}
	return &xcap.Response{
		Status: http.StatusOK,
		Header: http.Header{"Content-Type": {gmop.MediaType}},
		Body:   gmop.CreationResponse{ETag: `"` + created.ETag + `"`}.Bytes(),
	}
}

// obstacle says why a temporary group cannot be stored at home, or returns nil.
func (g *GMS) obstacle(home xcap.Selector, request gmop.Request) *xcaperror.Report {
	const fewest, most = 2, 100
	if !(policy{g}).HasParent(home) {
		return &xcaperror.Report{Element: "no-parent"}
	}
	if report := g.validate(home, request.Content); report != nil {
		return report
	}
	group, phrase := parseGroup(home, xcap.Document{Body: request.Content}), ""
	switch distinct := len(slices.Compact(slices.Sorted(slices.Values(group.Constituents)))); {
	case g.store.Get(home).Exists():
		phrase = "the document exists"
	case len(group.Regrouped) > 0:
		phrase = "a temporary group cannot be regrouped"
	case distinct < len(group.Constituents) || distinct < fewest || distinct > most:
		phrase = "a temporary group has 2 to 100 different constituents"
	default:
		return nil
	}
	return &xcaperror.Report{Element: "constraint-failure", Phrase: phrase}
}

// ask sends a check or a notification to the GMS of each constituent.
func (g *GMS) ask(operation gmop.Operation, temporary gmop.Regrouped) []int {
	return g.toEach(temporary.Constituents, http.MethodPost, temporary.TemporaryID, gmop.Request{Operation: operation, Regrouped: temporary}.Bytes())
}

// toEach sends the requests side by side, so that silent partners cost one time-out. The statuses are in the groups' order.
func (g *GMS) toEach(constituents []string, method, temporaryID string, body []byte) []int {
	statuses := make([]int, len(constituents))
	var sending sync.WaitGroup
	for i, id := range constituents {
		sending.Go(func() { statuses[i] = g.toOwner(id, regroupRequest(method, id, temporaryID, body)) })
	}
	sending.Wait()
	return statuses
}

func (g *GMS) allAgree(statuses []int) bool {
	return !slices.ContainsFunc(statuses, func(status int) bool {
		return status == noAnswer && g.enforces(HeedSilence) || refuses(status) && g.enforces(HeedRefusal)
	})
}

func refuses(status int) bool { return status != noAnswer && status/100 != 2 }

// undo takes the notifications back. A GMS that did not answer may still have acted.
func (g *GMS) undo(temporary gmop.Regrouped, statuses []int) {
	var regrouped []string
	for i, status := range statuses {
		if !refuses(status) && g.enforces(UndoFormation) {
			regrouped = append(regrouped, temporary.Constituents[i])
		}
	}
	g.releaseAll(regrouped, temporary.TemporaryID)
}

// tearDown answers an authorised DELETE of a temporary group (6.3.15.3.1). remove is the plain XCAP DELETE.
// That comes first, since a precondition that fails must leave the constituents as they are.
func (g *GMS) tearDown(group *Group, remove func() *xcap.Response) *xcap.Response {
	resp := remove()
	if resp.Status == http.StatusOK && g.enforces(ReleaseConstituents) {
		g.releaseAll(group.Constituents, group.Service.SelectAttrValue("uri", ""))
	}
	return resp
}

// releaseAll ignores the answers: the temporary group ends whatever a partner says.
func (g *GMS) releaseAll(constituents []string, temporaryID string) {
	if !g.enforces(ReachPartners) {
		constituents = slices.DeleteFunc(slices.Clone(constituents), func(id string) bool { return !g.routes.owns(id) })
	}
	g.toEach(constituents, http.MethodDelete, temporaryID, nil)
}
