package redact

import (
	"bytes"
	"html"
	"strconv"
	"strings"
	"unicode/utf8"
)

// escape is a way to spell some bytes of a text, and leave the others as they are.
type escape struct {
	lead byte
	// undo returns what the start of text stands for, and its size there. That is 0 if it is no escape.
	undo func(text []byte) (meant string, size int)
}

// escapes are undone in this order. Quoting and percent-encoding are often applied twice.
func escapes() []escape {
	quoted, percent := escape{'\\', undoBackslash}, escape{'%', undoPercent}
	return []escape{quoted, {'&', undoReference}, percent, quoted, percent}
}

// next finds the first escape from an offset on. Without one, size is 0.
func (e escape) next(text []byte, from int) (at int, meant string, size int) {
	for at = from; ; at++ {
		i := bytes.IndexByte(text[at:], e.lead)
		if i < 0 {
			return len(text), "", 0
		}
		at += i
		if meant, size = e.undo(text[at:]); size > 0 {
			return at, meant, size
		}
	}
}

func (e escape) occursIn(text []byte) bool {
	_, _, size := e.next(text, 0)
	return size > 0
}

func (e escape) decode(r *reading, text []byte) {
	for from := 0; from < len(text); {
		at, meant, size := e.next(text, from)
		r.keep(text, from, at)
		from = at + size
		for i := range len(meant) {
			r.put(meant[i], at, from)
		}
	}
}

func undoPercent(text []byte) (string, int) {
	if len(text) < 3 || hexValues[text[1]]|hexValues[text[2]] == noDigit {
		return "", 0
	}
	return string([]byte{hexValues[text[1]]<<4 | hexValues[text[2]]}), 3
}

// undoBackslash reads the escapes of Go and JSON.
func undoBackslash(text []byte) (string, int) {
	if len(text) > 1 && strings.IndexByte(`/'`, text[1]) >= 0 {
		return string(text[1:2]), 2
	}
	start := string(text[:min(len(text), len(`\U0010ffff`))])
	value, isRune, rest, err := strconv.UnquoteChar(start, '"')
	switch {
	case err != nil:
		return "", 0
	case isRune && value >= utf8.RuneSelf:
		return string(value), len(start) - len(rest)
	}
	return string([]byte{byte(value)}), len(start) - len(rest)
}

// undoReference reads the character references of XML and HTML.
func undoReference(text []byte) (string, int) {
	reference := string(text[:1+bytes.IndexByte(text[:min(len(text), len("&#x10ffff;"))], ';')])
	if meant := html.UnescapeString(reference); utf8.RuneCountInString(meant) == 1 {
		return meant, len(reference)
	}
	return "", 0
}

// unwrap leaves out white space, which is what folding leaves in a value, the zero bytes that
// ASCII has in UTF-16, and the bars with which the lines of a command's output are joined.
func unwrap(r *reading, text []byte) {
	start := 0
	for i, c := range text {
		if c <= ' ' || c == '|' {
			if start < i {
				r.keep(text, start, i)
			}
			start = i + 1
		}
	}
	r.keep(text, start, len(text))
}
