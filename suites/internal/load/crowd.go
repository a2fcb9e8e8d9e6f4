package load

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/files/nearest"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/suites/internal/editor"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
	"github.com/mcxspec/mcxspec/suites/internal/plan"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// Cast is what a load needs of a CMS.
type Cast struct {
	Server   *target.Server
	Document plan.Document
	// SIP is set for a load of subscriptions, and unset for one of GETs.
	SIP bool
	// Change is set if all members watch one document, which the load changes.
	Change bool
}

// Plan chooses the usage of a load: the one named, or with "" the first that will do. An error says what the target lacks.
func (s Settings) Plan(t *target.Target, usage string) (Cast, error) {
	c := Cast{Server: t.Server("cms"), SIP: s.Workload != Fetch, Change: s.Workload == Fanout}
	switch {
	case c.Server == nil:
		return c, t.Where().Errorf("a load is for a CMS, and the target has no cms section")
	case c.SIP && c.Server.Address == nil:
		return c, t.Where("cms").Errorf("this workload subscribes, and the target gives no sip address for the cms")
	}
	var names []string
	var first error
	for _, u := range c.Server.Declared {
		if names = append(names, u.Name); usage != "" && usage != u.Name {
			continue
		}
		c.Document = plan.Document{Name: u.Name, Owner: "user", Usage: u, Written: c.Change || !u.Provisioned}
		switch where := t.Where("cms", "usages", u.Name); {
		case c.Document.Actor("reader") == "":
			first = cmp.Or(first, where.Errorf("the target lets nobody read %s", u.Name))
		case c.Change && u.Change == nil && len(u.Writers) == 0:
			first = cmp.Or(first, where.Errorf("the target does not allow writing %[1]s (usages.%[1]s.write), and has no hook to change it (hooks.change)", u.Name))
		case c.Change && u.Change != nil && u.Change.Prompt:
			first = cmp.Or(first, where.Errorf("%s is changed on a prompt, and such a change cannot be timed; give hooks.change a command", u.Name))
		default:
			return c, nil
		}
	}
	return c, cmp.Or(first, t.Where("cms", "usages").Errorf("the target does not declare the usage %q%s", usage, nearest.Hint(usage, names)))
}

// crowd is the actors of a load. Their messages go to no transcript.
type crowd struct {
	*lab.Lab
	Cast
	server *lab.Server
	// keepers have the custody of the documents that the load creates or changes, one for each.
	keepers []keeper
}

type keeper struct {
	*editor.Editor
	document *editor.Document
}

// gather probes the server, and readies up to size members, each with another user.
// It returns none if the load cannot go ahead, and Problems then says why. disperse must follow either way.
func (c *crowd) gather(ctx context.Context, size int) (members []*member) {
	use := lab.Use{XCAP: !c.SIP || c.Document.Written, SIP: c.SIP}
	c.Prepare(ctx, map[string]lab.Use{c.server.Kind: use}, c.Document.Written)
	for i := 0; i < c.Target.Pool.Size() && len(members) < size; i++ {
		v := c.Visit("load", c.Cast.Server, c.Target.Pool.Cast(i))
		if cause := cmp.Or(c.Barred(true), v.Futile(use, false)); cause != "" {
			c.Problem(cause)
			return nil
		}
		d := editor.Cast(&c.Document, v.Cast, c.Target, "")
		if c.Change && i > 0 && d.Path != members[0].Document {
			continue
		}
		m, err := newMember(ctx, v, d, c.SIP)
		if err == nil && c.Document.Written {
			err = c.keep(ctx, v, d)
		}
		if ctx.Err() != nil {
			return nil
		}
		if err != nil {
			c.Problem(err.Error())
			return nil
		}
		members = append(members, m)
	}
	return members
}

// keep holds a member's document against other runs, and creates it if the target says that it is not there.
func (c *crowd) keep(ctx context.Context, v *lab.Visit, d *editor.Document) error {
	if slices.ContainsFunc(c.keepers, func(k keeper) bool { return k.document.Path == d.Path }) {
		return nil
	}
	folder, k := c.server.Folder(d.Path), keeper{&editor.Editor{Visit: v, Case: v.Custody(), Word: strings.ToLower(sipmsg.Token())}, d}
	held := slices.ContainsFunc(c.keepers, func(k keeper) bool { return c.server.Folder(k.document.Path) == folder })
	if c.keepers = append(c.keepers, k); !held {
		if err := k.Case.Lock(ctx, map[string]bool{folder: true}); err != nil {
			return err
		}
	}
	_, err := k.Take(ctx, d, d.Path)
	return err
}

// disperse puts the documents back and runs the clean-up hook, even after ctx has ended.
func (c *crowd) disperse(ctx context.Context) {
	for _, k := range slices.Backward(c.keepers) {
		_ = k.Case.Release(ctx) // Finish reports what is not back
		if cause := k.Case.Disturbance(ctx, false); cause != "" {
			c.Problem(cause)
		}
		k.Case.Unlock()
	}
	c.Finish(ctx)
}

// gone finds out, after requests went unanswered, whether the whole server is gone. If so, that is a problem.
func (c *crowd) gone(ctx context.Context) bool {
	silence := errors.New("it got no answer")
	if c.SIP {
		return c.SIPSilence(ctx, c.server, "a SUBSCRIBE of the load", silence) != ""
	}
	return c.HTTPSilence(ctx, c.server, "a GET of the load", silence) != ""
}

// etag reads the entity tag of the members' document as they see it, without quotes.
func (c *crowd) etag(ctx context.Context) (string, error) {
	k, reader := c.keepers[0], c.Document.Actor("reader")
	x, err := k.Read(ctx, k.document, reader, transcript.ReadBack)
	if err != nil {
		return "", err
	}
	if tag := judge.BareETag(x.Response.Get("ETag")); tag != "" {
		return tag, nil
	}
	return "", fmt.Errorf("GET of %s by %s gave no ETag, so no NOTIFY can be checked against it", c.Document.Name, reader)
}

// change changes the members' document. It calls begin just before it sends the PUT or starts the hook.
func (c *crowd) change(ctx context.Context, begin func()) error {
	k, d, reader := c.keepers[0], c.keepers[0].document, c.Document.Actor("reader")
	held, err := k.Take(ctx, d, d.Path)
	if err != nil {
		return err
	}
	if c.Document.Usage.Change != nil {
		before, err := k.Read(ctx, d, reader, transcript.SetUp)
		if err == nil {
			d.Before = before.Response
			begin()
			_, err = k.ChangeByHook(ctx, d, reader, true)
		}
		return err
	}
	write, err := d.Changed(held.Latest)
	client, errToken := k.Documents(held.Writer, "")
	if err := cmp.Or(err, errToken); err != nil {
		return err
	}
	begin()
	x, _, err := held.Write(ctx, held.Writer, client.Store(d.Path, d.Usage.MediaType, write.Body))
	if err == nil && !x.Response.Success() {
		err = fmt.Errorf("%s cannot be changed: PUT by %s got %s", d.Usage.Name, held.Writer, x.Response.Summary())
	}
	return err
}
