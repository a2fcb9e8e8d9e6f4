// Package accesstoken signs and reads the access tokens of TS 33.180 annex B.
package accesstoken

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"

	"github.com/go-jose/go-jose/v4"

	"github.com/mcxspec/mcxspec/internal/files/userfile"
)

// The signature algorithms.
const (
	RS256 = "RS256"
	ES256 = "ES256"
)

const rsaBits = 2048 // the minimum of RFC 7518 3.3

// Key is a private signing key. It is safe for concurrent use.
type Key struct {
	private   crypto.Signer
	algorithm jose.SignatureAlgorithm
	id        string
	pem, jwks string
}

// GenerateKey makes a key for RS256 or ES256.
func GenerateKey(algorithm string) (*Key, error) {
	var private crypto.Signer
	var err error
	switch algorithm {
	case RS256:
		private, err = rsa.GenerateKey(rand.Reader, rsaBits)
	case ES256:
		private, err = ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	default:
		return nil, fmt.Errorf("unknown signature algorithm %q: use RS256 or ES256", algorithm)
	}
	if err != nil {
		return nil, fmt.Errorf("generating an %s key: %w", algorithm, err)
	}
	return newKey(private)
}

// ParseKey reads the first private key in PEM or DER: PKCS#8, PKCS#1 or SEC 1.
func ParseKey(text []byte) (*Key, error) {
	blocks, err := userfile.Blocks(text)
	if err != nil {
		return nil, err
	}
	for _, block := range blocks {
		var private any
		var err error
		switch {
		case block.Type == userfile.EncryptedKey:
			return nil, errors.New("the private key is encrypted: remove its passphrase")
		case block.Type == "PRIVATE KEY":
			private, err = x509.ParsePKCS8PrivateKey(block.Bytes)
		case block.Type == "RSA PRIVATE KEY":
			private, err = x509.ParsePKCS1PrivateKey(block.Bytes)
		case block.Type == "EC PRIVATE KEY":
			private, err = x509.ParseECPrivateKey(block.Bytes)
		default:
			continue
		}
		if err != nil {
			return nil, fmt.Errorf("reading the %s block: %w", block.Type, err)
		}
		return newKey(private)
	}
	return nil, errors.New("no PEM private key found (PKCS#8, PKCS#1 or SEC 1)")
}

func newKey(private any) (*Key, error) {
	var k Key
	switch p := private.(type) {
	case *rsa.PrivateKey:
		if p.N.BitLen() < rsaBits {
			return nil, fmt.Errorf("the RSA key has %d bits: RS256 needs at least %d", p.N.BitLen(), rsaBits)
		}
		k = Key{private: p, algorithm: jose.RS256}
	case *ecdsa.PrivateKey:
		if p.Curve != elliptic.P256() {
			return nil, fmt.Errorf("the EC key is on curve %s: ES256 needs P-256", p.Params().Name)
		}
		k = Key{private: p, algorithm: jose.ES256}
	default:
		return nil, fmt.Errorf("unsupported key type %T: use RSA or EC P-256", private)
	}
	public := jose.JSONWebKey{Key: k.private.Public(), Algorithm: string(k.algorithm), Use: "sig"}
	thumbprint, err := public.Thumbprint(crypto.SHA256)
	if err != nil {
		return nil, fmt.Errorf("computing the key ID: %w", err)
	}
	k.id = base64.RawURLEncoding.EncodeToString(thumbprint)
	public.KeyID = k.id
	jwks, err := json.MarshalIndent(jose.JSONWebKeySet{Keys: []jose.JSONWebKey{public}}, "", "  ")
	if err != nil {
		return nil, fmt.Errorf("encoding the public key: %w", err)
	}
	der, err := x509.MarshalPKCS8PrivateKey(k.private)
	if err != nil {
		return nil, fmt.Errorf("encoding the private key: %w", err)
	}
	k.jwks = string(jwks) + "\n"
	k.pem = string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: der}))
	return &k, nil
}

// Algorithm is RS256 or ES256.
func (k *Key) Algorithm() string { return string(k.algorithm) }

// PEM is the private key as PKCS#8.
func (k *Key) PEM() []byte { return []byte(k.pem) }

// JWKS is the public key as a JWK set. Its key ID is the RFC 7638 thumbprint.
func (k *Key) JWKS() []byte { return []byte(k.jwks) }
