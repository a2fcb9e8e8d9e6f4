package doctor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/custody"
	"github.com/mcxspec/mcxspec/suites/internal/editor"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
	"github.com/mcxspec/mcxspec/suites/internal/plan"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// suggestHook names the usages that a run has no way to change.
func (d *doctor) suggestHook() {
	fixed := slices.DeleteFunc(slices.Clone(d.server.Declared), func(u *target.Usage) bool { return len(u.Writers) > 0 || u.Change != nil })
	if len(fixed) > 0 {
		key := d.key("usages", fixed[0].Name, "write")
		d.advise(Noted, "changes", "a run has no way to change "+usageNames(fixed), "The scenarios that write, or await the NOTIFY of a change, are skipped.",
			d.at(key, "set %s; for a read-only server, set hooks.change to a command that changes a document by its own means", key))
	}
}

// hookFor is the advice for a usage that takes no PUT.
func (d *doctor) hookFor(u *target.Usage) []string {
	if u.Change != nil || !u.Provisioned {
		return nil
	}
	key := d.key("usages", u.Name, "change")
	return []string{d.at(key, "if the server is read-only, set %s to a hook that changes the document by its own means, so that NOTIFYs are tested", key)}
}

// examineWrites writes only where a run would: at the target's own root and path, as its writer.
func (d *doctor) examineWrites(ctx context.Context) {
	noticeTried := false
	for _, u := range d.server.Declared {
		if len(u.Writers) == 0 || u.Identifier != "" && u.IDs == "" || ctx.Err() != nil {
			continue
		}
		job := &plan.Job{Scenario: &scenarios.Scenario{}, Labels: []string{"xcap", "writes"}, Server: d.server.Server,
			Planned: []plan.Document{{Name: scenarios.MainDocument, Owner: "user", Usage: u, Written: true}}}
		writer := job.Planned[0].Actor("writer")
		if obstacle := cmp.Or(d.outlook.Obstacle(job), d.outlook.obstacles[need{what: identity, server: d.server.Kind, actor: writer}]); obstacle != "" || d.tokenless[writer] {
			d.say(NotTried, u.Name+" write", "%s", cmp.Or(obstacle, "there is no token for "+writer))
			continue
		}
		v := d.visit(0)
		w := &trial{doctor: d, usage: u, subject: u.Name + " write", writer: writer, noticeTried: &noticeTried,
			editor: &editor.Editor{Visit: v, Case: v.Custody(), Word: strings.ToLower(sipmsg.Token())}}
		w.document = editor.Cast(&job.Planned[0], v.Cast, d.target, w.editor.Word)
		w.run(ctx, job.Claims(v.Cast))
	}
}

// trial is the write of one usage.
type trial struct {
	*doctor
	usage           *target.Usage
	subject, writer string
	editor          *editor.Editor
	document        *editor.Document
	// noticeTried is set once a change on this server was made under a subscription.
	noticeTried *bool
}

func (w *trial) run(ctx context.Context, claims map[string]bool) {
	held := w.editor.Case
	defer held.Unlock()
	err := held.Lock(ctx, claims)
	if err == nil {
		defer func() {
			if err := held.Release(ctx); err != nil {
				w.lab.Problem(err.Error())
			}
		}()
		err = w.attempt(ctx)
	}
	if refused, ok := errors.AsType[*custody.NotCreated](err); ok {
		w.explain(refused.Write.Response)
	} else if err != nil {
		w.block(need{what: writable, usage: w.usage.Name}, "%s cannot be written", w.usage.Name)
		key := w.key("usages", w.usage.Name)
		w.advise(Faulty, w.subject, err.Error(), "A run would stop at the same point.", strings.Join(append([]string{w.at(key, "check %s, and look into the server's log", key)}, w.hookFor(w.usage)...), "; "))
	}
}

func (w *trial) attempt(ctx context.Context) (err error) {
	held, err := w.editor.Take(ctx, w.document, w.document.Path)
	if err != nil {
		return err
	}
	// Only now is there a document to keep from strangers.
	if !held.Existed() && !slices.Contains(w.usage.Readers, "anyone") {
		if x, err := w.editor.Get(ctx, "anonymous", "", w.document.Path, ""); err == nil && (fetched{Message: x.Response}).holds(w.usage) {
			w.blameOpen(w.usage.Name)
		}
	}
	a, written := w.subscriber(), false
	if a != nil {
		a.then = func(call *lab.Call) {
			var stored bool
			if stored, err = w.put(ctx, held); stored {
				*w.noticeTried = true
				w.explainNotice(a, awaitNotify(ctx, call, a.seen, w.target.Timeouts.Notify))
			}
			written = true
		}
		if w.subscribe(ctx, a); !written && !w.usage.Provisioned {
			w.explainCreated(a)
		}
	}
	if !written {
		_, err = w.put(ctx, held)
	}
	return err
}

// subscriber returns a SUBSCRIBE that should hear of the write, or nil.
func (w *trial) subscriber() *attempt {
	if *w.noticeTried || w.server.Address == nil || w.outlook.obstacles[need{what: sipSide, server: w.server.Kind}] != "" {
		return nil
	}
	candidates := w.notifying
	if w.holdsOnlyCreated() {
		candidates = []*attempt{{to: "proxy", actor: "user"}}
	}
	for _, a := range candidates {
		// Only a list is sure to name this very document.
		if a.to != "psi" && a.to != "direct" && a.token == "" && target.Allows(w.usage.Readers, a.actor, "user") {
			return &attempt{to: a.to, actor: a.actor, usage: w.usage, resource: cmp.Or(w.document.Alias, w.document.Path)}
		}
	}
	return nil
}

// explainCreated reports a subscription that could not be judged before its document was there.
func (w *trial) explainCreated(a *attempt) {
	if a.answer.served() {
		w.examineNotify([]*attempt{a}, "")
		return
	}
	w.block(need{what: subscription, actor: a.to}, "a SUBSCRIBE to %s is not accepted", w.usage.Name)
	w.explainAttempt(a)
}

func (w *trial) explainNotice(a *attempt, came bool) {
	const subject = "NOTIFY of a change"
	if came {
		w.say(Healthy, subject, "it follows the write of %s", w.usage.Name)
		return
	}
	w.block(need{what: changeNotice}, "no NOTIFY follows a change")
	w.blame(subject, fmt.Sprintf("none came from %s within %s of the write of %s", a.uri, w.target.Timeouts.Notify, w.usage.Name),
		"The server does not tell subscribers of a change.", "RFC 5875 4.7")
}

// put stores what a run would: the sample, with a new marker.
func (w *trial) put(ctx context.Context, held *custody.Document) (stored bool, err error) {
	w.document.Before = held.Latest
	draft, err := w.document.Draft(scenarios.Edits{})
	if err != nil {
		return false, err
	}
	request, err := w.editor.Request(w.writer, http.MethodPut, w.document.Path)
	if err != nil {
		return false, err
	}
	request.Body, request.Headers = draft.Body, append(request.Headers, httpwire.Header{Name: "Content-Type", Value: w.usage.MediaType})
	x, back, err := held.Write(ctx, w.writer, request)
	switch {
	case err != nil:
		return false, err
	case x.Response.Success() && (back == nil || !back.Response.Success() && !back.Response.NotFound()):
		return false, errors.New("the PUT got " + x.Response.Summary() + ", and the document could not be read back")
	case !x.Response.Success() || w.marker(back.Response.Body) != w.marker(draft.Body):
		w.explain(x.Response)
		return false, nil
	}
	w.outlook.written[need{what: writable, server: w.server.Kind, usage: w.usage.Name}] = true
	w.say(Healthy, w.subject, "PUT by %s got %s, and the next GET shows it", w.writer, x.Response.Summary())
	return true, nil
}

func (w *trial) marker(body []byte) (marker string) {
	if parsed, err := xmldoc.Parse(body); err == nil {
		marker, _ = parsed.Lookup(w.usage.Base, w.usage.Marker)
	}
	return marker
}

// explain reports the answer to a valid PUT that has had no effect.
func (w *trial) explain(answer *transcript.Message) {
	u, seen := w.usage, fmt.Sprintf("a valid PUT by %s got %s", w.writer, answer.Summary())
	w.block(need{what: writable, usage: u.Name}, "a write of %s has no effect", u.Name)
	check := func(cause, key string) {
		w.advise(Faulty, w.subject, seen, cause, strings.Join(append([]string{w.at(key, "check %s", key)}, w.hookFor(u)...), "; "))
	}
	switch {
	case answer.Success():
		w.blame(w.subject, seen+", and the next GET does not show it", "The server confirms a write that it does not store.", "RFC 4825 8.2.7", w.hookFor(u)...)
	case isDenial(answer.Status):
		check("The server does not let this identity write.", w.key("usages", u.Name, "write"))
	case answer.NotFound():
		check("The server takes no document at this path.", w.key("usages", u.Name, "path"))
	case answer.NotNow():
		check("The server is busy, or limits the rate of requests.", "rate")
	case u.Provisional():
		w.say(Noted, w.subject, "%s; what we know of this usage is second-hand, so the server may be right to refuse our sample", seen)
	default:
		w.blame(w.subject, seen, "The server refuses a document that is valid in edition "+w.target.Edition+".", w.clause("6.3.4.3", "6.3.2.3"), w.hookFor(u)...)
	}
}
