package editor

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/command"
	"github.com/mcxspec/mcxspec/suites/internal/custody"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// Editor changes the documents of one visit.
type Editor struct {
	*lab.Visit
	Case *custody.Case
	// Word is new for each visit.
	Word string
}

func (e *Editor) place(d *Document, path string) custody.Place {
	p := custody.Place{Path: path, Usage: d.Planned.Usage, Writer: d.Planned.Actor("writer"), MadeUp: path != d.Path, Sample: d.Sample()}
	p.Create = !p.MadeUp && !p.Usage.Provisioned && !d.Planned.Absent
	// Readers may be given only their part of a document (TS 24.484 A.2.3 step 6), so the writer reads if it can.
	if p.Reader = p.Writer; p.Writer == "" || p.Usage.ReadStated && !target.Allows(d.Usage.Readers, p.Writer, d.Planned.Owner) {
		p.Reader = cmp.Or(d.Planned.Actor("reader"), p.Writer)
	}
	return p
}

// Take has what is at a path saved before it is first written, and makes sure that its present state is known.
func (e *Editor) Take(ctx context.Context, d *Document, path string) (*custody.Document, error) {
	auid, _, _ := strings.Cut(path, "/")
	if _, real := usage.ByAUID(auid); real && auid != d.Usage.AUID {
		return nil, fmt.Errorf("%s belongs to another usage than the step's document; declare it as a document, so that the target can forbid writing it", path)
	}
	return e.Case.Take(ctx, e.place(d, path))
}

// Watch is Take for a document that is only read.
func (e *Editor) Watch(ctx context.Context, d *Document) { e.Case.Watch(ctx, e.place(d, d.Path)) }

// Read returns a GET that shows the whole document.
func (e *Editor) Read(ctx context.Context, d *Document, reader, phase string) (*transcript.Exchange, error) {
	x, err := e.Get(ctx, reader, "", d.Path, phase)
	if err != nil {
		return nil, err
	}
	x.Response = x.Response.Unstamped()
	if _, err := x.Response.XML(); err != nil || !x.Response.Success() {
		return nil, transcript.Inconclusive(x.Evidence, "the control failed: a change of %s cannot be confirmed, since GET by %s got %s and no document",
			d.Usage.Name, reader, x.Response.Summary())
	}
	return x, nil
}

// ChangeByHook has the document's hook, or the operator, change it from what Before holds. It returns the GET that shows the change.
// stable says that the document reads the same twice.
func (e *Editor) ChangeByHook(ctx context.Context, d *Document, reader string, stable bool) (after *transcript.Exchange, err error) {
	held, err := e.Take(ctx, d, d.Path)
	if err != nil {
		return nil, err
	}
	d.nextMarker(d.Before)
	err = held.Change(ctx, custody.Debt{Usage: d.Usage.Name, Subject: d.Path, Values: e.changeValues(d)}, func() (err error) {
		if err = e.causeChange(ctx, d); err == nil {
			after, err = e.awaitChange(ctx, d, reader, stable)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	d.Written = &judge.Write{Body: after.Response.Body}
	if marker := d.markerIn(after.Response); marker != d.markerIn(d.Before) {
		d.Written.Edits = &scenarios.Edits{Set: yamlfile.Pairs[string]{{Key: d.Usage.Marker, Value: marker}}}
	}
	return after, nil
}

func (e *Editor) causeChange(ctx context.Context, d *Document) error {
	hook := d.Planned.Usage.Change
	if err := ctx.Err(); err != nil {
		return err
	}
	if hook.Prompt {
		return e.Ask(ctx, fmt.Sprintf("%s needs one change of this %s:\n  %s/%s\nFor example, set %s to %d.", e.Name, d.Usage.Name, e.Server.Root, d.Path, d.Usage.Marker, d.marker))
	}
	// A hook that is cut short could make its change after the undo.
	if _, err := e.Run(context.WithoutCancel(ctx), hook.Command, e.changeValues(d)); err != nil {
		return transcript.Inconclusive(nil, "the change hook failed (%s): %v", hook.Pos, err)
	}
	return nil
}

// changeValues are made of the target and the scenario's ID alone, so that no server has a say in a command.
func (e *Editor) changeValues(d *Document) []command.Value {
	known := map[string]string{
		"server": e.Server.Kind, "usage": d.Usage.Name, "path": d.Path, "url": e.Server.Root.String() + "/" + d.Path,
		"user": d.Subject.User, "ue": d.Subject.UE, "organisation": e.Cast.Organisation.ID, "scenario": e.Name,
		"marker": strconv.Itoa(d.marker), "marker_node": d.Usage.Marker, "unique": e.Word + "-" + strconv.Itoa(d.marker),
	}
	var values []command.Value
	for _, name := range target.ChangeValues() {
		values = append(values, command.Value{Name: name, Text: known[name]})
	}
	return values
}

// awaitChange reads a document until it differs, for a server that applies a change a moment later.
func (e *Editor) awaitChange(ctx context.Context, d *Document, reader string, stable bool) (*transcript.Exchange, error) {
	patience := e.Target.Timeouts.Change
	deadline := time.Now().Add(patience)
	for pause := 50 * time.Millisecond; ; pause = min(2*pause, time.Second) {
		x, err := e.Read(ctx, d, reader, transcript.ReadBack)
		if err != nil || d.changedTo(x.Response, stable) {
			return x, err
		}
		if !time.Now().Before(deadline) {
			return nil, transcript.Inconclusive(x.Evidence, "the control failed: %s after the operator's change (timeouts.change), GET by %s shows no change of %s",
				patience, reader, d.Usage.Name)
		}
		if err := lab.Pause(ctx, min(pause, time.Until(deadline))); err != nil {
			return nil, err
		}
	}
}

// changedTo does not take a time stamp for a change: a difference beside the marker counts only in a
// document that reads the same twice, and not under the old entity tag.
func (d *Document) changedTo(after *transcript.Message, stable bool) bool {
	if d.markerIn(after) != d.markerIn(d.Before) {
		return true
	}
	tag := after.Get("ETag")
	return stable && !transcript.Same(d.Before, after) && (tag == "" || tag != d.Before.Get("ETag"))
}
