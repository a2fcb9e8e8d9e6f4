// Package backup keeps documents on disk while a run has them changed.
package backup

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/gofrs/flock"
)

// format is the newest version of the backup file format.
const format = 1

const (
	runPrefix      = "run-"
	documentPrefix = "document-"
	// hookPrefix, asidePrefix and flightSuffix name files that earlier releases pass over.
	hookPrefix    = "hook-"
	asidePrefix   = "displaced-"
	flightSuffix  = ".in-flight"
	partialSuffix = ".partial"
	// lockName is the file that a run holds for as long as it lives.
	lockName = "lock"
)

// Document is a document as it was before a scenario touched it.
type Document struct {
	Format   int    `json:"format"`
	Server   string `json:"server"`
	XCAPRoot string `json:"xcap_root"`
	Path     string `json:"path"`
	// Actor and Identity say who can write it back.
	Actor    string `json:"actor"`
	Identity string `json:"identity"`
	// Reader reads it back, in a cast with this User.
	Reader string    `json:"reader,omitempty"`
	User   string    `json:"user,omitempty"`
	Saved  time.Time `json:"saved,omitzero"`
	// Status is that of the GET.
	Status    int    `json:"status,omitempty"`
	Existed   bool   `json:"existed"`
	MediaType string `json:"media_type"`
	Body      []byte `json:"body_base64,omitempty"`
	Usage     string `json:"usage,omitempty"`
	// Placeholder is set if the body may be what the server serves for an absent document, and Random if a run made the name up.
	Placeholder bool `json:"placeholder,omitempty"`
	Random      bool `json:"random,omitempty"`
	// Hook is set in place of a content, if a hook takes the change back. It holds what the hook is told.
	Hook map[string]string `json:"hook,omitempty"`
}

// Store is the backups of one run. A nil Store keeps nothing.
type Store struct {
	parent string
	mu     sync.Mutex
	dir    string
	lock   *flock.Flock
	// madeParent is false for a folder that was there before, which is not ours to remove.
	madeParent bool
}

// Open returns a store below a folder. Nothing is created until the first Save.
func Open(parent string) *Store { return &Store{parent: parent} }

// Save writes a document to disk and returns the name of its file.
func (s *Store) Save(document Document) (string, error) {
	if s == nil {
		return "", nil
	}
	dir, err := s.ownDir()
	if err != nil {
		return "", err
	}
	prefix := documentPrefix
	if document.Hook != nil {
		prefix = hookPrefix
	}
	name := filepath.Join(dir, prefix+rand.Text()[:10]+".json")
	return name, write(name, document)
}

// Amend replaces a backup.
func (s *Store) Amend(name string, document Document) error {
	if name == "" {
		return nil
	}
	return write(name, document)
}

// SetAside keeps a content that has lost its place on the server, for the user alone to decide on. It returns the file's name.
func (s *Store) SetAside(document Document) (string, error) {
	if s == nil {
		return "no file, since the target has no backup_dir", nil
	}
	name := filepath.Join(s.parent, asidePrefix+rand.Text()[:10]+".json")
	return name, write(name, document)
}

func write(name string, document Document) error {
	file, err := os.OpenFile(name+partialSuffix, os.O_CREATE|os.O_TRUNC|os.O_WRONLY, 0o600)
	if err != nil {
		return err
	}
	document.Format = format
	// Only a whole backup gets the name that is looked for.
	if err = errors.Join(json.NewEncoder(file).Encode(document), file.Sync(), file.Close()); err == nil {
		err = os.Rename(file.Name(), name)
	}
	if err != nil {
		return errors.Join(err, os.Remove(file.Name()))
	}
	return nil
}

// InFlight notes beside a backup that a write is under way, with the version that it is to replace, or "" if that is not known.
func (s *Store) InFlight(name, version string) error {
	if name == "" {
		return nil
	}
	return os.WriteFile(name+flightSuffix, []byte(version), 0o600)
}

// Landed takes that note back.
func (s *Store) Landed(name string) {
	if name != "" {
		_ = os.Remove(name + flightSuffix) // a note that stays only makes a restore wait
	}
}

func (s *Store) ownDir() (string, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.dir != "" {
		return s.dir, nil
	}
	_, err := os.Stat(s.parent)
	s.madeParent = errors.Is(err, os.ErrNotExist)
	if err = os.MkdirAll(s.parent, 0o700); err == nil {
		s.dir, err = os.MkdirTemp(s.parent, runPrefix)
	}
	if err != nil {
		return "", fmt.Errorf("%w; set backup_dir in the target", err)
	}
	s.lock = flock.New(filepath.Join(s.dir, lockName))
	_ = s.lock.Lock() // where files cannot be locked, other runs take these backups for leftovers, which is the safe side
	return s.dir, nil
}

// Discard removes the backup of a document that is as it was.
func (s *Store) Discard(name string) error {
	if name == "" {
		return nil
	}
	s.Landed(name)
	return os.Remove(name)
}

// Close removes the folders that the store made, unless backups are left in them.
func (s *Store) Close() {
	if s == nil || s.dir == "" {
		return
	}
	_ = s.lock.Close()
	_ = os.Remove(s.lock.Path()) // a folder without its lock is one whose run has ended
	if os.Remove(s.dir) == nil && s.madeParent {
		_ = os.Remove(filepath.Clean(s.parent)) // another run may be using it
	}
}
