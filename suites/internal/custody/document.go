package custody

import (
	"context"
	"net/http"
	"time"

	"github.com/mcxspec/mcxspec/suites/internal/stamp"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// Place is a path below the XCAP root, and what the target says of it.
type Place struct {
	Path  string
	Usage *target.Usage
	// Writer is "" where only a hook can make a change, so that there is nothing to save or put back.
	Reader, Writer string
	// MadeUp is set for a path at which the target has no document. Any error there shows that nothing is.
	MadeUp bool
	// Sample is our own content for the place, and Create has it stored if nothing is there.
	Sample []byte
	Create bool
}

// random reports whether the name is of this run's own making, so that nobody else's document can be there.
func (p Place) random() bool { return p.Usage.IDs != "" && !p.MadeUp }

// Document is a place in custody: what was there before the first write, and what is there now.
type Document struct {
	Place
	// Latest is the answer to the latest GET.
	Latest *transcript.Message

	c        *Case
	original *transcript.Message
	// file is the backup, or "".
	file string
	// shown is the latest answer that showed the document or its absence, and looked when it came.
	shown  *transcript.Message
	looked time.Time
	doubts []doubt
	// theirs is the latest content that someone else has stored.
	theirs *transcript.Message
	// failure is why the document could not be put back.
	failure error

	watched bool // it is only read
	touched bool // a write has been sent
	excused bool // the next change that shows is ours
	// takenBack is set once the server has accepted the original, and stamped if the stamp then showed.
	takenBack, stamped bool
	// placeholder is set if the original may be what the server serves for an absent document.
	placeholder bool
	vanished    bool // a GET has shown no document
}

func (d *Document) key() string { return d.c.server.Kind + " " + d.Path }

// Existed reports whether a GET showed a document before the first write.
func (d *Document) Existed() bool { return d.original.Success() }

// Recoverable reports whether the server has shown that it takes back what was there, if anything was.
func (d *Document) Recoverable() bool {
	return d.takenBack || !d.Existed() || d.placeholder || d.MadeUp
}

// conclusive reports whether an answer shows what is at the place.
func (d *Document) conclusive(m *transcript.Message) bool {
	return m != nil && (m.Success() || m.NotFound() || d.MadeUp && m.Status >= http.StatusBadRequest && !m.NotNow())
}

// moved reports whether two answers show different versions.
func moved(before, after *transcript.Message) bool {
	return !transcript.Same(before, after) || after.Success() && before.Get("ETag") != after.Get("ETag")
}

func (d *Document) get(ctx context.Context, phase string) (*transcript.Exchange, error) {
	request, err := d.c.client.Request(d.Reader, http.MethodGet, d.Path)
	if err != nil {
		return nil, err
	}
	return d.c.client.Send(ctx, d.Reader, phase, request)
}

func (d *Document) glance(ctx context.Context, path string) *transcript.Message {
	request, err := d.c.client.Request(d.Reader, http.MethodGet, path)
	if err != nil || d.c.keeper.knows(mute, d.c.server) {
		return nil
	}
	answer := d.c.client.Glance(ctx, request)
	if answer == nil && ctx.Err() == nil {
		d.c.keeper.learn(mute, d.c.server)
	}
	return answer
}

// Refresh reads the document, unless that has just been done.
func (d *Document) Refresh(ctx context.Context, phase string) error {
	const justNow = 20 * time.Millisecond
	if time.Since(d.looked) < justNow {
		return nil
	}
	_, err := d.look(ctx, phase)
	return err
}

// look reads the document, and finds out whose doing a change is.
func (d *Document) look(ctx context.Context, phase string) (*transcript.Exchange, error) {
	x, err := d.get(ctx, phase)
	if err != nil {
		return nil, err
	}
	now, before, excused := x.Response, d.shown, d.excused
	if d.Latest = now; !d.conclusive(now) {
		return x, nil
	}
	d.shown, d.excused, d.vanished = now, false, d.vanished || !now.Success()
	defer func() { d.looked = time.Now() }()
	switch {
	case before == nil:
	case d.stampedByOthers(now) && !d.MadeUp:
		d.c.keeper.learn(contested, d.key())
		d.changedBy("another run of mcxspec", now)
	case excused || !moved(before, now):
	case len(d.doubts) > 0:
		d.landed(ctx, now)
	case !d.MadeUp && !d.random() && !transcript.Same(before, now) && d.steady(ctx, now):
		d.changedBy("someone else", now)
	}
	return x, nil
}

func (d *Document) changedBy(who string, content *transcript.Message) {
	d.theirs = content
	d.c.disturb(who + " changed " + d.Path + " while the scenario ran")
}

// steady tells a change from a time stamp or counter: the document then stays as it is for over a second.
func (d *Document) steady(ctx context.Context, now *transcript.Message) bool {
	const looks, apart = 3, 400 * time.Millisecond
	k := d.c.keeper
	for range looks {
		if k.knows(unsteady, d.Usage) || pause(ctx, apart) != nil {
			return false
		}
		switch next := d.glance(ctx, d.Path); {
		case !d.conclusive(next):
			return false
		case now.Success() != next.Success(), d.stampedByOthers(next):
			return true // no clock deletes a document or stamps it
		case moved(now, next):
			k.learn(unsteady, d.Usage)
			return false
		}
	}
	return true
}

func (d *Document) stampedByOthers(m *transcript.Message) bool {
	if !m.Success() {
		return false
	}
	s, found := stamp.In(m.Body)
	return found && s.Run != d.c.keeper.run
}
