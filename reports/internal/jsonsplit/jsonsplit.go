// Package jsonsplit reads a report.json of any size within fixed bounds.
package jsonsplit

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
)

// These bound what a report makes its reader hold.
const (
	maxJSONDepth   = 32
	MaxOutline     = 64 << 20 // all but messages and indentation
	maxEntries     = 100_000  // results, checks, requirements and the like
	maxListItems   = 2_000_000
	maxChecks      = 10_000 // of one result, where they are held against each other
	maxLatencies   = 100
	maxMessageJSON = 16 << 20
)

// Taker is given each message, with the index of its result and the line where it ends.
type Taker func(result, line int, message []byte) error

// splitter parts a report into its messages, which are nearly all of it, and an outline that is small enough to be
// parsed whole. It follows only strings and brackets, and leaves the syntax to those who parse the parts.
type splitter struct {
	in   *bufio.Reader
	take Taker // if it is nil, messages are passed over

	outline, message []byte
	open             []bracket
	key              string // the last short string of the outline
	lines, blanks    int
	entries, items   int
	inMessages       bool
}

// bracket is an open list or object, with the key that it stands under.
type bracket struct {
	list   bool
	key    string
	commas int
}

// messagesDepth counts the report, its results, one result and its messages.
const messagesDepth = 4

// Split returns the report with each list of messages emptied. All else is on the line where it was.
func Split(r io.Reader, take Taker) ([]byte, error) {
	s := &splitter{in: bufio.NewReaderSize(r, 64<<10), take: take}
	for {
		c, err := s.in.ReadByte()
		if err == nil {
			err = s.next(c)
		}
		switch {
		case err == io.EOF:
			return s.outline, nil
		case err != nil:
			return nil, err
		}
	}
}

func (s *splitter) next(c byte) error {
	if c == ' ' || c == '\t' || c == '\r' || c == '\n' {
		return s.blank(c)
	}
	s.blanks = 0
	switch c {
	case '"':
		return s.text()
	case '{', '[':
		return s.begin(c)
	case ',', '}', ']':
		return s.separate(c)
	}
	if c == 0 || len(s.open) == 0 {
		s.outline = append(s.outline, c)
		return io.EOF // this is no report, as the parser can say now
	}
	return s.keep(c)
}

// blank keeps one byte of a gap, and the line ends.
func (s *splitter) blank(c byte) error {
	s.blanks++
	switch {
	case s.blanks > maxMessageJSON:
		return Beyond(s.lines+1, "a gap is longer than %d MiB", maxMessageJSON>>20)
	case c == '\n':
		s.lines++
		s.outline = append(s.outline, c)
		return s.keep()
	case s.blanks == 1:
		return s.keep(' ')
	}
	return nil
}

func (s *splitter) text() error {
	start := len(s.outline)
	err := s.keep('"')
	for escaped := false; err == nil; {
		var part []byte
		part, err = s.in.ReadSlice('"')
		if err := s.keep(part...); err != nil {
			return err
		}
		body, quote := bytes.CutSuffix(part, []byte(`"`))
		backslashes := len(body) - len(bytes.TrimRight(body, `\`))
		escaped = (escaped && backslashes == len(body)) != (backslashes%2 == 1)
		if quote && !escaped {
			break
		}
		if escaped = escaped && !quote; errors.Is(err, bufio.ErrBufferFull) {
			err = nil
		}
	}
	if !s.inMessages {
		s.key = string(s.outline[start:min(len(s.outline), start+16)])
	}
	return err
}

func (s *splitter) begin(c byte) error {
	if len(s.open) == maxJSONDepth {
		return Beyond(s.lines+1, "values are nested more than %d deep", maxJSONDepth)
	}
	s.open = append(s.open, bracket{list: c == '[', key: s.key})
	if err := s.keep(c); err != nil {
		return err
	}
	if len(s.open) == messagesDepth {
		s.inMessages = c == '[' && s.key == `"messages"` && s.open[1].key == `"results"`
	}
	return s.count()
}

// separate takes what ends a value.
func (s *splitter) separate(c byte) error {
	depth := len(s.open)
	if s.inMessages && depth == messagesDepth {
		if message := bytes.TrimSpace(s.message); len(message) > 0 && s.take != nil {
			if err := s.take(s.open[1].commas, s.lines+1, message); err != nil {
				return err
			}
		}
		if s.message, s.inMessages = s.message[:0], c == ','; s.inMessages {
			return nil
		}
	}
	switch {
	case depth == 0:
	case c == ',':
		s.open[depth-1].commas++
		if err := s.count(); err != nil {
			return err
		}
	default:
		s.open = s.open[:depth-1]
	}
	return s.keep(c)
}

// count takes the start of a value. One in a list costs far more memory than its text.
func (s *splitter) count() error {
	within := s.open[len(s.open)-1]
	if s.inMessages || !within.list {
		return nil
	}
	if within.key == `"latencies"` && within.commas >= maxLatencies {
		return Beyond(s.lines+1, "the report has more than %d histograms", maxLatencies)
	}
	if within.key == `"checks"` && within.commas >= maxChecks {
		return Beyond(s.lines+1, "a result has more than %d checks", maxChecks)
	}
	switch within.key {
	case `"labels"`, `"evidence"`, `"covers"`:
		if s.items++; s.items > maxListItems {
			return Beyond(s.lines+1, "the report has more than %d labels and references", maxListItems)
		}
	default:
		if s.entries++; s.entries > maxEntries {
			return Beyond(s.lines+1, "the report has more than %d results, checks and other entries", maxEntries)
		}
	}
	return nil
}

func (s *splitter) keep(text ...byte) error {
	if s.inMessages {
		s.message = append(s.message, text...)
	} else {
		s.outline = append(s.outline, text...)
	}
	switch {
	case len(s.message) > maxMessageJSON:
		return Beyond(s.lines+1, "a message is larger than %d MiB", maxMessageJSON>>20)
	case len(s.outline) > MaxOutline:
		return Beyond(s.lines+1, "the report is larger than %d MiB without its messages", MaxOutline>>20)
	}
	return nil
}

// Beyond is the error for a limit that is exceeded.
func Beyond(line int, format string, limit int) error {
	return fmt.Errorf("line %d: %s, which is the limit", line, fmt.Sprintf(format, limit))
}
