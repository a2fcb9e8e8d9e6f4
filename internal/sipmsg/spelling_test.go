package sipmsg

import (
	"strings"
	"testing"

	. "github.com/onsi/gomega"
)

func sipWith(method string, fields ...string) *Message {
	m := &Message{Method: method}
	for _, field := range fields {
		name, value, _ := strings.Cut(field, ": ")
		m.Add(name, value)
	}
	return m
}

func TestSpellingsChangeTheBytesAndNotTheMeaning(t *testing.T) {
	t.Parallel()
	for spelling, want := range map[string]string{
		"compact": "\r\no: xcap-diff", "upper-case": "\r\nEVENT: ", "folded": ">\r\n ;tag=1", "quoted-boundary": `;boundary="`,
	} {
		g := NewWithT(t)
		m := sipWith("SUBSCRIBE", "Via: SIP/2.0/UDP h;branch=z9hG4bK1", "Max-Forwards: 70", "From: <sip:a@h>;tag=1", "To: <sip:b@h>",
			"Call-ID: c", "CSeq: 1 SUBSCRIBE", "Contact: <sip:a@h>;x", "Event: xcap-diff")
		m.URI = "sip:b@h"
		m.SetParts(Part{ContentType: "a/b", Body: []byte("1")}, Part{ContentType: "a/c", Body: []byte("2")})
		m.Respell(spelling)
		g.Expect(string(m.Bytes())).To(ContainSubstring(want))
		g.Expect(Lint(m.Bytes())).To(BeEmpty())
		read, err := Parse(m.Bytes())
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(read.Parts()).To(HaveLen(2))
		g.Expect(read.FromTag() + " " + read.Get("Event")).To(Equal("1 xcap-diff"))
	}
}
