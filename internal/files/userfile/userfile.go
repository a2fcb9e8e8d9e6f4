// Package userfile is the one way to read a file that a user names. It holds each kind of file to a size,
// and undoes what saving and pasting do to text, keys and certificates.
package userfile

import (
	"fmt"
	"io"
	"io/fs"
	"os"
)

// Kind is what a file is for, which decides how large it may be.
type Kind string

// The kinds, as an error names them.
const (
	YAML     Kind = "a YAML file"
	Document Kind = "a document"
	Key      Kind = "a file of keys or certificates"
	Report   Kind = "a report"
	Backup   Kind = "a backup"
)

func (k Kind) limit() int64 {
	switch k {
	case Document, Key:
		return 8 << 20
	case Backup:
		return 16 << 20
	case Report:
		return 4 << 30
	}
	return 2 << 20
}

// Check refuses a size that is above the limit of the kind.
func (k Kind) Check(size int64) error {
	if size <= k.limit() {
		return nil
	}
	return fmt.Errorf("the file is larger than %d MiB, the limit for %s", k.limit()>>20, k)
}

// Read returns the whole of a file. An error names it.
func Read(path string, kind Kind) ([]byte, error) {
	file, err := Open(path, kind)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(file)
}

// Open returns a stream that fails at the limit, so that a pipe or a device ends too. An error names the file.
func Open(path string, kind Kind) (io.ReadCloser, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	s := &stream{file: file, kind: kind}
	if info, err := file.Stat(); err == nil {
		if err := s.check(info.Size()); err != nil {
			file.Close()
			return nil, err
		}
	}
	return s, nil
}

type stream struct {
	file *os.File
	kind Kind
	read int64
}

func (s *stream) Read(p []byte) (int, error) {
	n, err := s.file.Read(p)
	s.read += int64(n)
	if err := s.check(s.read); err != nil {
		return 0, err
	}
	return n, err
}

func (s *stream) Close() error { return s.file.Close() }

func (s *stream) check(size int64) error {
	if err := s.kind.Check(size); err != nil {
		return &fs.PathError{Op: "read", Path: s.file.Name(), Err: err}
	}
	return nil
}
