package main

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestEveryCommandRefusesAnOversizedFile(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	huge, target := filepath.Join(dir, "target.yaml"), filepath.Join(t.TempDir(), "target.yaml")
	for path, text := range map[string]string{huge: "", target: "format: 1\ncms: {xcap_root: 'http://127.0.0.1:1/'}\ntokens: {key_file: '" + huge + "'}"} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.Truncate(huge, 4<<30+1); err != nil { // sparse
		t.Fatal(err)
	}
	for _, args := range [][]string{
		{"validate", huge}, {"validate", target}, {"doctor", "--target", huge}, {"list", "--scenarios", huge}, {"list", "--scenarios", dir},
		{"run", "--out", t.TempDir(), "--waivers", huge}, {"init", dir}, {"compare", huge, huge}, {"merge", huge},
	} {
		var stdout, stderr bytes.Buffer
		code := execute(t.Context(), args, &stdout, &stderr)
		if said := stderr.String(); code != exitBadInput || !strings.Contains(said, huge+": the file is larger than") {
			t.Errorf("%v: exit %d, %s", args, code, said)
		}
	}
}
