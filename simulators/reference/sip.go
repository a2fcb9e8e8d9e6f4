package reference

import (
	"context"
	"errors"
	"net"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
)

// sipServer carries a server over UDP and TCP.
type sipServer struct {
	*sipnet.Endpoint
	// datagrams sends the NOTIFYs that go over UDP. It may be the same endpoint.
	datagrams *sipnet.Endpoint
	// held counts the responses that wait.
	held    sync.WaitGroup
	handler notifier.Handler
	// offer, if set before serve, may take a request ahead of the handler.
	offer func(*sipnet.Incoming) bool
	// ready holds back a request that arrives in the instant between listenSIP and serve.
	ready chan struct{}
	// window has an entry for each NOTIFY that has just left over UDP.
	window chan struct{}
}

// UDP has no flow control, and the NOTIFYs of one change to thousands of subscribers would overrun a proxy's socket.
// So only windowSize are under way at once, and one that is not answered makes room after windowTime.
const (
	windowSize = 64
	windowTime = 100 * time.Millisecond
)

func listenSIP(address string, onePort bool, tap sipTap) (s *sipServer, err error) {
	s = &sipServer{ready: make(chan struct{}), window: make(chan struct{}, windowSize)}
	if s.Endpoint, err = sipnet.Listen(sipnet.Config{Listen: address, Handle: s.handle, Tap: tap}); err != nil {
		return nil, err
	}
	if s.datagrams = s.Endpoint; onePort {
		return s, nil
	}
	other := net.JoinHostPort(s.LocalAddr().Addr().String(), "0")
	if s.datagrams, err = sipnet.Listen(sipnet.Config{Listen: other, Handle: s.handle, Tap: tap}); err != nil {
		s.serve(func(req notifier.Request) notifier.Answer { return req.Answer(503) })
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func (s *sipServer) close() error {
	if s == nil {
		return nil
	}
	err := s.Close()
	if s.datagrams != s.Endpoint {
		err = errors.Join(err, s.datagrams.Close())
	}
	s.held.Wait()
	return err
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
	if s.offer != nil && s.offer(in) {
		return
	}
	answer := s.handler(notifier.Request{Message: in.Message.Clone(), Source: in.Source})
	if answer.Wait == nil {
		respond(in, answer)
		return
	}
	s.held.Go(func() {
		answer.Wait()
		respond(in, answer)
	})
}

func respond(in *sipnet.Incoming, answer notifier.Answer) {
	if answer.Forget {
		in.Forget()
	}
	// If the subscriber cannot be reached, its NOTIFY fails too, and that removes the subscription.
	_ = in.Respond(answer.Response)
	if answer.Then != nil {
		answer.Then()
	}
}

func (s *sipServer) send(ctx context.Context, n notifier.Notification) notifier.Outcome {
	from := s.Endpoint
	if n.To.Transport == wire.UDP {
		from = s.datagrams
		defer s.enterWindow(ctx)()
	}
	switch resp, err := from.Request(ctx, n.Message, n.To); {
	case err != nil:
		return notifier.Unreachable
	case resp.Status/100 != 2:
		return notifier.Refused
	}
	return notifier.Delivered
}

func (s *sipServer) enterWindow(ctx context.Context) (leave func()) {
	select {
	case s.window <- struct{}{}:
	case <-ctx.Done():
		return func() {}
	}
	timer := time.AfterFunc(windowTime, func() { <-s.window })
	return func() {
		if timer.Stop() {
			<-s.window
		}
	}
}
