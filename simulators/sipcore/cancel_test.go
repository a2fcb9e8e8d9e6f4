package sipcore_test

import (
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/sipua"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/simulators/sipcore"
)

func TestCancelReachesTheServerInTheTransactionOfItsSubscribe(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	const loopback = "127.0.0.1:0"
	requests := make(chan *sipmsg.Message, 2)
	server, err := sipnet.Listen(sipnet.Config{Listen: loopback, Handle: func(in *sipnet.Incoming) {
		requests <- in.Message
		response := sipmsg.NewResponse(in.Message, 200, "OK")
		response.Set("To", in.Message.Get("To")+";tag=server")
		_ = in.Respond(response)
	}})
	g.Expect(err).NotTo(HaveOccurred())
	defer server.Close()
	agent, err := sipua.Start(sipua.Config{Listen: loopback})
	g.Expect(err).NotTo(HaveOccurred())
	defer agent.Close()
	core, err := sipcore.Start(sipcore.Config{Listen: loopback, Inner: agent.Addr(wire.UDP), Route: agent.NextHop})
	g.Expect(err).NotTo(HaveOccurred())
	defer core.Close()

	dialog := agent.NewDialog(sipua.Path{Server: server.Addr(wire.UDP), Proxy: new(core.Addr(wire.UDP))})
	for _, method := range []string{"SUBSCRIBE", "CANCEL"} {
		_, _, err := dialog.Send(t.Context(), sipua.Request{Method: method, URI: "sip:cms", From: "sip:ue"})
		g.Expect(err).NotTo(HaveOccurred())
	}
	subscribe, cancel := <-requests, <-requests
	g.Expect(cancel.Branch()).To(Equal(subscribe.Branch()))
	g.Expect(cancel.Get("To")).To(Equal(subscribe.Get("To")))
	g.Expect(cancel.Get("CSeq")).To(Equal("1 CANCEL"))
}
