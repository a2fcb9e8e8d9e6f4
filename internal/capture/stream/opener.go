package stream

import (
	"bytes"
	"crypto/cipher"
	"crypto/hmac"
	"encoding/binary"
	"hash"
	"slices"
)

const nonceSize = 12

// opener decrypts the records that one side sends under one key. It checks each MAC, since that is how a wrong key,
// and the sequence number after a gap, are told.
type opener struct {
	aead           cipher.AEAD
	block          cipher.Block
	mac            hash.Hash
	iv             []byte
	encryptThenMAC bool
	secret         []byte // of TLS 1.3
	sequence       uint64
}

// search opens a record that may come after some lost ones.
func (o *opener) search(record []byte, maxLost int) (kind byte, plain []byte, ok bool) {
	if o == nil {
		return 0, nil, false
	}
	for lost := range uint64(maxLost) + 1 {
		if kind, plain, ok = o.open(record, o.sequence+lost); ok {
			o.sequence += lost + 1
			break
		}
	}
	return kind, plain, ok
}

func (o *opener) open(record []byte, sequence uint64) (kind byte, plain []byte, ok bool) {
	header, body := record[:recordHeader], record[recordHeader:]
	number := binary.BigEndian.AppendUint64(make([]byte, 0, 13), sequence)
	covered := func(size int) []byte {
		return binary.BigEndian.AppendUint16(append(number, header[:3]...), uint16(size))
	}
	if o.aead == nil {
		plain, ok = o.openWithMAC(body, covered)
		return header[0], plain, ok
	}
	nonce := slices.Clone(o.iv)
	if explicit := nonceSize - len(nonce); explicit == 0 {
		for i, b := range number {
			nonce[nonceSize-8+i] ^= b
		}
	} else if len(body) >= explicit {
		nonce, body = append(nonce, body[:explicit]...), body[explicit:]
	} else {
		return 0, nil, false
	}
	if o.secret == nil {
		plain, err := o.aead.Open(nil, nonce, body, covered(len(body)-o.aead.Overhead()))
		return header[0], plain, err == nil
	}
	plain, err := o.aead.Open(nil, nonce, body, header)
	if plain = bytes.TrimRight(plain, "\x00"); err != nil || len(plain) == 0 {
		return 0, nil, false
	}
	return plain[len(plain)-1], plain[:len(plain)-1], true
}

// openWithMAC follows RFC 5246 6.2.3.1 and 6.2.3.2, and RFC 7366.
func (o *opener) openWithMAC(body []byte, covered func(size int) []byte) ([]byte, bool) {
	verify := func(b []byte) ([]byte, bool) {
		size := len(b) - o.mac.Size()
		if size < 0 {
			return nil, false
		}
		o.mac.Reset()
		o.mac.Write(covered(size))
		o.mac.Write(b[:size])
		return b[:size], hmac.Equal(o.mac.Sum(nil), b[size:])
	}
	first, second := o.decrypt, verify
	if o.block == nil {
		return verify(body)
	} else if o.encryptThenMAC {
		first, second = second, first
	}
	if body, ok := first(body); ok {
		return second(body)
	}
	return nil, false
}

func (o *opener) decrypt(b []byte) ([]byte, bool) {
	size := o.block.BlockSize()
	if len(b) < 2*size || len(b)%size != 0 {
		return nil, false
	}
	plain := make([]byte, len(b)-size)
	cipher.NewCBCDecrypter(o.block, b[:size]).CryptBlocks(plain, b[size:])
	end := len(plain) - 1 - int(plain[len(plain)-1])
	return plain[:max(end, 0)], end >= 0
}
