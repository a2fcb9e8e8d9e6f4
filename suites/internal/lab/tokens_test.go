package lab

import (
	"testing"
	"testing/synctest"
	"time"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/simulators/idms"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

func TestOpaqueTokensAreKeptRenewedAndMasked(t *testing.T) {
	t.Setenv("TOKEN", "first-opaque-token")
	synctest.Test(t, func(*testing.T) {
		g := NewWithT(t)
		s := &Lab{Target: &target.Target{}, tokens: newTokens(&target.Target{})}
		alice := target.Identity{ID: "sip:alice@example.com", Token: &target.TokenSource{SuppliedToken: target.SuppliedToken{Env: "TOKEN"}}}
		g.Expect(s.Token(alice, idms.Valid)).To(Equal("first-opaque-token"))
		g.Expect(s.Secrets.String("first-opaque-token")).To(MatchRegexp(`^\*+$`))
		g.Expect(s.Token(alice, idms.Forged)).To(And(HaveLen(len("first-opaque-token")), Not(Equal("first-opaque-token"))))
		g.Expect(s.Target.Underivable(alice, idms.Unsigned)).To(Equal(target.NoUnsignedToken))
		g.Expect(s.Token(target.Identity{ID: "sip:bob@example.com", Token: alice.Token}, idms.Valid)).Error().To(MatchError(ContainSubstring("also the token of sip:alice")))

		t.Setenv("TOKEN", "Bearer second-opaque-token\r\n")
		g.Expect(s.Token(alice, idms.Valid)).To(Equal("first-opaque-token"))
		time.Sleep(assumedLifetime / 2)
		g.Expect(s.Token(alice, idms.Valid)).To(Equal("second-opaque-token"))

		t.Setenv("TOKEN", "two\r\nlines")
		time.Sleep(assumedLifetime / 2)
		g.Expect(s.Token(alice, idms.Valid)).To(Equal("second-opaque-token"), "a failed renewal keeps a token that is still good")
		time.Sleep(assumedLifetime / 2)
		g.Expect(s.Token(alice, idms.Valid)).Error().To(MatchError(ContainSubstring("line ends")))
		t.Setenv("TOKEN", "third-opaque-token")
		g.Expect(s.Token(alice, idms.Valid)).To(Equal("third-opaque-token"))
	})
}
