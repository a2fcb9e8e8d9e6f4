package suites

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/mcxspec/mcxspec/suites/internal/custody"
	"github.com/mcxspec/mcxspec/suites/internal/custody/backup"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
)

// RestoreOptions say what Restore does with the backups. The zero value puts them back.
type RestoreOptions struct {
	// DryRun changes nothing, on the servers or on disk.
	DryRun bool
	// Discard removes the backups, and leaves the servers as they are.
	Discard bool
	// Notices, if set, gets a line for each thing that is waited for, and for each content that is set aside.
	Notices io.Writer
}

// Restored is what became of one backup.
type Restored struct {
	// File holds the backup of the document at Path.
	File, Path string
	// Existed is false where restoring means deleting.
	Existed bool
	// Hook is set where restoring means running the target's undo or unbind.
	Hook bool
	// Differed is true if the server's document was not as saved.
	Differed bool
	// Err says why the backup is kept.
	Err error
}

// Restore puts back the documents that ended runs have left changed, and removes each backup once its document reads as saved.
func Restore(ctx context.Context, target *Target, options RestoreOptions) ([]Restored, error) {
	// Shards may each start with a restore.
	defer custody.Reserve(ctx, target.loaded.BackupDir)()
	left, err := backup.Leftovers(target.loaded.BackupDir)
	if err != nil || len(left) == 0 {
		return nil, err
	}
	notice := func(text string) { fmt.Fprintln(cmp.Or(options.Notices, io.Discard), text) }
	l, err := lab.Open(target.loaded, lab.Operator{OnWait: notice, OnProblem: notice}, lab.NoSIP)
	if err != nil {
		return nil, err
	}
	defer l.Close()
	var all []Restored
	// Of two backups of one document the older is the original, and the newer shares its fate.
	oldest := map[string]Restored{}
	for _, saved := range left {
		r := Restored{File: saved.File, Path: saved.Path, Existed: saved.Existed, Hook: saved.Hook != nil}
		key := fmt.Sprint(saved.XCAPRoot, "/", saved.Path, r.Hook)
		switch first, repeated := oldest[key]; {
		case options.Discard:
		case saved.Unusable != nil:
			r.Err = saved.Unusable
		case repeated:
			r.Err = first.Err
		case ctx.Err() != nil:
			r.Err = errors.New("restore was interrupted")
		default:
			if r.Differed, r.Err = l.Keeper.Restore(ctx, l.Connect, saved, options.DryRun); r.Err != nil {
				r.Err = errors.New(l.Secrets.String(r.Err.Error()))
			}
			oldest[key] = r
		}
		if r.Err == nil && !options.DryRun {
			r.Err = saved.Remove()
		}
		all = append(all, r)
	}
	return all, nil
}
