package lab

import (
	"context"
	"fmt"
	"net"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/sipua"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// witness answers with its name, and the transport and host that a request came from.
func witness(t *testing.T, name, host, contact string) sipnet.Addr {
	e, err := sipnet.Listen(sipnet.Config{Listen: net.JoinHostPort(host, "0"), Handle: func(in *sipnet.Incoming) {
		res := sipmsg.NewResponse(in.Message, 200, fmt.Sprint(name, " ", in.Source.Transport, " ", in.Source.Host))
		if res.ToTag() == "" {
			res.Set("To", res.Get("To")+";tag=w")
		}
		for _, route := range in.Message.Values("Record-Route") {
			res.Add("Record-Route", route)
		}
		res.Add("Contact", "<sip:"+contact+">")
		_ = in.Respond(res)
	}})
	if err != nil {
		t.Skipf("no loopback address %s: %v", host, err)
	}
	t.Cleanup(func() { e.Close() })
	return e.Addr(wire.UDP)
}

func networkOf(t *testing.T, mode string, cms, gms sipnet.Addr, gmsKeys string, keepUDP bool) *network {
	described, err := target.Parse("t.yaml", fmt.Appendf(nil, "format: 1\ncore: {mode: %s}\ncms: {xcap_root: 'http://127.0.0.1/', sip: '%s'}\ngms: {xcap_root: 'http://127.0.0.1/', sip: '%s'%s}\n", mode, cms, gms, gmsKeys))
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	described.KeepUDP = keepUDP
	n, err := openNetwork(described, false)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	t.Cleanup(n.close)
	return n
}

// heard sends SUBSCRIBEs with bodies of these sizes in one dialog.
func heard(t *testing.T, n *network, to sipnet.Addr, fixed bool, sizes ...int) (reasons []string) {
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
	defer cancel()
	dialog := n.dialog(to, owner{transcript: &transcript.Transcript{}, fixedTransport: fixed}, access{})
	for _, size := range sizes {
		_, res, err := dialog.Send(ctx, sipua.Request{Method: "SUBSCRIBE", URI: "sip:s@h", From: "sip:u@h",
			Parts: []sipmsg.Part{{ContentType: "text/plain", Body: []byte(strings.Repeat("x", size))}}})
		NewWithT(t).Expect(err).NotTo(HaveOccurred())
		reasons = append(reasons, res.Reason)
	}
	return reasons
}

func TestTransportAndNextHopOnTheLegThatFacesTheServer(t *testing.T) {
	t.Parallel()
	for _, mode := range []string{"simulated", "none"} {
		g := NewWithT(t)
		gms := witness(t, "gms", "127.0.0.1", "elsewhere.invalid")
		cms := witness(t, "cms", "127.0.0.1", gms.HostPort())
		n := networkOf(t, mode, cms, gms, ", sip_transports: [udp]", false)
		g.Expect(heard(t, n, cms, false, 1300, 1)).To(Equal([]string{"cms tcp 127.0.0.1", "gms udp 127.0.0.1"}), mode)
		g.Expect(heard(t, n, gms, false, 1300, 1300)).To(HaveEach("gms udp 127.0.0.1"), mode)
		g.Expect(heard(t, n, cms, true, 1300)).To(HaveEach("cms udp 127.0.0.1"), mode)
		g.Expect(heard(t, networkOf(t, mode, cms, gms, "", true), cms, false, 1300)).To(HaveEach("cms udp 127.0.0.1"), mode)
	}
}

func TestEachServerHasItsOwnLocalAddress(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ name, host, keys, want string }{
		{"by key", "127.0.0.2", ", sip_listen: '127.0.0.3:0'", "gms udp 127.0.0.3"},
		{"by route", "::1", "", "gms udp ::1"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			cms, gms := witness(t, "cms", "127.0.0.1", "h"), witness(t, "gms", c.host, "h")
			for _, mode := range []string{"simulated", "none"} {
				g, n := NewWithT(t), networkOf(t, mode, cms, gms, c.keys, false)
				g.Expect(heard(t, n, cms, false, 1)).To(HaveEach("cms udp 127.0.0.1"), mode)
				g.Expect(heard(t, n, gms, false, 1, 1)).To(HaveEach(c.want), mode)
			}
		})
	}
}
