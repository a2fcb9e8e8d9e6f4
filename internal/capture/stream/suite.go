package stream

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/hmac"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"hash"
	"slices"

	"golang.org/x/crypto/chacha20poly1305"
)

type mode int

const (
	gcm mode = iota + 1
	chacha
	cbc
	null
)

// suite is what a cipher suite says about records. The key exchange does not matter, since the key log has its result.
type suite struct {
	mode     mode
	keySize  int
	prf, mac func() hash.Hash
}

// findSuite returns the zero suite for one that is not read.
func findSuite(id uint16) suite {
	is := func(ids ...uint16) bool { return slices.Contains(ids, id) }
	gcm128 := []uint16{0x1301, 0x9c, 0x9e, 0xa0, 0xa2, 0xa4, 0xa6, 0xa8, 0xaa, 0xac, 0xc02b, 0xc02d, 0xc02f, 0xc031, 0xd001}
	switch {
	case is(gcm128...):
		return suite{gcm, 16, sha256.New, nil}
	case slices.Contains(gcm128, id-1):
		return suite{gcm, 32, sha512.New384, nil}
	case id == 0x1303 || 0xcca8 <= id && id <= 0xccae:
		return suite{chacha, 32, sha256.New, nil}
	case 0x2f <= id && id <= 0x34 || is(0x8c, 0x90, 0x94, 0xc004, 0xc009, 0xc00e, 0xc013, 0xc018, 0xc035):
		return suite{cbc, 16, sha256.New, sha1.New}
	case 0x35 <= id && id <= 0x3a || is(0x8d, 0x91, 0x95, 0xc005, 0xc00a, 0xc00f, 0xc014, 0xc019, 0xc036):
		return suite{cbc, 32, sha256.New, sha1.New}
	case is(0x3c, 0x3e, 0x3f, 0x40, 0x67, 0x6c, 0xae, 0xb2, 0xb6, 0xc023, 0xc025, 0xc027, 0xc029, 0xc037):
		return suite{cbc, 16, sha256.New, sha256.New}
	case is(0x3d, 0x68, 0x69, 0x6a, 0x6b, 0x6d):
		return suite{cbc, 32, sha256.New, sha256.New}
	case is(0xaf, 0xb3, 0xb7, 0xc024, 0xc026, 0xc028, 0xc02a, 0xc038):
		return suite{cbc, 32, sha512.New384, sha512.New384}
	case is(0x02, 0x2c, 0x2d, 0x2e, 0xc001, 0xc006, 0xc00b, 0xc010, 0xc015, 0xc039):
		return suite{null, 0, sha256.New, sha1.New}
	case is(0x3b, 0xb0, 0xb4, 0xb8, 0xc03a):
		return suite{null, 0, sha256.New, sha256.New}
	case is(0xb1, 0xb5, 0xb9, 0xc03b):
		return suite{null, 0, sha512.New384, sha512.New384}
	}
	return suite{}
}

// opener returns nil if the cipher refuses the key.
func (s suite) opener(key, iv, macKey []byte) *opener {
	o := &opener{iv: iv}
	var err error
	switch s.mode {
	case chacha:
		o.aead, err = chacha20poly1305.New(key)
	case cbc, gcm:
		if o.block, err = aes.NewCipher(key); err == nil && s.mode == gcm {
			o.aead, err = cipher.NewGCM(o.block)
		}
	}
	if err != nil {
		return nil
	}
	if s.mac != nil {
		o.mac = hmac.New(s.mac, macKey)
	}
	return o
}

// openers12 follows RFC 5246 5 and 6.3.
func (s suite) openers12(master, clientRandom, serverRandom []byte) (client, server *opener) {
	macSize, ivSize := 0, 0
	switch s.mode {
	case gcm:
		ivSize = 4
	case chacha:
		ivSize = nonceSize
	default:
		macSize = s.mac().Size()
	}
	sum := func(b []byte) []byte {
		h := hmac.New(s.prf, master)
		h.Write(b)
		return h.Sum(nil)
	}
	seed := slices.Concat([]byte("key expansion"), serverRandom, clientRandom)
	var block []byte
	for a := sum(seed); len(block) < 2*(macSize+s.keySize+ivSize); a = sum(a) {
		block = append(block, sum(slices.Concat(a, seed))...)
	}
	take := func(n int) (client, server []byte) {
		client, server, block = block[:n], block[n:2*n], block[2*n:]
		return client, server
	}
	clientMAC, serverMAC := take(macSize)
	clientKey, serverKey := take(s.keySize)
	clientIV, serverIV := take(ivSize)
	return s.opener(clientKey, clientIV, clientMAC), s.opener(serverKey, serverIV, serverMAC)
}

// opener13 follows RFC 8446 7.3. It returns nil without a secret.
func (s suite) opener13(secret []byte) *opener {
	if secret == nil {
		return nil
	}
	o := s.opener(s.expand(secret, "key", s.keySize), s.expand(secret, "iv", nonceSize), nil)
	if o != nil {
		o.secret = secret
	}
	return o
}

// updated follows RFC 8446 7.2.
func (s suite) updated(o *opener) *opener {
	if o == nil {
		return nil
	}
	return s.opener13(s.expand(o.secret, "traffic upd", len(o.secret)))
}

func (s suite) expand(secret []byte, label string, size int) []byte {
	label = "tls13 " + label
	key, _ := hkdf.Expand(s.prf, secret, string([]byte{0, byte(size), byte(len(label))})+label+"\x00", size) // it fails only for a huge size
	return key
}
