package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"path"
	"slices"

	"github.com/mcxspec/mcxspec/internal/files/nearest"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/internal/xcap/httpwire"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// Demand is what a load needs of a CMS.
type Demand struct {
	// Usage is "" for the first of the target's that will do.
	Usage string
	// SIP is set for a load of subscriptions, and unset for one of GETs.
	SIP bool
	// Change is set if all members watch one document, which the load changes.
	Change bool
}

// Crowd is the actors of a load. Their messages go to no transcript.
type Crowd struct {
	*Stage
	job    *Job
	demand Demand
	// keepers hold the backups of the documents that the load creates or changes, one for each.
	keepers []*execution
}

// PlanCrowd chooses the usage of a load. An error says what the target lacks.
func PlanCrowd(t *target.Target, demand Demand) (*Job, error) {
	server := t.Server("cms")
	switch {
	case server == nil:
		return nil, t.Where().Errorf("a load is for a CMS, and the target has no cms section")
	case demand.SIP && server.Address == nil:
		return nil, t.Where("cms").Errorf("this workload subscribes, and the target gives no sip address for the cms")
	}
	var names []string
	var first error
	for _, u := range server.Declared {
		if names = append(names, u.Name); demand.Usage != "" && demand.Usage != u.Name {
			continue
		}
		j, err := demand.plan(server, u)
		if err == nil {
			return j, nil
		}
		first = cmp.Or(first, t.Where("cms", "usages", u.Name).Errorf("%v", err))
	}
	return nil, cmp.Or(first, t.Where("cms", "usages").Errorf("the target does not declare the usage %q%s", demand.Usage, nearest.Hint(demand.Usage, names)))
}

func (demand Demand) plan(server *target.Server, u *target.Usage) (*Job, error) {
	d := plannedDocument{name: u.Name, owner: "user", usage: u, written: demand.Change || !u.Provisioned}
	d.prompted = demand.Change && u.Change != nil && u.Change.Prompt
	switch {
	case d.actor("reader") == "":
		return nil, errors.New("the target lets nobody read " + u.Name)
	case demand.Change && u.Change == nil && len(u.Writers) == 0:
		return nil, fmt.Errorf("the target does not allow writing %[1]s (usages.%[1]s.write), and has no hook to change it (hooks.change)", u.Name)
	case d.prompted:
		return nil, fmt.Errorf("%s is changed on a prompt, and such a change cannot be timed; give hooks.change a command", u.Name)
	}
	j := &Job{Scenario: &scenarios.Scenario{ID: "load"}, server: server, documents: []plannedDocument{d}}
	if demand.SIP {
		j.Labels = append(j.Labels, "sip")
	}
	if !demand.SIP || d.written {
		j.Labels = append(j.Labels, "xcap")
	}
	if d.written {
		j.Labels = append(j.Labels, "writes")
	}
	return j, nil
}

// OpenCrowd opens the sockets for a job of PlanCrowd. It sends nothing.
func OpenCrowd(t *target.Target, j *Job, demand Demand, operator Operator) (*Crowd, error) {
	c := &Crowd{Stage: OpenXCAP(t, operator), job: j, demand: demand}
	if demand.SIP {
		var err error
		if c.network, err = openNetwork(t, untapped); err != nil {
			c.Stage.Close()
			return nil, err
		}
	}
	return c, nil
}

func (c *Crowd) server() *server { return c.servers[c.job.server.Kind] }

// Timeouts are the target's.
func (c *Crowd) Timeouts() target.Timeouts { return c.target.Timeouts }

// Client is the way to the XCAP server.
func (c *Crowd) Client() *httpwire.Client { return c.server().client }

// Problem notes what concerns the whole load.
func (c *Crowd) Problem(text string) { c.problem(text) }

// Mask hides the secrets in a text from the server.
func (c *Crowd) Mask(text string) string { return c.secrets.String(text) }

// Ports are those of our UDP sockets.
func (c *Crowd) Ports() (ports []int) {
	if c.network != nil {
		ports = append(ports, c.network.agent.Addr(wire.UDP).Port)
		if c.network.core != nil {
			ports = append(ports, c.network.core.Addr(wire.UDP).Port)
		}
	}
	return ports
}

// Gather runs the set-up hook, probes the server, and readies up to size members, each with another user.
// It returns none if the load cannot go ahead, and Problems then says why. Disperse must follow either way.
func (c *Crowd) Gather(ctx context.Context, size int) []*Member {
	c.prepare(ctx, []*Job{c.job})
	if cause := cmp.Or(c.unready, c.readOnly, c.server().http.down(), c.server().sip.down()); cause != "" {
		c.problem(cause)
		return nil
	}
	var members []*Member
	for i := 0; i < c.target.Pool.Size() && len(members) < size; i++ {
		cast := c.target.Pool.Cast(i)
		if c.demand.Change && i > 0 && c.job.documents[0].path(cast) != members[0].Document {
			continue
		}
		e := newExecution(c.Stage, nil, c.job, cast)
		m, err := newMember(ctx, e, c.demand.SIP)
		if err == nil && c.job.Has("writes") {
			err = c.keep(ctx, e)
		}
		if ctx.Err() != nil {
			return nil
		}
		if err != nil {
			c.problem(err.Error())
			return nil
		}
		members = append(members, m)
	}
	return members
}

// keep holds a member's document against other runs, and creates it if the target says that it is not there.
func (c *Crowd) keep(ctx context.Context, e *execution) error {
	own := e.document("").Path
	if slices.ContainsFunc(c.keepers, func(k *execution) bool { return k.document("").Path == own }) {
		return nil
	}
	held := slices.ContainsFunc(c.keepers, func(k *execution) bool { return path.Dir(k.document("").Path) == path.Dir(own) })
	c.keepers = append(c.keepers, e)
	if !held {
		if cause := e.lock(ctx); cause != "" {
			return errors.New(cause)
		}
	}
	return e.provision(ctx)
}

// Disperse puts the documents back and runs the clean-up hook, even after ctx has ended.
func (c *Crowd) Disperse(ctx context.Context) {
	ctx = cleanUpContext(ctx)
	for _, e := range slices.Backward(c.keepers) {
		_ = e.custody.Release(ctx) // Settle reports what is not back
		if cause := e.custody.Disturbance(ctx, false); cause != "" {
			c.problem(cause)
		}
		e.custody.Unlock()
	}
	c.keeper.Settle(ctx)
	c.runHookOfRun(ctx, "clean_up", c.target.Hooks.CleanUp)
}

// Gone finds out, after requests went unanswered, whether the whole server is gone. If so, that is a problem.
func (c *Crowd) Gone(ctx context.Context) bool {
	silence := errors.New("it got no answer")
	if c.demand.SIP {
		return c.sipSilence(ctx, c.server(), "a SUBSCRIBE of the load", silence) != ""
	}
	return c.httpSilence(ctx, c.server(), "a GET of the load", silence) != ""
}

// ETag reads the entity tag of the members' document as they see it, without quotes.
func (c *Crowd) ETag(ctx context.Context) (string, error) {
	e := c.keepers[0]
	d := e.document("")
	reader := d.planned.actor("reader")
	x, err := e.readForChange(ctx, d, reader, phaseReadBack)
	if err != nil {
		return "", err
	}
	if tag := judge.BareETag(x.Response.Get("ETag")); tag != "" {
		return tag, nil
	}
	return "", fmt.Errorf("GET of %s by %s gave no ETag, so no NOTIFY can be checked against it", d.Usage.Name, reader)
}

// Change changes the members' document under its backup. It calls begin just before it sends the PUT or starts the hook.
func (c *Crowd) Change(ctx context.Context, begin func()) error {
	e := c.keepers[0]
	d := e.document("")
	reader := d.planned.actor("reader")
	held, err := e.take(ctx, d, d.Path)
	if err != nil {
		return err
	}
	if d.planned.usage.Change == nil {
		write, err := d.changed(held.Latest)
		if err != nil {
			return err
		}
		request, err := courier{e}.Request(held.Writer, http.MethodPut, d.Path)
		if err != nil {
			return err
		}
		request.Body, request.Headers = write.Body, append(request.Headers, httpwire.Header{Name: "Content-Type", Value: d.Usage.MediaType})
		begin()
		x, _, err := held.Write(ctx, held.Writer, request)
		if err == nil && !x.Response.Success() {
			err = fmt.Errorf("%s cannot be changed: PUT by %s got %s", d.Usage.Name, held.Writer, x.Response.Summary())
		}
		return err
	}
	before, err := e.readForChange(ctx, d, reader, phaseSetUp)
	if err != nil {
		return err
	}
	d.Before = before.Response
	d.nextMarker(d.Before)
	begin()
	_, err = e.changeByHook(ctx, d, reader, true)
	return err
}

// Usage names the usage of a job of PlanCrowd.
func (j *Job) Usage() string { return j.documents[0].usage.Name }

// RootElement is the name of the root of the members' documents.
func (c *Crowd) RootElement() string { return c.job.documents[0].usage.Root }

// Hooked reports whether a hook makes the changes.
func (c *Crowd) Hooked() bool { return c.job.documents[0].usage.Change != nil }
