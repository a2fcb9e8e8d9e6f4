package cmc

import (
	"net/http"
	"net/url"
	"slices"

	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
)

// Documents is the XCAP side of a client (TS 24.484 6.3.2 to 6.3.12). Each procedure makes one request
// for a URI below the XCAP root, which names a document or, with a node selector, a part of one.
type Documents struct {
	Root *url.URL
	// Credentials identify the sender. An MCS server follows the same procedures under its own.
	Credentials []httpwire.Header
	// Login is nil for a sender without a password.
	Login *httpwire.Login
}

// Request starts a request with any method, and no body.
func (d Documents) Request(method, uri string) httpwire.Request {
	return httpwire.Request{Method: method, Target: d.Root.EscapedPath() + "/" + uri, Headers: slices.Clip(d.Credentials), Login: d.Login}
}

// Fetch retrieves a document, an element, an attribute or namespace bindings.
func (d Documents) Fetch(uri string) httpwire.Request { return d.Request(http.MethodGet, uri) }

// Store creates or replaces a document, an element or an attribute.
func (d Documents) Store(uri, documentType string, body []byte) httpwire.Request {
	return d.Carry(http.MethodPut, uri, documentType, body)
}

// Carry is a request with a body, under the media type of what the URI selects.
func (d Documents) Carry(method, uri, documentType string, body []byte) httpwire.Request {
	request := d.Request(method, uri)
	request.Body = body
	request.Headers = append(request.Headers, httpwire.Header{Name: "Content-Type", Value: xcapnode.MediaTypeOf(uri, documentType)})
	return request
}
