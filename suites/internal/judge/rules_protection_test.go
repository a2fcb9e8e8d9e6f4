package judge

import (
	"net/url"
	"strings"
	"testing"

	"github.com/mcxspec/mcxspec/scenarios"
)

func TestProtectionRules(t *testing.T) {
	t.Parallel()
	const user, hidden = "sip:alice@example.org", "<CipherValue>AAAA</CipherValue>"
	path := subscribed(200).Document.Path
	for _, c := range []struct {
		rule   string
		bodies []string
		found  Protection
		want   string
	}{
		{"hides-identities", []string{"", hidden}, Protection{}, "holds"},
		{"hides-identities", []string{""}, Protection{}, "unknown"},
		{"hides-identities", []string{user, hidden}, Protection{}, "broken"},
		{"hides-identities", []string{hidden, "100% sip%3Aalice%40EXAMPLE.org"}, Protection{}, "broken"},
		{"hides-identities", []string{"alice%2540example.org"}, Protection{}, "broken"},
		{"hides-identities", []string{"alice&#64;example.org"}, Protection{}, "broken"},
		{"hides-identities", []string{hidden + path}, Protection{}, "broken"},
		{"hides-identities", []string{url.QueryEscape(path)}, Protection{}, "broken"},
		{"carries-signature", []string{"<ds:SignatureValue/>"}, Protection{}, "holds"},
		{"carries-signature", []string{"<ds:SignatureValue/>", hidden}, Protection{}, "broken"},
		{"signed-with-csk", []string{hidden}, Protection{}, "holds"},
		{"signed-with-csk", []string{hidden}, Protection{Unverified: "bad"}, "broken"},
		{"encrypted-with-csk", []string{hidden}, Protection{Encrypted: true}, "holds"},
		{"encrypted-with-csk", []string{hidden}, Protection{}, "broken"},
		{"encrypted-with-csk", []string{hidden}, Protection{Encrypted: true, Clear: []string{"element"}}, "broken"},
		{"encrypted-with-csk", []string{hidden}, Protection{Undecrypted: "bad"}, "broken"},
	} {
		o := subscribed(200)
		c.found.UserID = user
		for _, body := range c.bodies {
			n := Notification{Message: &Message{}, Protection: &c.found}
			n.Body = []byte(body)
			o.Notifies = append(o.Notifies, n)
		}
		match, err := Evaluate(&scenarios.Conditions{Holds: []string{c.rule}}, o)
		if err != nil || match.Holds != (c.want == "holds") || match.Unknown != (c.want == "unknown") {
			t.Errorf("%s of %s: got %+v, %v; want %s", c.rule, strings.Join(c.bodies, " | "), match, err, c.want)
		}
	}
}
