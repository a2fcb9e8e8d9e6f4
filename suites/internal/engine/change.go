package engine

import (
	"context"
	"net/http"
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/internal/files/yamlfile"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/custody"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	record "github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// hooked reports whether a step is a change that a hook makes.
func (j *Job) hooked(step *scenarios.Step) bool {
	return step.Action() == "change" && j.document(step.Document).usage.Change != nil
}

// prompts reports whether the job needs the operator.
func (j *Job) prompts() bool {
	return slices.ContainsFunc(j.documents, func(d plannedDocument) bool { return d.prompted })
}

// witness is who reads a hook's change back. Readers may be given only their part of a document,
// and no NOTIFY is due for a change outside it, so this is the scenario's own reader if there is one.
func (j *Job) witness(d *plannedDocument) string {
	for _, step := range j.Steps {
		if actor := d.actor(step.Actor()); !step.Writes() && j.document(step.Document) == d && target.Allows(d.usage.Readers, actor, d.owner) {
			return actor
		}
	}
	return d.actor("reader")
}

// hookStep plays a change that a hook makes. What the step sees is the GET that shows the change.
func (e *execution) hookStep(ctx context.Context, d *document) (*played, error) {
	seen := &played{Observation: e.observation(d), actor: e.job.witness(d.planned), sent: "a change of " + d.Usage.Name + " by the operator"}
	before, err := e.readForChange(ctx, d, seen.actor, phaseSetUp)
	if err != nil {
		return nil, err
	}
	again, err := e.readForChange(ctx, d, seen.actor, phaseSetUp)
	if err != nil {
		return nil, err
	}
	d.Before = again.Response
	d.nextMarker(d.Before)
	started := time.Now()
	after, err := e.changeByHook(ctx, d, seen.actor, record.Same(before.Response, again.Response))
	if err != nil {
		return nil, err
	}
	if err := e.outlasted(started); err != nil {
		return nil, err
	}
	// An entity tag may be a hash of the content, and scenarios tell versions apart by their tags.
	if slices.ContainsFunc(d.versions, func(earlier *judge.Message) bool { return record.Same(earlier, after.Response) }) {
		return nil, inconclusive(after.Evidence, "the control failed: a change of %s brought back an earlier content; have each change store the new {marker}", d.Usage.Name)
	}
	d.versions = append(d.versions, after.Response)
	d.Written = &judge.Write{Body: after.Response.Body}
	if marker := d.markerIn(after.Response); marker != d.markerIn(d.Before) {
		d.Written.Edits = &scenarios.Edits{Set: yamlfile.Pairs[string]{{Key: d.Usage.Marker, Value: marker}}}
	}
	seen.Request, seen.Message, seen.ReadBack = after.Request, after.Response, after.Response
	seen.evidence = slices.Concat(again.Evidence, after.Evidence)
	return seen, nil
}

// changeByHook returns the GET that shows the change.
func (e *execution) changeByHook(ctx context.Context, d *document, reader string, stable bool) (after *exchange, err error) {
	held, err := e.take(ctx, d, d.Path)
	if err != nil {
		return nil, err
	}
	err = held.Change(ctx, custody.Debt{Usage: d.Usage.Name, Subject: d.Path, Values: e.changeValues(d)}, func() (err error) {
		if err = e.causeChange(ctx, d); err == nil {
			after, err = e.awaitChange(ctx, d, reader, stable)
		}
		return err
	})
	return after, err
}

func (e *execution) get(ctx context.Context, actor, path, phase string) (*exchange, error) {
	as, err := e.actor(actor, "", "")
	if err != nil {
		return nil, err
	}
	return e.send(ctx, actor, phase, e.newRequest(http.MethodGet, path, as), false)
}

func (e *execution) readForChange(ctx context.Context, d *document, reader, phase string) (*exchange, error) {
	x, err := e.get(ctx, reader, d.Path, phase)
	if err != nil {
		return nil, err
	}
	if _, err := xmldoc.Parse(x.Response.Body); err != nil || !x.Response.Success() {
		return nil, inconclusive(x.Evidence, "the control failed: a change of %s cannot be confirmed, since GET by %s got %s and no document",
			d.Usage.Name, reader, x.Response.Summary())
	}
	x.Response = x.Response.Unstamped()
	return x, nil
}

// awaitChange reads a document until it differs, for a server that applies a change a moment later.
func (e *execution) awaitChange(ctx context.Context, d *document, reader string, stable bool) (*exchange, error) {
	patience := e.stage.target.Timeouts.Change
	deadline := time.Now().Add(patience)
	for pause := 50 * time.Millisecond; ; pause = min(2*pause, time.Second) {
		x, err := e.readForChange(ctx, d, reader, phaseReadBack)
		if err != nil || d.changedTo(x.Response, stable) {
			return x, err
		}
		if !time.Now().Before(deadline) {
			return nil, inconclusive(x.Evidence, "the control failed: %s after the operator's change (timeouts.change), GET by %s shows no change of %s",
				patience, reader, d.Usage.Name)
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(min(pause, time.Until(deadline))):
		}
	}
}

// changedTo does not take a time stamp for a change: a difference beside the marker counts only in a
// document that reads the same twice, and not under the old entity tag.
func (d *document) changedTo(after *judge.Message, stable bool) bool {
	if d.markerIn(after) != d.markerIn(d.Before) {
		return true
	}
	tag := after.Get("ETag")
	return stable && !record.Same(d.Before, after) && (tag == "" || tag != d.Before.Get("ETag"))
}

// outlasted halts the scenario if a change took so long that a conforming server may have ended a subscription before its NOTIFY.
func (e *execution) outlasted(started time.Time) error {
	const (
		throttle = 5 * time.Second
		// The transaction of a NOTIFY lasts 32 s (RFC 3261 17.1.2.2), and a wait for silence follows the change.
		transaction = 30 * time.Second
	)
	took := time.Since(started)
	withheld := slices.ContainsFunc(e.job.Steps, func(step scenarios.Step) bool { return step.Answer == "nothing" })
	lapsed := slices.ContainsFunc(e.subscriptions, func(s *subscription) bool {
		return s.expiry.Sub(started) > time.Second && time.Until(s.expiry) < throttle
	})
	if took > time.Second && (lapsed || withheld && took+throttle+e.stage.target.Timeouts.Quiet > transaction) {
		return inconclusive(nil, "the operator's change took longer than the scenario's subscription could last")
	}
	return nil
}
