package reference_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/goccy/go-yaml"
	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/internal/mcs/gmop"
	"github.com/mcxspec/mcxspec/internal/mcs/mcpttinfo"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/simulators/reference"
)

const ownersTree = "org.openmobilealliance.groups/users/" + user1 + "/"

// provider is a GMS, and a client of user1 that is aimed at it.
type provider struct {
	*client
	servers *reference.Servers
	domain  string
}

func startProvider(t *testing.T, domain string) provider {
	servers, err := reference.Start(reference.Options{GMSDomain: domain, PlainHTTP: true})
	check(t, err)
	c := &client{t: t, web: &http.Client{Transport: &http.Transport{}}}
	t.Cleanup(func() { check(t, servers.Close()) })
	check(t, yaml.Unmarshal(servers.Target(), &c.target))
	c.key, err = accesstoken.ParseKey([]byte(c.target.Tokens.Key))
	check(t, err)
	addresses := strings.Split(servers.AsPartner(), ",")
	c.target.CMS.Root, c.target.CMS.SIP = addresses[1], addresses[2]
	return provider{c, servers, domain}
}

func (p provider) groupToken() string { return p.sign(user1, accesstoken.ScopePTTGroup, time.Hour) }

func (p provider) ask(method, name, mediaType string, body []byte, fields ...string) response {
	return p.do(method, ownersTree+name, string(body), append(fields, "Authorization: Bearer "+p.groupToken(), "Content-Type: "+mediaType)...)
}

func (p provider) createGroup(name string) (id string) {
	u, _ := usage.ByName("mcptt-group")
	id = "sip:" + name + "@" + p.domain
	p.want("PUT of "+id, p.ask("PUT", name, u.MediaType, u.Sample(usage.Subject{ID: id, User: user1, OtherUser: user2})).outcome, "201")
	return id
}

func (p provider) form(name string, constituents ...string) response {
	group := `<group xmlns="urn:oma:xml:poc:list-service"><list-service uri="sip:` + name + "@" + p.domain + `">` +
		`<on-network-temporary xmlns="urn:3gpp:ns:mcpttGroupInfo:1.0"><constituent-MCPTT-group-IDs><constituent-MCPTT-group-ID>` +
		strings.Join(constituents, "</constituent-MCPTT-group-ID><constituent-MCPTT-group-ID>") +
		`</constituent-MCPTT-group-ID></constituent-MCPTT-group-IDs></on-network-temporary></list-service></group>`
	return p.ask("POST", name, gmop.EarlyMediaType, gmop.Request{Operation: gmop.Creation, Content: []byte(group)}.Bytes())
}

// regroupedInto returns the temporary group that a group's document names, or "".
func (p provider) regroupedInto(name string) string {
	doc, err := xmldoc.Parse(p.ask("GET", name, "", nil).body)
	check(p.t, err)
	id, _ := doc.Lookup("", "//on-network-regrouped/@temporary-MCPTT-group-ID")
	return id
}

// regroupedKey returns the GMK that a member of a constituent is given for the temporary group, or "".
func (p provider) regroupedKey(id string) string {
	d := p.dial(wire.UDP, "sip:subscription-proxy@gms."+p.domain)
	keys := "org.3gpp.MCPTT-GKTP/global/byGroupID/" + id + "/~~/group/list-service/mgktp:GKTPs?xmlns(mgktp=urn:3gpp:ns:mcpttGKTP:1.0)"
	if outcome := d.subscribe(user1, mcpttinfo.Info{AccessToken: p.groupToken()}, []string{keys}, "Expires: 0"); !strings.HasPrefix(outcome, "200") {
		p.t.Fatalf("the SUBSCRIBE for the keys of %s got %s", id, outcome)
	}
	doc, err := xmldoc.Parse(d.notify.Body)
	check(p.t, err)
	key, _ := doc.Lookup("", "//GMK-GKTPs/on-network-regrouped-GKTPs/GKTP")
	return key
}

func TestTwoGMSsFormAndTearDownATemporaryGroup(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	one, two := startProvider(t, "one.example"), startProvider(t, "two.example")
	a, b := one.createGroup("a"), two.createGroup("b")

	g.Expect(one.form("t", a, b).outcome).To(Equal("403"), "without a route")
	check(t, one.servers.AddPartner(two.servers.AsPartner()))
	g.Expect(one.form("t", a, b).outcome).To(Equal("403"), "while the first GMS is not on the other's list")
	check(t, two.servers.AddPartner(one.servers.AsPartner()))
	g.Expect(one.form("t", a, "sip:absent@two.example").outcome).To(Equal("403"))
	g.Expect(one.form("t", a, a).outcome).To(HavePrefix("409 constraint-failure"))
	g.Expect(one.regroupedInto("a")).To(BeEmpty())

	formed := one.form("t", a, b)
	g.Expect(formed.outcome).To(Equal("200"))
	g.Expect(string(formed.body)).To(ContainSubstring("-document-ETag>" + one.ask("GET", "t", "", nil).header.Get("ETag") + "<"))
	g.Expect(one.form("t", a, b).outcome).To(HavePrefix("409"))
	g.Expect(one.ask("DELETE", "t", "", nil, `If-Match: "stale"`).outcome).To(Equal("412"))
	g.Expect([]string{one.regroupedInto("a"), two.regroupedInto("b")}).To(HaveEach("sip:t@one.example"))
	key := one.regroupedKey(a)
	g.Expect(key).NotTo(BeEmpty())
	g.Eventually(two.regroupedKey, 20*time.Second, 200*time.Millisecond).WithArguments(b).Should(Equal(key))

	g.Expect(one.ask("DELETE", "t", "", nil).outcome).To(Equal("200"))
	g.Expect(one.ask("GET", "t", "", nil).outcome).To(Equal("404"))
	g.Expect([]string{one.regroupedInto("a"), two.regroupedInto("b"), one.regroupedKey(a), two.regroupedKey(b)}).To(HaveEach(""))
}
