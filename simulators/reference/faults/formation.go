package faults

import (
	"net/http"

	"github.com/mcxspec/mcxspec/internal/mcs/gmop"
	"github.com/mcxspec/mcxspec/internal/xcap/xcaperror"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/gms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

func formationFaults() []Fault {
	const formation, teardown = "24.481/6.3.14.3.1/", "24.481/6.3.15.3.1/"
	return onGMS([]Fault{
		fault("refuse-formation", formation+"accept", "Every request to form a temporary group gets 403.",
			answerWhen(http.StatusForbidden, func(_ tamper.Server, req *xcap.Request) bool { return isFormation(req) })),
		fault("empty-creation-response", formation+"creation-response", "The 200 to a formation has no body.",
			afterFormation(http.StatusOK, func(_ tamper.Server, _ *xcap.Request, resp *xcap.Response) { *resp = *xcap.Status(http.StatusOK) })),
		fault("forget-temporary-group", formation+"create", "A formation is accepted, but no document is kept.",
			afterFormation(http.StatusOK, func(s tamper.Server, req *xcap.Request, _ *xcap.Response) {
				s.Store.Swap(req.Document, s.Store.Get(req.Document), nil)
			})),
		fault("skip-regroup-check", formation+"check", "Constituents are regrouped without a check.", without(gms.CheckConstituents)),
		fault("skip-regroup-notification", formation+"notify", "Constituents are checked, but never regrouped.", without(gms.NotifyConstituents)),
		fault("anyone-forms-group", formation+"authorise", "A user may form a temporary group in another's tree.", without(gms.OwnerForms)),
		fault("no-alternative-group-id", formation+"unique-id", "A formation with a taken or foreign ID gets a 409 that offers no other.",
			afterFormation(http.StatusConflict, func(_ tamper.Server, _ *xcap.Request, resp *xcap.Response) {
				resp.Body = xcaperror.Report{Element: "uniqueness-failure", Exists: []xcaperror.Exists{{Field: "group/list-service/@uri"}}}.Bytes()
			})),
		fault("ignore-partner-refusal", formation+"all-agree", "A temporary group is formed although the partner refuses.", without(gms.HeedRefusal)),
		fault("ignore-partner-silence", formation+"all-agree", "A temporary group is formed although the partner never answers.", without(gms.HeedSilence)),
		fault("failed-formation-stays", formation+"undo", "After a failed formation, the constituents that agreed stay regrouped.", without(gms.UndoFormation)),
		fault("anonymous-regroup-request", "24.481/6.3.14.3.2/usable-request", "Requests to a partner GMS assert no identity.", without(gms.AssertIdentity)),
		fault("temporary-keys-not-subscribed", "24.481/6.3.14.3.2/subscribe-to-keys", "After a regroup notification, the GMS does not subscribe to the temporary group's keys.", without(gms.FollowTemporary)),
		fault("keys-subscribed-for-nobody", "24.481/A.2.3/keys-subscription", "The SUBSCRIBE for a temporary group's keys does not name the constituent.", without(gms.NameConstituent)),
		fault("temporary-group-survives", teardown+"delete", "A DELETE of a temporary group gets 200, but a group with its ID stays.", keepTemporaryGroup()),
		fault("teardown-releases-nothing", teardown+"release", "Constituents stay regrouped after the teardown.", without(gms.ReleaseConstituents)),
		fault("partner-never-released", teardown+"release", "Only the GMS's own constituents are released.", without(gms.ReachPartners)),
		fault("release-before-authorising", teardown+"authorise", "A DELETE of a temporary group releases the constituents, even if it is refused.", releaseWhenRefused()),
	})
}

func isFormation(req *xcap.Request) bool { return req.Method == http.MethodPost && req.Node == nil }

// afterFormation rewrites the responses with a status to the requests to form a temporary group.
func afterFormation(status int, rewrite func(tamper.Server, *xcap.Request, *xcap.Response)) tamper.Effect {
	return tamper.AfterHTTP(func(s tamper.Server, req *xcap.Request, resp *xcap.Response) {
		if isFormation(req) && resp.Status == status {
			rewrite(s, req, resp)
		}
	})
}

// afterTeardown acts on the DELETEs of a temporary group that got a status. It is given the document as it was.
func afterTeardown(status int, act func(s tamper.Server, home xcap.Selector, body []byte, temporary gmop.Regrouped)) tamper.Effect {
	return tamper.Effect{HTTP: func(s tamper.Server, req *xcap.Request, next xcap.Handler) *xcap.Response {
		home := s.Store.Home(req.Document)
		body, resp := s.Store.Get(home).Body, next(req)
		if req.Method == http.MethodDelete && req.Node == nil && resp.Status == status {
			if temporary, err := gmop.ParseTemporary(body); err == nil {
				act(s, home, body, temporary)
			}
		}
		return resp
	}}
}

// keepTemporaryGroup leaves a plain group behind, which a second DELETE removes.
func keepTemporaryGroup() tamper.Effect {
	return afterTeardown(http.StatusOK, func(s tamper.Server, home xcap.Selector, body []byte, _ gmop.Regrouped) {
		s.Store.Swap(home, xcap.Document{}, withoutElement(body, "//on-network-temporary"))
	})
}

func releaseWhenRefused() tamper.Effect {
	return afterTeardown(http.StatusForbidden, func(s tamper.Server, _ xcap.Selector, _ []byte, temporary gmop.Regrouped) {
		for _, id := range temporary.Constituents {
			constituent := gms.ByGroupID(gms.GroupsAUID, id)
			if stored := s.Store.Get(constituent); stored.Exists() {
				s.Store.Swap(constituent, stored, withoutElement(stored.Body, "//on-network-regrouped"))
			}
		}
	})
}

// withoutElement returns a body as it is if it has no such element.
func withoutElement(body []byte, path string) []byte {
	doc, err := xmldoc.Parse(body)
	if err != nil || doc.Remove("", path) != nil {
		return body
	}
	return doc.Bytes()
}
