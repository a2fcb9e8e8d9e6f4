package faults

import (
	"net/http"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// nodeWriteFaults leave another document behind than a successful write should.
func nodeWriteFaults() []Fault {
	const element, attribute = xcapnode.Element, xcapnode.Attribute
	const created, replaced = http.StatusCreated, http.StatusOK
	return []Fault{
		fault("new-element-loses-text", "24.484/6.3.6.3/create-element", "A new element without attributes is stored with another value.",
			afterPut(element, created, func(_ *xcap.Request, e *etree.Element) {
				if len(e.Attr) == 0 {
					e.SetText("6")
				}
			})),
		fault("replaced-element-loses-text", "24.484/6.3.6.3/replace-element", "A replaced element is stored with another value.",
			afterPut(element, replaced, func(_ *xcap.Request, e *etree.Element) { e.SetText("6") })),
		fault("new-attribute-stays-empty", "24.484/6.3.9.3/create-attribute", "A new attribute is stored without its value.",
			afterPut(attribute, created, func(req *xcap.Request, e *etree.Element) { e.CreateAttr(attributeName(req), "") })),
		fault("attribute-stored-with-quotes", "24.484/6.3.9.3/replace-attribute", "The quotes become part of a replaced value.",
			afterPut(attribute, replaced, func(req *xcap.Request, e *etree.Element) { e.CreateAttr(attributeName(req), string(req.Body)) })),
		fault("deleted-attribute-stays-empty", "24.484/6.3.10.3/delete-attribute", "A deleted attribute stays, without its value.",
			insteadOfDelete(attribute, func(req *xcap.Request, e *etree.Element) { e.CreateAttr(attributeName(req), "") })),
		fault("deleted-element-stays", "24.484/6.3.7.3/delete-element", "A deleted element stays, unless it was one of a list.",
			insteadOfDelete(element, func(req *xcap.Request, e *etree.Element) {
				if hasPredicate(req) {
					e.Parent().RemoveChild(e)
				}
			})),
		fault("delete-takes-indentation", "rfc4825/8.4/whitespace-kept", "The whitespace before a deleted element goes with it.",
			insteadOfDelete(element, func(_ *xcap.Request, e *etree.Element) {
				if at := e.Index() - 1; at >= 0 {
					if _, isText := e.Parent().Child[at].(*etree.CharData); isText {
						e.Parent().RemoveChildAt(at)
					}
				}
				e.Parent().RemoveChild(e)
			})),
		fault("insert-goes-first", "rfc4825/8.2.3/insert-last", "A new element without namesakes goes first in its parent.",
			afterPut(element, created, func(req *xcap.Request, e *etree.Element) {
				if !hasPredicate(req) {
					move(e, 0)
				}
			})),
		fault("insert-before-namesakes", "rfc4825/8.2.3/insert-after-namesakes", "A new element without a position goes before its namesakes.",
			afterPut(element, created, func(req *xcap.Request, e *etree.Element) {
				if first := e.Parent().SelectElement(e.Tag); !strings.Contains(req.Node.Selector, "%5D%5B") {
					move(e, first.Index())
				}
			})),
		fault("insert-ignores-position", "rfc4825/8.2.3/insert-at-position", "A new element goes after its namesakes, whatever its position.",
			afterPut(element, created, func(_ *xcap.Request, e *etree.Element) {
				namesakes := e.Parent().SelectElements(e.Tag)
				move(e, namesakes[len(namesakes)-1].Index())
			})),
		fault("insert-adds-line-break", "rfc4825/8.2.3/surroundings", "A line break is put before a new element.",
			afterPut(element, created, func(_ *xcap.Request, e *etree.Element) { e.Parent().InsertChildAt(e.Index(), etree.NewText("\n")) })),
		fault("element-loses-declarations", "rfc4825/8.2.3/declarations-kept", "A replaced element is stored without its namespace declarations.",
			afterPut(element, replaced, func(_ *xcap.Request, e *etree.Element) {
				if e.Parent().Parent() != nil {
					e.Attr = slices.DeleteFunc(e.Attr, xmldoc.IsDeclaration)
				}
			})),
		fault("replaced-element-moves-last", "rfc4825/8.2.4/replace-in-place", "A replaced element of a resource list moves to the end of its parent.",
			afterPut(element, replaced, func(req *xcap.Request, e *etree.Element) {
				if req.Document.AUID == "resource-lists" {
					move(e, len(e.Parent().Child))
				}
			})),
		fault("create-node-gets-200", "rfc4825/8.2.7/node-status", "A PUT that creates a node gets 200.", restatusNode(http.MethodPut, created, replaced)),
		fault("replace-node-gets-201", "rfc4825/8.2.7/node-status", "A PUT that replaces a node gets 201.", restatusNode(http.MethodPut, replaced, created)),
		fault("delete-node-without-etag", "rfc4825/8.4/delete-etag", "The 200 to a DELETE of a node has no ETag.",
			onNodeResponse(http.MethodDelete, http.StatusOK, func(_ *xcap.Request, resp *xcap.Response) { resp.Header.Del("ETag") })),
	}
}

// nodeEdit changes the selected element, or the owner of the selected attribute.
type nodeEdit func(*xcap.Request, *etree.Element)

func afterPut(target xcapnode.Target, status int, edit nodeEdit) tamper.Effect {
	return tamper.AfterHTTP(func(s tamper.Server, req *xcap.Request, resp *xcap.Response) {
		if req.Method == http.MethodPut && resp.Status == status && selects(req, target) {
			storeEdited(s, req, resp, s.Store.Get(req.Document).Body, edit)
		}
	})
}

// insteadOfDelete edits the document as it was before a successful DELETE.
func insteadOfDelete(target xcapnode.Target, edit nodeEdit) tamper.Effect {
	return tamper.Effect{HTTP: func(s tamper.Server, req *xcap.Request, next xcap.Handler) *xcap.Response {
		before := s.Store.Get(req.Document).Body
		resp := next(req)
		if req.Method == http.MethodDelete && resp.Status == http.StatusOK && selects(req, target) {
			storeEdited(s, req, resp, before, edit)
		}
		return resp
	}}
}

func storeEdited(s tamper.Server, req *xcap.Request, resp *xcap.Response, body []byte, edit nodeEdit) {
	doc, err := xmldoc.Parse(body)
	if err != nil {
		return
	}
	selector, _ := req.ParseNode() // the request has just succeeded
	if e, err := selector.Select(doc); err == nil {
		edit(req, e)
		if stored, ok := s.Store.Swap(req.Document, s.Store.Get(req.Document), doc.Bytes()); ok {
			resp.Header.Set("ETag", `"`+stored.ETag+`"`)
		}
	}
}

func move(e *etree.Element, index int) {
	parent := e.Parent()
	parent.RemoveChild(e)
	parent.InsertChildAt(index, e)
}

func hasPredicate(req *xcap.Request) bool { return strings.Contains(req.Node.Selector, "%5B") }

func attributeName(req *xcap.Request) string {
	return req.Node.Selector[strings.LastIndex(req.Node.Selector, "@")+1:]
}
