package mikey

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"slices"
)

const (
	ivSize = 16
	// derivePayloadKey is the function code of the key that protects the parameters.
	derivePayloadKey = 0x53
)

// keyParameters is the content of the general extension: the key's purpose and a status of 1, with
// no times or text, encrypted under a key derived from the key itself. The form and its constants
// are those of one vendor's published messages, which it reproduces.
func keyParameters(key Key, iv [ivSize]byte) []byte {
	id := binary.BigEndian.AppendUint32(nil, key.ID)
	mac := hmac.New(sha256.New, key.Value[:])
	mac.Write(slices.Concat([]byte{derivePayloadKey}, id, []byte{0, byte(len(id))}))
	// Neither call can fail with these sizes.
	block, _ := aes.NewCipher(mac.Sum(nil)[sha256.Size-len(key.Value):])
	gcm, _ := cipher.NewGCMWithNonceSize(block, ivSize)

	header := slices.Concat([]byte{0x43, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1}, iv[:], id)
	parameters := append([]byte{byte(key.ID >> purposeShift), 0, 0, 0, 1}, make([]byte, 12)...)
	return slices.Concat(header, []byte{0}, withLength(gcm.Seal(nil, iv[:], parameters, header)))
}
