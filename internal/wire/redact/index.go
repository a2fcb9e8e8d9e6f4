package redact

import (
	"encoding/base64"
	"encoding/binary"
	"hash/maphash"
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	// telltale is how much of its start gives away a secret whose end was cut off.
	telltale = 16
	// pieceSize and pieceStep let any 15 bytes of a secret be found.
	pieceSize, pieceStep = 12, 4
	filterBits           = 20
)

// traits say what a known string or piece is.
type traits uint8

const (
	// added is a string as it was given.
	added traits = 1 << iota
	// opening is the start of a secret, and closing its end.
	opening
	closing
	// random is a piece that ordinary text would not hold.
	random
)

// index finds secrets and pieces of them, at a cost that does not grow with their number.
// It holds hashes, so that a token costs few bytes. A nil index finds nothing.
type index struct {
	seed          maphash.Seed
	whole, pieces map[uint64]traits
	// lengths lists the sizes of the whole strings by their head.
	lengths map[uint32][]int
	// wholeHeads and pieceHeads rule out nearly every position of a text without a look into a map.
	wholeHeads, pieceHeads filter
}

type filter [1 << filterBits / 8]byte

func (f *filter) add(head uint32)      { f[head/8%uint32(len(f))] |= 1 << (head % 8) }
func (f *filter) has(head uint32) bool { return f[head/8%uint32(len(f))]&(1<<(head%8)) != 0 }

// head hashes the first minSecret bytes, in any case.
func head(b []byte) uint32 {
	const caseBits, mixer = 0x202020202020, 0x9e3779b97f4a7c15
	return uint32((uint64(binary.LittleEndian.Uint16(b[4:6]))<<32 | uint64(binary.LittleEndian.Uint32(b)) | caseBits) * mixer >> (64 - filterBits))
}

// pieceHash hashes the first pieceSize bytes, in any case.
func (x *index) pieceHash(b []byte) uint64 { return maphash.Bytes(x.seed, lowerASCII(b[:pieceSize])) }

func newIndex() *index {
	return &index{seed: maphash.MakeSeed(), whole: map[uint64]traits{}, pieces: map[uint64]traits{}, lengths: map[uint32][]int{}}
}

func (x *index) holds(secret string) bool { return x.whole[maphash.String(x.seed, secret)]&added != 0 }

func (x *index) add(secret string) {
	x.addWhole(secret, added)
	if jwtLength([]byte(secret)) == len(secret) {
		// All JWTs start alike and their claims spell ordinary text. Their pattern finds a cut one.
		signature := secret[strings.LastIndexByte(secret, '.')+1:]
		x.addWhole(strings.ToLower(secret), 0)
		x.addWhole(signature, 0)
		x.addPieces([]byte(signature))
		return
	}
	if len(secret) > telltale {
		x.addWhole(secret[:telltale], opening)
	}
	for _, form := range readingsOf(secret) {
		x.addWhole(form, 0)
		x.addPieces([]byte(form))
	}
	if !utf8.ValidString(secret) {
		return
	}
	// Base64 in lower case, as in a media type, cannot be decoded, and yet gives a text away.
	for skip := range 3 {
		aligned := secret[skip:]
		for _, encoding := range []*base64.Encoding{base64.StdEncoding, base64.URLEncoding} {
			x.addPieces(encoding.AppendEncode(nil, []byte(aligned[:len(aligned)/3*3])))
		}
	}
}

// readingsOf returns what a secret may become in the readings of a text: it may itself hold spaces, or what looks like an escape.
func readingsOf(secret string) []string {
	forms := []string{secret}
	extend := func(change func(string) string) {
		for _, form := range forms {
			if changed := change(form); !slices.Contains(forms, changed) {
				forms = append(forms, changed)
			}
		}
	}
	extend(func(form string) string { return strings.ReplaceAll(form, " ", "+") })
	if !utf8.ValidString(secret) {
		// The bytes of a key are not wrapped or escaped as a text is.
		return forms
	}
	for _, e := range escapes() {
		extend(func(form string) string { return string(decoder(e.decode).read([]byte(form))) })
	}
	extend(func(form string) string { return string(decoder(unwrap).read([]byte(form))) })
	extend(strings.ToLower)
	return forms
}

func (x *index) addWhole(text string, is traits) {
	if len(text) < minSecret {
		return
	}
	x.whole[maphash.String(x.seed, text)] |= is
	h := head([]byte(text[:minSecret]))
	x.wholeHeads.add(h)
	if !slices.Contains(x.lengths[h], len(text)) {
		x.lengths[h] = append(x.lengths[h], len(text))
	}
}

func (x *index) addPieces(secret []byte) {
	last := len(secret) - pieceSize
	for at := 0; last >= 0 && at < last+pieceStep; at += pieceStep {
		piece := secret[min(at, last):][:pieceSize]
		var is traits
		if at == 0 {
			is |= opening
		}
		if at >= last {
			is |= closing
		}
		if looksRandom(piece) {
			is |= random
		}
		x.pieces[x.pieceHash(piece)] |= is
		x.pieceHeads.add(head(piece))
	}
}

// maskWhole with toWordEnd also masks the word that begins as a secret does.
func (x *index) maskWhole(out, text []byte, toWordEnd bool) {
	if x == nil {
		return
	}
	wordEnd := 0
	for i := 0; i+minSecret <= len(text); i++ {
		h := head(text[i : i+minSecret])
		if !x.wholeHeads.has(h) {
			continue
		}
		for _, n := range x.lengths[h] {
			if i+n > len(text) {
				continue
			}
			is, ok := x.whole[maphash.Bytes(x.seed, text[i:i+n])]
			if !ok {
				continue
			}
			mask(out[i : i+n])
			if is&opening != 0 && toWordEnd && i+n > wordEnd {
				wordEnd = i + n + lengthBefore(text[i+n:], wordEnds)
				mask(out[i:wordEnd])
			}
		}
	}
}

// stretch is a row of overlapping pieces in a text.
type stretch struct {
	span
	first, last, all traits
}

// maskPieces masks what is left of a cut secret. A password may share words with ordinary text,
// so a stretch must be long or look random, unless the text was decoded.
func (x *index) maskPieces(out, text []byte, decoded bool) {
	if x == nil {
		return
	}
	const long = 32
	var found stretch
	flush := func() {
		if found.end > 0 && (decoded || found.all&random != 0 || found.end-found.start >= long) {
			found.mask(out, text)
		}
	}
	for i := 0; i+pieceSize <= len(text); i++ {
		if !x.pieceHeads.has(head(text[i : i+minSecret])) {
			continue
		}
		is, ok := x.pieces[x.pieceHash(text[i:])]
		if !ok {
			continue
		}
		if i >= found.end {
			flush()
			found = stretch{span: span{start: i}, first: is}
		}
		found.end, found.last, found.all = i+pieceSize, is, found.all|is
	}
	flush()
}

// mask also takes the few bytes between the outermost pieces and a cut.
func (s stretch) mask(out, text []byte) {
	inWord := func(i int) bool { return 0 <= i && i < len(text) && strings.IndexByte(wordEnds, text[i]) < 0 }
	for range pieceStep - 1 {
		if s.first&opening == 0 && inWord(s.start-1) {
			s.start--
		}
		if s.last&closing == 0 && inWord(s.end) {
			s.end++
		}
	}
	mask(out[s.start:s.end])
}
