// Package documents is the kind of step that reads and changes documents, over XCAP or by a hook.
package documents

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"path"

	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/custody"
	"github.com/mcxspec/mcxspec/suites/internal/editor"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
	"github.com/mcxspec/mcxspec/suites/internal/plan"
	"github.com/mcxspec/mcxspec/suites/internal/play"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// Kind is the steps get, put, delete, post and change.
func Kind() play.Kind {
	const keys = play.RequestKeys + " path node query within must-answer "
	return play.Kind{
		Of:       scenarios.DocumentStep,
		Keys:     map[string]string{"get": keys, "delete": keys, "post": keys, "put": keys + "set remove duplicate append replace ignorable"},
		Verifier: verifier, Plan: planSteps,
		Start: func(s *play.Scene) play.Player {
			return &player{Scene: s, editor: &editor.Editor{Visit: s.Visit, Case: s.Custody(), Word: s.Word}, versions: map[*editor.Document][]*transcript.Message{}}
		},
	}
}

type player struct {
	*play.Scene
	editor *editor.Editor
	// versions are what its hook has made of each document.
	versions map[*editor.Document][]*transcript.Message
	wrote    bool
}

func (p *player) Barred() string {
	switch {
	case p.Job.Any(func(d plan.Document) bool { return d.Prompted }) && p.NoOperator() != "":
		return p.NoOperator()
	case p.Job.Any(func(d plan.Document) bool { return d.Deleted }) && p.Keeper.Loss() != "":
		return p.Keeper.Loss()
	}
	// Silence from a server that is partly down proves little, and is not worth the wait.
	return p.Futile(lab.Use{XCAP: p.Job.Waits > 0}, p.Job.Any(func(d plan.Document) bool { return !d.Usage.Provisioned }))
}

// SetUp takes the documents that the scenario changes, and creates those that the target says do not exist beforehand.
func (p *player) SetUp(ctx context.Context) error {
	// The absent ones come last and so are removed first: what a scenario makes of the others may keep those from being deleted.
	for _, absent := range []bool{false, true} {
		for _, d := range p.Documents {
			if d.Planned.Absent != absent || p.SharedChange != nil {
				continue
			}
			if !d.Planned.Written {
				p.editor.Watch(ctx, d)
				continue
			}
			held, err := p.take(ctx, d, d.Path)
			if refused, ok := errors.AsType[*custody.NotCreated](err); ok {
				p.notCreated(ctx, d, held, refused)
			} else if err != nil {
				return err
			}
			if d.Usage.ID() != "" && !absent {
				d.Written = &judge.Write{Body: d.Sample(), Edits: &scenarios.Edits{Set: yamlfile.Pairs[string]{{Key: d.Usage.Marker}, {Key: d.Usage.Identifier}}}}
			}
		}
	}
	return nil
}

func (p *player) take(ctx context.Context, d *editor.Document, path string) (*custody.Document, error) {
	held, err := p.editor.Take(ctx, d, path)
	if unreadable, ok := errors.AsType[*custody.Unreadable](err); ok {
		if guess := p.Trial.Guess(&judge.Seen{Observation: &judge.Observation{Message: unreadable.Answer}, Actor: unreadable.Reader}); guess != "" {
			unreadable.Reason += "; " + guess
		}
	}
	return held, err
}

// notCreated lets the scenario go on without its document, for the breaches that need none.
func (p *player) notCreated(ctx context.Context, d *editor.Document, held *custody.Document, refused *custody.NotCreated) {
	seen := p.Observe(held.Writer, d)
	seen.Sent, seen.Evidence = fmt.Sprintf("PUT …/%s by %s, to create it", path.Base(d.Path), held.Writer), refused.Evidence
	seen.Request, seen.Message, seen.ReadBack = refused.Write.Request, refused.Write.Response, p.inEffect(ctx, d.Path, held.Latest, false)
	if d.Written, d.Before = (&judge.Write{Body: d.Sample()}), seen.ReadBack; !seen.ReadBack.NotFound() {
		seen.ReadBack = nil
	}
	p.Trial.NotCreated(seen, refused.Halt)
}

// inEffect is the answer to a GET as a scenario sees it. A placeholder is not the document, and counts as its absence.
func (p *player) inEffect(ctx context.Context, path string, served *transcript.Message, deleted bool) *transcript.Message {
	if !p.editor.Case.Invented(ctx, path, served, deleted) {
		return served.Unstamped()
	}
	return &transcript.Message{HTTP: true, Message: sipmsg.Message{Status: http.StatusNotFound, Reason: "in effect (" + served.StatusLine() + " with what any name gets)"}}
}

func (p *player) Play(ctx context.Context, _ *scenarios.Step, resolve play.Resolve) (*judge.Seen, error) {
	step, err := resolve()
	switch {
	case err != nil:
		return nil, err
	case hooked(p.Job, step):
		return p.hookStep(ctx, p.Document(step.Document))
	}
	return p.httpStep(httpwire.Allowing(ctx, step.Within), step)
}

// CleanUp puts the documents back, and takes back every verdict if someone else has changed one.
func (p *player) CleanUp(ctx context.Context) error {
	if p.Keep && !p.Halted && !p.Trial.Suspicious() {
		p.editor.Case.Keep(p.Documents[0].Path)
	}
	err := p.editor.Case.Release(ctx)
	if cause := p.editor.Case.Disturbance(ctx, p.Halted || p.Trial.Suspicious()); cause != "" {
		p.Trial.Withdraw(cause)
	}
	return err
}
