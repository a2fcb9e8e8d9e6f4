package notifier

import (
	"context"

	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/rule"
)

// KeepSources is a rule that a fault can switch off.
const KeepSources rule.Name = "a refresh leaves a running source alone"

// Source tells of each state of a resource that another server holds, until the context ends.
type Source func(ctx context.Context, tell func(xcapdiff.Entry))

// feed is a running Source. The notifier's lock guards it.
type feed struct {
	stop context.CancelFunc
	// latest is nil until the source has spoken.
	latest *xcapdiff.Entry
}

// tune runs the source of each of these resources, and no other. One that runs already is left alone.
func (n *Notifier) tune(s *subscription, resources []Resource) {
	before := s.feeds
	s.feeds = map[string]*feed{}
	for _, r := range resources {
		switch {
		case r.Source == nil || s.feeds[r.Sel] != nil:
		case before[r.Sel] != nil && n.config.Off.Enforces(KeepSources):
			s.feeds[r.Sel] = before[r.Sel]
			delete(before, r.Sel)
		default:
			s.feeds[r.Sel] = n.startFeed(s, r)
		}
	}
	for _, dropped := range before {
		dropped.stop()
	}
}

func (n *Notifier) startFeed(s *subscription, r Resource) *feed {
	ctx, stop := context.WithCancel(n.ctx)
	f := &feed{stop: stop}
	n.running.Go(func() {
		r.Source(ctx, func(entry xcapdiff.Entry) {
			n.mu.Lock()
			defer n.mu.Unlock()
			if ctx.Err() == nil {
				entry.Sel = r.Sel
				f.latest, s.stale = &entry, true
				n.pump(s)
			}
		})
	})
	return f
}

// relayedNews passes on the latest state. It may skip some, so a document gets its own ETag chain and no patch.
func (k *knowledge) relayedNews(f *feed) []xcapdiff.Entry {
	if f == nil || f.latest == nil || k.relayed[f] == f.latest {
		return nil
	}
	if k.relayed == nil {
		k.relayed = map[*feed]*xcapdiff.Entry{}
	}
	var told xcapdiff.Entry
	if k.relayed[f] != nil {
		told = *k.relayed[f]
	}
	k.relayed[f] = f.latest
	entry := *f.latest
	if entry.Kind == xcapdiff.Document {
		if entry.NewETag == told.NewETag {
			return nil
		}
		entry.PreviousETag, entry.Content = told.NewETag, nil
	}
	return []xcapdiff.Entry{entry}
}
