package faults

import (
	"net/http"
	"sync"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/gms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// groupDocumentFaults break how a GMS creates groups and finds them by their ID. The last two show that the standing checks watch it.
func groupDocumentFaults() []Fault {
	const byID, noOther = "24.481/A.2.3/by-group-id", "24.481/A.2.3/no-other-group"
	return onGMS([]Fault{
		fault("group-not-stored", "24.481/6.3.2.3/create", "A PUT of a group document gets 201, and nothing is stored.",
			answerWhen(http.StatusCreated, func(_ tamper.Server, req *xcap.Request) bool { return isDocument(req, http.MethodPut) })),
		fault("no-group-by-id", byID, "A GET by group ID gets 404.",
			onGetByGroupID(func(string, *xcap.Response) *xcap.Response { return xcap.Status(http.StatusNotFound) })),
		fault("other-group-by-id", byID, "A GET by group ID is answered with another group.",
			onGetByGroupID(func(_ string, resp *xcap.Response) *xcap.Response {
				if resp.Status != http.StatusOK {
					return resp
				}
				return inventedGroup("sip:another-group@example.com")
			})),
		fault("stale-group-by-id", byID, "A GET by group ID keeps giving the version that it gave first.", rememberGroups(http.StatusOK)),
		fault("deleted-group-by-id", noOther, "A deleted group is still served under its ID.", rememberGroups(http.StatusNotFound)),
		fault("invent-group", noOther, "A GET by group ID is answered with a sample group, whatever the ID.",
			onGetByGroupID(func(id string, _ *xcap.Response) *xcap.Response { return inventedGroup(id) })),
		fault("invent-group-document", "rfc4825/8.3/absent-document",
			"A GET of a group document that was never stored is answered with a sample.", inventDocument()),
		fault("gms-without-etag", "rfc4825/8.5/etag-present", "A 200 of the GMS has no ETag.",
			onResponse(http.StatusOK, func(_ *xcap.Request, resp *xcap.Response) { resp.Header.Del("ETag") })),
		fault("gms-without-expires", "rfc6665/3.1.1/expires-present", "The GMS accepts a SUBSCRIBE without an Expires.",
			onAcceptance(func(resp *sipmsg.Message) { resp.Del("Expires") })),
	})
}

func onGetByGroupID(replace func(id string, resp *xcap.Response) *xcap.Response) tamper.Effect {
	return tamper.Effect{HTTP: func(_ tamper.Server, req *xcap.Request, next xcap.Handler) *xcap.Response {
		resp := next(req)
		if id := gms.GroupIDOf(req.Document); id != "" && req.Document.AUID == gms.GroupsAUID && isDocument(req, http.MethodGet) {
			return replace(id, resp)
		}
		return resp
	}}
}

func servedGroup(body []byte) *xcap.Response {
	return &xcap.Response{Status: http.StatusOK, Body: body, Header: http.Header{"Content-Type": {gms.Usage().MediaType}, "Etag": {`"served"`}}}
}

func inventedGroup(id string) *xcap.Response {
	return servedGroup(gms.Usage().Sample(usage.Subject{ID: id}))
}

// rememberGroups serves the first version that was fetched by ID, in place of each later answer with a status.
func rememberGroups(status int) tamper.Effect {
	var first sync.Map
	return onGetByGroupID(func(id string, resp *xcap.Response) *xcap.Response {
		if body, known := first.Load(id); known && resp.Status == status {
			return servedGroup(body.([]byte))
		}
		if resp.Status == http.StatusOK {
			first.LoadOrStore(id, resp.Body)
		}
		return resp
	})
}
