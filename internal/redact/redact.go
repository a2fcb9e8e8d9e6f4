// Package redact masks secrets at their own length, so that lengths and offsets in a message stay true.
package redact

import (
	"bytes"
	"encoding/binary"
	"html"
	"net/url"
	"slices"
	"sync"
)

// minSecret is the length below which a secret would match innocent text.
const minSecret = 6

// Set masks known secrets, and whatever looks like a credential.
// The zero value is ready, and it is safe for concurrent use.
type Set struct {
	mu      sync.RWMutex
	secrets map[string]struct{}
	// lengths lists the sizes of the secrets by the hash of their start,
	// so that a scan costs the same however many there are.
	lengths [][]int
}

func startHash(b []byte) uint16 { return uint16(binary.LittleEndian.Uint32(b) * 0x9e3779b1 >> 16) }

// Add makes a secret known, also as it reads in a URL or in XML. One under six bytes is ignored.
func (s *Set) Add(secret string) {
	if len(secret) < minSecret || jwtLength([]byte(secret)) == len(secret) {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.secrets == nil {
		s.secrets, s.lengths = map[string]struct{}{}, make([][]int, 1<<16)
	}
	for _, form := range []string{secret, url.QueryEscape(secret), html.EscapeString(secret)} {
		s.secrets[form] = struct{}{}
		if lengths := &s.lengths[startHash([]byte(form))]; !slices.Contains(*lengths, len(form)) {
			*lengths = append(*lengths, len(form))
		}
	}
}

// Bytes returns a masked copy of text.
func (s *Set) Bytes(text []byte) []byte {
	// Every search reads the original, so that one mask cannot hide an overlapping secret from another.
	out := bytes.Clone(text)
	s.maskKnown(out, text)
	maskJWTs(out, text)
	maskPrivateKeys(out, text)
	lower := lowerASCII(text)
	maskAuthorization(out, lower)
	maskTokenElements(out, lower)
	return out
}

// String returns text masked.
func (s *Set) String(text string) string { return string(s.Bytes([]byte(text))) }

func (s *Set) maskKnown(out, text []byte) {
	s.mu.RLock()
	defer s.mu.RUnlock()
	if s.secrets == nil {
		return
	}
	for i := 0; i+minSecret <= len(text); i++ {
		for _, n := range s.lengths[startHash(text[i:])] {
			if i+n > len(text) {
				continue
			}
			if _, ok := s.secrets[string(text[i:i+n])]; ok {
				mask(out[i : i+n])
			}
		}
	}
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
