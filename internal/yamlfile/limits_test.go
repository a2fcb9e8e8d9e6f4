package yamlfile

import (
	"fmt"
	"strings"
	"testing"
)

// numbered repeats a format with the numbers from 0.
func numbered(format string, count int) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, format, i)
	}
	return text.String()
}

func indented(line string, depth int) string {
	var text strings.Builder
	for i := range depth {
		text.WriteString(strings.Repeat(" ", i) + line + "\n")
	}
	return text.String()
}

func TestALimitTakesItsLastValueAndRefusesTheNext(t *testing.T) {
	t.Parallel()
	times := strings.Repeat
	for name, c := range map[string]struct {
		limit int
		text  func(n int) string
	}{
		"brackets":      {maxDepth, func(n int) string { return times("[", n) + times("]", n) }},
		"braces":        {maxDepth, func(n int) string { return times("{a: ", n) + "x" + times("}", n) }},
		"dashes":        {maxDepth, func(n int) string { return times("- ", n) + "x" }},
		"indented keys": {maxDepth, func(n int) string { return indented("a:", n) }},
		"anchored keys": {maxDepth, func(n int) string { return indented("&x a:", n) }},
		"aliases": {maxDepth, func(n int) string {
			return "- &a " + times("[", 40) + times("]", 40) + "\n- " + times("[", n-41) + "*a" + times("]", n-41)
		}},
		"block keys": {maxKeys, func(n int) string { return numbered("k%d:\n- x\n", n) }},
		"flow keys":  {maxKeys, func(n int) string { return "{" + numbered("k%d: x, ", n) + "}" }},
		"merged keys": {maxKeys, func(n int) string {
			return "- &a {" + numbered("a%d: x,", 600) + "}\n- {<<: *a, " + numbered("b%d: x,", n-600) + "}"
		}},
		"long keys":  {maxPath, func(n int) string { return "a:\n  " + times("k", n-1) + ": x" }},
		"a run of <": {maxAhead, func(n int) string { return "a: x" + times("<", n) }},
		"tabs":       {maxAhead, func(n int) string { return `a: "x` + times("\tx", n) + `x"` }},
	} {
		if _, err := Parse("f", []byte(c.text(c.limit))); err != nil {
			t.Errorf("%s at the limit: %v", name, err)
		}
		if _, err := Parse("f", []byte(c.text(c.limit+1))); err == nil || !strings.Contains(err.Error(), fmt.Sprint("than ", c.limit)) {
			t.Errorf("%s above the limit: got %v", name, err)
		}
	}
}

func TestLargeFilesAreRefused(t *testing.T) {
	t.Parallel()
	times := strings.Repeat
	for text, want := range map[string]string{
		times("x", 2<<20+1):              "f: the file is larger than 2 MiB",
		"\ncms: " + times("[", maxMarks): "f:2: the file has more than 400000 line ends",
		"\ncms: " + times("[", 5000):     "f:2: values are nested more than 64 deep",
		times("? ", 5000):                "f:1: YAML tags and complex keys",
		"[" + times("x,", maxTokens/2+1): "f:1: the file has more than 150000 keys, values",
		"- &a " + times("x", 1<<16) + "\n- [" + times("*a,", 128) + "]": "f:2: the file expands to more than 8 MiB",
	} {
		_, err := Parse("f", []byte(text))
		wantError(t, text, err, want)
	}
}

func TestWhatOnlyLooksNestedIsRead(t *testing.T) {
	t.Parallel()
	deep := strings.Repeat("[{- ? a: ", 200)
	for _, text := range []string{
		`a: "` + deep + `"`, "a: '" + deep + "'", "a: x # " + deep, "a: |\n  " + deep, "a: >\n" + indented(" - a:", 200),
		"a: x" + strings.Repeat("[", 200), strings.Repeat("- a: [x, {b: y}]\n  c:\n  - z\n", 1100), strings.Repeat("---\na: x\n", 1100),
		"[" + strings.Repeat("a: x, ", 1100) + "]", strings.Repeat("%YAML 1.2\n---\na: x\n...\n", 3),
	} {
		if _, err := Parse("f", []byte(text)); err != nil {
			t.Errorf("%.40q: %v", text, err)
		}
	}
}

func BenchmarkEmptyItemsUpToTheLimit(b *testing.B) {
	text := []byte(strings.Repeat("-\n", maxTokens-1))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := Parse("f", text); err != nil {
			b.Fatal(err)
		}
	}
}
