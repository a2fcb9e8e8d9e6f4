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

	"github.com/mcxspec/mcxspec/internal/files/yamlfile"
	"github.com/mcxspec/mcxspec/internal/xcap/httpwire"
	"github.com/mcxspec/mcxspec/internal/xcap/usage"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/command"
	"github.com/mcxspec/mcxspec/suites/internal/custody"
	"github.com/mcxspec/mcxspec/suites/internal/custody/backup"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	record "github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// courier is custody's way to the server of an execution.
type courier struct{ e *execution }

func (c courier) Request(actor, method, path string) (httpwire.Request, error) {
	as, err := c.e.actor(actor, "", "")
	if err != nil {
		return httpwire.Request{}, err
	}
	return c.e.newRequest(method, path, as), nil
}

func (c courier) Send(ctx context.Context, actor, phase string, request httpwire.Request) (*exchange, error) {
	_, _, _, node := xcapnode.Split(request.Target)
	return c.e.send(ctx, actor, phase, request, node)
}

func (c courier) Glance(ctx context.Context, request httpwire.Request) *judge.Message {
	if c.e.server.http.down() != "" {
		return nil
	}
	brief, cancel := context.WithTimeout(ctx, c.e.stage.target.Timeouts.Connect)
	defer cancel()
	request.Budget = &c.e.stage.large
	response, err := c.e.server.client.Do(brief, request, nil)
	if err != nil {
		return nil
	}
	return record.FromHTTPResponse(response)
}

func (c courier) Run(ctx context.Context, words []string, values []command.Value) error {
	return c.e.stage.runHook(ctx, words, values...)
}

func (s *Stage) connect(server *target.Server, cast target.Cast) custody.Client {
	return courier{newExecution(s, nil, &Job{Scenario: &scenarios.Scenario{ID: "restore"}, server: server}, cast)}
}

// Restore puts a backup back. It reports whether the server's document differed, and with dryRun only finds that out.
func (s *Stage) Restore(ctx context.Context, saved backup.Leftover, dryRun bool) (differed bool, err error) {
	if differed, err = s.keeper.Restore(ctx, s.connect, saved, dryRun); err != nil {
		err = errors.New(s.secrets.String(err.Error()))
	}
	return differed, err
}

// lock waits until no other run on this machine is in the scenario's way. It says why it could not, or "".
func (e *execution) lock(ctx context.Context) string {
	folders := map[string]bool{}
	for _, c := range e.job.claims(e.cast) {
		folders[c.folder] = folders[c.folder] || c.exclusive
	}
	if err := e.custody.Lock(ctx, folders); err != nil {
		return err.Error()
	}
	return ""
}

func (e *execution) place(d *document, path string) custody.Place {
	p := custody.Place{Path: path, Usage: d.planned.usage, Writer: d.planned.actor("writer"), MadeUp: path != d.Path, Sample: d.sample()}
	p.Create = !p.MadeUp && !p.Usage.Provisioned && !d.planned.absent
	// Readers may be given only their part of a document (TS 24.484 A.2.3 step 6), so the writer reads if it can.
	if p.Reader = p.Writer; p.Writer == "" || p.Usage.ReadStated && !target.Allows(d.Usage.Readers, p.Writer, d.planned.owner) {
		p.Reader = cmp.Or(d.planned.actor("reader"), p.Writer)
	}
	return p
}

// take has what is at a path saved before it is first written, and makes sure that its present state is known.
func (e *execution) take(ctx context.Context, d *document, path string) (*custody.Document, error) {
	auid, _, _ := strings.Cut(path, "/")
	if _, real := usage.ByAUID(auid); real && auid != d.Usage.AUID {
		return nil, fmt.Errorf("%s belongs to another usage than the step's document; declare it as a document, so that the target can forbid writing it", path)
	}
	place := e.place(d, path)
	held, err := e.custody.Take(ctx, place)
	if unreadable, ok := errors.AsType[*custody.Unreadable](err); ok {
		if guess := e.guess(&played{Observation: &judge.Observation{Message: unreadable.Answer}, actor: place.Reader}); guess != "" {
			unreadable.Reason += "; " + guess
		}
	}
	return held, err
}

// provision takes the documents that the scenario changes, and creates those that the target says do not exist beforehand.
func (e *execution) provision(ctx context.Context) error {
	// The absent ones come last and so are removed first: what a scenario makes of the others may keep those from being deleted.
	for _, absent := range []bool{false, true} {
		for _, planned := range e.job.documents {
			d := e.documents[planned.name]
			if planned.absent != absent {
				continue
			}
			if !planned.written {
				e.custody.Watch(ctx, e.place(d, d.Path))
				continue
			}
			held, err := e.take(ctx, d, d.Path)
			if held != nil && held.Existed() && d.Usage.ID() != "" {
				return e.invented(held)
			}
			if err != nil {
				return err
			}
			if d.Usage.ID() != "" && !absent {
				d.Written = &judge.Write{Body: d.sample(), Edits: &scenarios.Edits{Set: yamlfile.Pairs[string]{{Key: d.Usage.Marker}, {Key: d.Usage.Identifier}}}}
			}
		}
	}
	return nil
}

// invented halts a scenario whose document is served before it was created. The one that tests for this fails.
func (e *execution) invented(held *custody.Document) error {
	if slices.Contains(e.job.Requirements(), scenarios.AbsentDocument) {
		check := judge.NewCheck(e.catalogue.Requirement(scenarios.AbsentDocument))
		check.Verdict, check.Sent = reports.Fail, fmt.Sprintf("GET …/%s by %s, a name that was never stored", path.Base(held.Path), held.Reader)
		check.Expected, check.Actual = fmt.Sprint(http.StatusNotFound), "200 OK with a document"
		e.checks = append(e.checks, check)
	}
	return inconclusive(nil, "the server serves a %s document that nobody has created", held.Usage.Name)
}

func deletesDocument(step *scenarios.Step) bool {
	return step.Action() == "delete" && step.Node == "" && step.Path == ""
}

func (j *Job) deletes() bool {
	return slices.ContainsFunc(j.documents, func(d plannedDocument) bool { return d.deleted })
}

// deletionTurns makes the jobs that delete take turns, until their usage has shown that it can create.
func (s *Stage) deletionTurns(j *Job) []claim {
	if slices.ContainsFunc(j.documents, func(d plannedDocument) bool { return d.deleted && !s.keeper.Creates(d.usage) }) {
		return []claim{{folder: "a first deletion", exclusive: true}}
	}
	return nil
}

// disturbed takes back every verdict of a scenario whose documents someone else has changed.
func (e *execution) disturbed(ctx context.Context, err error) error {
	cause := e.custody.Disturbance(ctx, err != nil || slices.ContainsFunc(e.checks, func(c reports.Check) bool { return c.Verdict != reports.Pass }))
	if cause == "" {
		return err
	}
	for i := range e.checks {
		e.checks[i].Verdict, e.checks[i].Note = reports.Inconclusive, cause
	}
	return inconclusive(nil, "%s", cause)
}
