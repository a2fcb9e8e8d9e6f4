package custody

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/gofrs/flock"

	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// longestTurn bounds the wait for another run that is seen to be at work.
const longestTurn = 10 * time.Minute

// Lock waits until no other run on this machine uses the folders, each of which is wanted exclusively or not.
// Runs on other machines are kept apart by what the server shows.
func (c *Case) Lock(ctx context.Context, folders map[string]bool) error {
	if c.keeper.store == nil {
		return nil // such a target is in no file, so no other run has it
	}
	waiting, cancel := context.WithTimeout(ctx, longestTurn)
	defer cancel()
	// All runs take their locks in one order, so none waits for another in a circle.
	for _, folder := range slices.Sorted(maps.Keys(folders)) {
		release, err := lock(waiting, c.keeper.place(c.server)+" "+folder, folders[folder], func() {
			c.keeper.voice.Notice("waiting for another run on this machine, which uses the same documents or users")
		})
		if err != nil {
			return transcript.Inconclusive(nil, "another run on this machine has held the scenario's documents for %s", longestTurn)
		}
		c.locks = append(c.locks, release)
	}
	return nil
}

// Unlock lets other runs at the folders again.
func (c *Case) Unlock() {
	for _, release := range c.locks {
		release()
	}
	c.locks = nil
}

// Reserve waits until no other restore on this machine is at work on a folder of backups.
func Reserve(ctx context.Context, backups string) (release func()) {
	absolute, _ := filepath.Abs(backups) // without a working folder, all restores take turns
	if release, err := lock(ctx, "backups "+absolute, true, func() {}); err == nil {
		return release
	}
	return func() {} // ctx has ended, so nothing is restored
}

// place names a server alike, however a target spells its host.
func (k *Keeper) place(server *target.Server) string {
	once, _ := k.places.LoadOrStore(server, sync.OnceValue(func() string {
		if server.Root == nil {
			return fmt.Sprint(k.address(server.Address.Host), " ", server.Address.Port)
		}
		port := cmp.Or(server.Root.Port(), map[string]string{"http": "80", "https": "443"}[server.Root.Scheme])
		return k.address(server.Root.Hostname()) + " " + port + server.Root.Path
	}))
	return once.(func() string)()
}

func (k *Keeper) address(host string) string {
	ctx, cancel := context.WithTimeout(context.Background(), k.target.Timeouts.Connect)
	defer cancel()
	addresses, err := net.DefaultResolver.LookupNetIP(ctx, "ip", host)
	switch {
	case err != nil || len(addresses) == 0:
		return host
	case slices.ContainsFunc(addresses, netip.Addr.IsLoopback):
		return "localhost"
	}
	return slices.MinFunc(addresses, netip.Addr.Compare).Unmap().String()
}

// lockDir is the same for all users of a machine, which TMPDIR is not.
func lockDir() string {
	if info, err := os.Stat("/tmp"); runtime.GOOS != "windows" && err == nil && info.IsDir() {
		return "/tmp"
	}
	return os.TempDir()
}

// lock calls waits if it has to. It fails only when ctx ends: where files cannot be locked, it holds nothing.
func lock(ctx context.Context, subject string, exclusive bool, waits func()) (release func(), err error) {
	const retry = 50 * time.Millisecond
	name := filepath.Join(lockDir(), fmt.Sprintf("mcxspec-%.12x.lock", sha256.Sum256([]byte(subject))))
	for try := 0; ; try++ {
		// Another user's file can be locked, but not opened with O_CREAT.
		if file, err := os.OpenFile(name, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o644); err == nil {
			_ = errors.Join(file.Chmod(0o644), file.Close()) // whatever the umask
		} else if !errors.Is(err, fs.ErrExist) {
			return func() {}, nil
		}
		held := flock.New(name, flock.SetFlag(os.O_RDONLY))
		take := held.TryRLock
		if exclusive {
			take = held.TryLock
		}
		taken, err := take()
		switch {
		case taken && stillNamed(held):
			return func() {
				if last, _ := held.TryLock(); last && stillNamed(held) {
					_ = os.Remove(name) // an empty file does no harm
				}
				_ = held.Close()
			}, nil
		case err != nil && !errors.Is(err, fs.ErrNotExist):
			return func() {}, nil
		case err == nil && !taken && try > 2: // whoever lets go of a lock takes it alone for a moment
			waits()
		}
		_ = held.Close()
		if err := pause(ctx, retry); err != nil {
			return nil, err
		}
	}
}

// stillNamed is false for a lock on a file that its last holder has removed.
func stillNamed(lock *flock.Flock) bool {
	held, err := lock.Stat()
	named, errNamed := os.Stat(lock.Path())
	return err == nil && errNamed == nil && os.SameFile(held, named)
}
