package xmlprotect

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"strings"
)

// The function codes of the key derivation, and the sizes of AES-128-GCM in XML Encryption 1.1.
const (
	confidentiality = 0x51
	integrity       = 0x52

	ivSize  = 12
	tagSize = 16
)

// Key is a client-server key with all that its use depends on.
type Key struct {
	CSK [16]byte
	ID  uint32
	// UserID is the identity that goes into the derivation.
	UserID string
	// Direct uses the CSK itself for both purposes, as some servers do.
	Direct bool
	// Exclusive signs with Exclusive XML Canonicalization in place of Canonical XML 1.0.
	Exclusive bool
}

// ConfidentialityKey returns the AES key.
func (k Key) ConfidentialityKey() []byte { return k.derive(confidentiality) }

// IntegrityKey returns the HMAC key.
func (k Key) IntegrityKey() []byte { return k.derive(integrity) }

func (k Key) derive(function byte) []byte {
	if k.Direct {
		return k.CSK[:]
	}
	input := append([]byte{function}, k.UserID...)
	input = binary.BigEndian.AppendUint16(input, uint16(len(k.UserID)))
	input = append(append(input, k.id()...), 0, 4)
	return mac(k.CSK[:], input)[16:]
}

func mac(key, data []byte) []byte {
	h := hmac.New(sha256.New, key)
	h.Write(data)
	return h.Sum(nil)
}

func (k Key) id() []byte { return binary.BigEndian.AppendUint32(nil, k.ID) }

func (k Key) name() string { return encode(k.id()) }

// checkName lets a missing name pass, since the key may be known from the context.
func (k Key) checkName(name string) error {
	if id, err := decode(name); name != "" && (err != nil || !bytes.Equal(id, k.id())) {
		return fmt.Errorf("%w %.40q: the CSK-ID is %q", ErrUnknownKey, name, k.name())
	}
	return nil
}

func (k Key) aead() cipher.AEAD {
	block, _ := aes.NewCipher(k.ConfidentialityKey()) // Neither fails with a key of 16 octets.
	gcm, _ := cipher.NewGCM(block)
	return gcm
}

func (k Key) seal(plain []byte) (iv, sealed []byte) {
	iv = make([]byte, ivSize)
	rand.Read(iv)
	return iv, k.aead().Seal(nil, iv, plain, nil)
}

func (k Key) unseal(iv, sealed []byte) ([]byte, error) {
	if len(iv) != ivSize || len(sealed) < tagSize {
		return nil, fmt.Errorf("%w: AES-GCM needs an IV of %d octets and a tag of %d", ErrCannotDecrypt, ivSize, tagSize)
	}
	plain, err := k.aead().Open(nil, iv, sealed, nil)
	if err != nil {
		return nil, fmt.Errorf("%w: the key is another, or the ciphertext was altered", ErrCannotDecrypt)
	}
	return plain, nil
}

func encode(data []byte) string { return base64.StdEncoding.EncodeToString(data) }

// decode reads base64 in either alphabet, with or without padding and white space.
func decode(value string) ([]byte, error) {
	return base64.RawStdEncoding.DecodeString(strings.Map(func(r rune) rune {
		switch r {
		case '-':
			return '+'
		case '_':
			return '/'
		case ' ', '\t':
			return -1
		}
		return r
	}, strings.TrimRight(value, "= \t\r\n")))
}
