package scenarios

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
)

func TestVariablesFollowTheirGrammar(t *testing.T) {
	t.Parallel()
	const name, alphabet = `[a-z][a-z0-9]*(?:[.-][a-z0-9]+)*`, "$$${{}}az09.-A "
	grammar := regexp.MustCompile(`\$(?:\$|` + name + `|\{` + name + `\})`)
	mark := func(name, written string) string { return "<" + name + "|" + written + ">" }
	random := rand.New(rand.NewPCG(1, 1))
	for range 20_000 {
		text := make([]byte, random.IntN(12))
		for i := range text {
			text[i] = alphabet[random.IntN(len(alphabet))]
		}
		want := grammar.ReplaceAllStringFunc(string(text), func(written string) string {
			if written == "$$" {
				return "#"
			}
			return mark(strings.Trim(written, "${}"), written)
		})
		if got := replaceVariables(string(text), "#", mark); got != want {
			t.Fatalf("%q: got %q, want %q", text, got, want)
		}
	}
}
