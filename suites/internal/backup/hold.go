package backup

import (
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
)

// Hold keeps the other runs on this machine away from some documents, so that none saves another's change
// as the original. It fails only when ctx ends: where files cannot be locked, it holds nothing.
func Hold(ctx context.Context, documents string, exclusive bool) (release func(), err error) {
	const retry = 50 * time.Millisecond
	name := filepath.Join(os.TempDir(), fmt.Sprintf("mcxspec-%.12x.lock", sha256.Sum256([]byte(documents))))
	for {
		lock := flock.New(name)
		take := lock.TryRLockContext
		if exclusive {
			take = lock.TryLockContext
		}
		if taken, _ := take(ctx, retry); !taken {
			return func() {}, ctx.Err()
		}
		if stillNamed(lock) {
			return func() {
				if last, _ := lock.TryLock(); last && stillNamed(lock) {
					_ = os.Remove(name) // an empty file does no harm
				}
				_ = lock.Close()
			}, nil
		}
		_ = lock.Close()
	}
}

// stillNamed is false for a lock on a file that its last holder has removed.
func stillNamed(lock *flock.Flock) bool {
	held, err := lock.Stat()
	named, errNamed := os.Stat(lock.Path())
	return err == nil && errNamed == nil && os.SameFile(held, named)
}
