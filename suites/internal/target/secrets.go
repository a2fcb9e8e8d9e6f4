package target

import (
	"cmp"
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/rsa"
	"crypto/x509"
	"encoding/hex"
	"encoding/pem"
	"math/big"
	"os"
	"regexp"
	"strings"

	"github.com/mcxspec/mcxspec/internal/files/userfile"
	"github.com/mcxspec/mcxspec/simulators/kms"
)

// kmsSecret finds the private values in a simulated KMS's secrets, and in a real one's key sets.
var kmsSecret = regexp.MustCompile(`(?:_secret: "|(?:UserDecryptKey|UserSigningKeySSK)\b[^<>]*>)([\s[:xdigit:]]+)`)

// Secrets returns each token, password and private key that the target holds or names, keys as their bytes. Some may be empty.
func (t *Target) Secrets() []string {
	var secrets []string
	fixed := t.Pool.fixed
	for _, identities := range [][]Identity{{fixed.Admin, fixed.Server, fixed.UnlistedServer, t.Pool.partner}, t.Pool.Users} {
		for _, identity := range identities {
			secrets = append(secrets, t.secretsOf(identity)...)
			secrets = append(secrets, loginSecrets(t.login(cmp.Or(identity.HTTPLogin, t.HTTP.Login), identity), identity.ID)...)
		}
	}
	if t.HTTPProxy != nil {
		secrets = append(secrets, loginSecrets(t.HTTPProxy.Login, "")...)
	}
	if t.Tokens.OIDC != nil {
		secrets = append(secrets, os.Getenv(t.Tokens.OIDC.ClientSecretEnv))
	}
	for _, key := range t.privateKeys() {
		secrets = append(secrets, privateParts(key)...)
	}
	return append(secrets, t.kmsSecrets()...)
}

func (t *Target) secretsOf(identity Identity) (secrets []string) {
	if digest := cmp.Or(identity.Digest, t.Core.Digest); digest != nil {
		// To mask a password that is part of the user's name would hide the name, and so tell the password.
		if password := cmp.Or(digest.Password, os.Getenv(digest.PasswordEnv)); !strings.Contains(identity.ID+" "+identity.SIPURI, password) {
			secrets = append(secrets, password)
		}
	}
	secrets = append(secrets, t.AKAOf(identity).secrets()...)
	source := identity.Token
	if source == nil {
		return secrets
	}
	for _, supplied := range []*SuppliedToken{&source.SuppliedToken, source.Expired, source.WrongScope} {
		if supplied != nil {
			secrets = append(secrets, supplied.Text())
		}
	}
	if source.OIDC != nil {
		secrets = append(secrets, os.Getenv(source.OIDC.PasswordEnv))
	}
	return secrets
}

func (t *Target) privateKeys() []crypto.PrivateKey {
	var keys []crypto.PrivateKey
	if t.TLSConfig != nil && len(t.TLSConfig.Certificates) > 0 {
		keys = append(keys, t.TLSConfig.Certificates[0].PrivateKey)
	}
	if t.Partner != nil && t.Partner.certificate != nil {
		keys = append(keys, t.Partner.certificate.PrivateKey)
	}
	if t.Minting.Key != nil {
		block, _ := pem.Decode(t.Minting.Key.PEM())
		key, _ := x509.ParsePKCS8PrivateKey(block.Bytes) // PEM writes PKCS#8
		keys = append(keys, key)
	}
	return keys
}

// privateParts are the numbers that every format of a key holds. The rest of it is public, and stands in certificates too.
func privateParts(key crypto.PrivateKey) (parts []string) {
	switch key := key.(type) {
	case *rsa.PrivateKey:
		for _, n := range append([]*big.Int{key.D, key.Precomputed.Dp, key.Precomputed.Dq, key.Precomputed.Qinv}, key.Primes...) {
			if n != nil {
				parts = append(parts, string(n.Bytes()))
			}
		}
	case *ecdsa.PrivateKey:
		scalar, _ := key.Bytes() // a parsed key is valid
		parts = append(parts, string(scalar))
	case ed25519.PrivateKey:
		parts = append(parts, string(key.Seed()))
	}
	return parts
}

func (t *Target) kmsSecrets() (secrets []string) {
	if t.Protection == nil {
		return nil
	}
	var texts []byte
	if simulated, ok := t.Protection.Source.(*kms.KMS); ok {
		texts = simulated.Secrets()
	}
	for _, name := range t.Protection.KeyProvFiles {
		content, _ := userfile.ReadText(t.beside(name), userfile.Key) // loadProtection has read it
		texts = append(texts, content...)
	}
	for _, found := range kmsSecret.FindAllSubmatch(texts, -1) {
		if raw, err := hex.DecodeString(strings.Join(strings.Fields(string(found[1])), "")); err == nil {
			secrets = append(secrets, string(raw))
		}
	}
	return secrets
}
