package target

import (
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/httpwire"
)

func TestHTTPKeysAndOwnUsages(t *testing.T) {
	g := NewWithT(t)
	const start = "format: 1\ncms:\n  xcap_root: http://cms.example.com\n"
	for text, cause := range map[string]string{
		"http: {login: {scheme: basic, password: p}}":          "cleartext: true",
		"http: {login: {password_env: MCXSPEC_NOT_SET}}":       "MCXSPEC_NOT_SET",
		"http: {login: {username: u}}":                         "either password or",
		"http: {proxy: 'proxy.example.com:3128'}":              "takes a URI",
		"http: {proxy: {url: http://p, login: {password: p}}}": "needs a username",
		"  usages: {acme: {auid: a}}":                          "needs sample_file",
		"  usages: {acme: {auid: a, sample_file: s}}":          "needs a media_type",
		"  usages: {resource-lists: {sample_file: s}}":         "is taken",
	} {
		g.Expect(parseText(start+text)).Error().To(MatchError(And(ContainSubstring(":4"), ContainSubstring(cause))), text)
	}
	loaded, err := parseText(start + "http: {login: {password: 'word-{n}'}}")
	g.Expect(err).NotTo(HaveOccurred())
	cast := loaded.Pool.Cast(0)
	g.Expect(loaded.HTTPLogin(cast, "other-user")).To(Equal(&httpwire.Login{Username: "user2", Password: "word-2"}))
	g.Expect(loaded.HTTPLogin(cast, "server")).To(BeNil())
	g.Expect(loaded.HTTPLogin(cast, "anonymous")).To(BeNil())
	g.Expect(loaded.Secrets()).To(ContainElement("word-2"))
}
