package judge

import (
	"net/url"
	"strings"
	"testing"

	"github.com/mcxspec/mcxspec/internal/mikey/csk"
	"github.com/mcxspec/mcxspec/scenarios"
)

func TestProtectionRules(t *testing.T) {
	t.Parallel()
	const user, hidden = "sip:alice@example.org", "<CipherValue>AAAA</CipherValue>"
	path := subscribed(200).Document.Path
	for _, c := range []struct {
		rule   string
		bodies []string
		found  csk.Protection
		want   string
	}{
		{"hides-identities", []string{"", hidden}, csk.Protection{}, "holds"},
		{"hides-identities", []string{""}, csk.Protection{}, "unknown"},
		{"hides-identities", []string{user, hidden}, csk.Protection{}, "broken"},
		{"hides-identities", []string{hidden, "100% sip%3Aalice%40EXAMPLE.org"}, csk.Protection{}, "broken"},
		{"hides-identities", []string{"alice%2540example.org"}, csk.Protection{}, "broken"},
		{"hides-identities", []string{"alice&#64;example.org"}, csk.Protection{}, "broken"},
		{"hides-identities", []string{hidden + path}, csk.Protection{}, "broken"},
		{"hides-identities", []string{url.QueryEscape(path)}, csk.Protection{}, "broken"},
		{"carries-signature", []string{"<ds:SignatureValue/>"}, csk.Protection{}, "holds"},
		{"carries-signature", []string{"<ds:SignatureValue/>", hidden}, csk.Protection{}, "broken"},
		{"signed-with-csk", []string{hidden}, csk.Protection{}, "holds"},
		{"signed-with-csk", []string{hidden}, csk.Protection{Unverified: "bad"}, "broken"},
		{"encrypted-with-csk", []string{hidden}, csk.Protection{Encrypted: true}, "holds"},
		{"encrypted-with-csk", []string{hidden}, csk.Protection{}, "broken"},
		{"encrypted-with-csk", []string{hidden}, csk.Protection{Encrypted: true, Clear: []string{"element"}}, "broken"},
		{"encrypted-with-csk", []string{hidden}, csk.Protection{Undecrypted: "bad"}, "broken"},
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
