package gms

import (
	"html"
	"net/http"
	"net/url"
	"time"

	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/internal/mcs/gmop"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

const (
	partnerTimeout = 4 * time.Second
	// noAnswer is the status of a request whose GMS was silent, or could not be reached.
	noAnswer = 0
)

// regroupRequest addresses a constituent's <on-network-regrouped>, as in table A.2.3-3.
func regroupRequest(method, constituent, temporaryID string, body []byte) *xcap.Request {
	req := &xcap.Request{
		Method:   method,
		Document: ByGroupID(GroupsAUID, constituent),
		Node: &xcap.Node{
			Separator: "~~",
			Selector:  "group/list-service/" + url.PathEscape(`mcpttgi:on-network-regrouped[@temporary-MCPTT-group-ID="`+html.EscapeString(temporaryID)+`"]`),
			Query:     "xmlns(mcpttgi=" + GroupInfoNS + ")",
		},
		Header: http.Header{},
		Body:   body,
	}
	if body != nil {
		req.Header.Set("Content-Type", gmop.MediaType)
	}
	return req
}

// toOwner gives a request to the GMS that owns a group, which may be this one, and returns the status.
func (g *GMS) toOwner(groupID string, req *xcap.Request) int {
	own := g.routes.owns(groupID)
	if own || g.enforces(AssertIdentity) {
		req.Header.Set(cms.AssertedIdentity, `"`+g.config.PSI+`"`)
	}
	if own {
		req.Document = ByGroupID(GroupsAUID, cms.Canonical(groupID))
		return g.Handle(req).Status
	}
	route, found := g.routes.Find(groupID)
	root, err := url.Parse(route.XCAPRoot)
	if !found || err != nil {
		return http.StatusNotFound
	}
	request := httpwire.Request{
		Method: req.Method,
		Target: root.EscapedPath() + "/" + req.Document.String() + "/" + req.Node.Separator + "/" + req.Node.Selector + "?" + req.Node.Query,
		Body:   req.Body,
	}
	for _, name := range []string{cms.AssertedIdentity, "Content-Type"} {
		if value := req.Header.Get(name); value != "" {
			request.Headers = append(request.Headers, httpwire.Header{Name: name, Value: value})
		}
	}
	client := httpwire.New(httpwire.Config{Origin: root, Timeout: partnerTimeout})
	defer client.Close()
	response, err := client.Do(g.relay.alive, request, nil)
	if err != nil {
		return noAnswer
	}
	return response.Status
}
