package reference_test

import (
	"strings"
	"testing"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/simulators/reference"
)

func TestEachUsageIsProvisionedAndWritable(t *testing.T) {
	for _, edition := range usage.Editions() {
		c := start(t, reference.Options{Edition: string(edition)})
		for _, u := range usage.All() {
			if u.Server != "cms" {
				continue
			}
			path := strings.NewReplacer("{user}", "sip:user1000@example.com", "{ue}", "ue1000", "{organisation}", "org1000").Replace(u.Path)
			got := c.do("GET", path, "", c.as("sip:user1000@example.com"))
			c.want(path, got.outcome+" "+got.header.Get("Content-Type"), "200 "+u.MediaType)
			c.want(path, c.do("PUT", path, string(got.body), c.as(admin), "Content-Type: "+u.MediaType).outcome, "200")
			c.want(path, c.do("GET", strings.ReplaceAll(path, "1000", "1001"), "", c.as(admin)).outcome, "404")
		}
	}
}

func TestAccess(t *testing.T) {
	c := start(t, reference.Options{})
	c.want("no identity", c.do("GET", config, "").outcome, "403")
	for name, token := range c.badTokens() {
		c.want(name, c.do("GET", config, "", "Authorization: Bearer "+token).outcome, "401")
	}
	c.want("listed server", c.do("GET", config, "", asserting(server)).outcome, "200")
	c.want("server, UE configuration", c.do("GET", ueConfig, "", asserting(server)).outcome, "403")
	c.want("unlisted server", c.do("GET", config, "", asserting(stranger)).outcome, "403")
	c.want("asserted administrator", c.do("GET", config, "", asserting(admin)).outcome, "403")
	c.want("unquoted", c.do("GET", config, "", "X-3GPP-Asserted-Identity: "+server).outcome, "403")
	c.want("own profile", c.do("GET", strings.ReplaceAll(profile1, "@", "%40"), "", c.as(user1)).outcome, "200")
	c.want("another's profile", c.do("GET", profile2, "", c.as(user1)).outcome, "403")
	c.want("user's PUT", c.do("PUT", config, c.sample(), c.as(user1)).outcome, "403")
	c.want("server's DELETE", c.do("DELETE", config, "", asserting(server)).outcome, "403")
}

func TestRefusalsChangeNothing(t *testing.T) {
	c := start(t, reference.Options{PlainHTTP: true})
	as := c.as(admin)
	before := c.do("GET", config, "", as).header.Get("ETag")
	for body, want := range map[string]string{
		c.sample("alias>3<", "alias>256<"):          "409 constraint-failure element value out of range",
		c.sample("example.com", "example.invalid"):  "409 constraint-failure unknown domain name",
		c.sample("domain=", `domain="a.b" domain=`): "409 constraint-failure duplicate attribute or element received",
		c.sample("idle>8<", "idle>x<"):              "409 schema-validation-error",
		c.sample("<common>", "<common>\xff"):        "409 not-utf-8",
		"":                                          "409 not-well-formed",
	} {
		c.want("PUT", c.do("PUT", config, body, as).outcome, want)
	}
	for _, path := range []string{profile1, "no.such.usage/global/index"} {
		c.want(path, c.do("PUT", path, c.sample(), as).outcome, "409 constraint-failure invalid application id used")
	}
	c.want("unknown AUID", c.do("GET", "no.such.usage/global/index", "", as).outcome, "404")
	c.want("no directory", c.do("PUT", strings.Replace(config, "org1", "nobody", 1), c.sample(), as).outcome, "409 no-parent")
	c.want("media type", c.do("PUT", config, c.sample(), as, "Content-Type: application/xml").outcome, "415")
	c.want("POST", c.do("POST", config, c.sample(), as).outcome, "405")
	c.want("stale PUT", c.do("PUT", config, c.sample(), as, `If-Match: "stale"`).outcome, "412")
	c.want("stale DELETE", c.do("DELETE", config, "", as, `If-Match: "stale"`).outcome, "412")
	c.want("create only", c.do("PUT", config, c.sample(), as, "If-None-Match: *").outcome, "412")
	c.want("unchanged", c.do("GET", config, "", as, "If-None-Match: "+before).outcome, "304")
}

func TestDocumentLife(t *testing.T) {
	c := start(t, reference.Options{})
	as, changed := c.as(admin), c.sample("alias>3<", "alias>255<")
	before := c.do("GET", config, "", as).header.Get("ETag")
	put := c.do("PUT", config, changed, as, "If-Match: "+before)
	c.want("replace", put.outcome, "200")
	got := c.do("GET", config, "", as, "If-None-Match: "+before)
	c.want("content", string(got.body), changed)
	c.want("ETag", got.header.Get("ETag"), put.header.Get("ETag"))
	c.want("caching", got.header.Get("Cache-Control"), "no-cache")
	c.want("delete", c.do("DELETE", config, "", as).outcome, "200")
	c.want("gone", c.do("GET", config, "", as).outcome, "404")
	c.want("delete again", c.do("DELETE", config, "", as).outcome, "404")
	c.want("create", c.do("PUT", config, changed, as, "If-None-Match: *").outcome, "201")
}
