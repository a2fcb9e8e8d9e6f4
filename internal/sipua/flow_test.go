package sipua

import (
	"testing"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/wire"
)

// flowRig starts an agent, and a notifier that answers each SUBSCRIBE with 200 and a NOTIFY.
func flowRig(t testing.TB) (*Agent, Path) {
	t.Helper()
	agent, err := Start(Config{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { agent.Close() })
	ready := make(chan struct{})
	var notifier *sipnet.Endpoint
	notifier, err = sipnet.Listen(sipnet.Config{Handle: func(in *sipnet.Incoming) {
		<-ready
		respond(in, 200, "n")
		notifier.Start(t.Context(), &sipmsg.Message{Method: "NOTIFY", URI: "sip:a@example.com", Body: []byte("state"), Headers: []sipmsg.Header{
			{Name: "From", Value: in.Message.Get("To") + ";tag=n"}, {Name: "To", Value: in.Message.Get("From")},
			{Name: "Call-ID", Value: in.Message.CallID()}, {Name: "CSeq", Value: "1 NOTIFY"},
			{Name: "Contact", Value: "<sip:cms@example.com>"}, {Name: "Subscription-State", Value: "active;expires=600"},
		}}, in.Source, func(*sipmsg.Message, error) {})
	}})
	if err != nil {
		t.Fatal(err)
	}
	close(ready)
	t.Cleanup(func() { notifier.Close() })
	return agent, Path{Server: notifier.Addr(wire.UDP)}
}

func flowRequest() Request {
	return Request{Method: "SUBSCRIBE", URI: "sip:cms@example.com", From: "sip:a@example.com"}
}

func TestListenerGetsNotifiesThatAreNotKept(t *testing.T) {
	t.Parallel()
	agent, path := flowRig(t)
	d := agent.NewDialog(path)
	status, body := make(chan int, 1), make(chan string, 1)
	d.OnNotify(func(n Notify) {
		if !d.Active() {
			t.Error("the dialog is not active in its listener")
		}
		body <- string(n.Message.Body)
	})
	d.Start(t.Context(), flowRequest(), func(res *sipmsg.Message, err error) {
		if err != nil {
			t.Error(err)
			res = &sipmsg.Message{}
		}
		status <- res.Status
	})
	if got := <-status; got != 200 {
		t.Fatalf("the status is %d", got)
	}
	if got := <-body; got != "state" || len(d.Notifies()) != 0 {
		t.Errorf("the listener got %q, and %d NOTIFYs were kept", got, len(d.Notifies()))
	}
}

// BenchmarkFlow counts both ends of SUBSCRIBE, 200, NOTIFY, 200, with 32 flows under way.
func BenchmarkFlow(b *testing.B) {
	agent, path := flowRig(b)
	window := make(chan struct{}, 32)
	b.ReportAllocs()
	for b.Loop() {
		window <- struct{}{}
		d := agent.NewDialog(path)
		d.OnNotify(func(Notify) {
			d.Close()
			<-window
		})
		d.Start(b.Context(), flowRequest(), func(*sipmsg.Message, error) {})
	}
}
