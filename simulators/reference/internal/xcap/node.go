package xcap

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/xcap/xcaperror"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// Node is the part of a URI after the document selector, escaped as it was sent.
type Node struct{ Separator, Selector, Query string }

// ParseNode reads the node selector of a request that has one.
func (r *Request) ParseNode() (*xcapnode.Selector, error) {
	// The capabilities document (RFC 4825 12) is the only one outside the table of usages.
	namespace := capabilitiesNamespace
	if u, known := usage.ByAUID(r.Document.AUID); known {
		namespace = u.Namespace
	}
	return xcapnode.Parse(r.Node.Selector, r.Node.Query, namespace)
}

// node answers an authorised request for a part of a document.
func (s server) node(req *Request) *Response {
	selector, err := req.ParseNode()
	switch {
	case err != nil:
		return refusal(req, err)
	case req.Method == http.MethodGet || req.Method == http.MethodHead:
		return s.getNode(req, selector)
	case selector.Target() == xcapnode.Namespaces:
		return refusal(req, &xcapnode.Error{Kind: xcapnode.ReadOnly})
	}
	for {
		if resp := s.writeNode(req, selector); resp != nil {
			return resp
		}
	}
}

func (s server) getNode(req *Request, selector *xcapnode.Selector) *Response {
	doc := s.store.Get(req.Document)
	parsed, err := xmldoc.Parse(doc.Body)
	if err != nil {
		return Status(http.StatusNotFound)
	}
	if !s.mayReadPart(req.Document, doc, selector) {
		return Status(http.StatusForbidden)
	}
	if doc.Body, err = selector.Get(parsed); err != nil {
		return refusal(req, err)
	}
	return serve(req, doc, selector.Target().MediaType())
}

// writeNode follows RFC 4825 8.2 and 8.4. It returns nil if another write came between.
func (s server) writeNode(req *Request, selector *xcapnode.Selector) *Response {
	old := s.store.Get(req.Document)
	parsed, err := xmldoc.Parse(old.Body)
	created := false
	switch {
	case err != nil && req.Method == http.MethodPut:
		return Conflict(xcaperror.Report{Element: "no-parent"})
	case err != nil:
		return Status(http.StatusNotFound)
	case req.Method == http.MethodDelete:
		parsed, err = selector.Delete(parsed)
	case !hasType(req, selector.Target().MediaType()):
		return Status(http.StatusUnsupportedMediaType)
	default:
		parsed, created, err = selector.Put(parsed, req.Body)
	}
	if err != nil {
		return refusal(req, err)
	}
	body := parsed.Bytes()
	if resp := s.admit(req.Document, old, body); resp != nil {
		return resp
	}
	if !ifMatch(req.Header, old) || !ifNoneMatch(req.Header, old) {
		return Status(http.StatusPreconditionFailed)
	}
	switch doc, ok := s.store.Swap(req.Document, old, body); {
	case !ok:
		return nil
	case created:
		return tagged(http.StatusCreated, doc)
	default:
		return tagged(http.StatusOK, doc)
	}
}

func refusal(req *Request, err error) *Response {
	cause, _ := errors.AsType[*xcapnode.Error](err)
	switch cause.Kind {
	case xcapnode.UnknownSelector, xcapnode.NoMatch:
		return Status(http.StatusNotFound)
	case xcapnode.UnboundPrefix:
		return Status(http.StatusBadRequest)
	case xcapnode.ReadOnly:
		resp := Status(http.StatusMethodNotAllowed)
		resp.Header.Set("Allow", "GET, HEAD")
		return resp
	}
	report := xcaperror.Report{Element: string(cause.Kind)}
	if cause.Kind == xcapnode.NoParent {
		report.Ancestor = RootPath + "/" + req.Document.String()
	}
	if cause.Ancestor != "" {
		report.Ancestor += strings.TrimSuffix("/~~/"+cause.Ancestor+"?"+req.Node.Query, "?")
	}
	return Conflict(report)
}

// admit refuses a document that must not take the place of old, and names the values that are not unique (RFC 4825 11.1).
func (s server) admit(doc Selector, old Document, body []byte) *Response {
	report := s.policy.Validate(doc, body)
	if report == nil && !s.mayChange(doc, old, body) {
		return Status(http.StatusForbidden)
	}
	if report == nil {
		return nil
	}
	if u, known := usage.ByAUID(doc.AUID); known && report.Element == "uniqueness-failure" {
		if parsed, err := xmldoc.Parse(body); err == nil {
			for _, clash := range u.Clashes(parsed) {
				field := positionOf(clash.Element) + "/@" + clash.Attribute
				report.Exists = append(report.Exists, xcaperror.Exists{Field: field, Alternatives: []string{clash.Free}})
			}
		}
	}
	return Conflict(*report)
}

// positionOf returns the escaped selector of an element whose ancestors are all in the usage's namespace.
func positionOf(e *etree.Element) string {
	if e.Parent().Parent() == nil {
		return e.Tag
	}
	namesakes := xmldoc.Children(e.Parent(), e.NamespaceURI(), e.Tag)
	return positionOf(e.Parent()) + "/" + url.PathEscape(fmt.Sprintf("%s[%d]", e.Tag, slices.Index(namesakes, e)+1))
}
