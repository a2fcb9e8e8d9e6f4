package custody

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/suites/internal/command"
	"github.com/mcxspec/mcxspec/suites/internal/stamp"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// Client is the way to a server.
type Client interface {
	// Request starts a request of an actor for a path below the XCAP root.
	Request(actor, method, path string) (httpwire.Request, error)
	// Send makes one exchange and records it. An error that is a halt says whether the request may still take effect.
	Send(ctx context.Context, actor, phase string, request httpwire.Request) (*transcript.Exchange, error)
	// Glance makes one exchange that no verdict rests on. It returns nil if there is no answer.
	Glance(ctx context.Context, request httpwire.Request) *transcript.Message
	// Run runs a hook of the target.
	Run(ctx context.Context, words []string, values []command.Value) ([]byte, error)
}

// Case is what one scenario has in custody. It is not safe for concurrent use.
type Case struct {
	keeper *Keeper
	server *target.Server
	cast   target.Cast
	client Client
	stamp  stamp.Stamp

	locks     []func()
	documents []*Document
	debts     []debt
	// disturbance says who else has changed one of the documents.
	disturbance string
}

// Open starts a case. Release and Unlock must follow.
func (k *Keeper) Open(server *target.Server, cast target.Cast, client Client) *Case {
	return &Case{keeper: k, server: server, cast: cast, client: client}
}

// ownStamp is made when it is first needed, so that its time is not spent waiting.
func (c *Case) ownStamp() stamp.Stamp {
	if c.stamp.Run == "" {
		c.stamp = stamp.New(c.keeper.run, c.keeper.turns.Add(1))
	}
	return c.stamp
}

// Release undoes the hooks' changes and puts every document back, even after ctx has ended.
// What cannot be put back keeps its backup, and is tried again later in the run.
func (c *Case) Release(ctx context.Context) error {
	ctx = context.WithoutCancel(ctx)
	// A change that lands after it is undone would stay.
	for _, d := range c.documents {
		d.awaitDoubts(ctx)
	}
	first := c.payDebts(ctx)
	for _, d := range slices.Backward(c.documents) {
		if !d.watched {
			if d.release(ctx, time.Now().Add(c.keeper.target.Timeouts.Landing)); d.failure != nil && first == nil {
				first = transcript.Inconclusive(nil, "%s was not restored: %v", d.Path, d.failure)
			}
		}
	}
	return first
}

// Disturbance says who else has changed a document of the case, or "". Documents that were only read are looked at
// again if the scenario is suspicious, which is to say that something in it did not pass.
func (c *Case) Disturbance(ctx context.Context, suspicious bool) string {
	for _, d := range c.documents {
		if d.watched && suspicious && c.disturbance == "" {
			d.reviewWatch(ctx)
		}
	}
	return c.disturbance
}

func (c *Case) disturb(cause string) { c.disturbance = cmp.Or(c.disturbance, cause) }

// excuse is called before a change of ours. One document may be another under a second name, or refer to it.
func (c *Case) excuse() {
	for _, d := range c.documents {
		d.excused, d.looked = true, time.Time{}
	}
}

// Keep leaves a document as it is, with its backup, for the next case to take. It does nothing unless all is well with it.
func (c *Case) Keep(path string) {
	c.documents = slices.DeleteFunc(c.documents, func(d *Document) bool {
		kept := d.Path == path && !d.watched && d.takenBack && !d.placeholder && len(d.doubts) == 0 && c.disturbance == "" && len(c.debts) == 0
		if kept {
			c.keeper.bequeath(d)
		}
		return kept
	})
}

// PutBackKept puts back a document that no case has taken since it was kept.
func (c *Case) PutBackKept(ctx context.Context, path string) {
	if d := c.keeper.inherit((&Document{Place: Place{Path: path}, c: c}).key()); d != nil {
		d.c = c
		d.release(context.WithoutCancel(ctx), time.Now().Add(c.keeper.target.Timeouts.Landing))
	}
}
