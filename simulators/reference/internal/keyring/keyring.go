// Package keyring holds the reference servers' key material, and opens protected requests with it.
package keyring

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
	"sync"

	"github.com/mcxspec/mcxspec/internal/mikey"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xml/xmlprotect"
	"github.com/mcxspec/mcxspec/simulators/kms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/rule"
)

// The URIs under which the servers hold their keys.
const (
	CMS   = "sip:cms.example.com"
	GMS   = "sip:gms.example.com"
	MCPTT = "sip:mcptt.example.com"
)

// The rules that a fault can switch off.
const (
	CheckSignature rule.Name = "the XML signature of a request is checked"
	CheckSender    rule.Name = "the ECCSI signature of a CSK is checked"
	OwnKeysOnly    rule.Name = "a server holds only its own keys"
)

// Each error of Open wraps one of these, which TS 24.379 answers with the warnings 139 and 140.
var (
	ErrIntegrity     = errors.New("integrity protection check failed")
	ErrUndecryptable = errors.New("unable to decrypt XML content")
)

// issuer is made at first use and serves the whole process, since selftest starts hundreds of servers and keys are costly.
var issuer = sync.OnceValue(func() *kms.KMS { return kms.Generate("kms.example.com") })

// Keyring is shared by all the servers.
type Keyring struct{ off rule.Off }

// New makes a keyring.
func New(off rule.Off) *Keyring { return &Keyring{off: off} }

// Target returns the protection section of a target file.
func (k *Keyring) Target() string {
	section := fmt.Sprintf("protection:\n  mikey_layout: uris\n  servers: {cms: %q, gms: %q, mcptt: %q}\n  kms_secrets: |\n", CMS, GMS, MCPTT)
	for line := range strings.Lines(string(issuer().Secrets())) {
		section += "    " + line
	}
	return section
}

// Open returns a request's parts in clear, and the CSK that now holds: that of its MIKEY part, or else held, which may be nil.
// server is the recipient's URI. users are the MCPTT IDs that it knows, among which it looks for the sender.
func (k *Keyring) Open(server string, users iter.Seq[string], held *xmlprotect.Key, parts []sipmsg.Part) ([]sipmsg.Part, *xmlprotect.Key, error) {
	key := held
	if i := slices.IndexFunc(parts, isMIKEY); i >= 0 {
		var err error
		if key, err = k.receive(server, users, parts[i].Body); err != nil {
			return nil, nil, fmt.Errorf("%w: %w", ErrUndecryptable, err)
		}
	}
	switch {
	case key == nil && (xmlprotect.IsSigned(parts) || xmlprotect.IsEncrypted(parts)):
		return nil, nil, fmt.Errorf("%w: there is no CSK", ErrUndecryptable)
	case key == nil:
		return parts, nil, nil
	}
	// What does not decrypt says more than the signature that fails with it.
	opened, err := key.Decrypt(parts)
	if err != nil {
		return nil, nil, fmt.Errorf("%w: %w", ErrUndecryptable, err)
	}
	if err := key.Verify(parts); err != nil && k.off.Enforces(CheckSignature) {
		return nil, nil, fmt.Errorf("%w: %w", ErrIntegrity, err)
	}
	return opened.Parts, key, nil
}

// Opener returns Open for one server.
func (k *Keyring) Opener(server string, users iter.Seq[string]) func(*xmlprotect.Key, []sipmsg.Part) ([]sipmsg.Part, *xmlprotect.Key, error) {
	return func(held *xmlprotect.Key, parts []sipmsg.Part) ([]sipmsg.Part, *xmlprotect.Key, error) {
		return k.Open(server, users, held, parts)
	}
}

func isMIKEY(part sipmsg.Part) bool { return sipmsg.SameMediaType(part.ContentType, mikey.MediaType) }

// receive takes the CSK from a MIKEY message of either layout.
func (k *Keyring) receive(server string, users iter.Seq[string], raw []byte) (*xmlprotect.Key, error) {
	message, err := mikey.Parse(raw)
	if err != nil {
		return nil, err
	}
	domain := issuer().Domain()
	if k.off.Enforces(CheckSender) {
		if err := message.Verify(domain); err != nil {
			return nil, err
		}
	}
	key, err := decrypt(message, server)
	for _, other := range []string{CMS, GMS, MCPTT} {
		if errors.Is(err, mikey.ErrRecipient) && !k.off.Enforces(OwnKeysOnly) {
			key, err = decrypt(message, other)
		}
	}
	if err != nil {
		return nil, err
	}
	if !key.IsCSK() {
		return nil, errors.New("the key is no CSK")
	}
	// A UID cannot be turned back into the MCPTT ID that the derivation needs.
	for user := range users {
		if message.SentBy(domain, user) {
			return &xmlprotect.Key{CSK: key.Value, ID: key.ID, UserID: user}, nil
		}
	}
	return nil, errors.New("the sender is no known user")
}

func decrypt(message *mikey.Message, server string) (mikey.Key, error) {
	keys, err := issuer().KeySet(server, message.Time)
	if err != nil {
		return mikey.Key{}, err
	}
	return message.Decrypt(keys)
}
