// Package lookalike names the characters that come with text pasted from a word processor or a
// web page, and that look like a space, a quote or nothing at all.
package lookalike

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/unicode/runenames"
)

// IsSpace reports whether r looks like a plain space and is none.
func IsSpace(r rune) bool { return r != ' ' && unicode.Is(unicode.Zs, r) }

// IsQuote reports whether r is a curly quote.
func IsQuote(r rune) bool { return strings.ContainsRune("‘’‚“”„", r) }

// IsInvisible reports whether r is a zero-width space, a soft hyphen, a direction mark or a byte-order mark.
func IsInvisible(r rune) bool { return strings.ContainsRune("\u200b\u2060\u00ad\u200e\u200f\ufeff", r) }

// Advice names the first such character in text and what to do about it, or is empty.
func Advice(text string) string {
	for _, r := range text {
		switch {
		case IsSpace(r):
			return fmt.Sprintf("a no-break or other special space (%U); use a plain space", r)
		case IsQuote(r):
			return fmt.Sprintf("a curly quote (%c); use straight quotes", r)
		case IsInvisible(r):
			return fmt.Sprintf("an invisible character (%U); delete it", r)
		}
	}
	return ""
}

// Stranger names the first character that has no place in a name or a URI, though it may look as if it had, or is empty.
// Letters of any script are at home, except a Cyrillic or Greek one beside a Latin one.
func Stranger(text string) string {
	runes := []rune(text)
	latin := func(i int) bool { return i >= 0 && i < len(runes) && unicode.Is(unicode.Latin, runes[i]) }
	for i, r := range runes {
		switch advice := Advice(string(r)); {
		case advice != "":
			return advice
		case unicode.IsControl(r):
			return fmt.Sprintf("a line end, tab or other control character (%U)", r)
		case r <= unicode.MaxASCII:
		case !unicode.In(r, unicode.L, unicode.M, unicode.Nd), norm.NFKC.String(string(r)) != string(r) && unicode.In(r, unicode.Latin, unicode.Common),
			unicode.In(r, unicode.Cyrillic, unicode.Greek) && (latin(i-1) || latin(i+1)):
			return fmt.Sprintf("the character %c (%U, %s); type it again in ASCII", r, r, strings.ToLower(runenames.Name(r)))
		}
	}
	return ""
}
