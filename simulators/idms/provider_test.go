package idms

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/internal/accesstoken/oidc"
)

func TestACodeNeedsAPasswordAndItsVerifierAndServesOnce(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	key, err := accesstoken.GenerateKey(accesstoken.ES256)
	g.Expect(err).NotTo(HaveOccurred())
	p := &provider{key: key, pending: map[string]login{}, renewable: map[string]login{}}
	asked := url.Values{"code_challenge": {oidc.Challenge("right")}}
	redeem := func(code, verifier string) int {
		r := httptest.NewRequest(http.MethodPost, "/", strings.NewReader("grant_type=authorization_code&code="+code+"&code_verifier="+verifier))
		r.Header.Set("Content-Type", "application/x-www-form-urlencoded")
		w := httptest.NewRecorder()
		p.token(w, r)
		return w.Code
	}
	signedIn := login{request: asked, user: "sip:alice@example.com"}
	g.Expect(redeem(p.keep(signedIn), "wrong")).To(Equal(http.StatusBadRequest))
	g.Expect(redeem(p.keep(login{request: asked}), "right")).To(Equal(http.StatusBadRequest))
	code := p.keep(signedIn)
	g.Expect(redeem(code, "right")).To(Equal(http.StatusOK))
	g.Expect(redeem(code, "right")).To(Equal(http.StatusBadRequest))

	g.Expect(p.renewable).To(HaveLen(1))
	for refresh := range p.renewable {
		for token, want := range map[string]int{refresh: http.StatusOK, code: http.StatusBadRequest} {
			r := httptest.NewRequest(http.MethodPost, "/", strings.NewReader("grant_type=refresh_token&refresh_token="+token))
			r.Header.Set("Content-Type", "application/x-www-form-urlencoded")
			w := httptest.NewRecorder()
			p.token(w, r)
			g.Expect(w.Code).To(Equal(want))
		}
	}
}
