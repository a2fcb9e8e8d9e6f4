package judge

import (
	"net/url"
	"slices"
	"strings"
)

// login reads the OpenID Connect requests of a Mission Critical client (TS 33.180 B.4), and reports whether this is one.
func login(f *followed, missionCritical bool) bool {
	_, query, _ := strings.Cut(f.URI, "?")
	if f.MediaType() == "application/x-www-form-urlencoded" {
		query += "&" + string(f.Body)
	}
	form, _ := url.ParseQuery(query)
	if !missionCritical && !strings.Contains(form.Get("scope")+form.Get("acr_values"), "3gpp:") {
		return false
	}
	// lacking takes pairs of a parameter and a word that it must hold, or "" for any.
	lacking := func(wanted ...string) reading {
		for pair := range slices.Chunk(wanted, 2) {
			value := form.Get(pair[0])
			if value == "" {
				return broken("no " + pair[0])
			}
			if pair[1] != "" && !slices.Contains(strings.Fields(value), pair[1]) && strings.Trim(value, "*") != "" {
				return unless(true, pair[0]+" "+quote(value), pair[0])
			}
		}
		return holds("")
	}
	switch {
	case form.Get("grant_type") == "authorization_code":
		f.found["pkce"] = lacking("code_verifier", "")
	// A login form may post some of the parameters again, and a request object holds them itself.
	case form.Has("grant_type"), form.Has("request"), form.Has("request_uri"), form.Has("password"), !form.Has("response_type"):
		return false
	default:
		f.found["code-flow"] = lacking("response_type", "code", "client_id", "", "redirect_uri", "", "scope", "openid")
		f.found["pkce"] = lacking("code_challenge", "")
		f.found["login-profile"] = lacking("code_challenge_method", "S256", "acr_values", "3gpp:acr:password")
	}
	return true
}
