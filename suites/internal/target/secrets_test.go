package target

import (
	"encoding/base64"
	"fmt"
	"regexp"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/internal/wire/redact"
	"github.com/mcxspec/mcxspec/simulators/kms"
)

func TestSecretsAreAllThatTheTargetHolds(t *testing.T) {
	g := NewWithT(t)
	t.Setenv("LOGIN", "the-login-password")
	t.Setenv("CLIENT", "the-client-secret")
	key, err := accesstoken.GenerateKey(accesstoken.ES256)
	g.Expect(err).NotTo(HaveOccurred())
	master := kms.Generate("kms.example.com").Secrets()
	described, err := parseText(minimal + fmt.Sprintf(`tokens: {key: %q, oidc: {issuer: 'http://127.0.0.1', client_secret_env: CLIENT}}
protection: {kms_secrets: %q, servers: {cms: 'sip:h'}}
identities:
  users:
  - {id: 'sip:user{n}@h', count: 2, token: {static: 'token-{n}', expired: 'old-token-{n}'}, digest: {password: 'digest-{n}'}}
  - {id: 'sip:roberta@h', token: {oidc: {password_env: LOGIN}}, digest: {password: roberta}}
`, key.PEM(), master))
	g.Expect(err).NotTo(HaveOccurred())
	secrets := described.Secrets()
	g.Expect(secrets).To(ContainElements("token-2", "old-token-2", "digest-2", "the-login-password", "the-client-secret"))
	g.Expect(secrets).NotTo(ContainElement("roberta"))

	var set redact.Set
	for _, secret := range secrets {
		set.Add(secret)
	}
	g.Expect(regexp.MustCompile(`_secret: "\*+"`).FindAll(set.Bytes(master), -1)).To(HaveLen(2))
	// Without its BEGIN line, only the value tells a key. Its 32 private bytes take 43 digits.
	_, body, _ := strings.Cut(string(key.PEM()), "\n")
	g.Expect(strings.Count(set.String(body), "*")).To(BeNumerically(">=", base64.RawStdEncoding.EncodedLen(32)))
}
