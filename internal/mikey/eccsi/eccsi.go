// Package eccsi makes and checks the identity-based signatures of RFC 6507, on P-256 with SHA-256.
//
// The arithmetic is not constant-time. It is for test keys only.
package eccsi

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"math/big"
	"slices"
)

const (
	scalarSize = 32
	pointSize  = 1 + 2*scalarSize
	// SignatureSize is the length of r, s and the signer's PVT together.
	SignatureSize = 2*scalarSize + pointSize
)

// Every error of this package wraps one of these.
var (
	ErrEncoding  = errors.New("malformed ECCSI value")
	ErrKey       = errors.New("the ECCSI signing key does not belong to this identity and KMS")
	ErrSignature = errors.New("the ECCSI signature does not verify")
)

// PublicKey is a KMS's public authentication key, KPAK.
type PublicKey struct{ kpak point }

// ParsePublicKey reads an uncompressed point.
func ParsePublicKey(raw []byte) (*PublicKey, error) {
	kpak, err := parsePoint("KPAK", raw)
	if err != nil {
		return nil, err
	}
	return &PublicKey{kpak}, nil
}

// Bytes is the inverse of ParsePublicKey.
func (k *PublicKey) Bytes() []byte { return k.kpak.bytes() }

// hs binds an identity to its PVT and to the KMS (5.1.1).
func (k *PublicKey) hs(id []byte, pvt point) []byte {
	return hash(generator().bytes(), k.Bytes(), id, pvt.bytes())
}

// signerPoint is Y of 5.2.2, which equals [SSK]G.
func (k *PublicKey) signerPoint(hs []byte, pvt point) point { return pvt.times(hs).plus(k.kpak) }

// Verify checks that id signed the message (5.2.2).
func (k *PublicKey) Verify(id, message, signature []byte) error {
	if len(signature) != SignatureSize {
		return fmt.Errorf("%w: the signature has %d octets, not %d", ErrEncoding, len(signature), SignatureSize)
	}
	r, s := signature[:scalarSize], signature[scalarSize:2*scalarSize]
	pvt, err := parsePoint("PVT", signature[2*scalarSize:])
	if err != nil {
		return err
	}
	hs := k.hs(id, pvt)
	j := baseTimes(hash(hs, r, message)).plus(k.signerPoint(hs, pvt).times(r)).times(s)
	if j.x.Sign() == 0 || j.x.Cmp(integer(r)) != 0 {
		return ErrSignature
	}
	return nil
}

// MasterKey is a KMS's secret authentication key, KSAK.
type MasterKey struct {
	ksak   *big.Int
	public *PublicKey
}

// GenerateMasterKey makes a random master key.
func GenerateMasterKey() *MasterKey { return newMasterKey(randomScalar()) }

// ParseMasterKey reads a big-endian integer.
func ParseMasterKey(raw []byte) (*MasterKey, error) {
	ksak, err := parseScalar("KSAK", raw)
	if err != nil {
		return nil, err
	}
	return newMasterKey(ksak), nil
}

func newMasterKey(ksak *big.Int) *MasterKey {
	return &MasterKey{ksak, &PublicKey{baseTimes(octets(ksak))}}
}

// Bytes is the inverse of ParseMasterKey.
func (m *MasterKey) Bytes() []byte { return octets(m.ksak) }

// Public returns KPAK.
func (m *MasterKey) Public() *PublicKey { return m.public }

// Issue makes the signing key of an identity (5.1.1). The ephemeral value comes from
// the master key and the identity, so that every call gives the same key.
func (m *MasterKey) Issue(id []byte) *SigningKey {
	mac := hmac.New(sha256.New, m.Bytes())
	for {
		mac.Write(append([]byte{0}, id...))
		if key := m.issue(id, toScalar(mac.Sum(nil))); key != nil {
			return key
		}
	}
}

// issue returns nil if v is unusable.
func (m *MasterKey) issue(id []byte, v *big.Int) *SigningKey {
	pvt := baseTimes(octets(v))
	hs := m.public.hs(id, pvt)
	ssk := mulAdd(integer(hs), v, m.ksak)
	if ssk.Sign() == 0 || ssk.Cmp(m.ksak) == 0 {
		return nil
	}
	return &SigningKey{ssk, pvt, hs}
}

// SigningKey is an identity's secret signing key, SSK, with its public validation token, PVT.
type SigningKey struct {
	ssk *big.Int
	pvt point
	hs  []byte
}

// ParseSigningKey reads a key and validates it for the identity (5.1.2).
func (k *PublicKey) ParseSigningKey(id, rawSSK, rawPVT []byte) (*SigningKey, error) {
	ssk, err := parseScalar("SSK", rawSSK)
	if err != nil {
		return nil, err
	}
	pvt, err := parsePoint("PVT", rawPVT)
	if err != nil {
		return nil, err
	}
	hs := k.hs(id, pvt)
	if !baseTimes(octets(ssk)).equal(k.signerPoint(hs, pvt)) {
		return nil, ErrKey
	}
	return &SigningKey{ssk, pvt, hs}, nil
}

// SSK returns the secret part.
func (k *SigningKey) SSK() []byte { return octets(k.ssk) }

// PVT returns the public part.
func (k *SigningKey) PVT() []byte { return k.pvt.bytes() }

// Sign returns r, s and the PVT (5.2.1).
func (k *SigningKey) Sign(message []byte) []byte {
	for {
		if signature := k.sign(message, randomScalar()); signature != nil {
			return signature
		}
	}
}

// sign returns nil if j is unusable.
func (k *SigningKey) sign(message []byte, j *big.Int) []byte {
	r := octets(baseTimes(octets(j)).x)
	divisor := mulAdd(integer(r), k.ssk, integer(hash(k.hs, r, message)))
	if divisor.ModInverse(divisor, order()) == nil {
		return nil
	}
	return slices.Concat(r, octets(mulAdd(divisor, j, new(big.Int))), k.PVT())
}

func hash(parts ...[]byte) []byte {
	sum := sha256.Sum256(slices.Concat(parts...))
	return sum[:]
}

func randomScalar() *big.Int {
	raw := make([]byte, 2*scalarSize)
	rand.Read(raw)
	return toScalar(raw)
}
