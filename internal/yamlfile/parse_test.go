package yamlfile

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
)

func wantError(t *testing.T, input string, err error, want string) {
	t.Helper()
	if err == nil || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("%.80q: got %v, want %s", input, err, want)
	}
}

func TestParse(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ name, text, want string }{
		{"scalars", `[6.10, 007, "1", true, "true", no, ~, 0x1F]`, `[[6.10,"007","1",true,"true","no",null,"0x1F"]]`},
		{"block text", "a: |\n  x\n   y\n", `[{"a":"x\n y\n"}]`},
		{"byte-order mark and CRLF", "\uFEFFa: 1\r\nb: 2\r\n\x1a", `[{"a":1,"b":2}]`},
		{"UTF-16 LE", "\xff\xfea\x00:\x00 \x001\x00", `[{"a":1}]`},
		{"UTF-16 BE with no mark", "\x00a\x00:\x00 \x001", `[{"a":1}]`},
		{"no-break space after a value", "a: x\u00a0", `[{"a":"x"}]`},
		{"tabs around values", "a:\tx\t\nb: 1\t# c\nc:\t\n  - \"y\"\t\n  -\tz\nd: [1,\t2]\t\n", `[{"a":"x","b":1,"c":["y","z"],"d":[1,2]}]`},
		{"lines that look empty", "a:\n\t\n  b: 1\n \u00a0\n  c: 2\n\t", `[{"a":{"b":1,"c":2}}]`},
		{"spaces around keys and numbers", "a\u00a0: 1\u00a0\nb : true  \n", `[{"a":1,"b":true}]`},
		{"look-alikes that are text", "a: it’s “x”\u00a0y # “z”\nb: '“x”'\nc: |\n  “x”:\u00a0\n", "[{\"a\":\"it’s “x”\u00a0y\",\"b\":\"“x”\",\"c\":\"“x”:\u00a0\\n\"}]"},
		{"own keys win a merge", "a: &a {x: 1, z: 2}\nb: {x: 3, <<: *a}", `[{"a":{"x":1,"z":2},"b":{"x":3,"z":2}}]`},
		{"directive", "%YAML 1.2\n---\na: 1", `[{"a":1}]`},
		{"documents", "---\na: 1\n---\nb: 2\n---\n", `[{"a":1},{"b":2}]`},
		{"after an empty document", "a: 1\n---\n---\nb: 2\n", `[{"a":1},{"b":2}]`},
		{"after a document that is commented out", "a: 1\n---\n# c: 3\n\n---\nb: 2\n---\nd: 4", `[{"a":1},{"b":2},{"d":4}]`},
		{"after an empty first document", "---\n# c\n---\n---\nb: 2\n", `[{"b":2}]`},
		{"after an empty document with an end marker", "a: 1\n---\n...\n---\nb: 2\n", `[{"a":1},{"b":2}]`},
		{"markers in block text", "a: |\n  ---\n  # c\n  ---\n", `[{"a":"---\n# c\n---\n"}]`},
		{"after an end marker", "a: 1\n...\n---\nb: 2\n", `[{"a":1},{"b":2}]`},
	} {
		documents, err := Parse("f", []byte(c.text))
		var plain []any
		for _, document := range documents {
			plain = append(plain, document.Plain())
		}
		if got, _ := json.Marshal(plain); err != nil || string(got) != c.want {
			t.Errorf("%s: got %s, %v; want %s", c.name, got, err, c.want)
		}
	}
}

func TestParseErrors(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"# nothing":             "f:1: the file is empty",
		"a: 1\n---\nb: 2":       "f:3: a second YAML document",
		"a: 1\nb: [1":           "f:2: this is not valid YAML",
		"a:\n\tb: 1":            "f:2: this is not valid YAML: indent with spaces",
		"a: 1\nb:\u00a02\nc: 3": "f:2: this line holds a no-break",
		"a:\n  -\u00a0x":        "f:2: this line holds a no-break",
		"a: 1\nb: x\u202f# c":   "f:2: this line holds a no-break or other special space (U+202F)",
		"a: 1\nb: “x”":          "f:2: this line holds a curly quote (“)",
		"a: 1\nb: [‘x’]":        "f:2: this line holds a curly quote (‘)",
		"a: 1\nb: x\u200by":     "f:2: this line holds an invisible character (U+200B)",
		"a: 1\nb\ufeff: 2":      "f:2: this line holds an invisible character (U+FEFF)",
		"a:\n\u3000b: 1":        "f:2: this line is indented with a no-break space",
		"a: 1\n\"a\": 2":        "f:2: this is not valid YAML",
		"a: 1\nb: {c: 1, c: 2}": "f:2: this is not valid YAML",
		"a: 1\r\nb: \xe9":       "f:2: this line is not UTF-8",
		"a: 1\nb: \x00":         "f:2: this line holds a NUL",
		"a:\n\u00a0b: 1":        "f:2: this line is indented with a no-break space",
		"a: 1\nb: *c":           `f:2: no anchor is named "c"`,
		"a: &a [*a]":            `f:1: no anchor is named "a"`,
		"a: !!str 1":            "f:1: YAML tags",
		"a:\n  <<: 1":           "f:2: << merges a map",
	} {
		_, err := ParseOne("f", []byte(text))
		wantError(t, text, err, want)
	}
}

func TestASyntaxErrorNamesALookalikeOnItsLine(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{"a: \"x”\n": "curly quote", "a: \"x\"\u00a0\nb: 1": "U+00A0", "a: [x]\u00a0\nb: 1": "U+00A0"} {
		if _, err := Parse("f", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestAliasesAreBounded(t *testing.T) {
	t.Parallel()
	text := "- &a0 [x]\n"
	for i := range 9 {
		text += fmt.Sprintf("- &a%d [%s x]\n", i+1, strings.Repeat(fmt.Sprintf("*a%d, ", i), 10))
	}
	_, err := Parse("f", []byte(text))
	wantError(t, text, err, "f:6: the file expands to more than")
}
