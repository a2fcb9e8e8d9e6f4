// Package redact masks secrets at their own length, so that lengths and offsets in a message stay true.
package redact

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"hash/maphash"
	"html"
	"net/url"
	"slices"
	"strings"
	"sync"
)

const (
	// minSecret is the length below which a secret would match innocent text.
	minSecret = 6
	// telltale is how much of its start gives away a secret whose end was cut off.
	telltale = 16
	// wordEnds are the bytes that no token holds. The last one starts an ellipsis.
	wordEnds = " \t\r\n\"'<>&,;\\\xe2"
)

// Set masks known secrets, and whatever looks like a credential.
// The zero value is ready, and it is safe for concurrent use.
type Set struct {
	mu   sync.RWMutex
	seed maphash.Seed
	// known holds hashes, so that a token costs a few bytes. The value is true for the mere start of a secret.
	known map[uint64]bool
	// lengths lists the sizes of the secrets by the hash of their start,
	// so that a scan costs the same however many there are.
	lengths [][]int
}

func startHash(b []byte) uint16 { return uint16(binary.LittleEndian.Uint32(b) * 0x9e3779b1 >> 16) }

// Add makes a secret known, also in lower case and as it reads in a URL, XML, JSON or base64. One under six bytes is ignored.
func (s *Set) Add(secret string) {
	if len(secret) < minSecret {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.known == nil {
		s.seed, s.known, s.lengths = maphash.MakeSeed(), map[uint64]bool{}, make([][]int, 1<<16)
	}
	quoted, _ := json.Marshal(secret) // a string always has a JSON form
	inJSON := string(quoted[1 : len(quoted)-1])
	for _, form := range []string{
		secret, strings.ToLower(secret), strings.Join(strings.Fields(secret), ""),
		url.QueryEscape(secret), url.PathEscape(secret), html.EscapeString(secret),
		inJSON, strings.ReplaceAll(inJSON, "/", `\/`), base64.RawStdEncoding.EncodeToString([]byte(secret)),
	} {
		s.remember(form, false)
	}
	if jwtLength([]byte(secret)) == len(secret) {
		// All JWTs start alike, and their pattern finds a cut one.
		s.remember(secret[strings.LastIndexByte(secret, '.')+1:], false)
	} else if len(secret) > telltale {
		s.remember(secret[:telltale], true)
	}
}

func (s *Set) remember(text string, isStart bool) {
	if len(text) < minSecret {
		return
	}
	hash := maphash.String(s.seed, text)
	s.known[hash] = s.known[hash] || isStart
	if lengths := &s.lengths[startHash([]byte(text))]; !slices.Contains(*lengths, len(text)) {
		*lengths = append(*lengths, len(text))
	}
}

// Bytes returns a masked copy of text. The chunk framing of an HTTP message stays as it is.
func (s *Set) Bytes(text []byte) []byte {
	out := bytes.Clone(text)
	if content := dechunked(text); content != nil {
		content.apply(out, text, s.maskAll)
	} else {
		s.maskAll(out, text)
	}
	return out
}

// String returns text masked.
func (s *Set) String(text string) string { return string(s.Bytes([]byte(text))) }

// maskAll lets every search read the original, so that one mask cannot hide an overlapping secret from another.
func (s *Set) maskAll(out, text []byte) {
	s.maskKnown(out, text, true)
	unwrapped(text).apply(out, text, func(out, text []byte) { s.maskKnown(out, text, false) })
	maskJWTs(out, text)
	maskPrivateKeys(out, text)
	lower := lowerASCII(text)
	maskAuthorization(out, lower)
	maskCookies(out, lower)
	maskParameters(out, lower)
	maskMembers(out, lower)
	maskTokenElements(out, lower)
	maskGroupKeys(out, lower)
}

// maskKnown with cut also masks the word that begins as a secret does.
func (s *Set) maskKnown(out, text []byte, cut bool) {
	s.mu.RLock()
	defer s.mu.RUnlock()
	if s.known == nil {
		return
	}
	wordEnd := 0
	for i := 0; i+minSecret <= len(text); i++ {
		for _, n := range s.lengths[startHash(text[i:])] {
			if i+n > len(text) {
				continue
			}
			isStart, ok := s.known[maphash.Bytes(s.seed, text[i:i+n])]
			if !ok {
				continue
			}
			mask(out[i : i+n])
			if isStart && cut && i+n > wordEnd {
				wordEnd = i + n + lengthBefore(text[i+n:], wordEnds)
				mask(out[i:wordEnd])
			}
		}
	}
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
