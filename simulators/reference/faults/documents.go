package faults

import (
	"net/http"
	"strings"
	"sync"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// documentFaults break how RFC 4825 addresses, creates and tags whole documents.
func documentFaults() []Fault {
	return []Fault{
		fault("unknown-auid-gets-500", "rfc4825/8/unknown-auid", "A GET under an unknown AUID gets 500.",
			restatus(http.MethodGet, http.StatusNotFound, http.StatusInternalServerError, func(req *xcap.Request) bool {
				_, known := usage.ByAUID(req.Document.AUID)
				return !known && !isCapabilities(req)
			})),
		fault("unknown-xui-gets-500", "rfc4825/8/unknown-xui", "A GET for an unknown user gets 500.",
			restatus(http.MethodGet, http.StatusNotFound, http.StatusInternalServerError, isForStranger)),
		fault("skip-unknown-tree", "rfc4825/6.2/trees", "A stray segment before users or global is skipped.", without(tamper.KnownTrees)),
		fault("xui-not-decoded", "rfc4825/6.2/encoded-xui", "A %40 in an XUI is not read as @.", without(tamper.DecodeXUI)),
		fault("invent-document", "rfc4825/8.3/absent-document",
			"A GET of a name that was never stored is answered with a sample document.", inventDocument()),
		fault("post-gets-501", "rfc4825/8.1/post", "A POST gets 501.",
			restatus(http.MethodPost, http.StatusMethodNotAllowed, http.StatusNotImplemented, nil)),
		fault("create-gets-200", "rfc4825/8.2.7/document-created", "A PUT that creates a document gets 200.",
			restatus(http.MethodPut, http.StatusCreated, http.StatusOK, nil)),
		fault("replace-gets-201", "rfc4825/8.2.7/document-replaced", "A PUT that replaces a document gets 201.",
			restatus(http.MethodPut, http.StatusOK, http.StatusCreated, nil)),
		fault("put-200-with-body", "rfc4825/8.2.7/empty-200", "The 200 to a PUT repeats what was sent.",
			onResponse(http.StatusOK, func(req *xcap.Request, resp *xcap.Response) {
				if req.Method == http.MethodPut {
					resp.Body = req.Body
				}
			})),
		fault("nodes-outlive-document-put", "rfc4825/8.2.7/interdependencies",
			"A GET of a node gives the same body again until a node of that document is written.", rememberNodes()),
		fault("delete-absent-gets-200", "rfc4825/8.4/absent-document", "A DELETE of a document that does not exist gets 200.",
			restatus(http.MethodDelete, http.StatusNotFound, http.StatusOK, nil)),
		fault("constant-etag", "rfc4825/8.5/new-etag", "Every version of a document has the same ETag in HTTP.", tamper.Effect{HTTP: constantETag}),
		fault("get-with-other-etag", "rfc4825/8.5/etag-of-write", "A GET has another ETag than the PUT that stored the document.",
			tamper.Effect{HTTP: retagReads}),
		fault("cacheable-documents", "rfc4825/9/no-cache", "A document is served without Cache-Control.",
			onResponse(http.StatusOK, func(_ *xcap.Request, resp *xcap.Response) { resp.Header.Del("Cache-Control") })),
	}
}

func isDocument(req *xcap.Request, method string) bool {
	return req.Method == method && req.Node == nil
}

// restatus gives another status to some requests for whole documents. A nil when takes them all.
func restatus(method string, from, to int, when func(*xcap.Request) bool) tamper.Effect {
	return onResponse(from, func(req *xcap.Request, resp *xcap.Response) {
		if isDocument(req, method) && (when == nil || when(req)) {
			resp.Status = to
		}
	})
}

func isForStranger(req *xcap.Request) bool {
	user, _, _ := strings.Cut(cms.UserPattern, "{n}")
	ue, _, _ := strings.Cut(cms.UEPattern, "{n}")
	xui := req.Document.XUI
	return xui != "" && !strings.HasPrefix(xui, user) && !strings.HasPrefix(xui, "sip:"+ue)
}

func inventDocument() tamper.Effect {
	var deleted sync.Map
	return tamper.Effect{HTTP: func(_ tamper.Server, req *xcap.Request, next xcap.Handler) *xcap.Response {
		if isDocument(req, http.MethodDelete) {
			deleted.Store(req.Document, true)
		}
		resp := next(req)
		u, known := usage.ByAUID(req.Document.AUID)
		if _, gone := deleted.Load(req.Document); gone || !known || isForStranger(req) ||
			!isDocument(req, http.MethodGet) || resp.Status != http.StatusNotFound {
			return resp
		}
		resp.Status, resp.Body = http.StatusOK, u.Sample(usage.Subject{User: req.Document.XUI})
		resp.Header.Set("Content-Type", u.MediaType)
		resp.Header.Set("ETag", `"invented"`)
		return resp
	}}
}

func rememberNodes() tamper.Effect {
	var mu sync.Mutex
	served := map[xcap.Selector]map[xcap.Node][]byte{}
	return tamper.AfterHTTP(func(_ tamper.Server, req *xcap.Request, resp *xcap.Response) {
		mu.Lock()
		defer mu.Unlock()
		switch {
		case req.Node == nil:
		case req.Method != http.MethodGet:
			delete(served, req.Document)
		case resp.Status != http.StatusOK:
		case served[req.Document][*req.Node] != nil:
			resp.Body = served[req.Document][*req.Node]
		default:
			served[req.Document] = map[xcap.Node][]byte{*req.Node: resp.Body}
		}
	})
}

// rewriteTags lets a fault take its own tags back, so that preconditions go on working.
func rewriteTags(req *xcap.Request, old, replacement string) {
	for _, name := range []string{"If-Match", "If-None-Match"} {
		if tags := req.Header.Get(name); tags != "" {
			req.Header.Set(name, strings.ReplaceAll(tags, old, replacement))
		}
	}
}

func constantETag(s tamper.Server, req *xcap.Request, next xcap.Handler) *xcap.Response {
	const constant = `"constant"`
	rewriteTags(req, constant, `"`+s.Store.Get(req.Document).ETag+`"`)
	resp := next(req)
	if resp.Header.Get("ETag") != "" {
		resp.Header.Set("ETag", constant)
	}
	return resp
}

func retagReads(_ tamper.Server, req *xcap.Request, next xcap.Handler) *xcap.Response {
	const mark = `"read-`
	rewriteTags(req, mark, `"`)
	resp := next(req)
	if tag := resp.Header.Get("ETag"); tag != "" && req.Method == http.MethodGet {
		resp.Header.Set("ETag", strings.Replace(tag, `"`, mark, 1))
	}
	return resp
}
