package mikey

import (
	"encoding/binary"
	"fmt"
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/internal/mikey/eccsi"
	"github.com/mcxspec/mcxspec/internal/mikey/sakke"
)

// Parse reads a binary I_MESSAGE of either layout. It checks the form alone.
func Parse(raw []byte) (*Message, error) {
	raw = slices.Clone(raw)
	p := parser{rest: raw, size: len(raw)}
	next := p.header()
	for p.err == nil && next != payloadSignature {
		next = p.payload(next)
	}
	p.signature()
	p.checkComplete()
	if p.err != nil {
		return nil, p.err
	}
	p.m.signed = raw[:len(raw)-eccsi.SignatureSize]
	return &p.m, nil
}

// parser keeps its first error, and reads zeros past the end.
type parser struct {
	m     Message
	rest  []byte
	size  int
	roles [256]bool
	err   error
}

func (p *parser) fail(kind error, format string, args ...any) {
	if p.err == nil {
		p.err = fmt.Errorf("%w: after %d octets: %s", kind, p.size-len(p.rest), fmt.Sprintf(format, args...))
	}
}

func (p *parser) take(n int) []byte {
	if n > len(p.rest) {
		p.fail(ErrMalformed, "a field needs %d octets, and %d are left", n, len(p.rest))
		return make([]byte, n)
	}
	field := p.rest[:n:n]
	p.rest = p.rest[n:]
	return field
}

func (p *parser) octet() int     { return int(p.take(1)[0]) }
func (p *parser) uint16() int    { return int(binary.BigEndian.Uint16(p.take(2))) }
func (p *parser) uint32() uint32 { return binary.BigEndian.Uint32(p.take(4)) }

func (p *parser) expect(name string, got, want int) {
	if got != want {
		p.fail(ErrUnsupported, "the %s is %d, not %d", name, got, want)
	}
}

func (p *parser) once(name string, seen bool) {
	if seen {
		p.fail(ErrMalformed, "a second %s payload", name)
	}
}

func (p *parser) sized(name string, size, want int) []byte {
	if size != want {
		p.fail(ErrMalformed, "the %s has %d octets, not %d", name, size, want)
	}
	return p.take(want)
}

func (p *parser) header() (next int) {
	p.expect("version", p.octet(), version)
	p.expect("data type", p.octet(), dataTypeSAKKE)
	next = p.octet()
	p.octet() // V flag and PRF
	p.m.KeyID = p.uint32()
	sessions := p.octet()
	switch mapType := p.octet(); mapType {
	case mapEmpty:
	case mapSRTP:
		p.take(9 * sessions) // policy, SSRC and ROC
	case mapGeneric:
		for ; sessions > 0 && p.err == nil; sessions-- {
			p.take(2)                // session and protocol
			p.take(p.octet() & 0x7f) // policies
			p.take(p.uint16())       // session data
			p.take(p.octet())        // SPI
		}
	default:
		p.fail(ErrUnsupported, "crypto session map type %d", mapType)
	}
	return next
}

func (p *parser) payload(kind int) (next int) {
	if kind == payloadLast {
		p.fail(ErrMalformed, "no SIGN payload")
	}
	next = p.octet()
	switch kind {
	case payloadTime:
		p.timestamp()
	case payloadRandom:
		p.once("RAND", p.m.random != nil)
		p.m.random = p.take(p.octet())
	case payloadRoleID:
		p.identity()
	case payloadSAKKE:
		p.once("SAKKE", p.m.encapsulated != nil)
		p.expect("SAKKE parameter set", p.octet(), parameterSet)
		p.expect("SAKKE ID scheme", p.octet(), schemeUID)
		p.m.encapsulated = p.sized("SAKKE data", p.uint16(), sakke.EncapsulatedSize)
	case payloadPolicy:
		p.take(2) // number and protocol
		p.take(p.uint16())
	case payloadExtension, payloadID, payloadCertificate:
		p.octet() // type
		p.take(p.uint16())
	default:
		p.fail(ErrUnsupported, "payload type %d", kind)
	}
	return next
}

func (p *parser) timestamp() {
	p.once("T", !p.m.Time.IsZero())
	kind := p.octet()
	if kind != timeUTC && kind != timeNTP && kind != timeUTC32 {
		p.fail(ErrUnsupported, "timestamp type %d", kind)
	}
	seconds := int64(p.uint32())
	if seconds < 1<<31 {
		seconds += 1 << 32 // NTP's seconds wrap in 2036 (RFC 4330 3)
	}
	if kind != timeUTC32 {
		p.uint32() // fraction
	}
	p.m.Time = time.Unix(seconds-ntpEpoch, 0).UTC()
}

func (p *parser) identity() {
	role := p.octet()
	p.octet() // ID type
	size := p.uint16()
	uid := func() *UID { return (*UID)(p.sized("UID", size, len(UID{}))) }
	switch role {
	case roleSender:
		p.m.Sender.URI = string(p.take(size))
	case roleRecipient:
		p.m.Recipient.URI = string(p.take(size))
	case roleSenderKMS:
		p.m.Sender.KMS = string(p.take(size))
	case roleRecipientKMS:
		p.m.Recipient.KMS = string(p.take(size))
	case roleSenderUID:
		p.m.Sender.UID = uid()
	case roleRecipientUID:
		p.m.Recipient.UID = uid()
	default:
		p.take(size)
		return
	}
	p.once(fmt.Sprintf("IDR (role %d)", role), p.roles[role])
	p.roles[role] = true
}

func (p *parser) signature() {
	header := p.uint16()
	p.expect("signature type", header>>signatureLengthBits, signatureECCSI)
	p.m.signature = p.sized("signature", header&(1<<signatureLengthBits-1), eccsi.SignatureSize)
	if len(p.rest) > 0 {
		p.fail(ErrMalformed, "%d octets follow the signature", len(p.rest))
	}
}

func (p *parser) checkComplete() {
	switch m := &p.m; {
	case m.Time.IsZero():
		p.fail(ErrMalformed, "no T payload")
	case len(m.random) == 0:
		p.fail(ErrMalformed, "no RAND")
	case m.encapsulated == nil:
		p.fail(ErrMalformed, "no SAKKE payload")
	case m.Sender.URI == "" && m.Sender.UID == nil:
		p.fail(ErrUnsupported, "no IDR payload names the sender")
	case m.Recipient.URI == "" && m.Recipient.UID == nil:
		p.fail(ErrUnsupported, "no IDR payload names the recipient")
	}
}
