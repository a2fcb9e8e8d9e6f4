package custody

import "context"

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
	k, now := d.c.keeper, d.glance(ctx, d.Path)
	switch {
	case d.stampedByOthers(d.shown), d.stampedByOthers(now):
		d.c.disturb(d.Path + " held the test content of another run of mcxspec")
	case k.knows(contested, d.key()):
		d.c.disturb("another run of mcxspec changes " + d.Path)
	case !d.excused && d.conclusive(d.shown) && d.conclusive(now) && moved(d.shown, now) && d.steady(ctx, now):
		d.changedBy("someone else", now)
	}
}
