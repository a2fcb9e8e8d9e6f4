package custody

import (
	"context"
	"time"

	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// Watch notes the version of a document that the case only reads.
func (c *Case) Watch(ctx context.Context, p Place) {
	if p.Reader == "" {
		return
	}
	d := &Document{Place: p, c: c, watched: true}
	c.documents = append(c.documents, d)
	if len(p.Usage.Writers) > 0 || p.Usage.Change != nil {
		d.shown = d.glance(ctx, p.Path)
	}
}

func (d *Document) reviewWatch(ctx context.Context) {
	k, now := d.c.keeper, d.glancePastAbsence(ctx)
	switch {
	case d.stampedByOthers(d.shown), d.stampedByOthers(now):
		d.c.disturb(d.Path + " held the test content of another run of mcxspec")
	case k.knows(contested, d.key()):
		d.c.disturb("another run of mcxspec changes " + d.Path)
	case !d.excused && d.conclusive(d.shown) && d.conclusive(now) && moved(d.shown, now) && (d.shown.NotFound() != now.NotFound() || d.steady(ctx, now)):
		d.changedBy("someone else", now)
	}
}

// glancePastAbsence gives a provisioned document a moment to come back, since another run may be between its DELETE and its PUT.
func (d *Document) glancePastAbsence(ctx context.Context) *transcript.Message {
	k, now := d.c.keeper, d.glance(ctx, d.Path)
	if !d.Usage.Provisioned || len(d.Usage.Writers) == 0 {
		return now
	}
	for began := time.Now(); d.conclusive(now) && now.NotFound() && !k.knows(missed, d.Usage); now = d.glance(ctx, d.Path) {
		if time.Since(began) > k.target.Timeouts.Settle || pause(ctx, 100*time.Millisecond) != nil {
			k.learn(missed, d.Usage)
		}
	}
	return now
}
