// Package text makes what a server sent safe to show, and words numbers.
package text

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Sizes in bytes past which text is cut. report.json keeps everything.
const (
	maxValue   = 600
	maxMessage = 16 << 10
)

// Inline makes any value one harmless line, for a terminal or for XML.
func Inline(s string) string { return Escape(s, maxValue, "") }

// Multiline does the same for a message, and keeps its lines.
func Multiline(s string) string {
	return Escape(strings.ReplaceAll(s, "\r\n", "\n"), maxMessage, "\n\t")
}

// Escape spells out what is not printable (controls, bidi overrides, bytes that are not UTF-8), except for keep.
func Escape(s string, limit int, keep string) string {
	var out strings.Builder
	for len(s) > 0 {
		if out.Len() >= limit {
			fmt.Fprintf(&out, "… (%s more)", Plural(len(s), "byte"))
			break
		}
		r, size := utf8.DecodeRuneInString(s)
		if valid := r != utf8.RuneError || size > 1; valid && (unicode.IsPrint(r) || strings.ContainsRune(keep, r)) {
			out.WriteRune(r)
		} else {
			out.WriteString(strings.Trim(strconv.QuoteToASCII(s[:size]), `"`))
		}
		s = s[size:]
	}
	return out.String()
}

// Plural gives a count with its noun.
func Plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// Decimal writes a number with no exponent.
func Decimal(n float64) string { return strconv.FormatFloat(n, 'f', -1, 64) }

// Long is Inline for a value that is of use only when whole, such as a command.
func Long(s string) string { return Escape(s, maxMessage, "") }
