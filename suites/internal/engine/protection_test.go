package engine

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/files/yamlfile"
	"github.com/mcxspec/mcxspec/internal/keys/mikey"
	"github.com/mcxspec/mcxspec/internal/sip/mcs"
	"github.com/mcxspec/mcxspec/internal/sip/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/internal/xml/xmlprotect"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/cmc"
	"github.com/mcxspec/mcxspec/simulators/kms"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

const (
	hiddenUser    = "sip:user1@example.com"
	hiddenProfile = "org.3gpp.mcptt.user-profile/users/" + hiddenUser + "/index"
	keyHolder     = "sip:cms.example.com"
)

func simulatedProtector() *protector {
	return &protector{keys: &target.ProtectionKeys{Source: kms.Generate("kms.example.com"), Servers: target.KeyHolders{CMS: keyHolder}}}
}

func clearSubscribe() []sipmsg.Part {
	client := cmc.Client{Identity: hiddenUser, Token: strings.Repeat("token", 150)}
	return client.Subscribe(mcs.Subscription{URI: keyHolder, Resources: []string{hiddenProfile}, Initial: true}).Parts
}

func TestEachDefectBreaksOneThing(t *testing.T) {
	t.Parallel()
	g, p := NewWithT(t), simulatedProtector()
	server, err := p.keys.Source.KeySet(keyHolder, time.Now())
	g.Expect(err).NotTo(HaveOccurred())
	is := func(err error) OmegaMatcher {
		if err == nil {
			return Succeed()
		}
		return MatchError(err)
	}
	for defect, want := range map[string]struct{ sender, recipient, signature, content error }{
		"valid":      {},
		noCSK:        {},
		wrongKey:     {signature: xmlprotect.ErrBadSignature, content: xmlprotect.ErrCannotDecrypt},
		otherServer:  {recipient: mikey.ErrRecipient},
		badSignature: {sender: mikey.ErrSignature},
		alteredBody:  {signature: xmlprotect.ErrBadSignature},
	} {
		parts, key, err := p.begin(hiddenUser, "cms", defect, clearSubscribe())
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(key.carried.Verify(parts)).To(is(want.signature), defect)
		_, err = key.carried.Decrypt(parts)
		g.Expect(err).To(is(want.content), defect)
		last := parts[len(parts)-1]
		if g.Expect(last.ContentType != mikey.MediaType).To(Equal(defect == noCSK)); defect == noCSK {
			continue
		}
		message, err := mikey.Parse(last.Body)
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(message.Verify(server.Domain)).To(is(want.sender), defect)
		carried, err := message.Decrypt(server)
		if g.Expect(err).To(is(want.recipient), defect); err == nil {
			g.Expect(carried.Value).To(BeEquivalentTo(key.carried.CSK))
		}
	}
}

func TestSettingsShapeTheRequest(t *testing.T) {
	t.Parallel()
	g, p := NewWithT(t), simulatedProtector()
	for _, other := range []bool{false, true} {
		if other {
			p.keys.Layout, p.keys.XMLKeys, p.keys.ResourceList = "uris", "direct", "uris"
		}
		parts, key, err := p.begin(hiddenUser, "cms", "valid", clearSubscribe())
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(string(parts[0].Body) + string(parts[1].Body)).NotTo(Or(ContainSubstring("tokentoken"), ContainSubstring("user1@")))
		g.Expect(bytes.Contains(parts[1].Body, []byte("EncryptedData"))).To(Equal(!other))
		g.Expect(bytes.Equal(key.used.IntegrityKey(), key.used.CSK[:])).To(Equal(other))
		g.Expect(bytes.Contains(parts[3].Body, []byte(hiddenUser))).To(Equal(other))
	}
}

func TestStateIsReadUnderEitherKeyOrInClear(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	key := &csk{carried: xmlprotect.Key{CSK: [16]byte{1}}, used: xmlprotect.Key{CSK: [16]byte{2}}}
	diff := &xcapdiff.Diff{Entries: []xcapdiff.Entry{{Kind: xcapdiff.Document, Sel: hiddenProfile, NewETag: "e"}}}
	state := []sipmsg.Part{{ContentType: xcapdiff.MediaType, Body: diff.Bytes()}}
	for _, c := range []struct {
		under    *xmlprotect.Key
		readable bool
	}{{nil, true}, {&key.carried, true}, {&key.used, true}, {&xmlprotect.Key{CSK: [16]byte{3}}, false}} {
		parts, notify := state, &sipmsg.Message{Method: "NOTIFY"}
		if c.under != nil {
			parts, _ = c.under.Protect(state)
		}
		notify.SetParts(parts...)
		parts, found, err := key.open(notify)
		g.Expect(err == nil).To(Equal(c.readable))
		g.Expect(bytes.Contains(parts[0].Body, []byte(hiddenProfile))).To(Equal(c.readable))
		g.Expect(found.Unverified == "").To(Equal(c.readable && c.under != nil))
	}
}

func TestScenariosWithoutTheirKeysAreSkipped(t *testing.T) {
	t.Parallel()
	g, dir, issuer := NewWithT(t), t.TempDir(), kms.Generate("kms.example.com")
	g.Expect(os.WriteFile(filepath.Join(dir, "init"), issuer.InitResponse(hiddenUser, time.Now()), 0o600)).To(Succeed())
	for _, user := range []string{"user1", "user2"} {
		response, err := issuer.KeyProvResponse("sip:"+user+"@example.com", time.Now())
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(os.WriteFile(filepath.Join(dir, user), response, 0o600)).To(Succeed())
	}
	catalogue, err := scenarios.Load()
	g.Expect(err).NotTo(HaveOccurred())
	validator, err := yamlfile.NewValidator(yamlfile.GenerateSchema[target.File]("target", false))
	g.Expect(err).NotTo(HaveOccurred())
	const section = "protection: {kms_init_file: init, kms_keyprov_files: [%s], servers: {%s: 'sip:h'}}"
	for protection, want := range map[string]string{
		"": "no protection section",
		fmt.Sprintf(section, "user1, user2", "gms"): `protection\.servers\.cms`,
		fmt.Sprintf(section, "user1", "cms"):        "user cannot sign.*sip:user2@example.com",
		fmt.Sprintf(section, "user1, user2", "cms"): "^$",
	} {
		described, err := target.Parse(filepath.Join(dir, "t.yaml"), []byte("format: 1\ncms: {xcap_root: 'https://h/', sip: 'udp:h:1'}\n"+protection), validator)
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(Plan(catalogue.Scenario("cms/protection/refused/other-server"), described, false).Skipped).To(MatchRegexp(want))
	}
}

// BenchmarkProtectedSubscribe makes the whole body under a new CSK. A user's first also has the KMS issue its keys.
func BenchmarkProtectedSubscribe(b *testing.B) {
	for name, user := range map[string]func(int) string{
		"first": func(n int) string { return fmt.Sprintf("sip:user%d@example.com", n) },
		"later": func(int) string { return hiddenUser },
	} {
		b.Run(name, func(b *testing.B) {
			p := simulatedProtector()
			for n := 0; b.Loop(); n++ {
				parts, _, err := p.begin(user(n), "cms", "valid", clearSubscribe())
				if err != nil {
					b.Fatal(err)
				}
				request := sipmsg.Message{Method: "SUBSCRIBE", URI: keyHolder}
				request.SetParts(parts...)
				request.Bytes()
			}
		})
	}
}
