package backup

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"
)

func TestBackupsOutliveTheStore(t *testing.T) {
	t.Parallel()
	parent := filepath.Join(t.TempDir(), "a", "backups")
	document := Document{Server: "cms", Path: "auid/../x", Existed: true, Body: []byte("<a>\xff\x00</a>")}
	var saving sync.WaitGroup
	stores := []*Store{Open(parent), Open(parent)}
	for i := range 4 {
		saving.Go(func() {
			if _, err := stores[i%2].Save(document); err != nil {
				t.Error(err)
			}
		})
	}
	saving.Wait()
	stores[0].Close()
	names, _ := filepath.Glob(filepath.Join(parent, "run-*", "document-*"))
	if len(names) != 4 {
		t.Fatalf("got the files %q, want 4", names)
	}
	want := document
	want.Format = 1
	for _, name := range names {
		var got Document
		raw, _ := os.ReadFile(name)
		if err := json.Unmarshal(raw, &got); err != nil || !reflect.DeepEqual(got, want) || filepath.Ext(name) != ".json" {
			t.Errorf("%s holds %+v, %v", name, got, err)
		}
	}
}

func TestCloseRemovesOnlyWhatTheStoreMade(t *testing.T) {
	t.Parallel()
	for parent, stays := range map[string]bool{t.TempDir(): true, filepath.Join(t.TempDir(), "new"): false} {
		store := Open(parent)
		name, err := store.Save(Document{})
		if err != nil {
			t.Fatal(err)
		}
		if err := store.Discard(name); err != nil {
			t.Fatal(err)
		}
		store.Close()
		if left, err := os.ReadDir(parent); (err == nil) != stays || len(left) > 0 {
			t.Errorf("%s: holds %v, %v; should stay: %v", parent, left, err, stays)
		}
	}
}

func TestSaveNamesTheKeyToSet(t *testing.T) {
	t.Parallel()
	file := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(file, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := Open(file).Save(Document{}); err == nil || !strings.Contains(err.Error(), "backup_dir") {
		t.Errorf("got %v", err)
	}
}

func TestNilStoreKeepsNothing(t *testing.T) {
	t.Parallel()
	var store *Store
	defer store.Close()
	if name, err := store.Save(Document{}); name != "" || err != nil || store.Discard(name) != nil {
		t.Errorf("got %q, %v", name, err)
	}
}
