package mikey

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/mcxspec/mcxspec/internal/mikey/eccsi"
	"github.com/mcxspec/mcxspec/internal/mikey/sakke"
	"github.com/mcxspec/mcxspec/internal/tests/testenv"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// section is a stretch of Streamwide's vectors.
type section string

func vendorSections(t *testing.T, heading string, want int) (sections []section) {
	t.Helper()
	text := string(must(os.ReadFile(testenv.ReferenceData(t, "vectors/mikey-sakke-streamwide.md"))))
	for _, s := range regexp.MustCompile(`(?m)^(###|\*) `).Split(text, -1) {
		if regexp.MustCompile("^" + heading).MatchString(s) {
			sections = append(sections, section(s))
		}
	}
	if len(sections) != want {
		t.Fatalf("%d sections start with %s, want %d", len(sections), heading, want)
	}
	return sections
}

func (s section) text(name string) string {
	return regexp.MustCompile(`\b` + name + `[ :]+(?:mikey )?(\S+)`).FindStringSubmatch(string(s))[1]
}
func (s section) octets(name string) []byte { return must(hex.DecodeString(s.text(name))) }
func (s section) number(name string) uint64 { return must(strconv.ParseUint(s.text(name), 10, 64)) }

func TestVendorUIDs(t *testing.T) {
	t.Parallel()
	for _, s := range vendorSections(t, `Test \d\s`, 5) {
		d := Domain{URI: s.text("kms_uri"), PeriodLength: s.number("key_period"), PeriodOffset: s.number("key_period_offset")}
		if got := d.UID(s.text("uri"), s.number("current_key_period_no")); got != UID(s.octets("generated uid")) {
			t.Errorf("got %x for %s", got, s)
		}
	}
}

func TestVendorMessages(t *testing.T) {
	t.Parallel()
	certificate := vendorSections(t, "KMS Init", 1)[0]
	domain := &Domain{
		URI: certificate.text("KmsUri"), PeriodLength: certificate.number("UserKeyPeriod"), PeriodOffset: certificate.number("UserKeyOffset"),
		Encryption:     must(sakke.ParsePublicKey(certificate.octets("PubEncKey"))),
		Authentication: must(eccsi.ParsePublicKey(certificate.octets("PubAuthKey"))),
	}
	users := map[string]*KeySet{}
	for _, s := range vendorSections(t, "KMS KeyProv", 4) {
		uri, period, uid := s.text("UserUri"), s.number("KeyPeriodNo"), s.octets("UserID")
		if got := domain.UID(uri, period); got != UID(uid) {
			t.Errorf("the UID of %s is %x, want %x", uri, got, uid)
		}
		users[uri] = &KeySet{
			domain, uri, period, UID(uid),
			must(domain.Encryption.ParseReceiverKey(uid, s.octets("UserDecryptKey"))),
			must(domain.Authentication.ParseSigningKey(uid, s.octets("UserSigningKeySSK"), s.octets("UserPubTokenPVT"))),
		}
	}
	for _, s := range vendorSections(t, `Test \d:`, 4) {
		kind := strings.Fields(string(s))[2]
		m := must(Parse(must(base64.StdEncoding.DecodeString(s.text("I-MESSAGE")))))
		key, err := m.Open(users[s.text("Responder URI")])
		if err != nil || hex.EncodeToString(key.Value[:]) != s.text(kind+" +:") || key.IsCSK() != (kind == "CSK") {
			t.Errorf("%s: got %x, %v", kind, key, err)
		}
		// A group key's message carries an ID that differs by member.
		if kind != "GMK" && fmt.Sprintf("%08x", key.ID) != s.text(kind+"-ID") {
			t.Errorf("%s: the ID is %08x", kind, key.ID)
		}
		if kind == "CSK" {
			iv := [ivSize]byte(m.signed[len(m.signed)-58:])
			if got := m.encode(LayoutUIDs, keyParameters(key, iv)); !bytes.Equal(got, m.signed) {
				t.Errorf("from the same values we write\n%x\nand the vendor\n%x", got, m.signed)
			}
		}
		if !m.SentBy(domain, s.text("Initiator URI")) || m.SentBy(domain, s.text("Responder URI")) {
			t.Errorf("%s: wrong sender", kind)
		}
	}
}
