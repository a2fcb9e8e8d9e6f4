package mikey

import (
	"encoding/binary"
	"math"
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/internal/mikey/eccsi"
)

// Payload types (RFC 3830 6.1, RFC 6043 6.1, RFC 6509 4.1).
const (
	payloadLast        = 0
	payloadSignature   = 4
	payloadTime        = 5
	payloadID          = 6
	payloadCertificate = 7
	payloadPolicy      = 10
	payloadRandom      = 11
	payloadRoleID      = 14
	payloadExtension   = 21
	payloadSAKKE       = 26
)

// Roles of an IDR payload (RFC 6043 6.6, RFC 6509 4.4; the UID roles are 3GPP's).
const (
	roleSender       = 1
	roleRecipient    = 2
	roleSenderKMS    = 6
	roleRecipientKMS = 7
	roleSenderUID    = 8
	roleRecipientUID = 9
)

// Types of the header's crypto session map.
const (
	mapSRTP    = 0
	mapEmpty   = 1
	mapGeneric = 2
)

// Timestamp types.
const (
	timeUTC   = 0
	timeNTP   = 1
	timeUTC32 = 3
)

const (
	version                = 1
	dataTypeSAKKE          = 26
	prfHMACSHA256          = 1
	protocolSRTP           = 0
	sessionCSK             = 6
	idTypeURI              = 1
	parameterSet           = 1
	schemeUID              = 2
	extensionKeyParameters = 7
	signatureECCSI         = 2
	signatureLengthBits    = 12
	randomSize             = 16
	maxField               = math.MaxUint16
)

// encode writes all that the signature covers, which ends with the SIGN payload's own header.
func (m *Message) encode(layout Layout, keyParameters []byte) []byte {
	keyID := binary.BigEndian.AppendUint32(nil, m.KeyID)
	out := slices.Concat([]byte{version, dataTypeSAKKE, payloadLast, prfHMACSHA256}, keyID)
	next := 2 // the place that names the type of the payload to come
	add := func(payload byte, fields ...[]byte) {
		out[next], next = payload, len(out)
		out = append(append(out, payloadLast), slices.Concat(fields...)...)
	}
	addID := func(role byte, id []byte) { add(payloadRoleID, []byte{role, idTypeURI}, withLength(id)) }

	if layout == LayoutUIDs {
		// One session with policy 0, no session data, and the key's ID as SPI (RFC 6043 6.1.1).
		out = slices.Concat(out, []byte{1, mapGeneric, sessionCSK, protocolSRTP, 1, 0}, withLength(nil), []byte{byte(len(keyID))}, keyID)
	} else {
		out = append(out, 0, mapEmpty)
	}
	add(payloadTime, []byte{timeUTC}, encodeTime(m.Time))
	add(payloadRandom, []byte{byte(len(m.random))}, m.random)
	if layout == LayoutUIDs {
		addID(roleSenderUID, m.Sender.UID[:])
		addID(roleRecipientUID, m.Recipient.UID[:])
	} else {
		addID(roleSender, []byte(m.Sender.URI))
		addID(roleRecipient, []byte(m.Recipient.URI))
	}
	addID(roleSenderKMS, []byte(m.Sender.KMS))
	addID(roleRecipientKMS, []byte(m.Recipient.KMS))
	if layout == LayoutUIDs {
		add(payloadPolicy, []byte{0, protocolSRTP}, withLength(srtpPolicy()))
	}
	add(payloadSAKKE, []byte{parameterSet, schemeUID}, withLength(m.encapsulated))
	if layout == LayoutUIDs {
		add(payloadExtension, []byte{extensionKeyParameters}, withLength(keyParameters))
	}
	out[next] = payloadSignature
	return binary.BigEndian.AppendUint16(out, signatureECCSI<<signatureLengthBits|eccsi.SignatureSize)
}

// srtpPolicy lists parameters as type, length and value.
func srtpPolicy() []byte {
	return []byte{
		0, 1, 6, // cipher: AES-GCM
		1, 1, 16, // length of the encryption key
		2, 1, 4, // authentication: RCCm3
		4, 1, 12, // length of the salt
		5, 1, 0, // PRF: AES-CM
		6, 1, 0, // key derivation rate
		18, 1, 4, // length of the SRTP tag
		19, 1, 0, // length of the SRTCP tag
		20, 1, 16, // length of the AEAD tag
	}
}

func withLength(field []byte) []byte {
	return append(binary.BigEndian.AppendUint16(nil, uint16(len(field))), field...)
}

// encodeTime writes whole NTP seconds.
func encodeTime(at time.Time) []byte {
	return binary.BigEndian.AppendUint64(nil, uint64(at.Unix()+ntpEpoch)<<32)
}
