package kms

import (
	"cmp"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/files/userfile"
	"github.com/mcxspec/mcxspec/internal/mikey"
	"github.com/mcxspec/mcxspec/internal/mikey/eccsi"
	"github.com/mcxspec/mcxspec/internal/mikey/sakke"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// Errors about a real KMS's responses. A key period that is over is mikey.ErrKeyPeriod.
var (
	ErrResponse  = errors.New("unusable KMS response")
	ErrEncrypted = errors.New("the key set is encrypted under a transport key; export it from the KMS unencrypted")
	ErrNoKeys    = errors.New("no key-provisioning response holds keys")
)

// Source gives key material: a *KMS issues it, and a *Provisioned looks it up.
type Source interface {
	Domain() *mikey.Domain
	KeySet(uri string, at time.Time) (*mikey.KeySet, error)
}

// Provisioned is the key material that a real KMS handed out.
type Provisioned struct {
	domain *mikey.Domain
	sets   []*mikey.KeySet
}

// LoadProvisioned reads the files of an init response and of key-provisioning responses.
func LoadProvisioned(initPath string, keyProvPaths ...string) (*Provisioned, error) {
	domain, err := load(initPath, ParseInit)
	if err != nil {
		return nil, err
	}
	p := &Provisioned{domain: domain}
	for _, path := range keyProvPaths {
		sets, err := load(path, func(raw []byte) ([]*mikey.KeySet, error) { return ParseKeyProv(raw, domain) })
		if err != nil {
			return nil, err
		}
		p.sets = append(p.sets, sets...)
		p.domain = p.sets[0].Domain
		if slices.ContainsFunc(sets, func(keys *mikey.KeySet) bool { return keys.Domain.TextUIDs != p.domain.TextUIDs }) {
			return nil, fmt.Errorf("%s: %w: some keys are for a UID's octets, and some for its hexadecimal digits", path, ErrResponse)
		}
	}
	return p, nil
}

// Domain returns the public side of the KMS, which the caller must not change.
func (p *Provisioned) Domain() *mikey.Domain { return p.domain }

// KeySet returns the keys of a URI that are valid at a time.
func (p *Provisioned) KeySet(uri string, at time.Time) (*mikey.KeySet, error) {
	err := fmt.Errorf("%w for %s", ErrNoKeys, uri)
	for _, keys := range p.sets {
		if keys.URI == uri {
			if err = keys.ValidAt(at); err == nil {
				return keys, nil
			}
		}
	}
	return nil, err
}

// ParseInit reads the root certificate of an init response. It does not check an XML signature.
func ParseInit(raw []byte) (*mikey.Domain, error) {
	certificates, err := find(raw, "KmsCertificate")
	if err != nil {
		return nil, err
	}
	root := slices.IndexFunc(certificates, func(e *etree.Element) bool { return e.SelectAttrValue("Role", "Root") == "Root" })
	if root < 0 {
		return nil, fmt.Errorf("%w: no KmsCertificate has the role Root", ErrResponse)
	}
	domain, err := readCertificate(certificates[root])
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrResponse, err)
	}
	return domain, nil
}

func readCertificate(e *etree.Element) (*mikey.Domain, error) {
	if format := text(e, "UserIdFormat"); format != uidFormat {
		return nil, fmt.Errorf("UserIdFormat is %q, and only %s (hashed UIDs) is supported", format, uidFormat)
	}
	length, errLength := number(e, "UserKeyPeriod")
	offset, errOffset := number(e, "UserKeyOffset")
	encryption, errEncryption := fromHex("PubEncKey", text(e, "PubEncKey"), sakke.ParsePublicKey)
	authentication, errAuthentication := fromHex("PubAuthKey", text(e, "PubAuthKey"), eccsi.ParsePublicKey)
	if err := cmp.Or(errLength, errOffset, errEncryption, errAuthentication); err != nil {
		return nil, err
	}
	uri := text(e, "KmsUri")
	if uri == "" || length == 0 {
		return nil, errors.New("the certificate needs a KmsUri, and a UserKeyPeriod above 0")
	}
	return &mikey.Domain{URI: uri, PeriodLength: length, PeriodOffset: offset, Encryption: encryption, Authentication: authentication}, nil
}

// ParseKeyProv reads the key sets of a key-provisioning response, of any key period,
// and validates them against the KMS's public keys. No certificate tells whether a KMS has
// TextUIDs, so each set's Domain says what its keys showed.
func ParseKeyProv(raw []byte, domain *mikey.Domain) ([]*mikey.KeySet, error) {
	elements, err := find(raw, "KmsKeySet")
	if err != nil {
		return nil, err
	}
	sets := make([]*mikey.KeySet, len(elements))
	for i, e := range elements {
		if sets[i], err = readKeySet(e, domain); err != nil {
			return nil, fmt.Errorf("%w: KmsKeySet %d (%s): %w", ErrResponse, i+1, text(e, "UserUri"), err)
		}
	}
	return sets, nil
}

func readKeySet(e *etree.Element, domain *mikey.Domain) (keys *mikey.KeySet, err error) {
	if e.FindElement(".//CipherData") != nil || e.FindElement(".//EncryptedKey") != nil {
		return nil, ErrEncrypted
	}
	if uri := text(e, "KmsUri"); uri != domain.URI {
		return nil, fmt.Errorf("KmsUri is %q, and the init response has %q", uri, domain.URI)
	}
	keys = &mikey.KeySet{Domain: domain, URI: text(e, "UserUri")}
	if keys.Period, err = number(e, "KeyPeriodNo"); err != nil {
		return nil, err
	}
	keys.UID = domain.UID(keys.URI, keys.Period)
	uid := keys.UID[:]
	if given := text(e, "UserID"); !strings.EqualFold(given, hex.EncodeToString(uid)) && given != base64.StdEncoding.EncodeToString(uid) {
		return nil, fmt.Errorf("UserID is %q, but UserUri, KeyPeriodNo and the certificate give %x", given, uid)
	}
	if err = readKeys(e, keys); errors.Is(err, eccsi.ErrKey) {
		other := *domain
		other.TextUIDs = !domain.TextUIDs
		keys.Domain = &other
		err = readKeys(e, keys)
	}
	return keys, err
}

func readKeys(e *etree.Element, keys *mikey.KeySet) error {
	id := keys.Domain.Identifier(keys.UID)
	pvt, err := fromHex("UserPubTokenPVT", text(e, "UserPubTokenPVT"), func(raw []byte) ([]byte, error) { return raw, nil })
	if err != nil {
		return err
	}
	keys.Signing, err = fromHex("UserSigningKeySSK", text(e, "UserSigningKeySSK"), func(ssk []byte) (*eccsi.SigningKey, error) {
		return keys.Domain.Authentication.ParseSigningKey(id, ssk, pvt)
	})
	if err != nil {
		return err
	}
	keys.Receiver, err = fromHex("UserDecryptKey", text(e, "UserDecryptKey"), func(rsk []byte) (*sakke.ReceiverKey, error) {
		return keys.Domain.Encryption.ParseReceiverKey(id, rsk)
	})
	return err
}

// declaration names the encoding that a file had before it was saved again or decoded.
var declaration = regexp.MustCompile(`^\s*<\?xml\s[^>]*\?>`)

// find returns the elements of a local name at any depth, since a signed response has a wrapper.
func find(raw []byte, name string) ([]*etree.Element, error) {
	doc, err := xmldoc.Parse(declaration.ReplaceAll(userfile.Text(raw), nil))
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrResponse, err)
	}
	found := doc.Root().FindElements(".//" + name)
	if len(found) == 0 {
		return nil, fmt.Errorf("%w: it holds no %s", ErrResponse, name)
	}
	return found, nil
}

func text(parent *etree.Element, name string) string {
	child := parent.SelectElement(name)
	if child == nil {
		return ""
	}
	return strings.TrimSpace(child.Text())
}

func number(parent *etree.Element, name string) (uint64, error) {
	n, err := strconv.ParseUint(text(parent, name), 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%s is %q, not a whole number", name, text(parent, name))
	}
	return n, nil
}
