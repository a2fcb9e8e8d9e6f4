package custody

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/suites/internal/command"
	"github.com/mcxspec/mcxspec/suites/internal/custody/backup"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// Debt is a hook of the target that must run to take a change back.
type Debt struct {
	// Usage names the usage whose undo is owed. Without one, it is the MCPTT server's unbind.
	Usage string
	// Subject is the document's path, or the user.
	Subject string
	Values  []command.Value
}

type debt struct {
	Debt
	file string
}

// Owe notes a debt on disk, before the change is made. A later one for the same subject replaces it.
func (c *Case) Owe(owed Debt) error {
	if words, _ := c.keeper.hook(c.server.Kind, owed.Usage); len(words) == 0 {
		return nil
	}
	if i := slices.IndexFunc(c.debts, func(d debt) bool { return d.Subject == owed.Subject }); i >= 0 {
		c.debts[i].Debt = owed
		return nil
	}
	saved := backup.Document{Server: c.server.Kind, Path: owed.Subject, Usage: owed.Usage, Saved: time.Now(), Hook: map[string]string{}}
	for _, value := range owed.Values {
		saved.Hook[value.Name] = value.Text
	}
	if c.server.Root != nil {
		saved.XCAPRoot = c.server.Root.String()
	}
	file, err := c.keeper.store.Save(saved)
	if err != nil {
		return transcript.Inconclusive(nil, "nothing is changed, because that cannot be noted below %s first: %v", c.keeper.target.BackupDir, cmp.Or(errors.Unwrap(err), err))
	}
	c.debts = append(c.debts, debt{owed, file})
	return nil
}

// hook returns the command that pays a debt, or none, and what to call it.
func (k *Keeper) hook(server, usage string) (words []string, name string) {
	t := k.target
	if usage == "" && t.MCPTT != nil && t.MCPTT.Unbind != nil {
		return t.MCPTT.Unbind.Command, fmt.Sprintf("the unbind command failed (%s)", t.MCPTT.Unbind.Pos)
	}
	if s := t.Server(server); s != nil && s.Usage(usage) != nil && s.Usage(usage).Change != nil {
		return s.Usage(usage).Change.Undo, fmt.Sprintf("the undo hook failed (%s)", s.Usage(usage).Change.Pos)
	}
	return nil, ""
}

func (c *Case) payDebts(ctx context.Context) (first error) {
	k := c.keeper
	for _, d := range c.documents {
		// An undo would hide what someone else has done.
		if len(c.debts) > 0 && !d.watched {
			_ = d.Refresh(ctx, transcript.CleanUp) // without a look, the hook must run all the same
		}
	}
	for _, d := range slices.Backward(c.debts) {
		c.excuse()
		words, failed := k.hook(c.server.Kind, d.Usage)
		_, err := c.client.Run(ctx, words, d.Values)
		if err == nil {
			err = k.store.Discard(d.file)
		}
		if err != nil {
			k.voice.Problem(failed + ", so the server may be left changed; " + k.RestoreCommand() + " runs it again")
			if first == nil {
				first = transcript.Inconclusive(nil, "the change of %s was not undone: %v", d.Subject, err)
			}
		}
	}
	c.debts = nil
	return first
}

// Change has the document changed by other means than XCAP. change returns once it has seen the new content.
// If it fails, the change is in doubt: a hook that has failed or was cut short may have made it all the same.
func (d *Document) Change(ctx context.Context, undo Debt, change func() error) error {
	if d.theirs != nil {
		return transcript.Inconclusive(nil, "%s", d.c.disturbance)
	}
	if err := errors.Join(d.c.Owe(undo), d.noteFlight()); err != nil {
		return err
	}
	d.touched = true
	started := time.Now()
	err := change()
	if d.c.excuse(); err == nil {
		d.c.keeper.store.Landed(d.file)
		_, _ = d.look(ctx, transcript.ReadBack) // if it fails, the next one is excused
		return nil
	}
	if patience := d.c.keeper.target.Timeouts.Change; time.Since(started) < patience || ctx.Err() != nil {
		d.excused, d.doubts = false, append(d.doubts, doubt{until: time.Now().Add(patience), confirmed: true, by: d.c})
	}
	return err
}
