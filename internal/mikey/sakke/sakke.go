// Package sakke encrypts a secret to an identity, by RFC 6508 with parameter set 1 of RFC 6509.
// Keys are safe for concurrent use, and hold tables that make it worth keeping them.
//
// The arithmetic is not constant-time. It is for test keys only.
package sakke

import (
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"sync"
)

const (
	secretSize = 16
	// EncapsulatedSize is the length of the point R and the hint H together.
	EncapsulatedSize = pointSize + secretSize
)

// Secret is the shared secret value, SSV.
type Secret = [secretSize]byte

// Every error of this package wraps one of these.
var (
	ErrEncoding   = errors.New("malformed SAKKE value")
	ErrKey        = errors.New("the SAKKE receiver key does not belong to this identity and KMS")
	ErrIdentity   = errors.New("the KMS can have no SAKKE key for this identity")
	ErrDecryption = errors.New("the SAKKE data was altered, or is for another identity or KMS")
)

// PublicKey is a KMS's public key, Z.
type PublicKey struct {
	z    point
	comb func() *comb
}

func newPublicKey(z point) *PublicKey {
	return &PublicKey{z, sync.OnceValue(func() *comb { return newCalculator().newComb(z) })}
}

// ParsePublicKey reads an uncompressed point of order q.
func ParsePublicKey(raw []byte) (*PublicKey, error) {
	c := newCalculator()
	z, err := c.parsePoint("public key", raw)
	if err != nil {
		return nil, err
	}
	key := newPublicKey(z)
	if !c.sum(multiple{key.comb(), parameters().q}).infinite() {
		return nil, fmt.Errorf("%w: the public key does not have order q", ErrEncoding)
	}
	return key, nil
}

// Bytes is the inverse of ParsePublicKey.
func (k *PublicKey) Bytes() []byte { return k.z.bytes() }

// identityTimes returns [r]([id]P + Z).
func (k *PublicKey) identityTimes(c *calculator, id []byte, r *big.Int) point {
	product := new(big.Int).Mul(integer(id), r)
	return c.sum(multiple{parameters().base, product.Mod(product, parameters().q)}, multiple{k.comb(), r})
}

// Encapsulate encrypts a secret to an identity (6.2.1).
func (k *PublicKey) Encapsulate(id []byte, secret Secret) ([]byte, error) {
	c, r := newCalculator(), ephemeral(secret, id)
	rb := k.identityTimes(c, id, r)
	if rb.infinite() {
		return nil, ErrIdentity
	}
	hint := mask(secret, c.power(parameters().g, r))
	return append(rb.bytes(), hint[:]...), nil
}

// MasterKey is a KMS's master secret, z.
type MasterKey struct {
	z      *big.Int
	public *PublicKey
}

// GenerateMasterKey makes a random master key.
func GenerateMasterKey() *MasterKey {
	raw := make([]byte, elementSize)
	for {
		rand.Read(raw)
		if key, err := ParseMasterKey(raw); err == nil {
			return key
		}
	}
}

// ParseMasterKey reads a big-endian integer.
func ParseMasterKey(raw []byte) (*MasterKey, error) {
	z := integer(raw)
	if z.BitLen() < 2 || z.Cmp(parameters().q) >= 0 {
		return nil, fmt.Errorf("%w: the master secret is not between 2 and q-1", ErrEncoding)
	}
	return &MasterKey{z, newPublicKey(newCalculator().sum(multiple{parameters().base, z}))}, nil
}

// Bytes is the inverse of ParseMasterKey.
func (m *MasterKey) Bytes() []byte { return octets(m.z) }

// Public returns Z.
func (m *MasterKey) Public() *PublicKey { return m.public }

// Issue makes the receiver key of an identity (6.1.1).
func (m *MasterKey) Issue(id []byte) (*ReceiverKey, error) {
	inverse := new(big.Int).ModInverse(new(big.Int).Add(integer(id), m.z), parameters().q)
	if inverse == nil {
		return nil, ErrIdentity
	}
	return m.public.newReceiverKey(id, newCalculator().sum(multiple{parameters().base, inverse})), nil
}

// ReceiverKey is an identity's receiver secret key, RSK.
type ReceiverKey struct {
	kms *PublicKey
	id  []byte
	rsk point
	// The pairing is symmetric, so the key can be the argument whose work is done once.
	lines func() []line
}

func (k *PublicKey) newReceiverKey(id []byte, rsk point) *ReceiverKey {
	return &ReceiverKey{k, slices.Clone(id), rsk, sync.OnceValue(func() []line { return newCalculator().lines(rsk) })}
}

// ParseReceiverKey reads a key and validates it for the identity (6.1.2).
func (k *PublicKey) ParseReceiverKey(id, raw []byte) (*ReceiverKey, error) {
	c := newCalculator()
	rsk, err := c.parsePoint("receiver key", raw)
	if err != nil {
		return nil, err
	}
	key := k.newReceiverKey(id, rsk)
	if key.lines() == nil {
		return nil, fmt.Errorf("%w: the receiver key does not have order q", ErrEncoding)
	}
	if w := c.pair(key.lines(), k.identityTimes(c, id, big.NewInt(1))); w == nil || w.Cmp(parameters().g) != 0 {
		return nil, ErrKey
	}
	return key, nil
}

// Bytes is the inverse of ParseReceiverKey.
func (k *ReceiverKey) Bytes() []byte { return k.rsk.bytes() }

// Decapsulate recovers a secret (6.2.2).
func (k *ReceiverKey) Decapsulate(data []byte) (Secret, error) {
	if len(data) != EncapsulatedSize {
		return Secret{}, fmt.Errorf("%w: the encapsulated data has %d octets, not %d", ErrEncoding, len(data), EncapsulatedSize)
	}
	c := newCalculator()
	rb, err := c.parsePoint("point R", data[:pointSize])
	if err != nil {
		return Secret{}, err
	}
	w := c.pair(k.lines(), rb)
	if w == nil {
		return Secret{}, ErrDecryption
	}
	secret := mask(Secret(data[pointSize:]), w)
	if !k.kms.identityTimes(c, k.id, ephemeral(secret, k.id)).equal(rb) {
		return Secret{}, ErrDecryption
	}
	return secret, nil
}

// ephemeral is r of 6.2.1.
func ephemeral(secret Secret, id []byte) *big.Int {
	r := integer(expand(slices.Concat(secret[:], id), elementSize/sha256.Size))
	return r.Mod(r, parameters().q)
}

// mask turns a secret into its hint, and back.
func mask(value Secret, w *big.Int) Secret {
	subtle.XORBytes(value[:], value[:], expand(octets(w), 1)[sha256.Size-secretSize:])
	return value
}

// expand is HashToIntegerRange (5.1) before its final reduction.
func expand(s []byte, blocks int) []byte {
	var (
		out []byte
		h   [sha256.Size]byte
	)
	a := sha256.Sum256(s)
	for range blocks {
		h = sha256.Sum256(h[:])
		v := sha256.Sum256(slices.Concat(h[:], a[:]))
		out = append(out, v[:]...)
	}
	return out
}
