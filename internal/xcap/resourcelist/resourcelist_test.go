package resourcelist

import (
	"slices"
	"testing"
)

func TestRoundTrip(t *testing.T) {
	want := []string{"a/global/index", `a/users/sip:u@x/index/~~/b[@c="d&e"]`}
	if got, err := Parse(Build(want)); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestParseIgnoresUnknownContent(t *testing.T) {
	got, err := Parse([]byte(`<r:resource-lists xmlns:r="` + namespace + `"><r:list name="n">` +
		`<entry uri="foreign"/><r:display-name/><r:entry r:uri="no" uri="a"/></r:list></r:resource-lists>`))
	if err != nil || !slices.Equal(got, []string{"a"}) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestParseRefuses(t *testing.T) {
	for _, body := range []string{`<resource-lists/>`, `<resource-lists xmlns="` + namespace + `"><list><entry/></list></resource-lists>`} {
		if got, err := Parse([]byte(body)); err == nil {
			t.Errorf("%s gave %q", body, got)
		}
	}
}
