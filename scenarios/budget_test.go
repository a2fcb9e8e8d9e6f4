package scenarios

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
)

func TestExpansionIsRefusedBeforeItIsMade(t *testing.T) {
	t.Parallel()
	times := strings.Repeat
	for text, want := range map[string]string{
		"each-usage: [" + times("all,", 100) + "]\ncases: [" + times("{n: 1},", 101) + "]":         "more than 10000 scenarios",
		"cases: {n: " + times("x", 1<<16) + "}\nsteps: [" + times("{says: $n$n},", 1100) + "]":     "more than 134217728 bytes",
		"cases: {N: [" + times("x,", 5000) + "]}\nsteps: [" + times("{says: $N},", 1000) + "]":     "more than 134217728 bytes",
		"cases: [" + times("{n: 1},", 51) + "]\nsteps: [" + times("{admin: get},", maxSteps) + "]": "more than 50000 steps",
	} {
		document, err := yamlfile.ParseOne("f", []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		_, err = (&expander{usages: usage.All()}).scenarios(document)
		if got := fmt.Sprint(err); !strings.HasPrefix(got, "f:") || !strings.Contains(got, want) {
			t.Errorf("%.40q: got %s, want %s", text, got, want)
		}
	}
}
