package mcpttclient

import (
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
)

func TestRequestsFollowClause72(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	c := Client{Identity: "sip:a@example.com", Instance: NewInstance(), Token: "t"}
	g.Expect(c.Instance).To(MatchRegexp(`^urn:uuid:[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$`))
	info, settings := HaveField("ContentType", "application/vnd.3gpp.mcptt-info+xml"), HaveField("ContentType", "application/poc-settings+xml")
	g.Expect(c.Register("600")).To(And(HaveField("URI", "sip:example.com"), HaveField("Parts", HaveExactElements(info))))

	initial := c.Publish(Publication{URI: c.Identity, Expires: "4294967295", AnswerMode: "manual"})
	g.Expect(initial.Parts).To(HaveExactElements(info, settings))
	g.Expect(initial.Headers).To(ConsistOf([]sipmsg.Header{
		{Name: "P-Preferred-Identity", Value: "<sip:a@example.com>"}, {Name: "P-Preferred-Service", Value: "urn:urn-7:3gpp-service.ims.icsi.mcptt"},
		{Name: "Accept-Contact", Value: "*;+g.3gpp.mcptt;require;explicit"}, {Name: "Event", Value: "poc-settings"}, {Name: "Expires", Value: "4294967295"},
	}))

	c.Token = ""
	removal := c.Publish(Publication{URI: c.Identity, Expires: "0", Tag: "x"})
	g.Expect(removal.Parts).To(BeEmpty())
	g.Expect(removal.Headers).To(ContainElement(sipmsg.Header{Name: "SIP-If-Match", Value: "x"}))
}
