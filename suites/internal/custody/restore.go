package custody

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/suites/internal/command"
	"github.com/mcxspec/mcxspec/suites/internal/custody/backup"
	"github.com/mcxspec/mcxspec/suites/internal/stamp"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// Connect returns the way to a server for a cast.
type Connect func(*target.Server, target.Cast) Client

// Unrestored says why an ended run's backups forbid writing, or "". With connect, it first
// removes those of documents that read as saved, and that no write can reach any more.
func (k *Keeper) Unrestored(ctx context.Context, connect Connect) string {
	left, err := backup.Leftovers(k.target.BackupDir)
	if err != nil {
		return fmt.Sprintf("nothing is written, because the backups of earlier runs cannot be listed: %v", err)
	}
	for _, saved := range left {
		if connect != nil && saved.Unusable == nil && saved.Hook == nil && time.Since(saved.Sent) > k.target.Timeouts.Landing {
			if differed, err := k.Restore(ctx, connect, saved, true); err == nil && !differed && saved.Remove() == nil {
				continue
			}
		}
		return fmt.Sprintf("nothing is written, because an earlier run left backups in %s; put them back with %s", k.target.BackupDir, k.RestoreCommand())
	}
	return ""
}

// Restore puts a saved document back and reads it again, or runs a hook that is owed.
// It reports whether the server's document differed, and with dryRun only finds that out.
func (k *Keeper) Restore(ctx context.Context, connect Connect, saved backup.Leftover, dryRun bool) (differed bool, err error) {
	server := k.target.Server(saved.Server)
	switch {
	case server == nil:
		return false, fmt.Errorf("the target has no %s section", saved.Server)
	case server.Root == nil && saved.Hook == nil:
		return false, fmt.Errorf("the %s server holds no documents", saved.Server)
	case server.Root != nil && server.Root.String() != saved.XCAPRoot:
		return false, fmt.Errorf("it was saved from %s, and the target's XCAP root is %s", saved.XCAPRoot, server.Root)
	case saved.Hook != nil:
		return true, k.repay(ctx, connect(server, k.target.Pool.Cast(0)), saved.Document, dryRun)
	case strings.ContainsFunc(saved.Path, func(r rune) bool { return r <= ' ' || r > '~' || r == '#' }) || slices.Contains(strings.Split(saved.Path, "/"), ".."):
		return false, errors.New("its path does not lie below the XCAP root")
	}
	cast, found := castOf(&k.target.Pool, saved.Document)
	if !found {
		return false, fmt.Errorf("it was written by %s as %s, whom the target no longer names", saved.Identity, saved.Actor)
	}
	c := k.Open(server, cast, connect(server, cast))
	defer c.Unlock()
	// The backups may be a copy of a living run's, whose own lock does not show in it.
	brief, cancel := context.WithTimeout(ctx, k.target.Timeouts.Settle)
	defer cancel()
	if c.Lock(brief, map[string]bool{server.Folder(saved.Path): true}) != nil {
		return false, errors.New("a run on this machine is using the document")
	}
	d := c.revive(saved.Document)
	if err := d.awaitFlight(ctx, saved, dryRun); err != nil {
		return false, err
	}
	if differed = !d.intact(); dryRun && differed && !d.conclusive(d.Latest) {
		return true, fmt.Errorf("GET got %s", d.Latest.Summary())
	}
	if dryRun {
		return differed, nil
	}
	// Content without a stamp may be the vendor's own, stored since.
	if _, stamped := stamp.In(d.Latest.Body); differed && !stamped && saved.Usage != "" && !saved.Random && d.Latest.Success() {
		d.theirs = d.Latest
	}
	return differed, d.putBack(context.WithoutCancel(ctx), time.Now().Add(k.target.Timeouts.Landing))
}

// revive makes the document of a backup.
func (c *Case) revive(saved backup.Document) *Document {
	original := &transcript.Message{HTTP: true}
	original.Status, original.Body = cmp.Or(saved.Status, http.StatusNotFound), saved.Body
	if saved.Existed {
		original.Status = http.StatusOK
	} else if !saved.Placeholder && original.Success() {
		original.Status = http.StatusNotFound
	}
	described := target.Usage{Usage: &usage.Usage{MediaType: saved.MediaType}, Provisioned: true, Deletable: true}
	// Backups without a usage hold the declared media type, and not the one that was served.
	if declared := c.server.Usage(saved.Usage); declared != nil {
		described, described.Provisioned, described.IDs = *declared, true, ""
		original.Add("Content-Type", saved.MediaType)
	}
	if saved.Random {
		described.IDs = saved.Path
	}
	place := Place{Path: saved.Path, Usage: &described, Reader: cmp.Or(saved.Reader, saved.Actor), Writer: saved.Actor, MadeUp: !original.Success() && !original.NotFound()}
	d := &Document{Place: place, c: c, original: original, placeholder: saved.Placeholder, touched: true}
	c.documents = append(c.documents, d)
	return d
}

// awaitFlight reads the document until the write that the run did not see the end of has shown, or its time is up.
func (d *Document) awaitFlight(ctx context.Context, saved backup.Leftover, dryRun bool) error {
	k := d.c.keeper
	left := min(time.Until(saved.Sent.Add(k.target.Timeouts.Landing)), k.target.Timeouts.Landing)
	for deadline := time.Now().Add(left); ; {
		x, err := d.get(ctx, transcript.SetUp)
		if err != nil {
			return err
		}
		if d.Latest, d.shown = x.Response, x.Response; dryRun || !time.Now().Before(deadline) ||
			saved.Before != "" && d.conclusive(d.Latest) && versionOf(d.Latest) != saved.Before && d.steady(ctx, d.Latest) {
			break
		}
		k.voice.Notice(fmt.Sprintf("waiting up to %s (timeouts.landing) for writes that got no answer, and may still land", k.target.Timeouts.Landing))
		if err := pause(ctx, 100*time.Millisecond); err != nil {
			return errors.New("restore was interrupted")
		}
	}
	// Whatever stamp it has is the ended run's, and so ours to remove.
	if s, stamped := stamp.In(d.Latest.Body); stamped {
		k.run = s.Run
	}
	return nil
}

func (k *Keeper) repay(ctx context.Context, client Client, saved backup.Document, dryRun bool) error {
	words, _ := k.hook(saved.Server, saved.Usage)
	if len(words) == 0 {
		return errors.New("the target no longer has the hook that takes this change back")
	}
	if dryRun {
		return nil
	}
	// The killed run's own hook may still be at work.
	if err := pause(ctx, min(time.Until(saved.Saved.Add(k.target.Timeouts.Change)), k.target.Timeouts.Change)); err != nil {
		return errors.New("restore was interrupted")
	}
	var values []command.Value
	for _, name := range slices.Sorted(maps.Keys(saved.Hook)) {
		values = append(values, command.Value{Name: name, Text: saved.Hook[name]})
	}
	_, err := client.Run(context.WithoutCancel(ctx), words, values)
	return err
}

// castOf finds the cast that saved a document, or else one with the same writer.
func castOf(pool *target.Pool, saved backup.Document) (cast target.Cast, found bool) {
	for i := range pool.Size() {
		if next := pool.Cast(i); next.Identity(saved.Actor).ID == saved.Identity && (!found || next.User.ID == saved.User) {
			cast, found = next, true
		}
	}
	return cast, found
}
