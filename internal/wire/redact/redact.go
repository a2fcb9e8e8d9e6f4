// Package redact masks secrets at their own length, so that lengths and offsets in a message stay true.
//
// It does not list the spellings of a secret. It decodes the text in each way that it knows, looks for secrets
// in every such reading, and masks the bytes from which a find was decoded.
package redact

import (
	"bytes"
	"strings"
	"sync"
)

const (
	// minSecret is the length below which a secret would match innocent text.
	minSecret = 6
	// wordEnds are the bytes that no token holds. The last one starts an ellipsis.
	wordEnds = " \t\r\n\"'<>&,;\\\xe2"
)

// Set masks known secrets, and whatever looks like a credential.
// The zero value is ready, and it is safe for concurrent use.
type Set struct {
	mu    sync.RWMutex
	index *index
}

// Add makes a secret known, which may be text or the bytes of a key. One under six bytes is ignored.
func (s *Set) Add(secret string) {
	if len(secret) < minSecret || s.holds(secret) {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.index == nil {
		s.index = newIndex()
	}
	s.index.add(secret)
}

// holds spares the write lock, since a token is added each time that it is sent.
func (s *Set) holds(secret string) bool {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return s.index != nil && s.index.holds(secret)
}

// Bytes returns a masked copy of text. The chunk framing of an HTTP message stays as it is.
func (s *Set) Bytes(text []byte) []byte { return s.masked(text, search{}) }

// String returns text masked.
func (s *Set) String(text string) string { return string(s.Bytes([]byte(text))) }

// Wary is String for a text that may hold secrets of which the set was never told.
// It also masks each long word that looks random.
func (s *Set) Wary(text string) string { return string(s.masked([]byte(text), search{wary: true})) }

func (s *Set) masked(text []byte, how search) []byte {
	s.mu.RLock()
	defer s.mu.RUnlock()
	how.index = s.index
	out := bytes.Clone(text)
	if content := dechunked(text); content != nil {
		content.apply(out, text, how.maskAll)
	} else {
		how.maskAll(out, text)
	}
	return out
}

// lengthBefore is the size of text up to the first of some bytes.
func lengthBefore(text []byte, stops string) int {
	for i, c := range text {
		if strings.IndexByte(stops, c) >= 0 {
			return i
		}
	}
	return len(text)
}

// mask keeps line ends, so that a message keeps its framing.
func mask(b []byte) {
	for i, c := range b {
		if c != '\r' && c != '\n' {
			b[i] = '*'
		}
	}
}

// lowerASCII keeps offsets, which bytes.ToLower does not.
func lowerASCII(text []byte) []byte {
	lower := bytes.Clone(text)
	for i, c := range lower {
		if 'A' <= c && c <= 'Z' {
			lower[i] = c + 'a' - 'A'
		}
	}
	return lower
}
