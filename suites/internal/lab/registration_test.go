package lab

import (
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

func TestServiceRouteFollowsTheOutboundProxy(t *testing.T) {
	g, user := NewWithT(t), target.Identity{ID: "sip:a@example.com"}
	const orig = "<sip:orig@scscf.example.com:6060;lr>"
	var r registrations
	pcscf := sipnet.Addr{Transport: wire.UDP, Host: "pcscf.example.com", Port: 5060}
	g.Expect(r.routeOf(user, pcscf)).To(BeEmpty())
	r.serviceRoutes.Store(user.ID, []string{orig})
	g.Expect(r.routeOf(user, pcscf)).To(HaveExactElements("<sip:pcscf.example.com:5060;lr>", orig))
	g.Expect(r.routeOf(user, sipnet.Addr{Transport: wire.UDP, Host: "scscf.example.com", Port: 6060})).To(HaveExactElements(orig))
}
