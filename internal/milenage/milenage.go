// Package milenage is the card's side of AKA with the algorithms of TS 35.206. It is meant for test keys.
package milenage

import (
	"crypto/aes"
	"crypto/subtle"
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// ErrMAC says that a challenge was not made with the card's keys.
var ErrMAC = errors.New("the MAC in the challenge's AUTN does not fit K and OP or OPc")

// Block is a key or a value of 128 bits.
type Block = [16]byte

// Card holds a subscriber's keys. It keeps no sequence number, so it takes any as fresh.
type Card struct{ K, OPc Block }

// WithOP derives OPc from the operator's key.
func WithOP(k, op Block) Card { return Card{K: k, OPc: xor(encrypt(k, op), op)} }

// Respond checks the network's AUTN, and returns RES (TS 33.102 6.3.3).
func (c Card) Respond(rand, autn Block) ([]byte, error) {
	temp := encrypt(c.K, xor(rand, c.OPc))
	in2 := xor(temp, c.OPc)
	in2[15] ^= 1
	out2 := xor(encrypt(c.K, in2), c.OPc)
	// AUTN is SQN under the anonymity key, AMF and the MAC.
	sqnAMF := autn[:8]
	subtle.XORBytes(sqnAMF, sqnAMF, out2[:6])
	in1 := xor(Block(slices.Concat(sqnAMF, sqnAMF)), c.OPc)
	out1 := xor(encrypt(c.K, xor(temp, Block(slices.Concat(in1[8:], in1[:8])))), c.OPc)
	if subtle.ConstantTimeCompare(out1[:8], autn[8:]) != 1 {
		return nil, ErrMAC
	}
	return out2[8:], nil
}

// Password returns the Digest password for a nonce of AKAv1-MD5 (RFC 3310 3.2 and 3.4).
func (c Card) Password(nonce string) (string, error) {
	raw, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(nonce, "="))
	if err != nil || len(raw) < 32 {
		return "", fmt.Errorf("the nonce %.100q is not RAND and AUTN in base64", nonce)
	}
	res, err := c.Respond(Block(raw[:16]), Block(raw[16:32]))
	return string(res), err
}

func encrypt(key, in Block) (out Block) {
	cipher, _ := aes.NewCipher(key[:]) // the size is right
	cipher.Encrypt(out[:], in[:])
	return out
}

func xor(a, b Block) (out Block) {
	subtle.XORBytes(out[:], a[:], b[:])
	return out
}
