package milenage

import (
	"encoding/base64"
	"encoding/hex"
	"slices"
	"testing"

	. "github.com/onsi/gomega"
)

func block(text string) Block {
	raw, _ := hex.DecodeString(text)
	return Block(raw)
}

// The values are test set 1 of TS 35.207 and TS 35.208.
func TestPublishedSet(t *testing.T) {
	g := NewWithT(t)
	const res = "\xa5\x42\x11\xd5\xe3\xba\x50\xbf"
	card := WithOP(block("465b5ce8b199b49faa5f0a2ee238a6bc"), block("cdc202d5123e20f62b6d676ac72cb318"))
	g.Expect(card.OPc).To(Equal(block("cd63cb71954a9f4e48a5994e37a02baf")))
	rand, autn := block("23553cbe9637a89d218ae64dae47bf35"), block("55f328b43577"+"b9b9"+"4a9ffac354dfafb3")
	for _, serverData := range []string{"", "more"} {
		g.Expect(card.Password(base64.StdEncoding.EncodeToString(slices.Concat(rand[:], autn[:], []byte(serverData))))).To(Equal(res))
	}
	for i := range autn {
		altered := autn
		altered[i] ^= 1
		g.Expect(card.Respond(rand, altered)).Error().To(MatchError(ErrMAC))
	}
	g.Expect(WithOP(card.K, card.OPc).Respond(rand, autn)).Error().To(MatchError(ErrMAC))
	for _, nonce := range []string{"", "c2hvcnQ=", "*"} {
		g.Expect(card.Password(nonce)).Error().To(MatchError(ContainSubstring("not RAND and AUTN")))
	}
}
