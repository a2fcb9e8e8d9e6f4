package xmldoc

import (
	"strings"
	"testing"
)

const editable = `<p:r xmlns:p="u"><p:s k="0"><p:a x="1/2"><p:b> 1 </p:b></p:a><p:a><p:b>2</p:b></p:a></p:s></p:r>`

func TestLookup(t *testing.T) {
	doc := parse(t, editable)
	for path, want := range map[string]string{
		"a/b": "1", "a[2]/b": "2", "a[@x='1/2']/b": "1", "a[b='2']/q:b": "2", "//b": "1", ".//a[2]/*": "2",
		"a/@x": "1/2", "@k": "0", "//@x": "1/2", "/r/s/@k": "0", ".": "",
	} {
		if got, found := doc.Lookup("/r/s", path); !found || got != want {
			t.Errorf("%s: want %q, got %q, %v", path, want, got, found)
		}
	}
}

func TestEdits(t *testing.T) {
	original := parse(t, editable)
	for _, c := range []struct {
		edit     func(*Document) error
		old, new string
	}{
		{func(d *Document) error { return d.Set("/r/s", "a/b", "<&") }, " 1 ", "&lt;&amp;"},
		{func(d *Document) error { return d.Set("/r/s", "a[2]/c", "3") }, "2</p:b>", "2</p:b><p:c>3</p:c>"},
		{func(d *Document) error { return d.Set("/r/s", "@k", "9") }, `k="0"`, `k="9"`},
		{func(d *Document) error { return d.Set("/r/s", "@n", "9") }, `k="0"`, `k="0" n="9"`},
		{func(d *Document) error { return d.Remove("/r/s", "@k") }, ` k="0"`, ""},
		{func(d *Document) error { return d.Remove("/r/s", "a[2]") }, "<p:a><p:b>2</p:b></p:a>", ""},
		{func(d *Document) error { return d.Duplicate("/r/s", "@k") }, `k="0"`, `k="0" k="0"`},
		{func(d *Document) error { return d.Duplicate("/r/s", "//b") }, "</p:b>", "</p:b><p:b> 1 </p:b>"},
		{func(d *Document) error { return d.Append("/r/s", ".", `<p:c/><d/><e xmlns="v"/>`) }, "</p:s>", `<p:c xmlns="u"/><d xmlns="u"/><e xmlns="v"/></p:s>`},
	} {
		doc := original.Clone()
		err := c.edit(doc)
		if want := strings.Replace(editable, c.old, c.new, 1); err != nil || string(doc.Bytes()) != want {
			t.Errorf("want %s\n got %s (%v)", want, doc.Bytes(), err)
		}
	}
}

func TestBadEditsChangeNothing(t *testing.T) {
	doc := parse(t, editable)
	for _, path := range []string{"", "/", "/.", "/s", "z/b", "//z", "a[3]", "a[0]", "a[", "a[@x='1]", "a/", "@", "@k/b", "@*", "..", "a b", "q:z"} {
		_, found := doc.Lookup("/r/s", path)
		if found || doc.Set("/r/s", path, "1") == nil || doc.Remove("/r/s", path) == nil || doc.Duplicate("/r/s", path) == nil || doc.Append("/r/s", path, "<a/>") == nil {
			t.Errorf("%q was accepted", path)
		}
	}
	for i, err := range []error{
		doc.Remove("/r", "."), doc.Duplicate("/r", "."), doc.Set("/r", "s", "\x00"),
		doc.Append("/r", ".", "<a>"), doc.Append("/r", ".", "<q:a/>"), doc.Append("/r", "s/@k", "<a/>"),
	} {
		if err == nil {
			t.Errorf("edit %d was accepted", i)
		}
	}
	if string(doc.Bytes()) != editable {
		t.Errorf("the document became %s", doc.Bytes())
	}
}
