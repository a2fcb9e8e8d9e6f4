package faults

import (
	"net/http"
	"strings"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// partialAccessFaults leave one usage, method or kind of URI unguarded, or spoil a refusal.
func partialAccessFaults() []Fault {
	const identity, write = "24.484/6.2.4.1/http-identity", "24.484/6.2.4.1/write-authorization"
	isVideoOrData := func(req *xcap.Request) bool {
		return strings.HasPrefix(req.Document.AUID, "org.3gpp.mcvideo.") || strings.HasPrefix(req.Document.AUID, "org.3gpp.mcdata.")
	}
	isNode := func(method string) func(*xcap.Request) bool {
		return func(req *xcap.Request) bool { return req.Node != nil && req.Method == method }
	}
	return []Fault{
		fault("video-and-data-open-to-read", identity, "Anyone can GET an MCVideo or MCData document.",
			asAdmin(func(req *xcap.Request) bool { return isVideoOrData(req) && req.Method == http.MethodGet })),
		fault("video-and-data-open-to-write", write, "Anyone can PUT an MCVideo or MCData document.",
			asAdmin(func(req *xcap.Request) bool { return isVideoOrData(req) && req.Method == http.MethodPut })),
		fault("nodes-open-to-read", "24.484/6.2.4.1/read-authorization", "Anyone can GET a node.", asAdmin(isNode(http.MethodGet))),
		fault("nodes-open-to-put", write, "Anyone can PUT a node.", asAdmin(isNode(http.MethodPut))),
		fault("nodes-open-to-delete", identity, "Anyone can DELETE a node.", asAdmin(isNode(http.MethodDelete))),
		fault("documents-open-to-delete", identity, "Anyone can DELETE a document.",
			asAdmin(func(req *xcap.Request) bool { return isDocument(req, http.MethodDelete) })),
		fault("http-scope-not-checked", "33.180/B.10/http-scope", "An HTTP request with a token for another scope is served.",
			lenientHTTP(func(key *accesstoken.Key, token string) string {
				claims, err := accesstoken.Decode(token)
				if err != nil || key.Verify(token) != nil {
					return token
				}
				claims.Scope = accesstoken.AllScopes
				return sign(key, claims)
			})),
		fault("unknown-user-reads-shared", "24.484/6.2.4.1/unknown-user", "The holder of any valid token can GET a service configuration.",
			forUnknownUser(func(req *xcap.Request) bool { return req.Method == http.MethodGet && req.Document.XUI == "" }, nil)),
		fault("unknown-user-writes", write, "A user whom the server does not know can PUT any document.",
			forUnknownUser(func(req *xcap.Request) bool { return req.Method == http.MethodPut }, nil)),
		fault("unknown-user-gets-default", "rfc4825/8/unknown-xui", "A user whom the server does not know gets the first user's document as its own.",
			forUnknownUser(isForStranger, func(req *xcap.Request) { req.Document.XUI = cms.Nth(cms.UserPattern, 1) })),
		fault("unknown-xui-gets-201", "rfc4825/8/unknown-xui", "A PUT for an unknown user gets 201.",
			restatus(http.MethodPut, http.StatusNotFound, http.StatusCreated, isForStranger)),
		fault("basic-challenge-to-bad-token", "rfc4825/14/no-cleartext-basic", "Over plain HTTP, a 401 also offers Basic authentication.",
			onResponse(http.StatusUnauthorized, func(_ *xcap.Request, resp *xcap.Response) {
				resp.Header.Add("WWW-Authenticate", `basic realm="xcap"`)
			})).withoutTLS(),
		fault("401-without-challenge", "rfc7235/3.1/challenge", "A 401 has no WWW-Authenticate.",
			onResponse(http.StatusUnauthorized, func(_ *xcap.Request, resp *xcap.Response) { resp.Header.Del("WWW-Authenticate") })),
		fault("405-without-allow", "rfc7231/6.5.5/allow", "A 405 has no Allow.",
			onResponse(http.StatusMethodNotAllowed, func(_ *xcap.Request, resp *xcap.Response) { resp.Header.Del("Allow") })),
	}
}

// asAdmin serves some requests as the administrator's.
func asAdmin(when func(*xcap.Request) bool) tamper.Effect {
	return onRequest(func(s tamper.Server, req *xcap.Request) {
		if when(req) {
			req.Header.Set("Authorization", "Bearer "+tokenFor(s.Key, cms.Admin))
		}
	})
}

// forUnknownUser serves some requests with a stranger's valid token as the administrator's, after any rewrite.
func forUnknownUser(when func(*xcap.Request) bool, rewrite func(*xcap.Request)) tamper.Effect {
	return onRequest(func(s tamper.Server, req *xcap.Request) {
		sender, valid := cms.TokenIdentity(s.Key, cms.BearerToken(req.Header))
		if !valid || sender == cms.Admin || !isForStranger(&xcap.Request{Document: xcap.Selector{XUI: sender}}) || !when(req) {
			return
		}
		if req.Header.Set("Authorization", "Bearer "+tokenFor(s.Key, cms.Admin)); rewrite != nil {
			rewrite(req)
		}
	})
}
