package redact

import (
	"regexp"
	"unicode/utf8"
)

var (
	longWord    = regexp.MustCompile(`[\w+/=%.~-]{16,}`)
	unbrokenRun = regexp.MustCompile(`[a-z0-9]{20}|[A-Z0-9]{20}`)
)

// looksRandom tells a piece of a key or generated token from words, names and numbers.
func looksRandom(piece []byte) bool {
	odd := 0
	for rest := piece; len(rest) > 0; {
		r, size := utf8.DecodeRune(rest)
		if r == utf8.RuneError || r < ' ' {
			odd++
		}
		rest = rest[size:]
	}
	return odd+switches(piece) >= 4
}

// switches counts the steps between digits and letters, and from a small letter to a capital.
func switches(text []byte) (n int) {
	digit := func(c byte) bool { return '0' <= c && c <= '9' }
	small := func(c byte) bool { return 'a' <= c && c <= 'z' }
	letter := func(c byte) bool { return small(c | 0x20) }
	for i := 1; i < len(text); i++ {
		if a, b := text[i-1], text[i]; digit(a) && letter(b) || letter(a) && digit(b) || small(a) && letter(b) && !small(b) {
			n++
		}
	}
	return n
}

func capitals(text []byte) (n int) {
	for _, c := range text {
		if 'A' <= c && c <= 'Z' {
			n++
		}
	}
	return n
}

// maskRandomWords masks the words that may be tokens, though nothing names them so.
func maskRandomWords(out, text []byte) {
	for _, at := range longWord.FindAllIndex(text, -1) {
		word := text[at[0]:at[1]]
		suspect := unbrokenRun.Match(word) || 5*switches(word) >= len(word) || switches(word) >= 3 && 4*capitals(word) >= len(word)
		for i := 0; !suspect && i+pieceSize <= len(word); i++ {
			suspect = looksRandom(word[i : i+pieceSize])
		}
		if suspect {
			mask(out[at[0]:at[1]])
		}
	}
}
