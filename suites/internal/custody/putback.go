package custody

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/suites/internal/stamp"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

var errNotAllowed = errors.New("the server does not allow it")

// release puts the document back and gives up its backup. If either cannot be done yet, the keeper keeps it.
func (d *Document) release(ctx context.Context, deadline time.Time) {
	k := d.c.keeper
	if d.Writer == "" {
		return
	}
	d.failure = d.putBack(ctx, deadline)
	switch {
	case !d.Existed() || d.placeholder && !d.takenBack:
	case d.failure == nil && d.vanished:
		k.learn(creates, d.Usage)
	case d.failure != nil && d.vanished && !d.shown.Success():
		k.lose(d.Path, d.failure)
	}
	if d.failure == nil && len(d.doubts) == 0 {
		d.failure = k.store.Discard(d.file)
	}
	if d.failure != nil || len(d.doubts) > 0 {
		k.bequeath(d)
	}
}

// putBack tries until the deadline if the server says when to come again, and else a few times.
func (d *Document) putBack(ctx context.Context, deadline time.Time) error {
	const tries = 5
	for try := 1; d.touched; try++ {
		answer, err := d.tryPutBack(ctx)
		wait, asked := answer.RetryAfter()
		switch {
		case err == nil:
			return nil
		case asked:
		case try == tries, answer != nil && !answer.NotNow() && answer.Status < http.StatusInternalServerError && !errors.Is(err, errRaced):
			return err
		}
		if wait = max(wait, 50*time.Millisecond<<min(try, tries)); time.Until(deadline) < wait {
			return err
		}
		if asked {
			d.c.keeper.voice.Notice("waiting to put a document back, since the server answered " + answer.StatusLine())
		}
		_ = pause(ctx, wait) // ctx does not end
	}
	return nil
}

// tryPutBack returns the answer that stood in its way, if any did.
func (d *Document) tryPutBack(ctx context.Context) (*transcript.Message, error) {
	if err := d.Refresh(ctx, transcript.CleanUp); err != nil {
		return nil, err
	}
	switch {
	case d.Latest.NotNow():
		return d.Latest, fmt.Errorf("GET got %s", d.Latest.Summary())
	case d.intact():
		return nil, nil
	case d.theirs != nil:
		if stays, err := d.yield(); stays || err != nil {
			return nil, err
		}
	}
	var bodies [][]byte
	// Removing our content may bring a placeholder back. If it does not, that was a document after all.
	if !d.Existed() || d.random() || d.placeholder && d.Usage.Deletable && (d.c.keeper.Loss() == "" || !d.takenBack) {
		bodies = append(bodies, nil)
	}
	if d.Existed() && !d.random() && len(d.original.Body) > 0 {
		bodies = append(bodies, d.original.Body)
	}
	err := errors.New("the target does not allow deleting it")
	for i, body := range bodies {
		var x *transcript.Exchange
		if x, err = d.replace(ctx, transcript.CleanUp, body); errors.Is(err, errRaced) {
			return x.Response, err
		} else if err != nil {
			return nil, err
		}
		// A server that invents documents for random names may invent another each time.
		if d.back() || d.random() && d.placeholder && x.Response.Success() {
			return nil, nil
		}
		err = fmt.Errorf("%s got %s, and the document still differs", x.Request.Method, x.Response.Summary())
		if body != nil && slices.Contains([]int{http.StatusForbidden, http.StatusNotFound, http.StatusMethodNotAllowed}, x.Response.Status) {
			err = fmt.Errorf("%w: %w", errNotAllowed, err)
		}
		if d.Latest.NotNow() {
			return d.Latest, err
		}
		if x.Response.NotNow() || i == len(bodies)-1 {
			return x.Response, err
		}
	}
	return d.Latest, err
}

// back reports whether the place holds the original, if only in another spelling.
func (d *Document) back() bool {
	_, stamped := stamp.In(d.Latest.Body)
	_, wasStamped := stamp.In(d.original.Body)
	return transcript.Same(d.original, d.Latest) && (!stamped || wasStamped)
}

// intact is back to the byte, and under the same media type.
func (d *Document) intact() bool {
	return d.back() && (!d.Existed() || slices.Equal(d.original.Body, d.Latest.Body) &&
		(!d.original.Has("Content-Type") || sipmsg.SameMediaType(d.original.Get("Content-Type"), d.Latest.Get("Content-Type"))))
}

// yield decides between the original and what someone else has stored, and keeps on disk the one that loses.
// Their content stays only if it is plainly no edit of ours.
func (d *Document) yield() (stays bool, err error) {
	k, theirs := d.c.keeper, d.theirs
	d.theirs = nil
	_, stamped := stamp.In(theirs.Body)
	current := d.Latest.Success() && transcript.Same(theirs, d.Latest)
	aside := d.backup()
	switch {
	case !theirs.Success() || transcript.Same(d.original, theirs):
		return false, nil
	case d.stampedByOthers(theirs):
		// The other run has its own backup, and removes what it has created.
		return current && !d.Existed(), nil
	case current && !stamped && (d.stamped || !d.Existed()):
		if stays = true; !d.Existed() {
			return true, nil
		}
	default:
		aside.Existed, aside.Body = true, theirs.Body
	}
	file, err := k.store.SetAside(aside)
	if err != nil {
		return false, err
	}
	words := map[bool]string{true: "their content stays, and the original is", false: "the original goes back, and their content is"}
	k.voice.Problem(fmt.Sprintf("someone else has changed %s since it was saved; %s kept in %s", d.Path, words[stays], file))
	return stays, nil
}
