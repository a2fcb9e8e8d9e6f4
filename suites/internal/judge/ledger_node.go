package judge

import (
	"errors"
	"net/http"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/scenarios"
)

func (l *Ledger) selector(request *Message) (selector *xcapnode.Selector, isNode bool, err error) {
	_, node, query, isNode := xcapnode.Split(request.URI)
	if !isNode {
		return nil, false, nil
	}
	if l.Document == nil {
		return nil, true, errors.New("the usage's namespace is not known")
	}
	selector, err = xcapnode.Parse(node, query, l.Document.Usage.Namespace)
	return selector, true, err
}

func apply(selector *xcapnode.Selector, document *xmldoc.Document, request *Message) (result *xmldoc.Document, created bool, err error) {
	if request.Method == http.MethodPut {
		return selector.Put(document, request.Body)
	}
	result, err = selector.Delete(document)
	return result, false, err
}

func nodeProcedure(selector *xcapnode.Selector, method string, created bool) string {
	deed := map[bool]string{true: "create", false: "replace"}[created]
	switch attribute := selector.Target() == xcapnode.Attribute; {
	case method == http.MethodDelete && attribute:
		return "24.484/6.3.10.3/delete-attribute"
	case method == http.MethodDelete:
		return "24.484/6.3.7.3/delete-element"
	case attribute:
		return "24.484/6.3.9.3/" + deed + "-attribute"
	}
	return "24.484/6.3.6.3/" + deed + "-element"
}

// node judges a request for an element, an attribute or bindings (RFC 4825 8.2 to 8.4).
func (l *Ledger) node(v verdicts, a *Access) {
	answer, method := a.Response, a.Request.Method
	selector, _, err := l.selector(a.Request)
	if cause, ok := errors.AsType[*xcapnode.Error](err); ok && cause.Kind == xcapnode.UnboundPrefix && (answer.Success() || answer.Status == http.StatusBadRequest) {
		v.status("rfc4825/8/unbound-prefix", cause.Message, http.StatusBadRequest)
	}
	if err != nil || method != http.MethodGet && method != http.MethodPut && method != http.MethodDelete {
		return
	}
	target := selector.Target()
	switch {
	case method != http.MethodGet && target == xcapnode.Namespaces:
		if answer.Success() || answer.Status == http.StatusMethodNotAllowed {
			v.status("rfc4825/8.2/bindings-read-only", "bindings cannot be written", http.StatusMethodNotAllowed)
		}
		return
	case method == http.MethodPut && !sipmsg.SameMediaType(a.Request.Get("Content-Type"), target.MediaType()):
		if answer.Success() || answer.Status == http.StatusUnsupportedMediaType {
			v.status("rfc4825/8.2.2/node-type", "the media type is "+quote(a.Request.Get("Content-Type")), http.StatusUnsupportedMediaType)
		}
		return
	case !answer.Success():
	case method == http.MethodGet:
		if v.expect("rfc4825/8.3/node-media-type", scenarios.Conditions{MediaType: []string{target.MediaType()}}); target == xcapnode.Attribute {
			v.expect("rfc4825/8.3/attribute-quoted", scenarios.Conditions{Holds: []string{"att-value"}})
		}
	case method == http.MethodDelete:
		v.settle("rfc4825/8.4/delete-etag", "an ETag", unless(a.etag() == "", "no ETag", ""), "")
	case a.Request.Get("If-None-Match") == "*":
		v.status("rfc4825/8.2.6/node-always-exists", "If-None-Match is *", http.StatusPreconditionFailed)
	}
	// A reader of a group may be shown less than a selector finds.
	if before := l.current(a); before != nil && !l.partial && l.Document.Usage.Server != "gms" && (judgesContent(answer) || answer.NotFound()) {
		if document, _ := parsed(before.Response); document != nil {
			l.nodeIn(v.after(before), a, selector, document, a.etag() != "" && a.etag() == before.etag())
		}
	}
}

// nodeIn holds the status against what the selector finds in the document. sameTag says that the answer is of that very version.
func (l *Ledger) nodeIn(v verdicts, a *Access, selector *xcapnode.Selector, document *xmldoc.Document, sameTag bool) {
	answer, method := a.Response, a.Request.Method
	var created bool
	var err error
	if method == http.MethodGet {
		_, err = selector.Get(document)
	} else {
		_, created, err = apply(selector, document, a.Request)
	}
	cause, _ := errors.AsType[*xcapnode.Error](err)
	switch {
	case err == nil && method == http.MethodGet && !isVague(answer):
		requirement := map[xcapnode.Target]string{
			xcapnode.Element: "24.484/6.3.8.3/fetch-element", xcapnode.Attribute: "24.484/6.3.11.3/fetch-attribute", xcapnode.Namespaces: "24.484/6.3.12.3/fetch-bindings",
		}[selector.Target()]
		v.status(l.procedure(requirement, "rfc4825/6.3/steps"), "the selector finds one node", http.StatusOK)
		if answer.Success() && len(answer.Body) == 0 {
			v.settle(l.procedure(requirement, "rfc4825/6.3/steps"), "the node", broken(answer.Summary()+" with no body"), "")
		} else if answer.Status == http.StatusOK && sameTag && selector.Target() != xcapnode.Namespaces {
			// Put back where it came from, the right node changes nothing.
			if result, _, err := selector.Put(document, answer.Body); err == nil {
				difference := xmldoc.Difference(document, result)
				v.settle(l.procedure(requirement, "rfc4825/6.3/steps"), "the node as the document has it", unless(difference != "", difference, ""), "")
			}
		}
	case err == nil && method == http.MethodPut && answer.Success():
		v.settle("rfc4825/8.2.7/node-status", map[bool]string{true: "201 for a new node", false: "no 201 for a node that was there"}[created],
			reading{value: created == (answer.Status == http.StatusCreated), shown: answer.Summary(), offending: answer.StatusLine()}, "")
	case cause == nil, cause.Kind == xcapnode.NoMatch && isVague(answer):
	case cause.Kind == xcapnode.NoMatch && method == http.MethodGet:
		v.status("rfc4825/8.3/no-match", cause.Message, http.StatusNotFound)
	case cause.Kind == xcapnode.NoMatch:
		v.status("rfc4825/8.4/no-match", cause.Message, http.StatusNotFound)
	default:
		v.status(map[xcapnode.Kind]string{
			xcapnode.NoParent: "rfc4825/8.2.1/no-parent", xcapnode.NotUTF8: "rfc4825/8.2.2/node-encoding", xcapnode.NotXMLFrag: "rfc4825/8.2.2/fragment",
			xcapnode.NotXMLAttValue: "rfc4825/8.2.2/att-value", xcapnode.CannotInsert: "rfc4825/8.2.3/cannot-insert", xcapnode.CannotDelete: "rfc4825/8.4/cannot-delete",
		}[cause.Kind], cause.Message, http.StatusConflict)
	}
}
