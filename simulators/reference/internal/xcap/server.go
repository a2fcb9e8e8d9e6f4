package xcap

import (
	"mime"
	"net/http"
	"strings"

	"github.com/mcxspec/mcxspec/internal/xcap/xcaperror"
)

// Policy is all that differs from one kind of XCAP server to the next.
type Policy interface {
	// Identify returns the sender, or "" if the request names none. It reports false for bad credentials.
	Identify(http.Header) (identity string, ok bool)
	// MediaType returns that of the document's usage. It reports false for an unknown AUID or XUI.
	MediaType(Selector) (string, bool)
	// HasParent reports whether the document's directory exists.
	HasParent(Selector) bool
	MayRead(identity string, doc Selector) bool
	MayWrite(identity string, doc Selector) bool
	// Misaddressed refuses a body whose own usage has a rule for a wrong AUID, ahead of 404 and 415.
	Misaddressed(doc Selector, body []byte) *xcaperror.Report
	// Validate refuses a body that must not be stored.
	Validate(doc Selector, body []byte) *xcaperror.Report
}

type server struct {
	store  *Store
	policy Policy
	// identity is the sender, in the copy that answers one request.
	identity string
}

// NewHandler serves the store under the policy.
func NewHandler(store *Store, policy Policy) Handler {
	return server{store: store, policy: policy}.handle
}

func (s server) handle(req *Request) *Response {
	identity, ok := s.policy.Identify(req.Header)
	if !ok {
		resp := Status(http.StatusUnauthorized)
		resp.Header.Set("WWW-Authenticate", `Bearer error="invalid_token"`)
		return resp
	}
	s.identity = identity
	if req.Method == http.MethodPut && req.Node == nil && s.policy.MayWrite(identity, req.Document) {
		if report := s.policy.Misaddressed(req.Document, req.Body); report != nil {
			return Conflict(*report)
		}
	}
	mediaType, known := s.policy.MediaType(req.Document)
	if !known {
		return Status(http.StatusNotFound)
	}
	may := s.policy.MayWrite
	switch req.Method {
	case http.MethodGet, http.MethodHead:
		may = s.policy.MayRead
	case http.MethodPut, http.MethodDelete:
	default:
		resp := Status(http.StatusMethodNotAllowed)
		resp.Header.Set("Allow", "GET, HEAD, PUT, DELETE")
		return resp
	}
	switch {
	case !may(identity, req.Document):
		return Status(http.StatusForbidden)
	case req.Node != nil:
		return s.node(req)
	case req.Method == http.MethodPut:
		return s.put(req, mediaType)
	case req.Method == http.MethodDelete:
		return s.delete(req)
	}
	doc := s.store.Get(req.Document)
	if !s.mayReadPart(req.Document, doc, nil) {
		return Status(http.StatusForbidden)
	}
	return serve(req, doc, mediaType)
}

// serve follows RFC 4825 8.3.
func serve(req *Request, doc Document, mediaType string) *Response {
	if !doc.Exists() {
		return Status(http.StatusNotFound)
	}
	if !ifMatch(req.Header, doc) {
		return Status(http.StatusPreconditionFailed)
	}
	resp := tagged(http.StatusOK, doc)
	resp.Header.Set("Cache-Control", "no-cache")
	if !ifNoneMatch(req.Header, doc) {
		resp.Status = http.StatusNotModified
		return resp
	}
	resp.Header.Set("Content-Type", mediaType)
	resp.Body = doc.Body
	return resp
}

// put follows RFC 4825 8.2, in its order.
func (s server) put(req *Request, mediaType string) *Response {
	if !s.policy.HasParent(req.Document) {
		return Conflict(xcaperror.Report{Element: "no-parent"})
	}
	if !hasType(req, mediaType) {
		return Status(http.StatusUnsupportedMediaType)
	}
	for {
		old := s.store.Get(req.Document)
		if resp := s.admit(req.Document, old, req.Body); resp != nil {
			return resp
		}
		if !ifMatch(req.Header, old) || !ifNoneMatch(req.Header, old) {
			return Status(http.StatusPreconditionFailed)
		}
		if doc, ok := s.store.Swap(req.Document, old, req.Body); ok && old.Exists() {
			return tagged(http.StatusOK, doc)
		} else if ok {
			return tagged(http.StatusCreated, doc)
		}
	}
}

// delete follows RFC 4825 8.4.
func (s server) delete(req *Request) *Response {
	for {
		old := s.store.Get(req.Document)
		if !old.Exists() {
			return Status(http.StatusNotFound)
		}
		if !s.mayChange(req.Document, old, nil) {
			return Status(http.StatusForbidden)
		}
		if !ifMatch(req.Header, old) || !ifNoneMatch(req.Header, old) {
			return Status(http.StatusPreconditionFailed)
		}
		if _, ok := s.store.Swap(req.Document, old, nil); ok {
			return Status(http.StatusOK)
		}
	}
}

func hasType(req *Request, mediaType string) bool {
	sent, _, err := mime.ParseMediaType(req.Header.Get("Content-Type"))
	return err == nil && strings.EqualFold(sent, mediaType)
}

func tagged(status int, doc Document) *Response {
	resp := Status(status)
	resp.Header.Set("ETag", quoted(doc))
	return resp
}
