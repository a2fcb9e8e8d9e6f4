// Package mikey carries a key in a MIKEY-SAKKE I_MESSAGE (RFC 3830 and 6509) between
// users that have 3GPP's UIDs. A sender calls Seal; a recipient calls Parse, then Open.
//
// The arithmetic beneath it is not constant-time. It is for test keys only.
package mikey

import (
	"crypto/rand"
	"encoding/binary"
	"errors"
	"fmt"
	"time"

	"github.com/mcxspec/mcxspec/internal/mikey/eccsi"
	"github.com/mcxspec/mcxspec/internal/mikey/sakke"
)

// MediaType labels a message in a SIP body.
const MediaType = "application/mikey"

// Every error of this package wraps one of these.
var (
	ErrMalformed   = errors.New("malformed MIKEY message")
	ErrUnsupported = errors.New("unsupported MIKEY message")
	ErrKeyPeriod   = errors.New("wrong key period")
	ErrRecipient   = errors.New("the MIKEY message is for another recipient")
	ErrSignature   = errors.New("bad MIKEY signature")
	ErrDecryption  = errors.New("the key in the MIKEY message does not decrypt")
)

// Key is what a message carries.
type Key struct {
	// ID is the CSB ID. Its top four bits give the key's purpose.
	ID    uint32
	Value sakke.Secret
}

const (
	purposeShift = 28
	purposeCSK   = 2
)

// NewCSK makes a random client-server key.
func NewCSK() Key {
	var key Key
	var id [4]byte
	rand.Read(key.Value[:])
	rand.Read(id[:])
	key.ID = purposeCSK<<purposeShift | binary.BigEndian.Uint32(id[:])>>(32-purposeShift)
	return key
}

// IsCSK reports whether the ID marks a client-server key.
func (k Key) IsCSK() bool { return k.ID>>purposeShift == purposeCSK }

// Layout is one of the two forms in which vendors write a message.
type Layout int

const (
	// LayoutUIDs names the users by UID, and has a crypto session, a security policy and key parameters.
	// Wireshark 4.0 does not know its session map, and misreads all that follows the header.
	LayoutUIDs Layout = iota
	// LayoutURIs names the users by URI, in clear, and has none of the three.
	LayoutURIs
)

// Party is a sender or recipient as a message names it.
type Party struct {
	URI string // empty if the message gives only a UID
	UID *UID   // nil if the message gives only a URI
	KMS string // empty if the message names none
}

// Message is a parsed I_MESSAGE. Nothing in it is authentic until Open succeeds.
type Message struct {
	KeyID             uint32
	Time              time.Time
	Sender, Recipient Party

	random, encapsulated, signed, signature []byte
}

// Seal encrypts a key to a URI of the sender's KMS and signs the message.
// The time goes into the message, and must lie in the sender's key period.
func Seal(key Key, sender *KeySet, recipientURI string, layout Layout, at time.Time) ([]byte, error) {
	if err := sender.ValidAt(at); err != nil {
		return nil, err
	}
	domain := sender.Domain
	if max(len(sender.URI), len(recipientURI), len(domain.URI)) > maxField || sender.URI == "" || recipientURI == "" {
		return nil, fmt.Errorf("%w: a URI is empty or longer than %d octets", ErrMalformed, maxField)
	}
	recipientUID := domain.UID(recipientURI, sender.Period)
	encapsulated, err := domain.Encryption.Encapsulate(domain.Identifier(recipientUID), key.Value)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrUnsupported, err)
	}
	m := Message{
		KeyID:        key.ID,
		Time:         at,
		Sender:       Party{sender.URI, &sender.UID, domain.URI},
		Recipient:    Party{recipientURI, &recipientUID, domain.URI},
		random:       make([]byte, randomSize),
		encapsulated: encapsulated,
	}
	rand.Read(m.random)
	var iv [ivSize]byte
	rand.Read(iv[:])
	signed := m.encode(layout, keyParameters(key, iv))
	return append(signed, sender.Signing.Sign(signed)...), nil
}

// SpoilSignature returns a copy of what Seal made, well-formed but with a signature that does not verify.
func SpoilSignature(sealed []byte) []byte {
	spoilt := append([]byte(nil), sealed...)
	spoilt[len(spoilt)-eccsi.SignatureSize+1] ^= 1
	return spoilt
}

// Open verifies the message and decrypts its key. It proves that the sender named in the
// message made it; SentBy tells whether that is the user whom the caller expects.
func (m *Message) Open(recipient *KeySet) (Key, error) {
	if err := m.Verify(recipient.Domain); err != nil {
		return Key{}, err
	}
	return m.Decrypt(recipient)
}

// Verify checks the signature, for a sender of the given KMS.
func (m *Message) Verify(domain *Domain) error {
	if m.Sender.KMS != "" && m.Sender.KMS != domain.URI {
		return fmt.Errorf("%w: the sender's KMS is %q, not %q", ErrSignature, m.Sender.KMS, domain.URI)
	}
	uid, ok := m.Sender.identity(domain, m.Time)
	if !ok {
		return fmt.Errorf("%w: the sender's URI and UID disagree", ErrSignature)
	}
	if err := domain.Authentication.Verify(domain.Identifier(uid), m.signed, m.signature); err != nil {
		return fmt.Errorf("%w: %w", ErrSignature, err)
	}
	return nil
}

// Decrypt recovers the key without looking at the signature.
func (m *Message) Decrypt(recipient *KeySet) (Key, error) {
	if err := recipient.ValidAt(m.Time); err != nil {
		return Key{}, err
	}
	if !m.Recipient.is(recipient.Domain, recipient.URI, m.Time) {
		return Key{}, fmt.Errorf("%w than %s of the KMS %s", ErrRecipient, recipient.URI, recipient.Domain.URI)
	}
	value, err := recipient.Receiver.Decapsulate(m.encapsulated)
	if err != nil {
		return Key{}, fmt.Errorf("%w: %w", ErrDecryption, err)
	}
	return Key{m.KeyID, value}, nil
}

// SentBy reports whether the message names a URI as its sender, in either layout.
func (m *Message) SentBy(domain *Domain, uri string) bool { return m.Sender.is(domain, uri, m.Time) }

func (p Party) is(domain *Domain, uri string, at time.Time) bool {
	uid, ok := p.identity(domain, at)
	return ok && (p.KMS == "" || p.KMS == domain.URI) && uid == domain.UID(uri, domain.Period(at))
}

// identity is not ok if the party has a URI and a UID that is another's.
func (p Party) identity(domain *Domain, at time.Time) (uid UID, ok bool) {
	uid = domain.UID(p.URI, domain.Period(at))
	if p.UID == nil {
		return uid, true
	}
	return *p.UID, p.URI == "" || *p.UID == uid
}
