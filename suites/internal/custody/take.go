package custody

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/suites/internal/custody/backup"
	"github.com/mcxspec/mcxspec/suites/internal/stamp"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// Unreadable is the halt of a place whose content cannot be saved.
type Unreadable struct {
	*transcript.Halt
	Answer *transcript.Message
	Reader string
}

func (u *Unreadable) Unwrap() error { return u.Halt }

// NotCreated is the halt of a place at which the sample could not be stored.
type NotCreated struct {
	*transcript.Halt
	Write *transcript.Exchange
}

func (n *NotCreated) Unwrap() error { return n.Halt }

// errRaced says that someone else wrote between our GET and our PUT.
var errRaced = errors.New("someone else wrote first")

// Take saves what is at a place and claims it, waiting for another run that has it. Taking it again only reads it.
// A document that is saved is returned even with an error.
func (c *Case) Take(ctx context.Context, p Place) (*Document, error) {
	if i := slices.IndexFunc(c.documents, func(d *Document) bool { return d.Path == p.Path && !d.watched }); i >= 0 {
		return c.documents[i], c.documents[i].Refresh(ctx, transcript.SetUp)
	}
	d := &Document{Place: p, c: c}
	if earlier := c.keeper.inherit(d.key()); earlier != nil {
		// Its original stands, whatever the server shows now.
		d, earlier.Place, earlier.c = earlier, p, c
		c.documents = append(c.documents, d)
		if err := d.Refresh(ctx, transcript.SetUp); err != nil {
			return nil, err
		}
		if err := d.create(ctx); !errors.Is(err, errRaced) {
			return d, err
		}
		return d, transcript.Inconclusive(nil, "someone else has created %s", p.Path)
	}
	for deadline := time.Now().Add(longestTurn); time.Now().Before(deadline); d = (&Document{Place: p, c: c}) {
		if err := d.awaitTurn(ctx, deadline); err != nil {
			return nil, err
		}
		if p.Writer == "" {
			c.documents = append(c.documents, d)
			return d, nil
		}
		if err := d.save(); err != nil {
			return nil, err
		}
		c.documents = append(c.documents, d)
		disturbance := c.disturbance
		if err := d.claim(ctx); !errors.Is(err, errRaced) {
			return d, err
		}
		c.documents, c.disturbance = c.documents[:len(c.documents)-1], disturbance
		if err := c.keeper.store.Discard(d.file); err != nil {
			return nil, err
		}
	}
	return nil, transcript.Inconclusive(nil, "someone else has kept changing %s for %s", p.Path, longestTurn)
}

// awaitTurn reads the place until it holds what may be taken for the original.
func (d *Document) awaitTurn(ctx context.Context, deadline time.Time) error {
	k := d.c.keeper
	// A scenario of another run may sit out two waits for a NOTIFY without a write.
	patience := 2*k.target.Timeouts.Notify + k.target.Timeouts.Connect
	x, err := d.get(ctx, transcript.SetUp)
	if err != nil {
		return err
	}
	now, since := x.Response, time.Now()
	for !d.MadeUp && !d.random() && d.Writer != "" {
		s, stamped := stamp.In(now.Body)
		test := now.Success() && (stamped || k.knows(dropsStamps, d.Usage) && d.resemblesSample(now.Body))
		// A document that should be there may be between another run's DELETE and its PUT.
		missing := now.NotFound() && (d.Usage.Provisioned || k.knows(existed, d.key())) && !k.knows(staysAbsent, d.Usage)
		if !test && !missing {
			break
		}
		version := d.key() + " " + string(now.Body)
		if time.Since(since) > patience || stamped && time.Since(s.Time) > longestTurn || k.knows(abandoned, version) || time.Now().After(deadline) {
			if missing {
				k.learn(staysAbsent, d.Usage)
				break
			}
			k.learn(abandoned, version)
			return d.leftBehind(x, s)
		}
		if test {
			k.voice.Notice("waiting for another run of mcxspec, whose test content is on the " + strings.ToUpper(d.c.server.Kind))
		} else {
			k.voice.Notice(fmt.Sprintf("waiting up to %s for an absent %s, which another run of mcxspec may have deleted for a moment", patience, d.Usage.Name))
		}
		if err := pause(ctx, 150*time.Millisecond); err != nil {
			return err
		}
		if next := d.glance(ctx, d.Path); d.conclusive(next) && moved(now, next) {
			if now, since = next, time.Now(); s.Run != k.run {
				k.learn(contested, d.key())
			}
		}
	}
	d.original, d.Latest, d.shown, d.looked = now, now, now, time.Now()
	if now.Success() {
		k.learn(existed, d.key())
		d.placeholder = d.random() || d.servedUnderAnyName(ctx, now)
	}
	return d.savable(x.Evidence)
}

func (d *Document) leftBehind(x *transcript.Exchange, s stamp.Stamp) error {
	k := d.c.keeper
	k.voice.Problem(fmt.Sprintf("documents that hold the test content of another run are not written; if that run was killed, put its backups in %s and run %s, or provision the documents again",
		k.target.BackupDir, k.RestoreCommand()))
	if s.Run == "" {
		return transcript.Inconclusive(x.Evidence, "%s is not written, since it holds our sample with another %s, as a run leaves it; if it is your own, give that element the sample's value",
			d.Path, d.Usage.Marker)
	}
	return transcript.Inconclusive(x.Evidence, "%s is not written, since it holds the test content of another run (%s, %s)", d.Path, s.Run, s.Time.Format(time.RFC3339))
}

func (d *Document) savable(evidence []int) error {
	cause := d.original.Summary()
	if _, err := xmldoc.Parse(d.original.Body); d.original.Success() && err != nil && !d.placeholder {
		cause += " without an XML document (" + err.Error() + ")"
	} else if d.conclusive(d.original) {
		return nil
	}
	if d.Writer == "" {
		return nil
	}
	halt := transcript.Inconclusive(evidence, "%s cannot be saved before it is changed: GET by %s got %s", d.Usage.Name, d.Reader, cause)
	return &Unreadable{halt, d.original, d.Reader}
}

func (d *Document) save() (err error) {
	c := d.c
	if d.file, err = c.keeper.store.Save(d.backup()); err != nil {
		cause := fmt.Sprintf("nothing is written, because documents cannot be saved below %s first: %v", c.keeper.target.BackupDir, cmp.Or(errors.Unwrap(err), err))
		c.keeper.voice.Problem(cause)
		return transcript.Inconclusive(nil, "%s", cause)
	}
	return nil
}

func (d *Document) backup() backup.Document {
	c := d.c
	return backup.Document{
		Server: c.server.Kind, XCAPRoot: c.server.Root.String(), Path: d.Path, Actor: d.Writer, Identity: c.cast.Identity(d.Writer).ID,
		Reader: d.Reader, User: c.cast.User.ID, Saved: time.Now(), Status: d.original.Status, Existed: d.original.Success() && len(d.original.Body) > 0,
		MediaType: d.mediaTypes()[0], Body: d.original.Body, Usage: d.Usage.Name, Placeholder: d.placeholder, Random: d.random(),
	}
}

// claim stores the original with our stamp, on condition that it is still there. That shows other runs whose turn it is,
// and shows us that the server takes the original back, before anything is at stake.
func (d *Document) claim(ctx context.Context) error {
	k := d.c.keeper
	if d.MadeUp {
		return nil
	}
	if !d.Existed() || d.placeholder && !d.Usage.Provisioned {
		return d.create(ctx)
	}
	x, err := d.replace(ctx, transcript.SetUp, d.c.ownStamp().On(d.original.Body))
	switch {
	case err != nil:
		return err
	case d.stampedByOthers(d.Latest):
		return errRaced
	case !x.Response.Success() && (x.Response.NotNow() || !d.placeholder && !d.valid(d.original.Body)):
		// Our sample would be accepted in its place, for good.
		return transcript.Inconclusive(x.Evidence, "%s is not changed, since it could not be put back: a PUT of its own content by %s got %s",
			d.Usage.Name, d.Writer, x.Response.Summary())
	}
	d.takenBack = x.Response.Success() && d.Latest.Success()
	_, d.stamped = stamp.In(d.Latest.Body)
	if x.Response.Status == http.StatusCreated && !d.placeholder && (k.knows(invents, d.Usage) || !d.Usage.Provisioned) {
		d.placeholder = true
		if err := k.store.Amend(d.file, d.backup()); err != nil {
			return err
		}
	}
	if d.takenBack && !d.stamped && x.Response.Get("ETag") != d.original.Get("ETag") {
		if k.learn(dropsStamps, d.Usage); d.resemblesSample(d.original.Body) {
			return errRaced
		}
	}
	return nil
}

// create stores the sample if the place is to have a document, and has none.
func (d *Document) create(ctx context.Context) error {
	if !d.Create {
		// Another request may bring such a document about.
		d.touched = d.touched || d.random()
		return nil
	}
	if d.Latest.Success() && !d.placeholder {
		return nil
	}
	x, err := d.replace(ctx, transcript.SetUp, d.c.ownStamp().On(d.Sample))
	switch {
	case err != nil:
		return err
	case d.stampedByOthers(d.Latest):
		return errRaced
	case x.Response.NotNow():
		return x.Response.PutOff(x.Evidence)
	case !d.Latest.Success() || d.placeholder && (!x.Response.Success() || d.random() && transcript.Same(d.original, d.Latest)):
		return &NotCreated{transcript.Inconclusive(x.Evidence, "%s cannot be created: PUT by %s got %s, and the next GET %s",
			d.Usage.Name, d.Writer, x.Response.Summary(), d.Latest.Summary()), x}
	}
	_, d.stamped = stamp.In(d.Latest.Body)
	d.takenBack = true
	return nil
}

// valid reports whether a conforming server of some edition would accept a document.
func (d *Document) valid(body []byte) bool {
	parsed, err := xmldoc.Parse(body)
	return err == nil && slices.ContainsFunc(usage.Editions(), func(edition usage.Edition) bool {
		return d.Usage.IsRoot(parsed) && len(d.Usage.Validate(parsed, usage.Context{Edition: edition})) == 0
	})
}

// resemblesSample recognises test content on a server that drops comments: the sample, with another marker and few other edits.
func (d *Document) resemblesSample(body []byte) bool {
	const edits = 4
	sample, errSample := xmldoc.Parse(d.Sample)
	document, err := xmldoc.Parse(body)
	if err != nil || errSample != nil {
		return false
	}
	usual, _ := sample.Lookup(d.Usage.Base, d.Usage.Marker)
	marker, found := document.Lookup(d.Usage.Base, d.Usage.Marker)
	values := map[string]int{}
	for _, e := range sample.FindElements("//*") {
		values[e.Tag+" "+xmldoc.Text(e)]++
	}
	for _, e := range document.FindElements("//*") {
		values[e.Tag+" "+xmldoc.Text(e)]--
	}
	differing := 0
	for _, surplus := range values {
		differing += max(surplus, -surplus)
	}
	return found && marker != usual && differing <= 2*edits
}
