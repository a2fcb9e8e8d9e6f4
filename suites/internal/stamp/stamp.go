// Package stamp marks the documents that a run writes, so that any other run can tell them from a vendor's.
package stamp

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"regexp"
	"slices"
	"time"
)

// Stamp says who wrote a document. The zero value stands for none.
type Stamp struct {
	// Run is random, and Turn counts the scenarios of that run.
	Run, Turn string
	Time      time.Time
}

var pattern = regexp.MustCompile(`<!-- mcxspec test content, run (\w+)\.(\d+), (\S+) -->`)

// NewRun returns a name for a run.
func NewRun() string { return rand.Text()[:10] }

// New returns the stamp for one turn of a run, as it will be read back.
func New(run string, turn int64) Stamp {
	return Stamp{Run: run, Turn: fmt.Sprint(turn), Time: time.Now().UTC().Truncate(time.Second)}
}

// In returns the stamp of a document.
func In(body []byte) (s Stamp, found bool) {
	parts := pattern.FindSubmatch(body)
	if parts == nil {
		return s, false
	}
	s.Run, s.Turn = string(parts[1]), string(parts[2])
	s.Time, _ = time.Parse(time.RFC3339, string(parts[3])) // a stamp with no time is an old one
	return s, true
}

// On returns a document with this stamp and no other. It is a comment after the root element, where
// no schema, node selector or walk over elements meets it. What is not markup in an ASCII-based encoding stays as it is.
func (s Stamp) On(body []byte) []byte {
	if !bytes.HasSuffix(bytes.TrimSpace(body), []byte(">")) || bytes.IndexByte(body, 0) >= 0 {
		return body
	}
	return fmt.Appendf(slices.Clip(Without(body)), "<!-- mcxspec test content, run %s.%s, %s -->", s.Run, s.Turn, s.Time.Format(time.RFC3339))
}

// Without returns a document with no stamp.
func Without(body []byte) []byte { return pattern.ReplaceAllLiteral(body, nil) }
