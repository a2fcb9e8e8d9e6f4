package custody

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/suites/internal/stamp"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// doubt is a change of ours that has not shown, and may yet.
type doubt struct {
	// until is how long it is waited for. After that, one that the server has confirmed counts as dropped.
	until     time.Time
	confirmed bool
	by        *Case
}

// Write sends a request that may change the document, and reads the document back. back is nil if that fails.
// A whole document gets our stamp. The request is not sent after ctx has ended, and never cut short by it.
func (d *Document) Write(ctx context.Context, actor string, request httpwire.Request) (x, back *transcript.Exchange, err error) {
	_, _, _, node := xcapnode.Split(request.Target)
	whole := !node && request.Raw == nil
	if d.Writer == "" {
		return nil, nil, errors.New("the target does not allow writing " + d.Path)
	}
	if whole && request.Method == http.MethodDelete && d.Existed() && !d.placeholder {
		if cause := d.c.keeper.Loss(); cause != "" {
			return nil, nil, transcript.Inconclusive(nil, "%s", cause)
		}
		if !d.Recoverable() {
			return nil, nil, transcript.Inconclusive(nil, "%s is not deleted, since it could not be put back: the server does not take a PUT of its own content by %s", d.Usage.Name, d.Writer)
		}
	}
	if d.theirs != nil {
		return nil, nil, transcript.Inconclusive(nil, "%s", d.c.disturbance)
	}
	if whole && request.Method == http.MethodPut && !d.MadeUp && !slices.ContainsFunc(request.Headers, describesBytes) {
		request.Body = d.c.ownStamp().On(request.Body)
	}
	before := d.shown
	if x, err = d.send(ctx, actor, "", request, false); err != nil {
		return nil, nil, err
	}
	if back, err = d.look(ctx, transcript.ReadBack); err != nil || !x.Response.Success() {
		return x, back, nil
	}
	now, tag := back.Response, x.Response.Get("ETag")
	_, stamped := stamp.In(now.Body)
	switch {
	case !moved(before, now):
		sent := &transcript.Message{Message: before.Message}
		if sent.Body = request.Body; whole && request.Method != http.MethodPost && !transcript.Same(before, sent) && !d.c.keeper.knows(dropsWrites, d.Usage) {
			d.doubts = append(d.doubts, doubt{until: time.Now().Add(d.c.keeper.target.Timeouts.Settle), confirmed: true, by: d.c})
		}
	case d.stamped && !stamped && now.Success() && tag != "" && strings.TrimPrefix(tag, "W/") != strings.TrimPrefix(now.Get("ETag"), "W/") &&
		!transcript.Same(before, now) && !transcript.Same(d.original, now) && d.markerIn(now.Body) != d.markerIn(request.Body) && whole:
		d.changedBy("someone else", now)
	}
	return x, back, nil
}

func describesBytes(h httpwire.Header) bool {
	return slices.Contains([]string{"content-length", "transfer-encoding", "content-encoding"}, strings.ToLower(h.Name))
}

// send makes a write. One that is harmless could only put the document back, whenever it lands.
func (d *Document) send(ctx context.Context, actor, phase string, request httpwire.Request, harmless bool) (*transcript.Exchange, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	timeouts := d.c.keeper.target.Timeouts
	if !harmless || len(d.doubts) > 0 {
		if err := d.noteFlight(); err != nil {
			return nil, err
		}
	}
	d.touched, d.looked = true, time.Time{}
	// Only its answer shows that a write cannot land any more, so that is waited for longer than any other.
	x, err := d.c.client.Send(httpwire.Allowing(context.WithoutCancel(ctx), 2*timeouts.HTTP), actor, phase, request)
	halt, _ := errors.AsType[*transcript.Halt](err)
	// A gateway that has given up, and a server that has only queued the request, say nothing of its end.
	open := halt != nil && halt.Unanswered || err == nil && slices.Contains([]int{http.StatusAccepted, http.StatusBadGateway, http.StatusGatewayTimeout}, x.Response.Status)
	excused := d.excused
	if d.c.excuse(); open && !harmless {
		d.excused, d.doubts = excused, append(d.doubts, doubt{until: time.Now().Add(timeouts.Settle), by: d.c})
	}
	if len(d.doubts) == 0 {
		d.c.keeper.store.Landed(d.file)
	}
	return x, err
}

// noteFlight tells the disk of a write, so that a restore after a kill waits for it.
func (d *Document) noteFlight() error {
	version := ""
	if len(d.doubts) == 0 && d.shown != nil {
		version = versionOf(d.shown)
	}
	if err := d.c.keeper.store.InFlight(d.file, version); err != nil {
		return transcript.Inconclusive(nil, "nothing is written, because that cannot be noted beside the backup: %v", err)
	}
	return nil
}

func versionOf(m *transcript.Message) string {
	if !m.Success() {
		return "absent"
	}
	return fmt.Sprintf("%x", sha256.Sum256(slices.Concat([]byte(m.Get("ETag")), m.Body)))
}

// landed takes a change that nothing else explains for the oldest write in doubt.
func (d *Document) landed(ctx context.Context, now *transcript.Message) {
	first := d.doubts[0]
	if !first.confirmed && !d.steady(ctx, now) {
		return
	}
	if d.doubts = d.doubts[1:]; len(d.doubts) == 0 {
		d.c.keeper.store.Landed(d.file)
	}
	if first.by != d.c {
		d.c.disturb("a write to " + d.Path + " that had got no answer landed while the scenario ran")
	}
}

// awaitDoubts gives the changes that have not shown their time.
func (d *Document) awaitDoubts(ctx context.Context) {
	for wait := 25 * time.Millisecond; slices.ContainsFunc(d.doubts, func(o doubt) bool { return time.Now().Before(o.until) }); wait = min(2*wait, time.Second/2) {
		_ = pause(ctx, wait) // ctx does not end
		if _, err := d.look(ctx, transcript.CleanUp); err != nil {
			return
		}
	}
	if slices.ContainsFunc(d.doubts, func(o doubt) bool { return o.confirmed }) {
		d.c.keeper.learn(dropsWrites, d.Usage)
		d.doubts = slices.DeleteFunc(d.doubts, func(o doubt) bool { return o.confirmed })
	}
}

// mediaTypes are those under which the original may go back: as it was served, and else as the target declares.
func (d *Document) mediaTypes() []string {
	if !d.Existed() || d.placeholder && !d.Usage.Provisioned {
		return []string{d.Usage.MediaType}
	}
	return slices.Compact([]string{cmp.Or(d.original.Get("Content-Type"), d.Usage.MediaType), d.Usage.MediaType})
}

// replace stores a body in the writer's name, or with none deletes the document, and reads the place again.
// It does so on condition that the version is the one last seen, and returns errRaced if it is not.
func (d *Document) replace(ctx context.Context, phase string, body []byte) (x *transcript.Exchange, err error) {
	before := d.shown
	conditions := [][]httpwire.Header{nil}
	switch tag := before.Get("ETag"); {
	case d.random() || d.MadeUp:
	case !before.Success():
		conditions = slices.Insert(conditions, 0, []httpwire.Header{{Name: "If-None-Match", Value: "*"}})
	case strings.HasPrefix(tag, `"`):
		conditions = slices.Insert(conditions, 0, []httpwire.Header{{Name: "If-Match", Value: tag}})
	}
	mediaTypes := d.mediaTypes()
	if body == nil {
		mediaTypes = mediaTypes[:1]
	}
	harmless := d.Existed() && bytes.Equal(body, d.original.Body) || !d.Existed() && body == nil
	// A server may mishandle the condition, or refuse the type that it serves itself.
	for _, mediaType := range mediaTypes {
		for _, condition := range conditions {
			request, err := d.c.client.Request(d.Writer, http.MethodDelete, d.Path)
			if err != nil {
				return nil, err
			}
			if request.Headers = append(request.Headers, condition...); body != nil {
				request.Method, request.Body = http.MethodPut, body
				request.Headers = append(request.Headers, httpwire.Header{Name: "Content-Type", Value: mediaType})
			}
			if x, err = d.send(ctx, d.Writer, phase, request, harmless); err != nil {
				return nil, err
			}
			if _, err := d.look(ctx, phase); err != nil || x.Response.Success() || x.Response.NotNow() {
				return x, err
			}
			if x.Response.Status == http.StatusPreconditionFailed && condition != nil && d.raced(ctx, before) {
				return x, errRaced
			}
		}
	}
	return x, nil
}

// raced tells a condition that failed for another's write from one that the server mishandles.
func (d *Document) raced(ctx context.Context, before *transcript.Message) bool {
	if d.stampedByOthers(d.shown) || moved(before, d.shown) && d.steady(ctx, d.shown) {
		d.theirs = d.shown
		return true
	}
	return false
}

func (d *Document) markerIn(body []byte) (marker string) {
	if parsed, err := xmldoc.Parse(body); err == nil {
		marker, _ = parsed.Lookup(d.Usage.Base, d.Usage.Marker)
	}
	return marker
}
