package idms

import (
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
)

const alice = "sip:alice@example.com"

func TestEachTokenHasItsDefectAndNoOther(t *testing.T) {
	type soundness struct{ signed, fresh, scoped bool }
	for _, algorithm := range []string{accesstoken.RS256, accesstoken.ES256} {
		g := NewWithT(t)
		key, err := accesstoken.GenerateKey(algorithm)
		g.Expect(err).NotTo(HaveOccurred())
		for _, extra := range []map[string]any{nil, {"exp": 1 << 33, "scope": accesstoken.ScopePTTConfig}} {
			server := New(Config{Key: key, Claims: extra})
			for defect, want := range map[Defect]soundness{
				Valid: {true, true, true}, Expired: {true, false, true}, WrongScope: {true, true, false},
				Forged: {false, true, true}, Unsigned: {false, true, true},
			} {
				token, err := server.Token(alice, defect)
				g.Expect(err).NotTo(HaveOccurred())
				claims, err := accesstoken.Decode(token)
				g.Expect(err).NotTo(HaveOccurred())
				g.Expect(claims.MCPTTID).To(Equal(alice))
				got := soundness{key.Verify(token) == nil, time.Since(claims.Expiry) < 23*time.Hour, claims.HasScope(accesstoken.ScopePTTConfig)}
				g.Expect(got).To(Equal(want), "%s %q", algorithm, defect)
			}
			valid, _ := server.Token(alice, Valid)
			g.Expect(server.Token(alice, Forged)).To(And(HavePrefix(valid[:strings.LastIndex(valid, ".")]), HaveLen(len(valid))))
			g.Expect(server.Token(alice, "stolen")).Error().To(MatchError(ContainSubstring(`"stolen"`)))
		}
	}
}

func TestTokenIsCachedWhileFresh(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := NewWithT(t)
		server := New(Config{})
		tokens := make([]string, 8)
		var all sync.WaitGroup
		for i := range tokens {
			all.Go(func() { tokens[i], _ = server.Token(alice, Valid) })
		}
		all.Wait()
		g.Expect(tokens).To(HaveEach(And(Equal(tokens[0]), HavePrefix("eyJ"))))
		g.Expect(server.Token("sip:bob@example.com", Valid)).NotTo(Equal(tokens[0]))
		time.Sleep(31 * time.Minute)
		g.Expect(server.Token(alice, Valid)).NotTo(Equal(tokens[0]))
	})
}

func TestForgeOpaqueToken(t *testing.T) {
	for token, want := range map[string]string{
		"":                     "forged",
		"user1":                "forgedusfs2",
		"0123456789abcdef":     "0123456790bcdefa",
		"----------------":     "forged----------------",
		"dG9rZW4tb2YtYWxpYw==": "dG9rZW4tb2ZuZXyqZx==",
	} {
		NewWithT(t).Expect(Forge(token)).To(Equal(want))
	}
}
