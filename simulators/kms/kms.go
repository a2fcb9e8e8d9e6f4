// Package kms simulates a key management server. It issues MIKEY-SAKKE key material, writes
// it as a KMS's init and key-provisioning responses, and reads those of a real KMS.
//
// The arithmetic beneath it is not constant-time. It is for test keys only.
package kms

import (
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/goccy/go-yaml"

	"github.com/mcxspec/mcxspec/internal/files/userfile"
	"github.com/mcxspec/mcxspec/internal/mikey"
	"github.com/mcxspec/mcxspec/internal/mikey/eccsi"
	"github.com/mcxspec/mcxspec/internal/mikey/sakke"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
)

const (
	secretsVersion = 1
	// defaultPeriod is about 194 days: few reloads for a vendor, and small enough for three octets.
	defaultPeriod = 1<<24 - 1
	// maxKept bounds the memory of issued key sets, each up to a megabyte once it has decrypted.
	maxKept = 64
)

// ErrSecrets marks a text that does not hold a KMS's master secrets.
var ErrSecrets = errors.New("unusable KMS secrets")

// KMS issues keys from its master secrets. It is safe for concurrent use.
type KMS struct {
	domain         *mikey.Domain
	encryption     *sakke.MasterKey
	authentication *eccsi.MasterKey

	mu   sync.Mutex
	kept map[mikey.UID]*mikey.KeySet
}

// Generate makes a KMS with random master secrets.
func Generate(uri string) *KMS {
	return assemble(mikey.Domain{URI: uri, PeriodLength: defaultPeriod}, sakke.GenerateMasterKey(), eccsi.GenerateMasterKey())
}

func assemble(domain mikey.Domain, encryption *sakke.MasterKey, authentication *eccsi.MasterKey) *KMS {
	domain.Encryption, domain.Authentication = encryption.Public(), authentication.Public()
	return &KMS{domain: &domain, encryption: encryption, authentication: authentication, kept: map[mikey.UID]*mikey.KeySet{}}
}

// Domain returns the public side of the KMS, which the caller must not change.
func (k *KMS) Domain() *mikey.Domain { return k.domain }

// KeySet returns the keys of a URI for the key period that holds a time.
// The same secrets always give the same keys, which the caller must not change.
func (k *KMS) KeySet(uri string, at time.Time) (*mikey.KeySet, error) {
	period := k.domain.Period(at)
	uid := k.domain.UID(uri, period)
	k.mu.Lock()
	defer k.mu.Unlock()
	if keys := k.kept[uid]; keys != nil {
		return keys, nil
	}
	receiver, err := k.encryption.Issue(uid[:])
	if err != nil {
		return nil, fmt.Errorf("%s: %w", uri, err)
	}
	if len(k.kept) >= maxKept {
		clear(k.kept)
	}
	k.kept[uid] = &mikey.KeySet{
		Domain: k.domain, URI: uri, Period: period, UID: uid,
		Receiver: receiver, Signing: k.authentication.Issue(uid[:]),
	}
	return k.kept[uid], nil
}

type secrets struct {
	Version      int    `yaml:"version"`
	URI          string `yaml:"uri"`
	PeriodLength uint64 `yaml:"key_period"`
	PeriodOffset uint64 `yaml:"key_period_offset"`
	SAKKE        digits `yaml:"sakke_secret"`
	ECCSI        digits `yaml:"eccsi_secret"`
}

// digits is hexadecimal text, read as written even where YAML would see a number.
type digits string

func (d *digits) UnmarshalYAML(raw []byte) error {
	*d = digits(strings.Trim(string(raw), "\"' \r\n"))
	return nil
}

// Secrets returns the YAML text from which Parse makes the same KMS.
func (k *KMS) Secrets() []byte {
	return fmt.Appendf(nil, `# The master secrets of a simulated KMS. For tests only.
version: %d
uri: %q
key_period: %d
key_period_offset: %d
sakke_secret: "%x"
eccsi_secret: "%x"
`, secretsVersion, k.domain.URI, k.domain.PeriodLength, k.domain.PeriodOffset, k.encryption.Bytes(), k.authentication.Bytes())
}

// Load reads a file that holds what Secrets returned.
func Load(path string) (*KMS, error) { return load(path, Parse) }

// Parse reads what Secrets returned. Its errors show no secret.
func Parse(text []byte) (*KMS, error) {
	text = userfile.Text(text)
	// The library below has no limits of its own.
	_, err := yamlfile.Parse("", text)
	if mistake, ok := errors.AsType[*yamlfile.Error](err); ok {
		return nil, fmt.Errorf("%w: line %d: %s", ErrSecrets, max(mistake.Pos.Line, 1), mistake.Message)
	}
	var head struct {
		Version int `yaml:"version"`
	}
	if yaml.Unmarshal(text, &head) == nil && head.Version != secretsVersion {
		return nil, fmt.Errorf("%w: version is %d, and this program reads version %d", ErrSecrets, head.Version, secretsVersion)
	}
	s := secrets{PeriodLength: defaultPeriod}
	if err := yaml.UnmarshalWithOptions(text, &s, yaml.Strict()); err != nil {
		return nil, fmt.Errorf("%w: %s", ErrSecrets, yaml.FormatError(err, false, false))
	}
	if s.URI == "" || s.PeriodLength == 0 {
		return nil, fmt.Errorf("%w: uri is required, and key_period must be above 0", ErrSecrets)
	}
	encryption, err := fromHex("sakke_secret", string(s.SAKKE), sakke.ParseMasterKey)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrSecrets, err)
	}
	authentication, err := fromHex("eccsi_secret", string(s.ECCSI), eccsi.ParseMasterKey)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrSecrets, err)
	}
	return assemble(mikey.Domain{URI: s.URI, PeriodLength: s.PeriodLength, PeriodOffset: s.PeriodOffset}, encryption, authentication), nil
}

// fromHex decodes a named field and parses its octets.
func fromHex[T any](name, text string, parse func([]byte) (T, error)) (value T, err error) {
	raw, err := hex.DecodeString(strings.Join(strings.Fields(text), ""))
	if err != nil || len(raw) == 0 {
		return value, fmt.Errorf("%s is missing, or is not pairs of hexadecimal digits", name)
	}
	if value, err = parse(raw); err != nil {
		return value, fmt.Errorf("%s: %w", name, err)
	}
	return value, nil
}

// load parses a file and names it in errors.
func load[T any](path string, parse func([]byte) (T, error)) (value T, err error) {
	raw, err := userfile.Read(path, userfile.Key)
	if err != nil {
		return value, err
	}
	if value, err = parse(raw); err != nil {
		return value, fmt.Errorf("%s: %w", path, err)
	}
	return value, nil
}
