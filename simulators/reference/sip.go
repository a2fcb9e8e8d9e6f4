package reference

import (
	"context"

	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
)

// sipServer carries a notifier over UDP and TCP.
type sipServer struct {
	*sipnet.Endpoint
	handler notifier.Handler
	// ready holds back a request that arrives in the instant between listenSIP and serve.
	ready chan struct{}
}

func listenSIP(address string) (s *sipServer, err error) {
	s = &sipServer{ready: make(chan struct{})}
	s.Endpoint, err = sipnet.Listen(sipnet.Config{Listen: address, Handle: s.handle})
	return s, err
}

func (s *sipServer) serve(handler notifier.Handler) {
	s.handler = handler
	close(s.ready)
}

func (s *sipServer) handle(in *sipnet.Incoming) {
	if in.Message.Method == "ACK" {
		return
	}
	<-s.ready
	answer := s.handler(notifier.Request{Message: in.Message.Clone(), Source: in.Source})
	// If the subscriber cannot be reached, its NOTIFY fails too, and that removes the subscription.
	_ = in.Respond(answer.Response)
	if answer.Then != nil {
		answer.Then()
	}
}

func (s *sipServer) send(ctx context.Context, n notifier.Notification) bool {
	resp, err := s.Request(ctx, n.Message, n.To)
	return err == nil && resp.Status/100 == 2
}
