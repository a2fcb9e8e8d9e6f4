package backup

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"github.com/mcxspec/mcxspec/internal/files/userfile"
)

// Leftover is a backup whose run has ended.
type Leftover struct {
	Document
	File string
	// Unusable says why the file cannot be put back.
	Unusable error
	// Sent is the time of a write whose end the run did not see, and Before the version that it was to replace, or "".
	Sent   time.Time
	Before string
}

// Leftovers returns the backups below a folder that no living run holds, oldest first.
func Leftovers(parent string) ([]Leftover, error) {
	if info, err := os.Stat(parent); err != nil || !info.IsDir() {
		return nil, nil // Save reports a folder that cannot be used
	}
	runs, err := entries(parent, runPrefix, "")
	if err != nil {
		return nil, err
	}
	var all []Leftover
	for _, dir := range runs {
		if alive(dir) {
			continue
		}
		files, err := entries(dir, "", ".json")
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		for _, file := range files {
			document, err := read(file)
			left := Leftover{Document: document, File: file, Unusable: err}
			if info, err := os.Stat(file + flightSuffix); err == nil {
				before, _ := os.ReadFile(file + flightSuffix) // without it, the write is waited for in full
				left.Sent, left.Before = info.ModTime(), string(before)
			}
			all = append(all, left)
		}
	}
	// As at the end of a scenario, hooks come before documents.
	slices.SortStableFunc(all, func(a, b Leftover) int {
		return cmp.Or(min(len(b.Hook), 1)-min(len(a.Hook), 1), a.Saved.Compare(b.Saved))
	})
	return all, nil
}

func entries(dir, prefix, suffix string) ([]string, error) {
	all, err := os.ReadDir(dir)
	var names []string
	for _, entry := range all {
		if strings.HasPrefix(entry.Name(), prefix) && strings.HasSuffix(entry.Name(), suffix) && entry.IsDir() == (prefix == runPrefix) {
			names = append(names, filepath.Join(dir, entry.Name()))
		}
	}
	return names, err
}

// alive reports whether a run holds its folder. The system lets go of the lock however the process ends.
func alive(dir string) bool {
	lock := flock.New(filepath.Join(dir, lockName), flock.SetFlag(os.O_RDONLY))
	defer lock.Close()
	free, err := lock.TryRLock()
	return err == nil && !free
}

func read(file string) (Document, error) {
	raw, err := userfile.ReadText(file, userfile.Backup)
	if err != nil {
		return Document{}, err
	}
	var document Document
	err = json.Unmarshal(raw, &document)
	switch {
	case document.Format > format:
		err = fmt.Errorf("it has format %d, and this mcxspec reads up to %d; use the mcxspec that wrote it", document.Format, format)
	case err != nil:
		err = fmt.Errorf("it is damaged: %w", err)
	// The body of an error may have been saved with it.
	case document.Format < 1 || document.Path == "" || document.Existed != (len(document.Body) > 0) && (document.Existed || document.Status < 300):
		err = errors.New("it is damaged: its format, path or body is missing")
	}
	return document, err
}

// Remove deletes the backup, and with the last one its folders.
func (l Leftover) Remove() error {
	if err := os.Remove(l.File); err != nil {
		return err
	}
	dir := filepath.Dir(l.File)
	_ = os.Remove(l.File + flightSuffix)
	if rest, err := entries(dir, "", ".json"); err == nil && len(rest) == 0 {
		partial, _ := entries(dir, "", partialSuffix)
		for _, name := range append(partial, filepath.Join(dir, lockName), dir) {
			_ = os.Remove(name) // what stays holds no document
		}
	}
	return nil
}
