package sipua

import (
	"context"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/wire"
)

func TestOnlyALifetimeIsRetriedAndOnlyOnce(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	// This server is never content: its minimum is ten times whatever is asked for.
	server, err := sipnet.Listen(sipnet.Config{Listen: "127.0.0.1:0", Handle: func(in *sipnet.Incoming) {
		response := sipmsg.NewResponse(in.Message, 423, "Interval Too Brief")
		response.Add("Min-Expires", in.Message.Get("Expires")+"0")
		_ = in.Respond(response)
	}})
	g.Expect(err).NotTo(HaveOccurred())
	defer server.Close()
	agent, err := Start(Config{Listen: "127.0.0.1:0"})
	g.Expect(err).NotTo(HaveOccurred())
	defer agent.Close()
	for lifetime, want := range map[time.Duration]string{0: "3", 3 * time.Second: "30"} {
		dialog := agent.NewDialog(Path{Server: server.Addr(wire.UDP)})
		request := Request{Method: "SUBSCRIBE", URI: "sip:cms", From: "sip:ue", Edit: func(m *sipmsg.Message) { m.Set("Expires", "3") }}
		sent, _, err := dialog.SendFor(context.Background(), request, lifetime)
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(sent.Get("Expires")).To(Equal(want))
	}
}
