package accesstoken

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"encoding/json"
	"encoding/pem"
	"strings"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	. "github.com/onsi/gomega"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func unsigned(claims string) string {
	encode := base64.RawURLEncoding.EncodeToString
	return encode([]byte(`{"alg":"none"}`)) + "." + encode([]byte(claims)) + "."
}

func block(kind string, der []byte) []byte {
	return pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der})
}

func TestSignedTokenReadsBackAndVerifies(t *testing.T) {
	claims := Claims{"iss", "aud", "sub", "client", AllScopes, "sip:p@x", "sip:v@x", "sip:d@x", time.Unix(1000, 0), time.Unix(2000, 0)}
	for _, algorithm := range []string{RS256, ES256} {
		g := NewWithT(t)
		key := must(GenerateKey(algorithm))
		token := must(key.Sign(claims, nil))
		g.Expect(Decode(token)).To(Equal(claims))
		g.Expect(must(ParseKey(key.PEM())).Verify(token)).To(Succeed())
		g.Expect(must(GenerateKey(algorithm)).Verify(token)).NotTo(Succeed())
		g.Expect(key.Verify(unsigned(`{}`))).NotTo(Succeed())

		var set jose.JSONWebKeySet
		g.Expect(json.Unmarshal(key.JWKS(), &set)).To(Succeed())
		g.Expect(set.Keys[0].IsPublic()).To(BeTrue())
		signed := must(jose.ParseSignedCompact(token, []jose.SignatureAlgorithm{jose.SignatureAlgorithm(algorithm)}))
		g.Expect(signed.Verify(set)).Error().NotTo(HaveOccurred(), "the key ID finds the key")
	}
}

func TestExtraClaimsAddReplaceAndRemove(t *testing.T) {
	token := must(must(GenerateKey(ES256)).Sign(
		Claims{Issuer: "a", Subject: "b", Audience: "c", Expiry: time.Unix(1900000000, 0)},
		map[string]any{"iss": "z", "sub": nil, "org": 7}))
	body := must(base64.RawURLEncoding.DecodeString(strings.Split(token, ".")[1]))
	NewWithT(t).Expect(string(body)).To(Equal(`{"aud":"c","exp":1900000000,"iss":"z","org":7}`))
}

func TestDecode(t *testing.T) {
	g := NewWithT(t)
	claims := must(Decode(unsigned(`{"aud":["a","b"],"scope":["openid","xy"]}`)))
	g.Expect(claims).To(Equal(Claims{Audience: "a", Scope: "openid xy"}))
	g.Expect(claims.HasScope("xy")).To(BeTrue())
	g.Expect(claims.HasScope("x")).To(BeFalse())
	for _, bad := range []string{"", "opaque", "a.b.c", "e30.e30.", unsigned(`[]`), unsigned(`{"exp":"soon"}`), unsigned(`{}`) + ".x"} {
		g.Expect(Decode(bad)).Error().To(HaveOccurred(), bad)
	}
}

func TestParseKey(t *testing.T) {
	g := NewWithT(t)
	ec := func(curve elliptic.Curve) []byte {
		return block("EC PRIVATE KEY", must(x509.MarshalECPrivateKey(must(ecdsa.GenerateKey(curve, rand.Reader)))))
	}
	pkcs1 := func(bits int) []byte {
		return block("RSA PRIVATE KEY", x509.MarshalPKCS1PrivateKey(must(rsa.GenerateKey(rand.Reader, bits))))
	}
	g.Expect(must(ParseKey(append(block("EC PARAMETERS", []byte{1}), ec(elliptic.P256())...))).Algorithm()).To(Equal(ES256))
	g.Expect(must(ParseKey(pkcs1(2048))).Algorithm()).To(Equal(RS256))
	for cause, text := range map[string][]byte{
		"P-384":              ec(elliptic.P384()),
		"1024 bits":          pkcs1(1024),
		"encrypted":          block("ENCRYPTED PRIVATE KEY", []byte{1}),
		"no PEM private key": block("PUBLIC KEY", []byte{1}),
		"PRIVATE KEY block":  block("PRIVATE KEY", []byte{1}),
	} {
		g.Expect(ParseKey(text)).Error().To(MatchError(ContainSubstring(cause)))
	}
	g.Expect(GenerateKey("HS256")).Error().To(MatchError(ContainSubstring("RS256 or ES256")))
}
