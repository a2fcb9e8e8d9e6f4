package digest

import (
	"testing"

	. "github.com/onsi/gomega"
)

func TestEverySpellingOfAChallenge(t *testing.T) {
	want := Challenge{Scheme: "digest", Realm: `a, "b"`, Nonce: "n/+=", Algorithm: "MD5", QOP: []string{"auth-int", "auth"}, Stale: true}
	for _, text := range []string{
		`Digest realm="a, \"b\"", nonce="n/+=", algorithm=MD5, qop="auth-int,auth", stale=true`,
		`DIGEST REALM="a, \"b\"",Nonce=n/+=,ALGORITHM="MD5",QOP="Auth-Int, AUTH",Stale="TRUE",`,
		"digest\r\n\trealm = \"a, \\\"b\\\"\" ,,\r\n nonce\t=\"n/+=\", x_y.z=\"Basic realm=x\", algorithm=MD5, qop=\" auth-int ,\r\n auth\", stale=true",
	} {
		NewWithT(t).Expect(Parse(text)).To(Equal([]Challenge{want}), text)
	}
}

func TestSeveralChallenges(t *testing.T) {
	NewWithT(t).Expect(Parse(`Negotiate abc, NTLM YQ==, Basic realm="b", Digest realm="d", algorithm=SHA-256, Bearer`, `realm="stray"`, `Digest realm="e"`)).To(Equal([]Challenge{
		{Scheme: "negotiate"}, {Scheme: "ntlm"}, {Scheme: "basic", Realm: "b"}, {Scheme: "digest", Realm: "d", Algorithm: "SHA-256"}, {Scheme: "bearer"}, {Scheme: "digest", Realm: "e"},
	}))
}

// The first two responses are those of RFC 7616 3.9.1. The others were computed with Python's hashlib.
func TestResponses(t *testing.T) {
	g := NewWithT(t)
	r := Request{Username: "Mufasa", Password: "Circle of Life", Method: "GET", URI: "/dir/index.html", Body: []byte("body"), CNonce: "f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ"}
	for offer, response := range map[string]string{
		`algorithm=MD5, qop="auth, auth-int"`:     "8ca523f5e9506fed4657c9700eebdbec",
		`algorithm=SHA-256, qop="auth-int, auth"`: "753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1",
		`algorithm=md5-SESS, qop=auth`:            "e783283f46242139c486a698fec7211d",
		`qop=auth-int`:                            "9aaa3cbaec2406853a7cb784c6813d11",
		``:                                        "7b2cc3b30e75b4777ea31027084363fd",
	} {
		c := Parse(`Digest realm="http-auth@example.org", nonce="7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v", opaque="o", ` + offer)[0]
		g.Expect(c.Answerable()).To(BeTrue(), offer)
		g.Expect(c.Answer(r)).To(And(ContainSubstring(`response="`+response+`"`), ContainSubstring(`opaque="o"`)), offer)
	}
	for _, offer := range []string{"Basic realm=x", "Digest algorithm=MD4", "Digest qop=auth-conf", "Digest algorithm=AKAv2-MD5"} {
		g.Expect(Parse(offer)[0].Answerable()).To(BeFalse(), offer)
		g.Expect(Parse(offer)[0].Answer(r)).Error().To(HaveOccurred(), offer)
	}
}
