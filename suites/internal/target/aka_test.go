package target

import (
	"fmt"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/wire/redact"
)

func TestEachIdentityHasItsOwnCard(t *testing.T) {
	g := NewWithT(t)
	const k, op, opc = "465b5ce8b199b49faa5f0a2ee238a6bc", "cdc202d5123e20f62b6d676ac72cb318", "cd63cb71954a9f4e48a5994e37a02baf"
	t.Setenv("K_2", "0x465B5CE8 B199B49F AA5F0A2E E238A6BC\n")
	described, err := parseText(minimal + `core: {aka: {private_id: 'imsi{n}@ims', k_env: 'K_{n}', op: ` + op + `}, digest: {password: shared}}
identities:
  users:
  - {id: 'sip:user{n}@h', count: 2}
  - {id: 'sip:own@h', sip_uri: 'sip:+1@ims', aka: {k: 00000000000000000000000000000012, opc: 11111111111111111111111111111e11}}
  - {id: 'sip:plain@h', digest: {password: other}}
`)
	g.Expect(err).NotTo(HaveOccurred())
	aka := func(user int) *AKA { return described.AKAOf(described.Pool.Users[user]) }
	card := func(user int) (string, error) {
		c, err := aka(user).Card()
		return fmt.Sprintf("%s %x %x", aka(user).PrivateID, c.K, c.OPc), err
	}
	_, err = card(0)
	g.Expect(err).To(MatchError(ContainSubstring("K_1 of k_env")))
	g.Expect(card(1)).To(Equal("imsi2@ims " + k + " " + opc))
	g.Expect(card(2)).To(Equal("+1@ims 00000000000000000000000000000012 11111111111111111111111111111e11"))
	g.Expect(aka(3)).To(BeNil())

	var set redact.Set
	for _, secret := range described.Secrets() {
		set.Add(secret)
	}
	g.Expect(string(set.Bytes([]byte(k + " " + op + " " + opc)))).To(MatchRegexp(`^\*+ \*+ \*+$`))
}
