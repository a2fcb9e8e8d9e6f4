package nearest

import (
	"strings"
	"testing"
)

func TestOf(t *testing.T) {
	t.Parallel()
	for word, want := range map[string]string{
		"statsu": "status", "STATE": "state", "etag": "ETag",
		"stat":                        "state",
		"statu":                       "status", // the first of two equals
		strings.Repeat("status", 1e5): "status",
	} {
		if got := Of(word, []string{"status", "state", "ETag"}); got != want {
			t.Errorf("Of(%.20q) = %q, want %q", word, got, want)
		}
	}
}

func TestHint(t *testing.T) {
	t.Parallel()
	if got := Hint("sipp", []string{"psi", "sip"}); got != `; did you mean "sip"?` {
		t.Errorf("got %q", got)
	}
	if got := Hint("sip", nil); got != "" {
		t.Errorf("with no candidates, got %q", got)
	}
}
