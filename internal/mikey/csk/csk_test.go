package csk

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/mcs/mcpttinfo"
	"github.com/mcxspec/mcxspec/internal/mikey"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xcap/resourcelist"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/internal/xml/xmlprotect"
	"github.com/mcxspec/mcxspec/simulators/kms"
)

const (
	hiddenUser    = "sip:user1@example.com"
	hiddenProfile = "org.3gpp.mcptt.user-profile/users/" + hiddenUser + "/index"
	keyHolder     = "sip:cms.example.com"
)

func TestEachDefectBreaksOneThing(t *testing.T) {
	t.Parallel()
	g, p := NewWithT(t), kms.Generate("kms.example.com")
	server, err := p.KeySet(keyHolder, time.Now())
	g.Expect(err).NotTo(HaveOccurred())
	is := func(err error) OmegaMatcher {
		if err == nil {
			return Succeed()
		}
		return MatchError(err)
	}
	for defect, want := range map[string]struct{ sender, recipient, signature, content error }{
		"valid":        {},
		noCSK:          {},
		wrongKey:       {signature: xmlprotect.ErrBadSignature, content: xmlprotect.ErrCannotDecrypt},
		"other-server": {recipient: mikey.ErrRecipient},
		badSignature:   {sender: mikey.ErrSignature},
		alteredBody:    {signature: xmlprotect.ErrBadSignature},
	} {
		parts, key, err := begin(p, hiddenUser, Form{}, defect)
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
	g, p := NewWithT(t), kms.Generate("kms.example.com")
	for _, other := range []bool{false, true} {
		var form Form
		if other {
			form = Form{Direct: true, EncryptURIs: true, Layout: mikey.LayoutURIs}
		}
		parts, key, err := begin(p, hiddenUser, form, "valid")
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
	key := &Key{carried: xmlprotect.Key{CSK: [16]byte{1}}, used: xmlprotect.Key{CSK: [16]byte{2}}}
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
		parts, found, err := key.Open(notify)
		g.Expect(err == nil).To(Equal(c.readable))
		g.Expect(bytes.Contains(parts[0].Body, []byte(hiddenProfile))).To(Equal(c.readable))
		g.Expect(found.Unverified == "").To(Equal(c.readable && c.under != nil))
	}
}

// BenchmarkProtectedSubscribe makes the whole body under a new CSK. A user's first also has the KMS issue its keys.
func BenchmarkProtectedSubscribe(b *testing.B) {
	for name, user := range map[string]func(int) string{
		"first": func(n int) string { return fmt.Sprintf("sip:user%d@example.com", n) },
		"later": func(int) string { return hiddenUser },
	} {
		b.Run(name, func(b *testing.B) {
			p := kms.Generate("kms.example.com")
			for n := 0; b.Loop(); n++ {
				parts, _, err := begin(p, user(n), Form{}, "valid")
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

// begin protects a client's first SUBSCRIBE.
func begin(issuer *kms.KMS, user string, form Form, defect string) ([]sipmsg.Part, *Key, error) {
	sender, err := issuer.KeySet(user, time.Now())
	if err != nil {
		return nil, nil, err
	}
	key, recipient := New(user, form, defect), keyHolder
	if defect == "other-server" {
		recipient = "sip:gms.example.com"
	}
	parts, err := key.Introduce([]sipmsg.Part{
		{ContentType: mcpttinfo.MediaType, Body: mcpttinfo.Info{AccessToken: strings.Repeat("token", 150)}.Bytes()},
		{ContentType: resourcelist.MediaType, Body: resourcelist.Build([]string{hiddenProfile})},
	}, sender, recipient)
	return parts, key, err
}
