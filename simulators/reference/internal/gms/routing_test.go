package gms

import (
	"testing"

	. "github.com/onsi/gomega"
)

func TestGroupIDsAreRouted(t *testing.T) {
	t.Parallel()
	routes := newRoutes("example.com")
	routes.Add("Example.org", Route{XCAPRoot: "http://static/root"})
	for id, want := range map[string]struct {
		own  bool
		root string
	}{
		"sip:a@EXAMPLE.com":                     {own: true},
		"sip:a@example.org":                     {root: "http://static/root"},
		"sip:a.b.8080.5060@partner.example.net": {root: "http://127.0.0.1:8080/xcap"},
		"sip:a.8080.5060@example.net":           {},
		"sip:a.8080@partner.example.net":        {},
		"sip:a.0.5060@partner.example.net":      {},
		"sip:a.8080.65536@partner.example.net":  {},
		"sip:a/b@example.com":                   {},
		"sip:example.com":                       {},
		"":                                      {},
	} {
		g := NewWithT(t)
		route, found := routes.Find(id)
		g.Expect(routes.owns(id)).To(Equal(want.own), id)
		g.Expect(found).To(Equal(want.root != ""), id)
		g.Expect(route.XCAPRoot).To(Equal(want.root), id)
	}
	route, _ := routes.Find("sip:a.8080.5060@partner.example.net")
	NewWithT(t).Expect(route.SIP.String()).To(Equal("udp:127.0.0.1:5060"))
}
