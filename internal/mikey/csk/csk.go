// Package csk protects the signalling between a client and a server under a client-server key (TS 33.180 9.3).
package csk

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/internal/mikey"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xml/xmlprotect"
)

// The defects that a key can have.
const (
	noCSK        = "no-csk"
	wrongKey     = "wrong-key"
	badSignature = "bad-eccsi-signature"
	alteredBody  = "altered-body"
)

// Form is the choices on which servers differ.
type Form struct {
	// Direct uses the CSK itself in place of the keys derived from it, and EncryptURIs hides a list's URIs one by one.
	Direct, EncryptURIs bool
	// Exclusive signs with the exclusive canonical form.
	Exclusive bool
	Layout    mikey.Layout
}

// Key is the key of one client towards one server.
type Key struct {
	form  Form
	fresh mikey.Key
	// carried is the key of the MIKEY part, and used that of the XML. Only the defect wrong-key makes them differ.
	carried, used xmlprotect.Key
	defect        string
}

// New makes a key for a user. A defect shows in the request that Introduce makes.
func New(userID string, form Form, defect string) *Key {
	k := &Key{form: form, fresh: mikey.NewCSK(), defect: defect}
	k.carried = xmlprotect.Key{CSK: k.fresh.Value, ID: k.fresh.ID, UserID: userID, Direct: form.Direct, Exclusive: form.Exclusive}
	if k.used = k.carried; defect == wrongKey {
		k.used.CSK = mikey.NewCSK().Value
	}
	return k
}

// Secrets are the key and those derived from it.
func (k *Key) Secrets() (secrets [][]byte) {
	for _, key := range []xmlprotect.Key{k.carried, k.used} {
		secrets = append(secrets, key.CSK[:], key.ConfidentialityKey(), key.IntegrityKey())
	}
	return secrets
}

// Protect encrypts and signs the parts of a request. Without a key they stay as they are.
func (k *Key) Protect(parts []sipmsg.Part) ([]sipmsg.Part, error) {
	if k == nil {
		return parts, nil
	}
	parts, err := k.hide(parts)
	return k.used.Sign(parts), err
}

// Introduce is Protect for the first request, which also carries the key to its recipient in a MIKEY part.
func (k *Key) Introduce(clear []sipmsg.Part, sender *mikey.KeySet, recipient string) ([]sipmsg.Part, error) {
	parts, err := k.Protect(clear)
	if err == nil && k.defect == alteredBody {
		err = k.alter(clear, parts)
	}
	if err != nil || k.defect == noCSK {
		return parts, err
	}
	message, err := mikey.Seal(k.fresh, sender, recipient, k.form.Layout, time.Now())
	if err == nil && k.defect == badSignature {
		message = mikey.SpoilSignature(message)
	}
	return append(parts, sipmsg.Part{ContentType: mikey.MediaType, Body: message}), err
}

func (k *Key) hide(parts []sipmsg.Part) (_ []sipmsg.Part, err error) {
	if !k.form.EncryptURIs {
		if parts, err = k.used.EncryptLists(parts); err != nil {
			return nil, err
		}
	}
	return k.used.Encrypt(parts)
}

// alter encrypts the last encrypted part of signed anew. It then says the same in other bytes,
// which no schema, canonical form or decryption can tell from the original: only the signature can.
func (k *Key) alter(clear, signed []sipmsg.Part) error {
	again, err := k.hide(clear)
	for i := range slices.Backward(again) {
		if xmlprotect.IsEncrypted(again[i : i+1]) {
			signed[i].Body = again[i].Body
			return nil
		}
	}
	return cmp.Or(err, fmt.Errorf("the request has no encrypted part for the defect %s", alteredBody))
}

// Protection is what the CSK of a subscription shows of a NOTIFY.
type Protection struct {
	// UserID is the MCPTT ID of the subscriber.
	UserID string
	// Unverified and Undecrypted say why the signature does not hold, or the content does not decrypt.
	Unverified, Undecrypted string
	// Encrypted is set if something was decrypted. Clear names the confidential nodes that came in clear.
	Encrypted bool
	Clear     []string
}

// Open returns the parts of a server's message in clear, and how they were protected. A bad signature is no reason
// not to read on. Parts that do not decrypt are returned as they came, with an error. Without a CSK nothing is done.
func (k *Key) Open(m *sipmsg.Message) ([]sipmsg.Part, *Protection, error) {
	parts, err := m.Parts()
	if k == nil {
		return parts, nil, err
	}
	found := &Protection{UserID: k.used.UserID}
	if err != nil {
		found.Unverified, found.Undecrypted = err.Error(), err.Error()
		return nil, found, err
	}
	key := k.carried
	opened, err := key.Decrypt(parts)
	if err != nil && k.used != key {
		key = k.used
		opened, err = key.Decrypt(parts)
	}
	if err := key.Verify(parts); err != nil {
		found.Unverified = err.Error()
	}
	if err != nil {
		found.Undecrypted = err.Error()
		return parts, found, err
	}
	for _, node := range opened.Clear {
		found.Clear = append(found.Clear, node.Name)
	}
	found.Encrypted = len(opened.Encrypted) > 0
	return slices.DeleteFunc(opened.Parts, func(part sipmsg.Part) bool {
		return sipmsg.SameMediaType(part.ContentType, xmlprotect.SignatureMediaType)
	}), found, nil
}
