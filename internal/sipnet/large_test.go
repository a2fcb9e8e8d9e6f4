package sipnet

import (
	"context"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/wire"
)

// sizing is a client, and a server that says in its reason phrase how a request came and what its Via named.
type sizing struct {
	*WithT
	client, server *Endpoint
	ctx            context.Context
}

func newSizing(t *testing.T) *sizing {
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
	s := &sizing{WithT: NewWithT(t), ctx: ctx}
	var err error
	s.client, err = Listen(Config{})
	s.Expect(err).NotTo(HaveOccurred())
	s.server, err = Listen(Config{Handle: func(in *Incoming) {
		via, _ := sipmsg.ParseVia(in.Message.First("Via"))
		_ = in.Respond(sipmsg.NewResponse(in.Message, 200, string(in.Source.Transport)+" "+via.Transport))
	}})
	s.Expect(err).NotTo(HaveOccurred())
	t.Cleanup(func() { cancel(); s.client.Close(); s.server.Close() })
	return s
}

func (s *sizing) send(method, via string, size int, tcpIfLarge bool) string {
	m := &sipmsg.Message{Method: method, URI: "sip:s"}
	m.Add("Via", via)
	m.Add("Call-ID", sipmsg.Token())
	m.Add("CSeq", "1 "+method)
	m.Add("Subject", "x")
	m.Set("Subject", strings.Repeat("x", 1+size-len(m.Bytes())))
	res, err := Await(func(done Done) { s.client.StartVia(s.ctx, m, Hop{s.server.Addr(wire.UDP), tcpIfLarge}, done) })
	s.Expect(err).NotTo(HaveOccurred())
	return res.Reason
}

func (s *sizing) large() string { return s.send("SUBSCRIBE", s.client.Via(wire.UDP), 1301, true) }

func TestOnlyALargeRequestAndItsCancelLeaveUDP(t *testing.T) {
	t.Parallel()
	s := newSizing(t)
	s.Expect(s.send("SUBSCRIBE", s.client.Via(wire.UDP), 1300, true)).To(Equal("udp UDP"))
	s.Expect(s.send("SUBSCRIBE", s.client.Via(wire.UDP), 1301, false)).To(Equal("udp UDP"))
	via := s.client.Via(wire.UDP)
	s.Expect(s.send("SUBSCRIBE", via, 1301, true)).To(Equal("tcp TCP"))
	s.Expect(s.send("CANCEL", via, 400, true)).To(Equal("tcp TCP"))
}

func TestARefusedConnectionIsTriedOnce(t *testing.T) {
	t.Parallel()
	s := newSizing(t)
	s.server.tcp.Close()
	s.Expect(s.large()).To(Equal("udp UDP"))
	s.Expect(s.client.notePort(s.server.Addr(wire.TCP), func(*tcpPort) {}).shut).To(BeTrue())
	s.Expect(s.large()).To(Equal("udp UDP"))
}

func TestAConnectionThatIsNeverMadeHoldsNothingUp(t *testing.T) {
	t.Parallel()
	s := newSizing(t)
	tcp := s.server.Addr(wire.TCP)
	s.client.mu.Lock()
	s.client.streams[tcp] = &stream{dialled: make(chan struct{})} // as if its SYNs were dropped
	s.client.mu.Unlock()
	s.Expect(s.large()).To(Equal("udp UDP"))
	s.Expect(s.client.notePort(tcp, func(*tcpPort) {}).shut).To(BeTrue())
}

func TestAPortThatNeverAnsweredIsLeft(t *testing.T) {
	t.Parallel()
	s := newSizing(t)
	s.client.notePort(s.server.Addr(wire.TCP), func(p *tcpPort) { p.firstAsked = time.Now().Add(-2 * muteWait) })
	s.Expect(s.large()).To(Equal("udp UDP"))
}
