package xcap

import (
	"errors"
	"io"
	"maps"
	"net/http"
	"strconv"
	"strings"

	"github.com/mcxspec/mcxspec/internal/xcap/xcaperror"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
)

// RootPath is the path of the XCAP root.
const RootPath = "/xcap"

const maxBody = 1 << 20

// Request is a whole HTTP request for a document or a part of one.
type Request struct {
	Method   string
	Document Selector
	// Node is nil in a request for the whole document.
	Node   *Node
	Header http.Header
	Body   []byte
	// Chunked and AbsoluteForm say how it was framed. Only faults care.
	Chunked, AbsoluteForm bool
}

// Response is a whole HTTP response.
type Response struct {
	Status int
	Header http.Header
	Body   []byte
	// Raw, if set, is sent in place of all the rest, and ends the connection.
	Raw []byte
}

// Status makes a response without a body.
func Status(status int) *Response {
	return &Response{Status: status, Header: http.Header{}}
}

// Conflict makes a 409 response.
func Conflict(report xcaperror.Report) *Response {
	return &Response{Status: http.StatusConflict, Header: http.Header{"Content-Type": {xcaperror.MediaType}}, Body: report.Bytes()}
}

// Handler answers requests. Messages are values, so one handler can wrap another and rewrite them.
type Handler func(*Request) *Response

// ServeHTTP puts the handler below RootPath.
func (h Handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	h.answer(w, r).write(w)
}

func (h Handler) answer(w http.ResponseWriter, r *http.Request) *Response {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxBody))
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return Status(http.StatusRequestEntityTooLarge)
	} else if err != nil {
		return Status(http.StatusBadRequest)
	}
	path, belowRoot := strings.CutPrefix(r.URL.EscapedPath(), RootPath+"/")
	documentPath, node, _, isNode := xcapnode.Split(path)
	document, ok := ParseSelector(documentPath)
	if !belowRoot || !ok {
		return Status(http.StatusNotFound)
	}
	req := &Request{Method: r.Method, Document: document, Header: r.Header, Body: body, Chunked: len(r.TransferEncoding) > 0, AbsoluteForm: r.URL.IsAbs()}
	if isNode {
		req.Node = &Node{strings.Trim(path[len(documentPath):len(path)-len(node)], "/"), node, r.URL.RawQuery}
	}
	return h(req)
}

// write drops errors, since they only say that the client has gone.
func (r *Response) write(w http.ResponseWriter) {
	if r.Raw != nil {
		if conn, _, err := http.NewResponseController(w).Hijack(); err == nil {
			_, _ = conn.Write(r.Raw)
			_ = conn.Close()
		}
		return
	}
	maps.Copy(w.Header(), r.Header)
	if len(r.Body) > 0 {
		w.Header().Set("Content-Length", strconv.Itoa(len(r.Body)))
	}
	w.WriteHeader(r.Status)
	_, _ = w.Write(r.Body)
}
