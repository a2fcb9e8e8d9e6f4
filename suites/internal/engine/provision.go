package engine

import (
	"context"
	"fmt"
	"path"
	"slices"

	"github.com/mcxspec/mcxspec/internal/yamlfile"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
)

// provision creates the documents that the target says do not exist beforehand.
func (e *execution) provision(ctx context.Context) error {
	// The absent ones come last and so are removed first: what a scenario makes of the others may keep those from being deleted.
	for _, absent := range []bool{false, true} {
		for _, planned := range e.job.documents {
			if planned.usage.Provisioned || planned.absent != absent {
				continue
			}
			if err := e.create(ctx, e.documents[planned.name]); err != nil {
				return err
			}
		}
	}
	return nil
}

func (e *execution) create(ctx context.Context, d *document) error {
	g, err := e.guard(ctx, d, d.Path)
	switch {
	case err != nil:
		return err
	case g.latest.Success() && d.Usage.ID() != "":
		return e.invented(g)
	case g.latest.Success():
		return nil
	case d.planned.absent:
		g.latest, g.touched = nil, true
		return nil
	}
	x, err := e.overwrite(ctx, g, phaseSetUp, d.sample())
	if err != nil {
		return err
	}
	if !g.latest.Success() {
		return inconclusive(x.Evidence, "%s cannot be created: PUT by %s got %s, and the next GET %s",
			d.Usage.Name, g.writer, x.Response.Summary(), g.latest.Summary())
	}
	if d.Usage.ID() != "" {
		d.Written = &judge.Write{Body: d.sample(), Edits: &scenarios.Edits{Set: yamlfile.Pairs[string]{{Key: d.Usage.Marker}, {Key: d.Usage.Identifier}}}}
	}
	return nil
}

// invented halts a scenario whose document is served before it was created. The one that tests for this fails.
func (e *execution) invented(g *guard) error {
	if slices.Contains(e.job.Requirements(), scenarios.AbsentDocument) {
		check := judge.NewCheck(e.catalogue.Requirement(scenarios.AbsentDocument))
		check.Verdict, check.Sent = reports.Fail, fmt.Sprintf("GET …/%s by %s, a name that was never stored", path.Base(g.path), g.reader)
		check.Expected, check.Actual = "404", g.latest.Summary()+" with a document"
		e.checks = append(e.checks, check)
	}
	return inconclusive(nil, "the server serves a %s document that nobody has created", g.usage.Name)
}
