package reports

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

// inline makes any value one harmless line, for a terminal or for XML.
func inline(s string) string { return escape(s, maxValue, "") }

// multiline does the same for a message, and keeps its lines.
func multiline(s string) string {
	return escape(strings.ReplaceAll(s, "\r\n", "\n"), maxMessage, "\n\t")
}

// escape spells out what is not printable (controls, bidi overrides, bytes that are not UTF-8), except for keep.
func escape(s string, limit int, keep string) string {
	var out strings.Builder
	for len(s) > 0 {
		if out.Len() >= limit {
			fmt.Fprintf(&out, "… (%s more)", plural(len(s), "byte"))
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

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// describe says in one line what was tested.
func (t Target) describe() string {
	if t.Reference {
		reference, joint := "the built-in reference servers (no real product)", " with "
		if len(t.Faults) > 0 {
			reference, joint = reference+joint+"faults: "+inline(strings.Join(t.Faults, ", ")), "; and "
		}
		if len(t.Variations) > 0 {
			reference += joint + "variations: " + inline(strings.Join(t.Variations, ", "))
		}
		return reference
	}
	name := strings.Join(strings.Fields(t.Vendor+" "+t.Product+" "+t.Version), " ")
	switch {
	case name != "" && t.File != "":
		return inline(name + " (" + t.File + ")")
	case name != "":
		return inline(name)
	case t.File != "":
		return "the server in " + inline(t.File)
	}
	return "an unnamed server"
}
