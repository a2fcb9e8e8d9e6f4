package documents

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/custody"
	"github.com/mcxspec/mcxspec/suites/internal/editor"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/play"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// httpStep plays a get, put, delete, post or change. A write is made under custody, and read back.
func (p *player) httpStep(ctx context.Context, step *scenarios.Step) (*judge.Seen, error) {
	d := p.Document(step.Document)
	uri, err := p.relativeURI(step, d)
	if err != nil {
		return nil, err
	}
	documentPath, _, _, isNode := xcapnode.Split(uri)
	if named := p.documentAt(documentPath); named != nil {
		d, documentPath = named, named.Path
	}
	seen := p.Observe(step.Actor(), d)
	if seen.Node = isNode; d != nil && !d.Planned.Usage.PathStated && d.Alias == "" && step.Path == "" {
		seen.Defaulted = fmt.Sprintf("the target sets no path for %s, so %s is a guess", d.Usage.Name, d.Usage.Path)
	}
	var held *custody.Document
	if step.Writes() {
		if held, err = p.take(ctx, d, documentPath); err != nil {
			return nil, err
		}
		if held.Latest.NotNow() {
			return nil, held.Latest.PutOff(nil)
		}
		// A server that refuses the sound write may take this one, and then refuse the original.
		if p.Trial.InDoubt() && !held.Recoverable() {
			return nil, transcript.Inconclusive(nil, "%s could not be put back", d.Usage.Name)
		}
		d.Before = p.inEffect(ctx, documentPath, held.Latest, false)
	}
	request, err := p.request(step, seen, d, uri)
	if err != nil {
		return nil, err
	}
	seen.Sent = describeHTTP(step, request.Method, uri, seen.Actor)
	var x, back *transcript.Exchange
	if held != nil {
		x, back, err = held.Write(ctx, seen.Actor, request)
	} else {
		x, err = p.Send(ctx, seen.Actor, "", request)
	}
	if halt, ok := errors.AsType[*transcript.Halt](err); ok && halt.Ignored && step.MustAnswer {
		seen.Request, seen.Missing, seen.Evidence, p.Finished = transcript.FromHTTPRequest(request), "no answer, though the server answers other requests", halt.Evidence, true
		return seen, nil
	}
	if err != nil {
		return nil, err
	}
	seen.Request, seen.Message, seen.Evidence = x.Request, x.Response.Unstamped(), x.Evidence
	// Without a read-back the step is still judged; what needs one turns inconclusive.
	if back != nil && !back.Response.NotNow() {
		deleted := request.Method == http.MethodDelete && !isNode && x.Response.Success()
		seen.ReadBack, seen.Evidence = p.inEffect(ctx, documentPath, back.Response, deleted), slices.Concat(seen.Evidence, back.Evidence)
	}
	if p.wrote = p.wrote || held != nil; held == nil && !isNode && !p.wantsRefusal(step) {
		seen.Message = p.inEffect(ctx, documentPath, x.Response, false)
	}
	return seen, nil
}

// wantsRefusal reports a GET that a placeholder must fail: any that is to be refused, but for one that looks at what a write has left.
func (p *player) wantsRefusal(step *scenarios.Step) bool {
	return slices.ContainsFunc(step.Expect, func(e scenarios.Expectation) bool {
		return e.Refusal() && !(p.wrote && slices.Contains(e.Status, "404"))
	})
}

func (p *player) request(step *scenarios.Step, seen *judge.Seen, d *editor.Document, uri string) (httpwire.Request, error) {
	client, err := p.Visit.Documents(seen.Actor, step.Token)
	if err != nil {
		return httpwire.Request{}, err
	}
	method := strings.ToUpper(step.Action())
	if step.Action() == "change" {
		method = http.MethodPut
	}
	request := client.Request(method, uri)
	if request.Raw, err = play.RawRequest(step); err != nil || request.Raw != nil {
		sent, _, _ := strings.Cut(string(request.Raw), " ")
		if step.Action() == "get" && slices.Contains([]string{http.MethodPut, http.MethodDelete, http.MethodPost}, sent) {
			return request, errors.New("a raw request that writes must be a put, delete or post step, so that the document is saved first")
		}
		return request, err
	}
	body, given, err := play.LiteralBody(step)
	write := &judge.Write{Body: body}
	switch {
	case err != nil || given:
	case step.Action() == "change":
		write, err = d.Changed(d.Before)
	case step.Action() == "put":
		write, err = d.Draft(step.Edits)
	}
	if err != nil {
		return request, err
	}
	if request.Body = write.Body; method == http.MethodPut || given && d != nil {
		request = client.Carry(method, uri, d.Usage.MediaType, write.Body)
	}
	if method == http.MethodPut && !seen.Node {
		d.Written = write
	}
	for _, header := range step.Headers {
		request.Headers = slices.DeleteFunc(request.Headers, func(h httpwire.Header) bool { return strings.EqualFold(h.Name, header.Key) })
		if strings.EqualFold(header.Key, "Authorization") {
			request.Login = nil
		}
		if header.Value != nil {
			request.Headers = append(request.Headers, httpwire.Header{Name: header.Key, Value: *header.Value})
		}
	}
	return request, nil
}

// relativeURI returns the step's URI relative to the XCAP root. One that leads elsewhere is not followed.
func (p *player) relativeURI(step *scenarios.Step, d *editor.Document) (string, error) {
	uri := step.Path
	if uri == "" && d != nil {
		uri = d.Path
	}
	if strings.HasPrefix(uri, "http://") || strings.HasPrefix(uri, "https://") || slices.Contains(strings.Split(uri, "/"), "..") {
		rest, under := xcapnode.UnderRoot(p.Server.Root, uri)
		if !under {
			return "", transcript.Inconclusive(nil, "%q lies outside the XCAP root %s, and is not followed", uri, p.Server.Root)
		}
		uri = rest
	}
	uri = strings.TrimLeft(strings.TrimPrefix(uri, p.Server.Root.EscapedPath()+"/"), "/")
	if step.Node != "" {
		uri += xcapnode.Separator + step.Node
	}
	if step.Query != "" {
		uri += "?" + step.Query
	}
	return xcapnode.Escape(uri), nil
}

func describeHTTP(step *scenarios.Step, method, uri, actor string) string {
	uri, query, _ := strings.Cut(uri, "?")
	document, node, _ := strings.Cut(uri, xcapnode.Separator)
	shown := "…/" + path.Base(document)
	if node != "" {
		shown += xcapnode.Separator + cmp.Or(step.Node, node)
	}
	if query != "" && !strings.Contains(step.Node, "?") {
		shown += "?" + cmp.Or(step.Query, query)
	}
	return play.Describe(step, method+" "+shown, actor, play.DescribeEdits(step.Edits))
}

// documentAt returns the document that a path names, directly or through its alias, or nil.
func (p *player) documentAt(escaped string) *editor.Document {
	plain := func(text string) string {
		unescaped, err := url.PathUnescape(text)
		if err != nil {
			return text
		}
		return unescaped
	}
	for _, d := range p.Documents {
		if d.Alias != "" && (plain(escaped) == plain(d.Alias) || plain(escaped) == plain(d.Path)) {
			return d
		}
	}
	return nil
}

// hookStep plays a change that a hook makes. What the step sees is the GET that shows the change.
func (p *player) hookStep(ctx context.Context, d *editor.Document) (*judge.Seen, error) {
	seen := p.Observe(witness(p.Job, d.Planned), d)
	before, err := p.editor.Read(ctx, d, seen.Actor, transcript.SetUp)
	if err != nil {
		return nil, err
	}
	again, err := p.editor.Read(ctx, d, seen.Actor, transcript.SetUp)
	if err != nil {
		return nil, err
	}
	d.Before = again.Response
	began := time.Now()
	after, err := p.editor.ChangeByHook(ctx, d, seen.Actor, transcript.Same(before.Response, again.Response))
	switch {
	case err != nil:
		return nil, err
	case p.Lapse != nil && p.Lapse(began):
		return nil, transcript.Inconclusive(nil, "the operator's change took longer than the scenario's subscription could last")
	// An entity tag may be a hash of the content, and scenarios tell versions apart by their tags.
	case slices.ContainsFunc(p.versions[d], func(earlier *transcript.Message) bool { return transcript.Same(earlier, after.Response) }):
		return nil, transcript.Inconclusive(after.Evidence, "the control failed: a change of %s brought back an earlier content; have each change store the new {marker}", d.Usage.Name)
	}
	p.versions[d] = append(p.versions[d], after.Response)
	seen.Sent, seen.Evidence = "a change of "+d.Usage.Name+" by the operator", slices.Concat(again.Evidence, after.Evidence)
	seen.Request, seen.Message, seen.ReadBack = after.Request, after.Response, after.Response
	return seen, nil
}
