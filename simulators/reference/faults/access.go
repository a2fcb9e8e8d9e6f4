package faults

import (
	"net/http"
	"sync"

	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// accessFaults break TS 24.484 6.2.4 to 6.3.5: who gets and changes a document over HTTP.
func accessFaults() []Fault {
	return append(partialAccessFaults(), []Fault{
		fault("serve-without-identity", "24.484/6.2.4.1/http-identity",
			"An HTTP request with no identity is served as the administrator's.",
			onRequest(func(s tamper.Server, req *xcap.Request) {
				if req.Header.Get("Authorization") == "" && !isFromServer(req) {
					req.Header.Set("Authorization", "Bearer "+tokenFor(s.Key, cms.Admin))
				}
			})),
		fault("http-expiry-not-checked", "24.484/6.2.4.1/http-token",
			"An HTTP request with an expired token is served.", lenientHTTP(overlookExpiry)),
		fault("http-signature-not-checked", "24.484/6.2.4.1/http-token",
			"An HTTP request whose token has a wrong signature is served.", lenientHTTP(overlookSignature)),
		fault("http-alg-none-accepted", "24.484/6.2.4.1/http-token",
			"An HTTP request with an unsigned token is served.", lenientHTTP(overlookAlgNone)),
		fault("serve-unlisted-server", "24.484/6.2.4.1/http-server-list",
			"Any asserted identity is served as a listed MCS server.",
			onRequest(func(_ tamper.Server, req *xcap.Request) {
				if isFromServer(req) {
					req.Header.Set(cms.AssertedIdentity, `"`+cms.ListedServer+`"`)
				}
			})),
		fault("let-anyone-read", "24.484/6.2.4.1/read-authorization",
			"Any authenticated sender can GET any document.", switchOff(cms.Rule{Check: cms.ReadRights})),
		fault("let-anyone-write", "24.484/6.2.4.1/write-authorization",
			"Any authenticated sender can PUT and DELETE any document.", switchOff(cms.Rule{Check: cms.WriteRights})),
		fault("only-obsolete-tls", "24.484/6.2.2/tls", "The server speaks TLS 1.0 and 1.1 only.", without(tamper.CurrentTLS)),
		fault("forget-creation", "24.484/6.3.2.3/create",
			"The first PUT that creates a document gets 201, but nothing is stored.", forgetCreation()),
		fault("forget-deletion", "24.484/6.3.5.3/delete",
			"A DELETE of a document gets 200, but the document stays.", tamper.Effect{HTTP: forgetDeletion}),
		fault("hide-documents-from-server", "24.484/6.3.3.3/retrieve",
			"An MCS server's GET of a document that exists gets 404.",
			onResponse(http.StatusOK, func(req *xcap.Request, resp *xcap.Response) {
				if req.Method == http.MethodGet && isFromServer(req) {
					*resp = *xcap.Status(http.StatusNotFound)
				}
			})),
		fault("forget-update", "24.484/6.3.4.3/update",
			"A PUT that replaces a document gets 200, but the old content stays.", tamper.Effect{HTTP: forgetUpdate}),
	}...)
}

func isFromServer(req *xcap.Request) bool { return req.Header.Get(cms.AssertedIdentity) != "" }

func forgetUpdate(s tamper.Server, req *xcap.Request, next xcap.Handler) *xcap.Response {
	before := s.Store.Get(req.Document)
	resp := next(req)
	if req.Method == http.MethodPut && resp.Status == http.StatusOK {
		if doc, ok := s.Store.Swap(req.Document, s.Store.Get(req.Document), before.Body); ok {
			resp.Header.Set("ETag", `"`+doc.ETag+`"`)
		}
	}
	return resp
}

// forgetCreation strikes once for each document, so that the document can be put back.
func forgetCreation() tamper.Effect {
	var struck sync.Map
	return tamper.AfterHTTP(func(s tamper.Server, req *xcap.Request, resp *xcap.Response) {
		if isDocument(req, http.MethodPut) && resp.Status == http.StatusCreated {
			if _, again := struck.LoadOrStore(req.Document, true); !again {
				s.Store.Swap(req.Document, s.Store.Get(req.Document), nil)
			}
		}
	})
}

func forgetDeletion(s tamper.Server, req *xcap.Request, next xcap.Handler) *xcap.Response {
	before := s.Store.Get(req.Document)
	resp := next(req)
	if isDocument(req, http.MethodDelete) && resp.Status == http.StatusOK {
		s.Store.Swap(req.Document, s.Store.Get(req.Document), before.Body)
	}
	return resp
}
