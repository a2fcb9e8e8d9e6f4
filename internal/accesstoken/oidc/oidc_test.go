package oidc

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"
)

func TestChallengeIsThatOfRFC7636(t *testing.T) {
	t.Parallel()
	NewWithT(t).Expect(Challenge("dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk")).To(Equal("E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM"))
}

func TestLoginInTwoStepsWithASecret(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		state, _ := r.Cookie("state")
		r.ParseForm()
		client, secret, _ := r.BasicAuth()
		switch r.URL.Path + " " + r.PostForm.Encode() {
		case "/auth ":
			http.SetCookie(w, &http.Cookie{Name: "state", Value: r.FormValue("state")})
			io.WriteString(w, `<table><FORM METHOD=POST action="/who"><tr><td><input type=email name=who><input type=checkbox name=stay></FORM></table>`)
		case "/who who=alice":
			io.WriteString(w, `<form action=/search><input name=q></form><form method=post action=/secret><input type=hidden name=h value="a&amp;b">
				<input type=password name=pw><button name=go value=1></button><input type=submit name=cancel></form>`)
		case "/secret go=1&h=a%26b&pw=sesame":
			http.Redirect(w, r, "app://done?code=c&state="+state.Value, http.StatusSeeOther)
		default:
			if client == "id" && secret == "s%2F1" && r.PostFormValue("code") == "c" {
				io.WriteString(w, `{"access_token": "opaque", "expires_in": "60"}`)
			}
		}
	}))
	defer server.Close()
	g.Expect(Login(t.Context(), Config{
		AuthorizationEndpoint: server.URL + "/auth", TokenEndpoint: server.URL + "/token", ClientID: "id", ClientSecret: "s/1", RedirectURI: "app://done", Timeout: time.Minute,
	}, "alice", "sesame")).To(Equal(Grant{Token: "opaque", Lifetime: time.Minute}))
}

func TestLoginsThatMustFail(t *testing.T) {
	t.Parallel()
	elsewhere := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { t.Errorf("%s was contacted", r.URL) }))
	defer elsewhere.Close()
	redirect := func(to string) http.HandlerFunc { return http.RedirectHandler(to, http.StatusFound).ServeHTTP }
	show := func(text string) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) { io.WriteString(w, text) }
	}
	for _, c := range []struct {
		want    string
		handler http.HandlerFunc
	}{
		{"does not name", redirect(elsewhere.URL)},
		{"does not name", show(fmt.Sprintf(`<form method=post action=%q><input type=password name=p></form>`, elsewhere.URL))},
		{"the state", redirect(elsewhere.URL + "/back?code=c&state=other")},
		{"in tokens.oidc.scope", redirect(elsewhere.URL + "/back?error=invalid_scope")},
		{"invalid_scope", redirect(elsewhere.URL + "/back?error=invalid_scope")},
		{"within 16 requests", redirect("/again")},
		{"larger than", show(strings.Repeat("x", maxPage+1))},
		{"no login form", show("Welcome")},
		{"refused the user name", show(`<form method=post><input type=password name=p></form>`)},
		{"no answer in time", func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }},
		{"does not name", func(w http.ResponseWriter, r *http.Request) {
			if r.URL.Path == "/auth" {
				redirect(elsewhere.URL+"/back?code=c&state="+url.QueryEscape(r.FormValue("state")))(w, r)
			} else {
				show(fmt.Sprintf(`{"authorization_endpoint": "http://%s/auth", "token_endpoint": %q}`, r.Host, elsewhere.URL))(w, r)
			}
		}},
	} {
		server := httptest.NewServer(c.handler)
		config := Config{Issuer: server.URL, RedirectURI: elsewhere.URL + "/back", Timeout: time.Minute}
		if c.want == "no answer in time" {
			config.Timeout = 50 * time.Millisecond
		}
		_, discovered := Login(t.Context(), config, "alice", "sesame")
		config.AuthorizationEndpoint, config.TokenEndpoint = server.URL+"/auth", server.URL+"/token"
		_, stated := Login(t.Context(), config, "alice", "sesame")
		NewWithT(t).Expect([]error{discovered, stated}).To(And(HaveEach(HaveOccurred()), ContainElement(MatchError(ContainSubstring(c.want)))))
		server.Close()
	}
}
