package backup

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gofrs/flock"
)

// Leftover is a backup whose run has ended.
type Leftover struct {
	Document
	File string
	// Unusable says why the file cannot be put back.
	Unusable error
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
		files, err := entries(dir, documentPrefix, ".json")
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		for _, file := range files {
			document, err := read(file)
			all = append(all, Leftover{Document: document, File: file, Unusable: err})
		}
	}
	slices.SortStableFunc(all, func(a, b Leftover) int { return a.Saved.Compare(b.Saved) })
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
	raw, err := os.ReadFile(file)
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
	case document.Format < 1 || document.Path == "" || document.Existed != (len(document.Body) > 0):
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
	if rest, err := entries(dir, documentPrefix, ".json"); err == nil && len(rest) == 0 {
		partial, _ := entries(dir, documentPrefix, ".partial")
		for _, name := range append(partial, filepath.Join(dir, lockName), dir) {
			_ = os.Remove(name) // what stays holds no document
		}
	}
	return nil
}
