package nearest

import (
	"strings"
	"testing"
)

func TestClosest(t *testing.T) {
	t.Parallel()
	for word, want := range map[string]string{
		"statsu": "status", "STATE": "state", "etag": "ETag",
		"stat":                        "state",
		"statu":                       "status", // the first of two equals
		strings.Repeat("status", 1e5): "status",
	} {
		if got := closest(word, []string{"status", "state", "ETag"}); got != want {
			t.Errorf("closest(%.20q) = %q, want %q", word, got, want)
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
