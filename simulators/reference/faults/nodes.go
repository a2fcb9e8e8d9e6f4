package faults

import (
	"bytes"
	"net/http"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/xcap/xcaperror"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// nodeFaults break the handling of elements, attributes and namespace bindings.
func nodeFaults() []Fault {
	return slices.Concat(selectorFaults(), nodeReadFaults(), nodeWriteFaults(), nodeRefusalFaults())
}

func selectorFaults() []Fault {
	return []Fault{
		fault("encoded-separator-gets-404", "rfc4825/6/encoded-separator", "A %7E%7E is not taken for the separator.",
			onNodeRequest(func(req *xcap.Request) {
				if req.Node.Separator != "~~" {
					req.Node.Selector = ""
				}
			})),
		fault("wildcard-gets-404", "rfc4825/6.3/steps", "A * in the selector of a GET matches nothing.",
			rewriteSelector(http.MethodGet, `/\*`, "/absent")),
		fault("predicate-double-quotes-only", "rfc4825/6.3/predicates", "A value in single quotes matches nothing.",
			rewriteSelector(http.MethodGet, `='`, "='x")),
		fault("predicate-overrides-position", "rfc4825/6.3/predicates", "A GET ignores a position that an attribute test follows.",
			rewriteSelector(http.MethodGet, `\[\d+\]\[`, "[")),
		fault("predicate-matches-xmlns", "rfc4825/6.3/no-declarations", "A test on @xmlns holds.",
			rewriteSelector(http.MethodGet, `\[@xmlns=[^\]]*\]`, "")),
		fault("split-at-every-separator", "rfc4825/8/first-separator", "A selector ends at a second ~~.",
			rewriteSelector(http.MethodGet, `~~.*`, "")),
		fault("skip-unknown-selector", "rfc4825/8/unknown-selector", "A step that is an unknown extension is skipped.",
			rewriteSelector(http.MethodGet, `/[\w-]+\(\)$`, "")),
		fault("unbound-prefix-gets-404", "rfc4825/8/unbound-prefix", "A selector with an unbound prefix gets 404.",
			restatusNode(http.MethodGet, http.StatusBadRequest, http.StatusNotFound)),
		fault("prefixes-match-any-namespace", "rfc4825/6.4/prefixes", "A bound prefix is dropped from a selector.",
			onNodeRequest(func(req *xcap.Request) {
				if binding, bound := strings.CutPrefix(req.Node.Query, "xmlns("); bound {
					prefix, _, _ := strings.Cut(binding, "=")
					req.Node.Selector = strings.ReplaceAll(req.Node.Selector, prefix+":", "")
				}
			})),
		fault("other-scheme-voids-query", "rfc4825/6.4/other-schemes", "A query that starts with another scheme binds nothing.",
			onNodeRequest(func(req *xcap.Request) {
				if !strings.HasPrefix(req.Node.Query, "xmlns(") {
					req.Node.Query = ""
				}
			})),
	}
}

func nodeReadFaults() []Fault {
	return []Fault{
		fault("root-element-served-empty", "24.484/6.3.8.3/fetch-element", "The root element is served without its children.",
			onServedNode(xcapnode.Element, func(req *xcap.Request, resp *xcap.Response) {
				if start, _, _ := bytes.Cut(resp.Body, []byte(">")); !strings.Contains(req.Node.Selector, "/") {
					resp.Body = slices.Concat(start, []byte("/>"))
				}
			})),
		fault("attribute-served-empty", "24.484/6.3.11.3/fetch-attribute", "An attribute is served without its value.",
			rewriteServedNode(xcapnode.Attribute, `.+`, `""`)),
		fault("bindings-get-404", "24.484/6.3.12.3/fetch-bindings", "A GET of the root's namespace bindings gets 404.",
			rewriteSelector(http.MethodGet, `^[^/]+/namespace::\*`, "absent")),
		fault("bindings-without-prefixes", "rfc4825/10/bindings", "Only the default namespace is among the bindings.",
			rewriteServedNode(xcapnode.Namespaces, ` xmlns:\S+="[^"]*"`, "")),
		fault("attribute-without-quotes", "rfc4825/8.3/attribute-quoted", "An attribute is served without quotes.",
			rewriteServedNode(xcapnode.Attribute, `"`, "")),
		fault("element-gains-declaration", "rfc4825/8.3/no-added-declarations", "An element is served with a namespace declaration that it lacks.",
			rewriteServedNode(xcapnode.Element, `^<[\w-]+`, `$0 xmlns:added="urn:example:added"`)),
		fault("node-as-application-xml", "rfc4825/8.3/node-media-type", "A node is served as application/xml.",
			onNodeResponse(http.MethodGet, http.StatusOK, func(_ *xcap.Request, resp *xcap.Response) {
				resp.Header.Set("Content-Type", "application/xml")
			})),
		fault("element-with-own-etag", "rfc4825/8.5/shared-etag", "An element has another ETag than its document.",
			onServedNode(xcapnode.Element, func(_ *xcap.Request, resp *xcap.Response) { resp.Header.Set("ETag", `"element"`) })),
		fault("ambiguous-selector-gets-first", "rfc4825/8.3/no-match", "A GET whose last step matches several elements gets the first.", serveFirstMatch()),
	}
}

func nodeRefusalFaults() []Fault {
	return []Fault{
		fault("bindings-405-without-allow", "rfc4825/8.2/bindings-read-only", "The 405 to a DELETE of namespace bindings has no Allow.",
			onNodeResponse(http.MethodDelete, http.StatusMethodNotAllowed, func(_ *xcap.Request, resp *xcap.Response) { resp.Header.Del("Allow") })),
		fault("node-conflict-without-report", "rfc4825/8.2/node-report", "The 409 for a node without a parent has no body.",
			onNodeConflict(http.MethodPut, "no-parent", http.StatusConflict)),
		fault("no-parent-gets-404", "rfc4825/8.2.1/no-parent", "A PUT of a node without a parent gets 404.",
			onNodeConflict(http.MethodPut, "no-parent", http.StatusNotFound)),
		fault("broken-fragment-gets-400", "rfc4825/8.2.2/fragment", "A body that is not one element gets 400.",
			onNodeConflict(http.MethodPut, "not-xml-frag", http.StatusBadRequest)),
		fault("accept-unquoted-attribute", "rfc4825/8.2.2/att-value", "An attribute without quotes is stored.",
			onNodeRequest(func(req *xcap.Request) {
				if selects(req, xcapnode.Attribute) && !bytes.ContainsAny(req.Body, `"'`) {
					req.Body = []byte(`"` + string(req.Body) + `"`)
				}
			})),
		fault("accept-latin-1-node", "rfc4825/8.2.2/node-encoding", "A node that is not in UTF-8 is stored.",
			onNodeRequest(func(req *xcap.Request) { req.Body = bytes.ToValidUTF8(req.Body, []byte("?")) })),
		fault("accept-any-node-type", "rfc4825/8.2.2/node-type", "The media type of a node is not checked.",
			onNodeRequest(func(req *xcap.Request) {
				if selector, err := req.ParseNode(); err == nil {
					req.Header.Set("Content-Type", selector.Target().MediaType())
				}
			})),
		fault("cannot-insert-gets-400", "rfc4825/8.2.3/cannot-insert", "A PUT of a node that its URI would not select gets 400.",
			onNodeConflict(http.MethodPut, "cannot-insert", http.StatusBadRequest)),
		fault("invalid-element-gets-400", "rfc4825/8.2.5/schema", "A PUT of a node that breaks the schema gets 400.",
			onNodeConflict(http.MethodPut, "schema-validation-error", http.StatusBadRequest)),
		fault("duplicate-element-gets-400", "rfc4825/8.2.5/uniqueness", "A PUT of a node that is not unique gets 400.",
			onNodeConflict(http.MethodPut, "uniqueness-failure", http.StatusBadRequest)),
		fault("node-ignores-if-match", "rfc7232/3.1/no-match", "A request for a node ignores If-Match.",
			onNodeRequest(func(req *xcap.Request) { req.Header.Del("If-Match") })),
		fault("node-ignores-if-none-match", "rfc4825/8.2.6/node-always-exists", "A request for a node ignores If-None-Match.",
			onNodeRequest(func(req *xcap.Request) { req.Header.Del("If-None-Match") })),
		fault("delete-absent-node-gets-200", "rfc4825/8.4/no-match", "A DELETE of a node that is not there gets 200.",
			restatusNode(http.MethodDelete, http.StatusNotFound, http.StatusOK)),
		fault("cannot-delete-gets-400", "rfc4825/8.4/cannot-delete", "A DELETE whose URI would then select a sibling gets 400.",
			onNodeConflict(http.MethodDelete, "cannot-delete", http.StatusBadRequest)),
		fault("delete-required-node-gets-200", "rfc4825/8.4/result-valid", "A DELETE of a node that the schema requires gets 200.",
			onNodeConflict(http.MethodDelete, "schema-validation-error", http.StatusOK)),
		fault("field-with-unbound-prefix", "rfc4825/11.1/field-prefixes", "The field of an <exists> has a prefix and no query.",
			onNodeResponse(http.MethodPut, http.StatusConflict, func(_ *xcap.Request, resp *xcap.Response) {
				resp.Body = bytes.ReplaceAll(resp.Body, []byte(`field="`), []byte(`field="rl:`))
			})),
	}
}

// onNodeConflict puts a bare status in place of the 409 with an error element.
func onNodeConflict(method, element string, status int) tamper.Effect {
	return onNodeResponse(method, http.StatusConflict, func(_ *xcap.Request, resp *xcap.Response) {
		if report, _ := xcaperror.Parse(resp.Body); report.Element == element {
			*resp = *xcap.Status(status)
		}
	})
}
