package faults

import (
	"bytes"
	"net/http"
	"strings"

	"github.com/mcxspec/mcxspec/internal/mcs/gmop"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/gms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

func regroupFaults() []Fault {
	const regroup, removal = "24.481/6.3.14.3.2/", "24.481/6.3.15.3.2/"
	return []Fault{
		fault("405-to-every-post", regroup+"check-accepted", "The GMS knows only plain XCAP, and answers each POST with 405.",
			answerWhen(http.StatusMethodNotAllowed, func(_ tamper.Server, req *xcap.Request) bool { return req.Method == http.MethodPost })),
		fault("check-regroups", regroup+"check-changes-nothing", "A regroup check acts as a notification.", mistake(gmop.Check, gmop.Notification)),
		fault("notification-only-checks", regroup+"notification-places", "A regroup notification acts as a check.", mistake(gmop.Notification, gmop.Check)),
		fault("201-to-notification", regroup+"notification-accepted", "A regroup notification gets 201.",
			onResponse(http.StatusOK, func(req *xcap.Request, resp *xcap.Response) {
				if req.Method == http.MethodPost && bytes.Contains(req.Body, []byte(gmop.Notification)) {
					resp.Status = http.StatusCreated
				}
			})),
		fault("regroup-twice", regroup+"already-regrouped", "An <on-network-regrouped> that exists is replaced.", without(gms.RegroupOnce)),
		fault("regroup-temporary-group", regroup+"temporary-group", "A temporary group can be regrouped.", without(gms.RegroupPermanent)),
		fault("unlisted-gms-may-regroup", regroup+"unlisted-gms", "A regroup check or notification with any asserted identity is served.",
			asListedGMS(func(req *xcap.Request) bool { return req.Method == http.MethodPost && isFromServer(req) })),
		fault("regroup-body-not-checked", regroup+"unacceptable-body", "A POST to <on-network-regrouped> whose body is no GMOP request gets 200.",
			answerWhen(http.StatusOK, func(_ tamper.Server, req *xcap.Request) bool {
				_, err := gmop.ParseRequest(req.Body)
				return req.Method == http.MethodPost && namesRegrouped(req) && err != nil
			})),
		fault("removal-deletes-group", removal+"remove", "A DELETE of <on-network-regrouped> takes the whole group with it.", tamper.AfterHTTP(removeGroup)),
		fault("removal-ignores-temporary-id", removal+"absent-element", "A DELETE removes <on-network-regrouped>, whichever temporary group it names.",
			onRequest(func(_ tamper.Server, req *xcap.Request) {
				if removes(req) {
					req.Node.Selector, _, _ = strings.Cut(req.Node.Selector, "%5B")
				}
			})),
		fault("removal-from-absent-group", removal+"absent-document", "A DELETE of <on-network-regrouped> gets 200 if there is no such group.",
			answerWhen(http.StatusOK, func(s tamper.Server, req *xcap.Request) bool {
				return removes(req) && !s.Store.Get(req.Document).Exists()
			})),
		fault("unlisted-gms-may-release", removal+"unlisted-gms", "Anyone's DELETE of <on-network-regrouped> is served.", asListedGMS(removes)),
	}
}

func namesRegrouped(req *xcap.Request) bool {
	return req.Node != nil && strings.Contains(req.Node.Selector, "on-network-regrouped")
}

func removes(req *xcap.Request) bool { return req.Method == http.MethodDelete && namesRegrouped(req) }

// mistake has the server take one operation for another.
func mistake(sent, taken gmop.Operation) tamper.Effect {
	return onRequest(func(_ tamper.Server, req *xcap.Request) {
		req.Body = bytes.ReplaceAll(req.Body, []byte(sent), []byte(taken))
	})
}

func removeGroup(s tamper.Server, req *xcap.Request, resp *xcap.Response) {
	if removes(req) && resp.Status == http.StatusOK {
		s.Store.Swap(req.Document, s.Store.Get(req.Document), nil)
	}
}
