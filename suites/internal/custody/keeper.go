// Package custody is the only way to change a document: it locks, saves, writes and puts back.
//
// It trusts neither the server to answer in time nor the run to be alone. Whatever it writes carries a stamp, it
// overwrites only what it can account for, and a backup goes only when no write can land any more.
package custody

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mcxspec/mcxspec/suites/internal/custody/backup"
	"github.com/mcxspec/mcxspec/suites/internal/stamp"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// Voice is how a keeper speaks to whoever started the run.
type Voice struct {
	// Problem hears what went wrong with the run as a whole, and Notice what the run is waiting for.
	Problem, Notice func(string)
}

// Keeper has the custody of one run. It is safe for concurrent use.
type Keeper struct {
	target *target.Target
	voice  Voice
	store  *backup.Store
	run    string
	turns  atomic.Int64
	places sync.Map
	// facts holds what the run has learnt of the servers.
	facts sync.Map

	mu sync.Mutex
	// unsettled holds the documents that are not back, or may yet be hit by a write, by server and path.
	unsettled map[string]*Document
	// loss says why nothing more is deleted.
	loss string
}

// fact is a trait that something has shown: a server, a usage, a path or a stamp.
type fact struct {
	trait   trait
	subject any
}

type trait int

const (
	creates      trait = iota // a deleted document of the usage has come back
	invents                   // the usage serves something under any name
	knowsAbsence              // it does not
	dropsStamps               // the usage's documents come back without comments
	dropsWrites               // a write to the usage was accepted, and never showed
	unsteady                  // the usage's documents change by themselves
	staysAbsent               // a document of the usage that should be there was waited for in vain
	missed                    // the same, in the shorter wait of a scenario that only reads
	existed                   // the path has held a document
	contested                 // another run has been seen at work on the path
	abandoned                 // the test content stayed for as long as we wait
	mute                      // the server did not answer a glance
)

func (k *Keeper) learn(t trait, subject any) { k.facts.Store(fact{t, subject}, true) }

func (k *Keeper) knows(t trait, subject any) bool {
	_, known := k.facts.Load(fact{t, subject})
	return known
}

// New returns a keeper. It touches neither the disk nor a server.
func New(t *target.Target, voice Voice) *Keeper {
	k := &Keeper{target: t, voice: voice, run: stamp.NewRun(), unsettled: map[string]*Document{}}
	if t.BackupDir != "" {
		k.store = backup.Open(t.BackupDir)
	}
	return k
}

// Creates reports whether a deleted document of a usage has come back. Until then, deletions should take turns.
func (k *Keeper) Creates(u *target.Usage) bool { return k.knows(creates, u) }

// Loss says why nothing more is deleted, or "".
func (k *Keeper) Loss() string {
	k.mu.Lock()
	defer k.mu.Unlock()
	return k.loss
}

// lose stops all deleting. It advises switching that off for good only if the server's answer shows that it means to refuse.
func (k *Keeper) lose(path string, cause error) {
	loss := fmt.Sprintf("nothing more is deleted, because %s could not be created again: %v", path, cause)
	if errors.Is(cause, errNotAllowed) {
		loss += "; if the server is not meant to create documents, set deletable: false"
	}
	k.mu.Lock()
	k.loss = cmp.Or(k.loss, loss)
	k.mu.Unlock()
	k.voice.Problem(k.Loss())
}

// RestoreCommand is what puts this target's backups back.
func (k *Keeper) RestoreCommand() string {
	return fmt.Sprintf("\"mcxspec restore --target %s\"", cmp.Or(k.target.Path, "FILE"))
}

// inherit returns the document at a path that an earlier scenario left unsettled, or nil.
func (k *Keeper) inherit(key string) *Document {
	k.mu.Lock()
	defer k.mu.Unlock()
	d := k.unsettled[key]
	delete(k.unsettled, key)
	return d
}

func (k *Keeper) bequeath(d *Document) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.unsettled[d.key()] = d
}

// Settle tries once more for each document that is not back, and says which backups stay. No case may be open.
func (k *Keeper) Settle(ctx context.Context) {
	deadline := time.Now().Add(k.target.Timeouts.Landing)
	for _, key := range slices.Sorted(maps.Keys(k.unsettled)) {
		d := k.inherit(key)
		if time.Now().Before(deadline) {
			d.release(context.WithoutCancel(ctx), deadline)
			if k.inherit(key) == nil {
				continue
			}
		}
		cause := "documents could not be put back as they were"
		if d.failure == nil {
			cause = "writes got no answer, and may yet change documents"
		}
		if d.file != "" {
			cause += "; their backups are below " + k.target.BackupDir + ", for " + k.RestoreCommand()
		}
		k.voice.Problem(cause)
	}
}

// Close removes the folder of backups, unless some are left.
func (k *Keeper) Close() { k.store.Close() }

func pause(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
