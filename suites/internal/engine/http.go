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
	"time"

	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/internal/xcapnode"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
)

const nodeSeparator = "/~~/"

// httpKeys lists the keys that mean something for each HTTP action, beside those for all.
func httpKeys() map[string]string {
	const keys = requestKeys + " path node query "
	return map[string]string{"get": keys, "delete": keys, "post": keys, "put": keys + "set remove duplicate append replace ignorable"}
}

// exchange is an HTTP request that was answered.
type exchange struct {
	request, response *judge.Message
	evidence          []int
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

	var g *guard
	if step.Writes() {
		if g, err = e.guard(ctx, d, documentPath); err != nil {
			return nil, err
		}
		if cause := e.stage.deletions.stopped.down(); cause != "" && step.Action() == "delete" && !isNode && g.original.Success() {
			return nil, inconclusive(nil, "%s", cause)
		}
		d.Before = g.latest
	}
	request, err := e.httpRequest(step, seen, d, uri)
	if err != nil {
		return nil, err
	}
	seen.sent = describeHTTP(step, request.Method, uri, seen.actor)
	if g != nil {
		g.touched = true
		e.forgetStates(g)
	}
	x, err := e.send(ctx, seen.actor, "", request, seen.Node)
	if err != nil {
		return nil, err
	}
	seen.Request, seen.Message, seen.evidence = x.request, x.response, x.evidence
	if g != nil {
		// Without a read-back the step is still judged; what needs one turns inconclusive.
		if back, err := e.reread(ctx, g, phaseReadBack); err == nil {
			seen.ReadBack, seen.evidence = back.response, slices.Concat(seen.evidence, back.evidence)
		}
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

// send makes one exchange and records it. No answer is never a verdict on a requirement: the cause may
// be the network, or another scenario's request that took the server down.
func (e *execution) send(ctx context.Context, actor, phase string, request httpwire.Request, node bool) (*exchange, error) {
	if cause := e.server.http.down(); cause != "" && phase != phaseCleanUp {
		return nil, inconclusive(nil, "%s", cause)
	}
	kinds := e.httpKinds(request)
	// What puts a document back is always tried, and with no budget.
	if phase != phaseCleanUp {
		if cause := e.server.stalls.cause(kinds...); cause != "" {
			return nil, inconclusive(nil, "%s", cause)
		}
		request.Budget = &e.stage.large
	}
	var seen []wire.Message
	started := time.Now()
	response, err := e.server.client.Do(ctx, request, func(m wire.Message) { seen = append(seen, m) })
	took := time.Since(started)
	x := &exchange{request: judge.FromHTTPRequest(request)}
	if err == nil {
		x.response = judge.FromHTTPResponse(response)
	}
	failure, _ := errors.AsType[*httpwire.Error](err)
	malformed := failure != nil && failure.Kind == httpwire.Malformed
	for i, message := range seen {
		recorded := entry{Message: message, local: actor, remote: e.server.Kind, phase: phase, outer: true}
		if message.Inbound && i == len(seen)-1 && (err == nil || malformed) {
			answer := cmp.Or(x.response, &judge.Message{HTTP: true, Problem: message.Problem})
			recorded.http = &judge.Observation{Request: x.request, Message: answer, Node: node}
		}
		if index := e.transcript.add(recorded); index >= 0 {
			x.evidence = append(x.evidence, index)
		}
	}
	switch {
	case err == nil:
		e.server.stalls.clear(kinds...)
		return x, nil
	case failure == nil:
		return nil, err
	case !malformed && failure.Kind != httpwire.TooLarge:
		if cause := e.stage.httpSilence(ctx, e.server, request.Method+" "+request.Target+" in "+e.job.ID, err); cause != "" {
			return nil, inconclusive(x.evidence, "%s", cause)
		}
		// A server that hangs and then closes the connection costs as much as one that never does.
		if failure.Kind == httpwire.Timeout || took >= min(e.stage.target.Timeouts.HTTP, time.Second) {
			e.stalled(err.Error(), kinds...)
		}
	}
	return nil, inconclusive(x.evidence, "%s got no usable answer: %v", request.Method, err)
}

func describeHTTP(step *scenarios.Step, method, uri, actor string) string {
	document, node, _ := strings.Cut(uri, nodeSeparator)
	shown := "…/" + path.Base(document)
	if node != "" {
		shown += nodeSeparator + cmp.Or(step.Node, node)
	}
	return describe(step, method+" "+shown, actor, describeEdits(step.Edits))
}
