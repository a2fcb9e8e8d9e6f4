package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/xmldoc"
	"github.com/mcxspec/mcxspec/suites/internal/backup"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	record "github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// guard keeps one path safe: what was there before the first write, and what is there now.
type guard struct {
	path, mediaType string
	reader, writer  string
	file            string
	original        *judge.Message
	// latest is nil while the state on the server is unknown.
	latest  *judge.Message
	touched bool
	usage   *target.Usage
	// vanished is set once a GET has shown no document.
	vanished bool
}

// holdDocuments waits until no other run on this machine is in the scenario's way. It says why it could not, or "".
func (e *execution) holdDocuments(ctx context.Context) string {
	const patience = 10 * time.Minute
	if e.stage.backups == nil {
		return ""
	}
	waiting, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	exclusive := map[string]bool{}
	for _, c := range e.job.claims(e.cast) {
		exclusive[c.folder] = exclusive[c.folder] || c.exclusive
	}
	// All runs take their holds in one order, so none waits for another in a circle.
	for _, folder := range slices.Sorted(maps.Keys(exclusive)) {
		release, err := backup.Hold(waiting, e.server.place()+" "+folder, exclusive[folder])
		if err != nil {
			return fmt.Sprintf("another run on this machine has held the scenario's documents for %s", patience)
		}
		e.holds = append(e.holds, release)
	}
	return ""
}

// guard saves what is at a path before it is first written, and makes sure that its present state is known.
func (e *execution) guard(ctx context.Context, d *document, path string) (*guard, error) {
	if i := slices.IndexFunc(e.guarded, func(g *guard) bool { return g.path == path }); i >= 0 {
		g := e.guarded[i]
		if g.latest != nil {
			return g, nil
		}
		_, err := e.reread(ctx, g, phaseReadBack)
		return g, err
	}
	auid, _, _ := strings.Cut(path, "/")
	if _, real := usage.ByAUID(auid); real && auid != d.Usage.AUID {
		return nil, fmt.Errorf("%s belongs to another usage than the step's document; declare it as a document, so that the target can forbid writing it", path)
	}
	g := &guard{path: path, mediaType: d.Usage.MediaType, writer: d.planned.actor("writer"), usage: d.planned.usage}
	// Readers may be given only their part of a document (TS 24.484 A.2.3 step 6), so the writer reads if it can.
	if g.reader = g.writer; d.planned.usage.ReadStated && !target.Allows(d.Usage.Readers, g.writer, d.planned.owner) {
		g.reader = cmp.Or(d.planned.actor("reader"), g.writer)
	}
	x, err := e.reread(ctx, g, phaseSetUp)
	if err != nil {
		return nil, err
	}
	g.original = x.Response
	if unsafe := unsavable(x.Response, auid == d.Usage.AUID && path == d.Path); unsafe != "" {
		failure := inconclusive(x.Evidence, "%s cannot be saved before it is changed: GET by %s got %s", d.Usage.Name, g.reader, unsafe)
		if guess := e.guess(&played{Observation: &judge.Observation{Message: x.Response}, actor: g.reader}); guess != "" {
			failure.Reason += "; " + guess
		}
		return nil, failure
	}
	g.file, err = e.stage.backups.Save(backup.Document{
		Server: e.server.Kind, XCAPRoot: e.server.Root.String(), Path: path, Actor: g.writer, Identity: e.cast.Identity(g.writer).ID,
		Reader: g.reader, User: e.cast.User.ID, Saved: time.Now(), Status: g.original.Status,
		Existed: g.original.Success(), MediaType: g.mediaType, Body: g.original.Body,
	})
	if err != nil {
		cause := fmt.Sprintf("nothing is written, because documents cannot be saved below %s first: %v", e.stage.target.BackupDir, errors.Unwrap(err))
		e.stage.problem(cause)
		return nil, inconclusive(nil, "%s", cause)
	}
	e.guarded = append(e.guarded, g)
	return g, nil
}

// forgetStates is called before a write. One to a document with an ID may change the others, which can refer to it.
func (e *execution) forgetStates(written *guard) {
	for _, g := range e.guarded {
		if g == written || g.usage.IDs != "" {
			g.latest = nil
		}
	}
}

// unsavable says why an answer does not show what is at a path. At a path that a scenario made up, any error shows that nothing is.
func unsavable(answer *judge.Message, declared bool) string {
	if answer.Success() {
		if _, err := xmldoc.Parse(answer.Body); err != nil {
			return answer.Summary() + " without an XML document (" + err.Error() + ")"
		}
		return ""
	}
	if answer.Status == http.StatusNotFound || !declared && answer.Status >= http.StatusBadRequest {
		return ""
	}
	return answer.Summary()
}

func (e *execution) reread(ctx context.Context, g *guard, phase string) (*exchange, error) {
	x, err := e.get(ctx, g.reader, g.path, phase)
	if err == nil {
		g.saw(x.Response)
	}
	return x, err
}

// overwrite puts a body at a guarded path, or with none deletes what is there, and reads the path again.
func (e *execution) overwrite(ctx context.Context, g *guard, phase string, body []byte) (*exchange, error) {
	as, err := e.actor(g.writer, "", "")
	if err != nil {
		return nil, err
	}
	request := e.newRequest(http.MethodDelete, g.path, as)
	if body != nil {
		request.Method, request.Body = http.MethodPut, body
		request.Headers = append(request.Headers, httpwire.Header{Name: "Content-Type", Value: g.mediaType})
	}
	g.latest, g.touched = nil, true
	x, err := e.send(ctx, g.writer, phase, request, false)
	if err == nil {
		_, err = e.reread(ctx, g, phase)
	}
	return x, err
}

// restore puts every guarded path back as it was. The backup stays on disk for one that could not be.
func (e *execution) restore(ctx context.Context) error {
	var first error
	e.forgetStates(nil)
	for _, g := range slices.Backward(e.guarded) {
		err := e.putBack(ctx, g)
		e.noteRestore(g, err)
		if err == nil {
			err = e.stage.backups.Discard(g.file)
		}
		if err == nil {
			continue
		}
		cause := "documents could not be put back as they were"
		if g.file != "" {
			cause += "; their backups are below " + e.stage.target.BackupDir + ", for " + e.stage.restoreCommand()
		}
		e.stage.problem(cause)
		if first == nil {
			first = inconclusive(nil, "%s was not restored: %v", g.path, err)
		}
	}
	return first
}

func (g *guard) intact() bool {
	return record.Same(g.original, g.latest) && (!g.original.Success() || slices.Equal(g.original.Body, g.latest.Body))
}

func (e *execution) putBack(ctx context.Context, g *guard) error {
	if !g.touched {
		return nil
	}
	if g.latest == nil {
		if _, err := e.reread(ctx, g, phaseCleanUp); err != nil {
			return err
		}
	}
	if g.intact() {
		return nil
	}
	var body []byte
	if g.original.Success() {
		body = g.original.Body
	}
	x, err := e.overwrite(ctx, g, phaseCleanUp, body)
	if err != nil {
		return err
	}
	if !record.Same(g.original, g.latest) {
		return fmt.Errorf("%s got %s, and the document still differs", x.Request.Method, x.Response.Summary())
	}
	return nil
}
