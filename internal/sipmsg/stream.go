package sipmsg

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
)

// Stream cuts a byte stream into messages (RFC 3261 18.3).
type Stream struct{ r *bufio.Reader }

// NewStream frames what r delivers.
func NewStream(r io.Reader) *Stream { return &Stream{bufio.NewReader(r)} }

// Await skips CRLF keep-alives and returns once a message has begun.
func (s *Stream) Await() error {
	for {
		c, err := s.r.ReadByte()
		if err != nil {
			return err
		}
		if c != '\r' && c != '\n' {
			return s.r.UnreadByte()
		}
	}
}

// Next returns the bytes of the next message. Without Content-Length it has no body.
// After an error the stream is of no more use; the bytes that could not be framed come with the error.
func (s *Stream) Next() ([]byte, error) {
	if err := s.Await(); err != nil {
		return nil, err
	}
	head, err := s.readHead()
	if err != nil {
		return s.withBuffered(head), err
	}
	length, err := bodyLength(head)
	if err != nil {
		return s.withBuffered(head), err
	}
	if length == 0 {
		return head, nil
	}
	// The buffer grows with what arrives, not with what is announced.
	raw := bytes.NewBuffer(head)
	if n, err := io.CopyN(raw, s.r, int64(length)); err != nil {
		return raw.Bytes(), fmt.Errorf("the body stops after %d of %d bytes: %w", n, length, err)
	}
	return raw.Bytes(), nil
}

func (s *Stream) readHead() ([]byte, error) {
	head := make([]byte, 0, s.r.Buffered())
	for lineStart := 0; ; {
		piece, err := s.r.ReadSlice('\n')
		if head = append(head, piece...); len(head) > MaxHeaderBytes {
			return head, fmt.Errorf("the header is longer than %d bytes", MaxHeaderBytes)
		}
		if err == bufio.ErrBufferFull {
			continue
		}
		if err != nil {
			return head, fmt.Errorf("the header stops after %d bytes: %w", len(head), err)
		}
		line := bytes.TrimSuffix(head[lineStart:len(head)-1], []byte("\r"))
		if len(line) == 0 {
			return head, nil
		}
		if lineStart == 0 { // another protocol may never send an empty line
			if err := new(Message).parseStartLine(string(line)); err != nil {
				return head, err
			}
		}
		lineStart = len(head)
	}
}

func bodyLength(head []byte) (int, error) {
	m, err := Parse(head)
	if err != nil || !m.Has("Content-Length") {
		return 0, err
	}
	value := m.Get("Content-Length")
	length, ok := decimal(value)
	if !ok || length > MaxBodyBytes {
		return 0, fmt.Errorf("the Content-Length %.40q is not a number up to %d", value, MaxBodyBytes)
	}
	return length, nil
}

// withBuffered adds what has arrived but is unread, as evidence.
func (s *Stream) withBuffered(b []byte) []byte {
	rest, _ := s.r.Peek(s.r.Buffered())
	return append(b, rest...)
}
