package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"path"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/xcap/httpwire"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/custody"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
)

const nodeSeparator = "/~~/"

// httpKeys lists the keys that mean something for each HTTP action, beside those for all.
func httpKeys() map[string]string {
	const keys = requestKeys + " path node query "
	return map[string]string{"get": keys, "delete": keys, "post": keys, "put": keys + "set remove duplicate append replace ignorable"}
}

// httpStep plays a get, put, delete, post or change. A write is guarded before and read back after.
func (e *execution) httpStep(ctx context.Context, step *scenarios.Step) (*played, error) {
	d := e.document(step.Document)
	uri, err := e.relativeURI(step, d)
	if err != nil {
		return nil, err
	}
	documentPath, _, _, isNode := xcapnode.Split(uri)
	if named := e.documentAt(documentPath); named != nil {
		d, documentPath = named, named.Path
	}
	seen := &played{Observation: e.observation(d), actor: step.Actor()}
	if d != nil {
		seen.actor = d.planned.actor(seen.actor)
		if !d.planned.usage.PathStated && d.alias == "" && step.Path == "" {
			seen.defaulted = fmt.Sprintf("the target sets no path for %s, so %s is a guess", d.Usage.Name, d.Usage.Path)
		}
	}
	seen.Node = isNode

	var held *custody.Document
	if step.Writes() {
		if held, err = e.take(ctx, d, documentPath); err != nil {
			return nil, err
		}
		d.Before = held.Latest.Unstamped()
	}
	request, err := e.httpRequest(step, seen, d, uri)
	if err != nil {
		return nil, err
	}
	seen.sent = describeHTTP(step, request.Method, uri, seen.actor)
	var x, back *exchange
	if held != nil {
		x, back, err = held.Write(ctx, seen.actor, request)
	} else {
		x, err = e.send(ctx, seen.actor, "", request, seen.Node)
	}
	if err != nil {
		return nil, err
	}
	seen.Request, seen.Message, seen.evidence = x.Request, x.Response.Unstamped(), x.Evidence
	// Without a read-back the step is still judged; what needs one turns inconclusive.
	if back != nil {
		seen.ReadBack, seen.evidence = back.Response.Unstamped(), slices.Concat(seen.evidence, back.Evidence)
	}
	return seen, nil
}

// relativeURI returns the step's URI relative to the XCAP root. One that leads elsewhere is not followed.
func (e *execution) relativeURI(step *scenarios.Step, d *document) (string, error) {
	uri := step.Path
	if uri == "" && d != nil {
		uri = d.Path
	}
	if strings.HasPrefix(uri, "http://") || strings.HasPrefix(uri, "https://") || slices.Contains(strings.Split(uri, "/"), "..") {
		rest, under := judge.UnderRoot(e.server.Root, uri)
		if !under {
			return "", inconclusive(nil, "%q lies outside the XCAP root %s, and is not followed", uri, e.server.Root)
		}
		uri = rest
	}
	uri = strings.TrimLeft(strings.TrimPrefix(uri, e.server.Root.EscapedPath()+"/"), "/")
	if step.Node != "" {
		uri += nodeSeparator + step.Node
	}
	if step.Query != "" {
		uri += "?" + step.Query
	}
	return escapeURI(uri), nil
}

// escapeURI escapes what RFC 3986 does not allow in a path or query, and keeps the escapes that are there.
func escapeURI(uri string) string {
	var escaped strings.Builder
	for _, b := range []byte(uri) {
		if b <= ' ' || b >= 0x7f || strings.IndexByte("\"<>[\\]^`{|}#", b) >= 0 {
			fmt.Fprintf(&escaped, "%%%02X", b)
		} else {
			escaped.WriteByte(b)
		}
	}
	return escaped.String()
}

func (e *execution) newRequest(method, uri string, as actor) httpwire.Request {
	return httpwire.Request{Method: method, Target: e.server.Root.EscapedPath() + "/" + uri, Headers: as.Credentials()}
}

func (e *execution) httpRequest(step *scenarios.Step, seen *played, d *document, uri string) (httpwire.Request, error) {
	as, err := e.actor(seen.actor, step.Token, "")
	if err != nil {
		return httpwire.Request{}, err
	}
	method := strings.ToUpper(step.Action())
	if step.Action() == "change" {
		method = http.MethodPut
	}
	request := e.newRequest(method, uri, as)
	if request.Raw, err = rawRequest(step); err != nil || request.Raw != nil {
		sent, _, _ := strings.Cut(string(request.Raw), " ")
		if step.Action() == "get" && slices.Contains([]string{http.MethodPut, http.MethodDelete, http.MethodPost}, sent) {
			return request, errors.New("a raw request that writes must be a put, delete or post step, so that the document is saved first")
		}
		return request, err
	}
	body, given, err := literalBody(step)
	write := &judge.Write{Body: body}
	switch {
	case err != nil || given:
	case step.Action() == "change":
		write, err = d.changed(d.Before)
	case step.Action() == "put":
		write, err = buildDocument(d.Usage, d.sample(), d.nextMarker(d.Before), step.Edits)
	}
	if err != nil {
		return request, err
	}
	request.Body = write.Body
	if method == http.MethodPut || given && d != nil {
		request.Headers = append(request.Headers, httpwire.Header{Name: "Content-Type", Value: mediaTypeFor(d, uri)})
	}
	if method == http.MethodPut && !seen.Node {
		d.Written = write
	}
	for _, header := range step.Headers {
		request.Headers = slices.DeleteFunc(request.Headers, func(h httpwire.Header) bool { return strings.EqualFold(h.Name, header.Key) })
		if header.Value != nil {
			request.Headers = append(request.Headers, httpwire.Header{Name: header.Key, Value: *header.Value})
		}
	}
	return request, nil
}

// mediaTypeFor is the type of what a URI selects (RFC 4825 7).
func mediaTypeFor(d *document, uri string) string {
	switch _, node, _, isNode := xcapnode.Split(uri); {
	case !isNode:
		return d.Usage.MediaType
	case strings.HasPrefix(path.Base(node), "@") || strings.HasPrefix(path.Base(node), "%40"):
		return xcapnode.Attribute.MediaType()
	}
	return xcapnode.Element.MediaType()
}

func describeHTTP(step *scenarios.Step, method, uri, actor string) string {
	document, node, _ := strings.Cut(uri, nodeSeparator)
	shown := "…/" + path.Base(document)
	if node != "" {
		shown += nodeSeparator + cmp.Or(step.Node, node)
	}
	return describe(step, method+" "+shown, actor, describeEdits(step.Edits))
}
