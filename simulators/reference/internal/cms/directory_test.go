package cms

import (
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

func TestEveryShapeOfPathIsShelved(t *testing.T) {
	u := usage.Of("cms")[0]
	for _, path := range []string{
		"global/index", "global/fixed/index", "global/org{n}/index", "global/org{n}.xml", "global/org{n}/deep/index",
		"users/" + UserPattern + "/index", "users/" + UserPattern + "/ue{n}/index", "users/sip:ue{n}/ue{n}",
	} {
		t.Run(path, func(t *testing.T) {
			g := NewWithT(t)
			pattern, _ := xcap.ParseSelector(u.AUID + "/" + path)
			c := &CMS{shelves: map[string]shelf{u.AUID: {Usage: u, pattern: pattern}}}
			doc, _ := xcap.ParseSelector(u.AUID + "/" + strings.ReplaceAll(path, "{n}", "7"))
			g.Expect(c.Provision(doc)).NotTo(BeEmpty())
			g.Expect(c.HasParent(doc)).To(BeTrue())
			doc.Path = "absent/" + doc.Path
			g.Expect(c.Provision(doc)).To(BeNil())
			g.Expect(c.HasParent(doc)).To(BeFalse())
		})
	}
}

func TestCapabilitiesListEveryUsageAndAreReadOnly(t *testing.T) {
	g := NewWithT(t)
	c, err := New(Config{})
	g.Expect(err).NotTo(HaveOccurred())
	doc := xcap.Selector{AUID: CapabilitiesAUID, Path: "index"}
	for _, u := range usage.Of("cms") {
		g.Expect(string(c.Provision(doc))).To(And(ContainSubstring(">"+u.AUID+"<"), ContainSubstring(">"+u.Namespace+"<")))
	}
	g.Expect(c.MayRead(ListedServer, doc)).To(BeTrue())
	g.Expect(c.MayWrite(Admin, doc)).To(BeFalse())
}
