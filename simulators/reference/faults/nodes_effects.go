package faults

import (
	"net/http"
	"net/url"
	"regexp"

	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

func selects(req *xcap.Request, target xcapnode.Target) bool {
	if req.Node == nil {
		return false
	}
	selector, err := req.ParseNode()
	return err == nil && selector.Target() == target
}

func onNodeRequest(rewrite func(*xcap.Request)) tamper.Effect {
	return onRequest(func(_ tamper.Server, req *xcap.Request) {
		if req.Node != nil {
			rewrite(req)
		}
	})
}

// rewriteSelector replaces a pattern in the unescaped node selectors of a method.
func rewriteSelector(method, pattern, replacement string) tamper.Effect {
	compiled := regexp.MustCompile(pattern)
	return onNodeRequest(func(req *xcap.Request) {
		if text, err := url.PathUnescape(req.Node.Selector); err == nil && req.Method == method {
			req.Node.Selector = (&url.URL{Path: compiled.ReplaceAllString(text, replacement)}).EscapedPath()
		}
	})
}

func onNodeResponse(method string, status int, rewrite func(*xcap.Request, *xcap.Response)) tamper.Effect {
	return onResponse(status, func(req *xcap.Request, resp *xcap.Response) {
		if req.Node != nil && req.Method == method {
			rewrite(req, resp)
		}
	})
}

func restatusNode(method string, from, to int) tamper.Effect {
	return onNodeResponse(method, from, func(_ *xcap.Request, resp *xcap.Response) { resp.Status = to })
}

// onServedNode rewrites the 200 to a GET of one kind of node.
func onServedNode(target xcapnode.Target, rewrite func(*xcap.Request, *xcap.Response)) tamper.Effect {
	return onNodeResponse(http.MethodGet, http.StatusOK, func(req *xcap.Request, resp *xcap.Response) {
		if selects(req, target) {
			rewrite(req, resp)
		}
	})
}

func rewriteServedNode(target xcapnode.Target, pattern, replacement string) tamper.Effect {
	compiled := regexp.MustCompile(pattern)
	return onServedNode(target, func(_ *xcap.Request, resp *xcap.Response) {
		resp.Body = compiled.ReplaceAll(resp.Body, []byte(replacement))
	})
}

func serveFirstMatch() tamper.Effect {
	return tamper.Effect{HTTP: func(_ tamper.Server, req *xcap.Request, next xcap.Handler) *xcap.Response {
		resp := next(req)
		if req.Method != http.MethodGet || resp.Status != http.StatusNotFound || !selects(req, xcapnode.Element) {
			return resp
		}
		req.Node.Selector += url.PathEscape("[1]")
		return next(req)
	}}
}
