package reports

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// output is one file that a run leaves.
type output struct {
	name  string
	write func(io.Writer, *Report) error
}

func outputs() []output {
	return []output{
		{"report.json", WriteJSON},
		{"junit.xml", WriteJUnit},
		{"report.html", writeHTML},
		{captureFile, writeCapture},
		{summaryFile, writeSummary},
		{statementFile, writeStatement},
	}
}

const (
	captureFile   = "trace.pcapng"
	summaryFile   = "summary.md"
	statementFile = "statement.html"
)

// suits reports whether r has anything for the file. A load has no messages and no findings.
func (o output) suits(r *Report) bool {
	if o.name == statementFile {
		return r.Profile != nil && r.Shard == nil
	}
	return r.Load == nil || o.name != captureFile && o.name != summaryFile
}

// PrepareDir creates dir and proves that reports can be written there.
func PrepareDir(dir string) error {
	if err := probe(dir); err != nil {
		return fmt.Errorf("cannot write reports to %s: %w", dir, withoutPath(err))
	}
	for _, o := range outputs() {
		if path := filepath.Join(dir, o.name); isDir(path) {
			return fmt.Errorf("cannot write %s: it is a directory", path)
		}
	}
	return nil
}

func probe(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	file, err := os.CreateTemp(dir, ".probe-*")
	if err != nil {
		return err
	}
	_, err = file.WriteString("probe") // a full disk still takes an empty file
	return errors.Join(withoutPath(err), file.Close(), os.Remove(file.Name()))
}

// WriteFiles writes every format into dir. One that fails does not stop the others.
func WriteFiles(dir string, r *Report) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fmt.Errorf("cannot write reports to %s: %w", dir, withoutPath(err))
	}
	var failures []error
	for _, o := range outputs() {
		path := filepath.Join(dir, o.name)
		if o.suits(r) {
			err := ReplaceFile(path, func(w io.Writer) error { return o.write(w, r) })
			if err == nil {
				continue
			}
			failures = append(failures, err)
		}
		if !isDir(path) {
			os.Remove(path) // an earlier run's file must not pass for this one's
		}
	}
	return errors.Join(failures...)
}

// ReplaceFile puts a file in place whole or not at all.
func ReplaceFile(path string, write func(io.Writer) error) error {
	if err := replace(path, write); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, withoutPath(err))
	}
	return nil
}

func replace(path string, write func(io.Writer) error) error {
	file, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+"-*")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	file.Chmod(0o644) // CI often collects reports as another user; not every file system has modes
	if err := errors.Join(write(file), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}

func isDir(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.IsDir()
}

// withoutPath drops the name of a temporary file from an error.
func withoutPath(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	if e, ok := errors.AsType[*os.LinkError](err); ok {
		return e.Err
	}
	return err
}
