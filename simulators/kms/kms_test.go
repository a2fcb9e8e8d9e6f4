package kms

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/mcxspec/mcxspec/internal/mikey"
	"github.com/mcxspec/mcxspec/internal/mikey/eccsi"
	"github.com/mcxspec/mcxspec/internal/mikey/sakke"
	"github.com/mcxspec/mcxspec/internal/tests/testenv"
)

const (
	alice       = "sip:alice@example.org"
	server      = "sip:server@example.org"
	testSecrets = "version: 1\nuri: kms.example.org\nsakke_secret: 00123456\neccsi_secret: 00654321\n"
)

func TestMain(m *testing.M) {
	// Each case costs a pairing. Flags on the command line still win, as they are parsed later.
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.checks", "5")); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func today() time.Time { return time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC) }

func write(t *testing.T, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestExportedKeysOpenWhatALaterRunSeals(t *testing.T) {
	t.Parallel()
	first := Generate("kms.example.org")
	var vendor Source = must(LoadProvisioned(write(t, first.InitResponse(server, today())), write(t, must(first.KeyProvResponse(server, today())))))
	var later Source = must(Load(write(t, first.Secrets())))

	csk := mikey.NewCSK()
	m := must(mikey.Parse(must(mikey.Seal(csk, must(later.KeySet(alice, today())), server, mikey.LayoutUIDs, today()))))
	if got, err := m.Open(must(vendor.KeySet(server, m.Time))); got != csk {
		t.Errorf("got %x, %v, want %x", got, err, csk)
	}
	if _, err := vendor.KeySet(alice, today()); !errors.Is(err, ErrNoKeys) {
		t.Errorf("unknown URI: %v", err)
	}
	for years, want := range map[int]string{1: "is over", -1: "has not begun"} {
		if _, err := vendor.KeySet(server, today().AddDate(years, 0, 0)); !errors.Is(err, mikey.ErrKeyPeriod) || !strings.Contains(err.Error(), want) {
			t.Errorf("%+d years: %v", years, err)
		}
	}
}

func TestRoundTrip(t *testing.T) {
	t.Parallel()
	base := must(Parse([]byte(testSecrets)))
	rapid.Check(t, func(t *rapid.T) {
		uris := rapid.StringMatching(`sip:[a-zé<&"'#:\\]{1,20}`)
		user, at := uris.Draw(t, "user"), time.Unix(rapid.Int64Range(0, 4e9).Draw(t, "time"), 0)
		k := assemble(mikey.Domain{
			URI: uris.Draw(t, "KMS"), PeriodLength: rapid.Uint64Min(1).Draw(t, "length"), PeriodOffset: rapid.Uint64().Draw(t, "offset"),
		}, base.encryption, base.authentication)
		exported := must(k.KeyProvResponse(user, at))
		if again := must(must(Parse(k.Secrets())).KeyProvResponse(user, at)); !bytes.Equal(again, exported) {
			t.Fatalf("the saved KMS issues\n%s\nnot\n%s", again, exported)
		}
		show := func(s *mikey.KeySet) string {
			return fmt.Sprint(s.URI, s.Period, s.UID, s.Receiver.Bytes(), s.Signing.SSK(), s.Signing.PVT())
		}
		read := must(ParseKeyProv(exported, must(ParseInit(k.InitResponse(user, at)))))
		if got, want := show(read[0]), show(must(k.KeySet(user, at))); got != want {
			t.Fatalf("read %s, want %s", got, want)
		}
	})
}

func TestSampleResponses(t *testing.T) {
	t.Parallel()
	initPath, keyProvPath := testenv.ReferenceData(t, "vectors/kms_init_response.xml"), testenv.ReferenceData(t, "vectors/kms_keyprov_response.xml")
	p, err := LoadProvisioned(initPath, keyProvPath)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := p.KeySet("alice@org.com", today()); !errors.Is(err, mikey.ErrKeyPeriod) {
		t.Errorf("the sample's period is over, but: %v", err)
	}
	// This KMS counts periods from 1970, and issues keys for the digits of a UID.
	keys, csk, at := p.sets[0], mikey.NewCSK(), time.Date(1951, 5, 17, 0, 0, 0, 0, time.UTC)
	m := must(mikey.Parse(must(mikey.Seal(csk, keys, keys.URI, mikey.LayoutUIDs, at))))
	m.Time = at // a timestamp cannot reach back so far
	if got, err := m.Open(keys); got != csk || !p.Domain().TextUIDs {
		t.Errorf("the sample's keys give %x, %v, want %x", got, err, csk)
	}
	k := must(Parse([]byte(testSecrets)))
	markup := func(raw []byte) []string {
		return strings.Fields(string(regexp.MustCompile(`>[^<]*`).ReplaceAll(raw, []byte("> "))))
	}
	for path, ours := range map[string][]byte{initPath: k.InitResponse(alice, today()), keyProvPath: must(k.KeyProvResponse(alice, today()))} {
		if got, want := markup(ours), markup(must(os.ReadFile(path))); !slices.Equal(got, want) {
			t.Errorf("our markup is %s, want %s", got, want)
		}
	}
}

func TestBadResponses(t *testing.T) {
	t.Parallel()
	k := must(Parse([]byte(testSecrets)))
	certificate, keySet := k.InitResponse(alice, today()), must(k.KeyProvResponse(alice, today()))
	other := must(k.KeySet(server, today()))
	set := func(raw []byte, name, content string) []byte {
		return regexp.MustCompile("<"+name+">[^<]*").ReplaceAll(raw, []byte("<"+name+">"+content))
	}
	readInit := func(raw []byte) error { _, err := ParseInit(raw); return err }
	readKeys := func(raw []byte) error { _, err := ParseKeyProv(raw, k.Domain()); return err }
	for _, c := range []struct {
		got, want error
		names     string
	}{
		{readInit([]byte("<a>")), ErrResponse, ""},
		{readInit(keySet), ErrResponse, "KmsCertificate"},
		{readInit(bytes.Replace(certificate, []byte("Root"), []byte("External"), 1)), ErrResponse, "Root"},
		{readInit(set(certificate, "UserIdFormat", "1")), ErrResponse, "UserIdFormat"},
		{readInit(set(certificate, "UserKeyPeriod", "0")), ErrResponse, "UserKeyPeriod"},
		{readInit(set(certificate, "PubEncKey", "04")), sakke.ErrEncoding, "PubEncKey"},
		{readKeys(certificate), ErrResponse, "KmsKeySet"},
		{readKeys(set(keySet, "UserDecryptKey", `<EncryptedKey xmlns="http://www.w3.org/2001/04/xmlenc#"/>`)), ErrEncrypted, alice},
		{readKeys(set(keySet, "UserSigningKeySSK", `<x:CipherData xmlns:x="http://www.w3.org/2001/04/xmlenc#"/>`)), ErrEncrypted, alice},
		{readKeys(set(keySet, "KmsUri", "other")), ErrResponse, "KmsUri"},
		{readKeys(set(keySet, "KeyPeriodNo", "-1")), ErrResponse, "KeyPeriodNo"},
		{readKeys(set(keySet, "UserUri", server)), ErrResponse, "UserID"},
		{readKeys(set(keySet, "UserPubTokenPVT", "xyz")), ErrResponse, "UserPubTokenPVT"},
		{readKeys(set(keySet, "UserSigningKeySSK", fmt.Sprintf("%X", other.Signing.SSK()))), eccsi.ErrKey, "UserSigningKeySSK"},
		{readKeys(set(keySet, "UserDecryptKey", fmt.Sprintf("%X", other.Receiver.Bytes()))), sakke.ErrKey, "UserDecryptKey"},
	} {
		if !errors.Is(c.got, c.want) || !strings.Contains(c.got.Error(), c.names) {
			t.Errorf("got %v, want %v naming %s", c.got, c.want, c.names)
		}
	}
}

func TestSecretsAreHexadecimalEvenUnquoted(t *testing.T) {
	t.Parallel()
	for _, text := range []string{
		testSecrets,
		strings.Replace(testSecrets, "00123456", "00123456 # a comment", 1),
		"{version: 1, uri: kms, sakke_secret: '123456', eccsi_secret: 654321}",
	} {
		k, err := Parse([]byte(text))
		if err != nil || !bytes.Contains(k.Secrets(), []byte(`00123456"`)) || !bytes.Contains(k.Secrets(), []byte(`00654321"`)) {
			t.Errorf("%s is misread (%v)", text, err)
		}
	}
}

func TestBadSecrets(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"":                               "version",
		"version: 2\nnew: key":           "version is 2",
		testSecrets + "colour: red":      "[5:1]",
		testSecrets + "key_period: 0":    "key_period",
		testSecrets + "key_period: [":    "line 5:",
		strings.Repeat("[", 5000):        "nested more than 64 deep",
		"version: 1\nuri: kms":           "sakke_secret",
		testSecrets[:len(testSecrets)-2]: "eccsi_secret",
	} {
		path := write(t, []byte(text))
		_, err := Load(path)
		if !errors.Is(err, ErrSecrets) {
			t.Fatalf("%q: %v", text, err)
		}
		if cause, named := strings.CutPrefix(err.Error(), path); !named || !strings.Contains(cause, want) || strings.Contains(cause, "65432") {
			t.Errorf("got %q, want the path, %s and no secret", err, want)
		}
	}
}

func BenchmarkIssue(b *testing.B) {
	k := Generate("kms.example.org")
	for i := 0; b.Loop(); i++ {
		must(k.KeySet(fmt.Sprint("sip:", i), today()))
	}
}

// BenchmarkFirstUse includes the tables that a new KMS and a new recipient build.
func BenchmarkFirstUse(b *testing.B) {
	for b.Loop() {
		k := Generate("kms.example.org")
		raw := must(mikey.Seal(mikey.NewCSK(), must(k.KeySet(alice, today())), server, mikey.LayoutUIDs, today()))
		must(must(mikey.Parse(raw)).Open(must(k.KeySet(server, today()))))
	}
}
