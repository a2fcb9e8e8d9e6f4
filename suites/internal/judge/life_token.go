package judge

import (
	"bytes"
	"regexp"

	"github.com/mcxspec/mcxspec/internal/xml/xmlprotect"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// anyToken finds a token in the places where drafts and vendors have put one.
var anyToken = regexp.MustCompile(`(?i)access[-_]?token|bearer|eyJ`)

// Credentials is what a SUBSCRIBE shows of its sender's token.
type Credentials struct {
	// Token is set for one in its proper place, which only a UE sends. None is set if it surely has none, and speaks for nobody else.
	Token, None bool
	// OfUE is set if it has a body and an identity as only a UE gives them.
	OfUE bool
}

// CredentialsOf reads a SUBSCRIBE.
func CredentialsOf(e transcript.Entry) (c Credentials) {
	f := &followed{Message: &Message{Message: *e.SIP}, found: readings{}}
	b := readBody(f)
	token := b.element("mcptt-access-token")
	onBehalf := bytes.Contains(f.Body, []byte("-calling-"))
	c.Token = token != nil && hasText(token) && !onBehalf
	c.None = !b.opaque && !b.mikey() && !xmlprotect.IsEncrypted(b.parts) && !c.Token && !onBehalf &&
		!anyToken.Match(bytes.ReplaceAll(e.Raw, []byte("mcptt-access-token"), nil)) && (token != nil || !bytes.Contains(f.Body, []byte("mcptt-access-token")))
	c.OfUE = token != nil || b.info != nil && f.Has("P-Preferred-Identity")
	return c
}

// ToldWithoutToken is the breach of a server that tells a UE with no token of a document.
func ToldWithoutToken(catalogue *scenarios.Catalogue, kind string, subscribe, notify transcript.Entry, sel string) (all []Held) {
	requirement := "24.484/6.3.13.3.2.2/token-identity"
	if kind == "gms" {
		requirement = "24.481/6.3.13.3.2.2/token-identity"
	}
	v := verdicts{catalogue: catalogue, entries: []transcript.Entry{subscribe, notify}, presumes: true, all: &all}
	v.settle(requirement, "no state, since the UE has sent no access token", reading{value: false, shown: "a NOTIFY that reports " + quote(sel), offending: sel}, "")
	return all
}
