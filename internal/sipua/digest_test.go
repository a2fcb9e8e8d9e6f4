package sipua

import (
	"errors"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/digest"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/wire"
)

func TestRegisterMeetsTheChallengesThatItCan(t *testing.T) {
	t.Parallel()
	for offer, want := range map[string][]string{
		"DIGEST REALM=\"a\",\r\n\tNONCE=\"n\", QOP=\"auth-int, auth\", ALGORITHM=md5-sess":                            {"algorithm=md5-sess", "qop=auth,"},
		`Basic realm="a", Digest realm="a", nonce="n", algorithm=MD4, Digest realm="a", nonce="n", algorithm=SHA-256`: {"algorithm=SHA-256"},
		`Digest realm="a", nonce="n", algorithm=AKAv1-MD5, Digest realm="a", nonce="n", algorithm=MD5`:                {"algorithm=MD5"},
		`Digest realm="a", nonce="n", Digest realm="b", nonce="n"`:                                                    {`realm="a"`, `realm="b"`},
	} {
		g := NewWithT(t)
		registrar, err := sipnet.Listen(sipnet.Config{Handle: func(in *sipnet.Incoming) {
			text := string(in.Message.Bytes())
			for _, part := range want {
				if !strings.Contains(text, part) || strings.Contains(text, `nonce=""`) {
					respond(in, 401, "", sipmsg.Header{Name: "www-authenticate", Value: offer})
					return
				}
			}
			respond(in, 200, "", sipmsg.Header{Name: "Service-Route", Value: "<sip:a;lr>, <sip:b;lr>"}, sipmsg.Header{Name: "Service-Route", Value: "<sip:c;lr>"})
		}})
		g.Expect(err).NotTo(HaveOccurred())
		t.Cleanup(func() { registrar.Close() })
		agent, _ := flowRig(t)
		d := agent.NewDialog(Path{Server: registrar.Addr(wire.UDP), Login: func(c digest.Challenge) (string, string, error) {
			if c.IsAKA() {
				return "", "", errors.New("no card")
			}
			return "user", "password", nil
		}})
		g.Expect(d.Register(t.Context(), Registrant{Identity: "sip:user@example.com", PrivateID: "user"}, time.Minute)).
			To(Equal(Binding{Time: time.Minute, ServiceRoute: []string{"<sip:a;lr>", "<sip:b;lr>", "<sip:c;lr>"}}), offer)
	}
}

func TestOnlyAnAKAChallengeIsAnsweredAgain(t *testing.T) {
	t.Parallel()
	for algorithm, want := range map[string]int{"MD5": 2, "AKAv1-MD5": maxChallenges + 1} {
		g := NewWithT(t)
		registrar, err := sipnet.Listen(sipnet.Config{Handle: func(in *sipnet.Incoming) {
			respond(in, 401, "", sipmsg.Header{Name: "WWW-Authenticate", Value: `Digest realm="a", nonce="n", algorithm=` + algorithm})
		}})
		g.Expect(err).NotTo(HaveOccurred())
		t.Cleanup(func() { registrar.Close() })
		agent, _ := flowRig(t)
		d := agent.NewDialog(Path{Server: registrar.Addr(wire.UDP), Login: func(digest.Challenge) (string, string, error) { return "user", "password", nil }})
		last, _, err := d.Send(t.Context(), Registration("sip:a@example.com", "", "60"))
		g.Expect(err).To(MatchError(ErrCredentials))
		sent, _ := last.CSeq()
		g.Expect(sent).To(BeEquivalentTo(want), algorithm)
	}
}

func TestPreloadedRouteIsNotForRegister(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	agent, path := flowRig(t)
	path.Proxy, path.Preloaded = &path.Server, func() []string { return []string{"<sip:a;lr>", "<sip:b;lr>"} }
	d := agent.NewDialog(path)
	g.Expect(d.Compose(flowRequest()).Get("Route")).To(Equal("<sip:a;lr>, <sip:b;lr>"))
	g.Expect(d.Compose(Registration("sip:a@example.com", "", "60")).Get("Route")).To(Equal("<" + LooseRoute(path.Server) + ">"))
}
