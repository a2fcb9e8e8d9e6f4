package userfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestEachKindIsReadUpToItsLimit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	for _, kind := range []Kind{YAML, Document, Key} {
		if err := os.Truncate(path, kind.limit()); err != nil {
			t.Fatal(err)
		}
		if raw, err := Read(path, kind); err != nil || int64(len(raw)) != kind.limit() {
			t.Errorf("%s at its limit: got %d bytes, %v", kind, len(raw), err)
		}
		if err := os.Truncate(path, kind.limit()+1); err != nil {
			t.Fatal(err)
		}
		if _, err := Open(path, kind); err == nil || !strings.Contains(err.Error(), path) || !strings.Contains(err.Error(), "MiB, the limit for "+string(kind)) {
			t.Errorf("%s above its limit: got %v", kind, err)
		}
	}
}

func TestADeviceThatNeverEndsIsRefused(t *testing.T) {
	const endless = "/dev/zero"
	if _, err := os.Stat(endless); err != nil {
		t.Skip(err)
	}
	if _, err := Read(endless, YAML); err == nil || !strings.Contains(err.Error(), "/dev/zero: the file is larger than 2 MiB") {
		t.Errorf("got %v", err)
	}
}
