package sipua

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/wire"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// rig is an agent with one dialog, and a server that accepts every request.
type rig struct {
	ctx    context.Context
	agent  *Agent
	server *sipnet.Endpoint
	*Dialog
	cseq int
}

func newRig(t *testing.T, config Config) *rig {
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
	r := &rig{ctx: ctx, agent: must(Start(config))}
	r.server = must(sipnet.Listen(sipnet.Config{Handle: func(in *sipnet.Incoming) {
		respond(in, 200, "server",
			sipmsg.Header{Name: "Contact", Value: "<sip:accepted@cms.invalid>"},
			sipmsg.Header{Name: "Record-Route", Value: "<sip:far.invalid;lr>, <sip:near.invalid;lr>"})
	}}))
	r.Dialog = r.agent.NewDialog(Path{Server: r.server.Addr(wire.UDP)})
	t.Cleanup(func() { cancel(); r.agent.Close(); r.server.Close() })
	return r
}

func (r *rig) send(t *testing.T, method string) *sipmsg.Message {
	t.Helper()
	sent, _, err := r.Send(r.ctx, Request{Method: method, URI: "sip:cms@example.com", From: "sip:ua@example.com"})
	if breaches := sipmsg.Lint(sent.Bytes()); err != nil || breaches != nil {
		t.Fatal(err, breaches)
	}
	return sent
}

// ask sends a request from the server, and delivers the status of its answer.
func (r *rig) ask(method, callID, toTag, state string, transport wire.Transport) <-chan int {
	r.cseq++
	m := sipmsg.Salvage(fmt.Appendf(nil, "%s sip:ua SIP/2.0\nf: <sip:cms>;tag=server\nt: <sip:ua>;tag=%s\ni: %s\nCSeq: %d %[1]s\n"+
		"m: <sip:notified@cms.invalid>\nRecord-Route: <sip:one.invalid;lr>, <sip:two.invalid;lr>\nSubscription-State: %[5]s\n\n",
		method, toTag, callID, r.cseq, state))
	status := make(chan int, 1)
	r.server.Start(r.ctx, m, r.agent.Addr(transport), func(res *sipmsg.Message, err error) {
		if err == nil {
			status <- res.Status
		}
		close(status)
	})
	return status
}

func (r *rig) notify(state string) <-chan int {
	return r.ask("NOTIFY", r.CallID(), r.LocalTag(), state, wire.UDP)
}

func want[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func TestDialogFollowsThe200AndThenTheNotify(t *testing.T) {
	r := newRig(t, Config{})
	want(t, "active at first", r.Active(), false)
	want(t, "initial To tag", r.send(t, "SUBSCRIBE").ToTag(), "")
	want(t, "active", r.Active(), true)

	refresh := r.send(t, "SUBSCRIBE")
	want(t, "To tag", refresh.ToTag(), "server")
	want(t, "From tag", refresh.FromTag(), r.LocalTag())
	want(t, "target", refresh.URI, "sip:accepted@cms.invalid")
	want(t, "route", refresh.Get("Route"), "<sip:near.invalid;lr>, <sip:far.invalid;lr>")

	want(t, "answer", <-r.notify("active"), 200)
	refresh = r.send(t, "SUBSCRIBE")
	want(t, "CSeq", refresh.Get("CSeq"), "3 SUBSCRIBE")
	want(t, "target", refresh.URI, "sip:notified@cms.invalid")
	want(t, "route", refresh.Get("Route"), "<sip:one.invalid;lr>, <sip:two.invalid;lr>")

	<-r.notify("Terminated ;reason=timeout")
	r.send(t, "SUBSCRIBE")
	want(t, "active after a 200 that the last NOTIFY overtook", r.Active(), false)
}

func TestPublishFormsNoDialog(t *testing.T) {
	r := newRig(t, Config{})
	r.send(t, "PUBLISH")
	again := r.send(t, "PUBLISH")
	want(t, "second PUBLISH", again.URI+again.ToTag()+" "+again.Get("CSeq"), "sip:cms@example.com 2 PUBLISH")
	want(t, "active", r.Active(), false)
}

func TestNotifiesAreMatchedLoosely(t *testing.T) {
	r := newRig(t, Config{})
	want(t, "wrong tag, new connection", <-r.ask("NOTIFY", r.CallID(), "wrong", "active", wire.TCP), 200)
	want(t, "wrong Call-ID", <-r.ask("NOTIFY", "wrong", r.LocalTag(), "active", wire.UDP), 200)
	want(t, "stray", <-r.ask("NOTIFY", "wrong", "wrong", "active", wire.UDP), 481)
	want(t, "ping", <-r.ask("OPTIONS", "ping", "x", "", wire.UDP), 200)
	want(t, "other method", <-r.ask("INFO", r.CallID(), "x", "", wire.UDP), 405)
	want(t, "kept", len(r.Notifies()), 2)
	want(t, "second", must(r.AwaitNotify(r.ctx, 1)).Message.CallID(), "wrong")
	r.Close()
	want(t, "after Close", <-r.notify("active"), 481)
}

func TestWithheldAnswers(t *testing.T) {
	r := newRig(t, Config{})
	r.AnswerWith(0)
	status := r.notify("active")
	must(r.AwaitNotify(r.ctx, 0))
	want(t, "active", r.Active(), true)
	r.AnswerWith(481)
	want(t, "answer", <-status, 481)
	want(t, "active after 481", r.Active(), false)
}

func TestRawRequestWithItsOwnCallIDFormsTheDialog(t *testing.T) {
	r := newRig(t, Config{})
	must(r.SendRaw(r.ctx, []byte("SUBSCRIBE sip:cms SIP/2.0\r\nv: "+r.Via()+"\r\nf: <sip:ua>;tag=own\r\nt: <sip:cms>\r\ni: own\r\nCSeq: 9 SUBSCRIBE\r\n\r\n")))
	want(t, "answer", <-r.ask("NOTIFY", "own", "own", "active", wire.UDP), 200)
	m := r.send(t, "SUBSCRIBE")
	if got := []string{m.CallID(), m.FromTag(), m.ToTag(), m.Get("CSeq")}; !slices.Equal(got, []string{"own", "own", "server", "10 SUBSCRIBE"}) {
		t.Errorf("refresh has %q", got)
	}
}

func TestFloodIsBoundedAndNamed(t *testing.T) {
	r := newRig(t, Config{})
	for range maxNotifies + 1 {
		<-r.notify("active")
	}
	_, err := r.AwaitNotify(r.ctx, maxNotifies)
	want(t, "flood", errors.Is(err, ErrFlood), true)
	want(t, "kept", len(r.Notifies()), maxNotifies)
}
