package xcapdiff

import (
	"reflect"
	"testing"
)

func TestRoundTrip(t *testing.T) {
	want := &Diff{Root: "https://cms.example.com/xcap/", HasRoot: true, Entries: []Entry{
		{Kind: Document, Sel: "a/global/b&c", PreviousETag: "1", NewETag: "2", Exists: true},
		{Kind: Document, Sel: "a/global/gone", PreviousETag: "3"},
		{Kind: Element, Sel: "a/global/b/~~/x", Exists: true},
		{Kind: Attribute, Sel: "a/global/b/~~/x/@y"},
	}}
	if got, err := Parse(want.Bytes()); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestParseToleratesGapsAndExtensions(t *testing.T) {
	got, err := Parse([]byte(`<d:xcap-diff xmlns:d="` + Namespace + `" xmlns:x="urn:x" x:xcap-root="r">` +
		`<x:document sel="foreign"/><d:document x:sel="s" new-etag="1"/><d:element sel="e" exists="0"/></d:xcap-diff>`))
	want := &Diff{Entries: []Entry{{Kind: Document, NewETag: "1", Exists: true}, {Kind: Element, Sel: "e"}}}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestParseRefuses(t *testing.T) {
	for _, body := range []string{
		``,
		`<xcap-diff xmlns="urn:x"/>`,
		`<xcap-diff xmlns="` + Namespace + `"><doc/></xcap-diff>`,
		`<xcap-diff xmlns="` + Namespace + `"><element exists="no"/></xcap-diff>`,
	} {
		if got, err := Parse([]byte(body)); err == nil {
			t.Errorf("%s gave %+v", body, got)
		}
	}
}
