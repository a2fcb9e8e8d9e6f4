package xcaperror

import (
	"reflect"
	"testing"
)

func TestRoundTrip(t *testing.T) {
	for _, want := range []Report{
		{Element: "no-parent"},
		{Element: "no-parent", Ancestor: "/a/~~/b"},
		{Element: "uniqueness-failure", Exists: []Exists{{"a/@b", []string{"c", "d"}}, {Field: "a/@e"}}},
		{Element: "constraint-failure", HasPhrase: true},
		{Element: "constraint-failure", Phrase: `"a" < b & c`, HasPhrase: true},
	} {
		if got, err := Parse(want.Bytes()); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, %v; want %+v", got, err, want)
		}
	}
}

func TestParseMatchesByNamespace(t *testing.T) {
	got, err := Parse([]byte(`<e:xcap-error xmlns:e="` + namespace + `" xmlns:x="urn:x"><e:no-parent x:phrase="p"/></e:xcap-error>`))
	if err != nil || !reflect.DeepEqual(got, Report{Element: "no-parent"}) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestParseRefuses(t *testing.T) {
	for _, body := range []string{
		``,
		`<xcap-error><no-parent/></xcap-error>`,
		`<error xmlns="` + namespace + `"><no-parent/></error>`,
		`<xcap-error xmlns="` + namespace + `"/>`,
		`<xcap-error xmlns="` + namespace + `"><no-parent/><no-parent/></xcap-error>`,
		`<xcap-error xmlns="` + namespace + `"><no-parent xmlns="urn:x"/></xcap-error>`,
	} {
		if got, err := Parse([]byte(body)); err == nil {
			t.Errorf("%s gave %+v", body, got)
		}
	}
}
