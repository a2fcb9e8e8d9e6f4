package judge

import (
	"testing"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/scenarios"
)

func TestPartTakesAnyLegalSpelling(t *testing.T) {
	t.Parallel()
	const whole = `<c:r xmlns:c="urn:d" xmlns:x="urn:x"><c:a k="a&amp;b" j="1">5</c:a></c:r>`
	element, attribute := scenarios.Part{Element: "//d:a"}, scenarios.Part{Attribute: "//@k"}
	bindings, declarations := scenarios.Part{Bindings: "//d:a"}, scenarios.Part{Declarations: "//d:a"}
	for _, c := range []struct {
		part  scenarios.Part
		body  string
		holds bool
	}{
		{element, "<c:a j='1' k='a&#38;b'>5</c:a>\n", true},
		{element, `<a xmlns="urn:d" j="1" k="a&amp;b">5</a>`, true},
		{element, `<c:a j="1" k="a&amp;b">6</c:a>`, false},
		{element, `<x:a j="1" k="a&amp;b">5</x:a>`, false},
		{element, whole, false},
		{element, "", false},
		{attribute, `'a&#38;b'`, true},
		{attribute, `"a"`, false},
		{bindings, `<c:a xmlns:x="urn:x" xmlns:c="urn:d" xmlns:xml="http://www.w3.org/XML/1998/namespace"></c:a>`, true},
		{bindings, `<c:a xmlns:c="urn:d"/>`, false},
		{bindings, `<c:r xmlns:c="urn:d" xmlns:x="urn:x"/>`, false},
		{declarations, `<c:a/>`, true},
		{declarations, `<c:a xmlns:c="urn:d"/>`, false},
	} {
		c.part.Of = whole
		conditions := &scenarios.Conditions{DocumentConditions: scenarios.DocumentConditions{Part: &c.part}}
		answer := &Message{HTTP: true, Message: sipmsg.Message{Status: 200, Body: []byte(c.body)}}
		match, err := Evaluate(conditions, &Observation{Message: answer, Namespaces: map[string]string{"d": "urn:d"}})
		if err != nil || match.Unknown || match.Holds != c.holds {
			t.Errorf("%s: got %+v, %v", c.body, match, err)
		}
	}
}
