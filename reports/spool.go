package reports

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
)

// Spool keeps the bytes of messages in a temporary file, so that reports which are larger than memory can be merged.
type Spool struct {
	file *os.File
	size int64
}

// spooled is where the Raw of a message lies.
type spooled struct {
	spool  *Spool
	offset int64
	size   int
}

// NewSpool makes a spool in the folder for temporary files.
func NewSpool() (*Spool, error) {
	file, err := os.CreateTemp("", "mcxspec-messages-*")
	if err != nil {
		return nil, fmt.Errorf("cannot make a temporary file for the messages: %w", err)
	}
	os.Remove(file.Name()) // where an open file can be removed, even a killed process leaves none
	return &Spool{file: file}, nil
}

// ReadJSON is like the function of that name, but leaves each Raw empty. Until Close, the writers of this package fetch it.
func (s *Spool) ReadJSON(r io.Reader) (*Report, error) {
	return readWithMessages(r, func(m *Message) error {
		n, err := s.file.Write(m.Raw)
		m.Raw, m.spooled = nil, spooled{s, s.size, n}
		s.size += int64(n)
		return err
	})
}

// Close removes the file.
func (s *Spool) Close() error {
	err := s.file.Close()
	if removal := os.Remove(s.file.Name()); !errors.Is(removal, os.ErrNotExist) {
		err = errors.Join(err, removal)
	}
	return err
}

func (m *Message) size() int { return len(m.Raw) + m.spooled.size }

// raw is Raw, wherever it lies.
func (m *Message) raw() (Bytes, error) {
	if m.spooled.spool == nil {
		return m.Raw, nil
	}
	raw := make(Bytes, m.spooled.size)
	_, err := m.spooled.spool.file.ReadAt(raw, m.spooled.offset)
	return raw, err
}

// fetched is the result with each Raw in memory.
func (r Result) fetched() (_ Result, err error) {
	r.Messages = slices.Clone(r.Messages)
	for i := 0; i < len(r.Messages) && err == nil; i++ {
		m := &r.Messages[i]
		m.Raw, err = m.raw()
		m.spooled = spooled{}
	}
	return r, err
}
