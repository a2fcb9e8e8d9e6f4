package mcpttinfo

import "testing"

func TestRoundTrip(t *testing.T) {
	for _, want := range []Info{{}, {"a.b.c", "sip:r@x", "sip:u&v@x", "sip:g@x", "urn:uuid:1"}} {
		if got, err := Parse(want.Bytes()); err != nil || got != want {
			t.Errorf("got %+v, %v; want %+v", got, err, want)
		}
	}
}

func TestParseMatchesByNamespace(t *testing.T) {
	got, err := Parse([]byte(`<m:mcpttinfo xmlns:m="` + namespace + `"><m:mcptt-Params><mcptt-client-id/>` +
		`<m:mcptt-access-token><m:mcpttString> t </m:mcpttString></m:mcptt-access-token></m:mcptt-Params></m:mcpttinfo>`))
	if err != nil || got != (Info{AccessToken: "t"}) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestParseRefuses(t *testing.T) {
	for _, body := range []string{
		`<mcpttinfo/>`,
		`<mcpttinfo xmlns="` + namespace + `"><mcptt-Params><mcptt-calling-user-id>sip:u@x</mcptt-calling-user-id></mcptt-Params></mcpttinfo>`,
	} {
		if got, err := Parse([]byte(body)); err == nil {
			t.Errorf("%s gave %+v", body, got)
		}
	}
}
