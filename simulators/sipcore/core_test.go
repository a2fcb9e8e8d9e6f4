package sipcore

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/sipua"
	"github.com/mcxspec/mcxspec/internal/wire"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func want[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// rig is the user agents behind a core.
type rig struct {
	ctx   context.Context
	agent *sipua.Agent
	core  *Core

	mu       sync.Mutex
	arrivals []string // at the agents, by CSeq
}

func newRig(t *testing.T) *rig {
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
	r := &rig{ctx: ctx}
	r.agent = must(sipua.Start(sipua.Config{Tap: func(w wire.Message, m *sipmsg.Message) {
		r.mu.Lock()
		defer r.mu.Unlock()
		if w.Inbound && !w.Retransmission {
			r.arrivals = append(r.arrivals, m.Get("CSeq"))
		}
	}}))
	r.core = must(Start(Config{Inner: r.agent.Addr(wire.UDP), Route: r.agent.NextHop, Tap: func(w wire.Message, _ *sipmsg.Message) {
		if breaches := sipmsg.Lint(w.Raw); !w.Inbound && breaches != nil && !strings.Contains(string(w.Raw), "damaged") {
			t.Errorf("the core sent %q: %q", w.Raw, breaches)
		}
	}}))
	t.Cleanup(func() { cancel(); r.core.Close(); r.agent.Close() })
	return r
}

func (r *rig) dialog(server sipnet.Addr) *sipua.Dialog {
	return r.agent.NewDialog(sipua.Path{Server: server, Proxy: new(r.core.Addr(server.Transport))})
}

func (r *rig) wantArrivals(t *testing.T, notifyFirst bool) {
	t.Helper()
	order := []string{"1 SUBSCRIBE", "1 NOTIFY"}
	if notifyFirst {
		slices.Reverse(order)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if !slices.Equal(r.arrivals, order) {
		t.Errorf("the agent got %q, want %q", r.arrivals, order)
	}
}

func subscribe() sipua.Request {
	return sipua.Request{
		Method: "SUBSCRIBE", URI: "sip:org@cms.invalid;auid=org.3gpp.mcptt.service-config", From: "sip:ua@example.com",
		Headers: []sipmsg.Header{
			{Name: "Event", Value: "xcap-diff"},
			{Name: "P-Preferred-Identity", Value: "<sip:ua@example.com>"},
			{Name: "P-Preferred-Service", Value: "urn:urn-7:3gpp-service.ims.icsi.mcptt"},
		},
	}
}

func newServer(t *testing.T, handle func(*sipnet.Incoming)) *sipnet.Endpoint {
	e := must(sipnet.Listen(sipnet.Config{Handle: handle}))
	t.Cleanup(func() { e.Close() })
	return e
}

func accept(req *sipmsg.Message) *sipmsg.Message {
	res := sipmsg.NewResponse(req, 200, "OK")
	res.Set("To", "<sip:org@cms.invalid>;tag=cms")
	return res
}

// notifyFor names hosts that do not exist, so it arrives only if nothing follows them.
func notifyFor(sub *sipmsg.Message) *sipmsg.Message {
	return must(sipmsg.Parse(fmt.Appendf(nil, "NOTIFY sip:ua@elsewhere.invalid SIP/2.0\nMax-Forwards: 70\nRoute: %s, <sip:elsewhere.invalid;lr>\n"+
		"From: <sip:org@cms.invalid>;tag=cms\nTo: %s\nCall-ID: %s\nCSeq: 1 NOTIFY\nContact: <sip:cms.invalid>\nSubscription-State: active\n\n",
		sub.Get("Record-Route"), sub.Get("From"), sub.CallID())))
}

func TestSubscriptionThroughTheCore(t *testing.T) {
	for _, transport := range []wire.Transport{wire.UDP, wire.TCP} {
		for _, notifyFirst := range []bool{false, true} {
			t.Run(fmt.Sprint(transport, " NOTIFY first ", notifyFirst), func(t *testing.T) {
				r := newRig(t)
				requests, answers := make(chan *sipnet.Incoming, 2), make(chan *sipmsg.Message, 1)
				server := newServer(t, func(in *sipnet.Incoming) {
					if in.Message.ToTag() != "" {
						_ = in.Respond(accept(in.Message))
					}
					requests <- in
				})
				d := r.dialog(server.Addr(transport))
				var sub *sipmsg.Message
				var notifier sync.WaitGroup
				notifier.Go(func() {
					in := <-requests
					sub = in.Message
					if !notifyFirst {
						_ = in.Respond(accept(sub))
					}
					server.Start(r.ctx, notifyFor(sub), in.Source, func(res *sipmsg.Message, _ error) { answers <- res })
					if notifyFirst {
						_ = in.Respond(accept(sub))
					}
				})
				sent, res, err := d.Send(r.ctx, subscribe())
				if err != nil {
					t.Fatal(err)
				}
				notifier.Wait()
				notify := must(d.AwaitNotify(r.ctx, 0)).Message
				r.wantArrivals(t, notifyFirst)

				own := "<sip:" + r.core.Addr(transport).HostPort() + sipnet.TransportParam(transport) + ";lr>"
				want(t, "Route from the agent", sent.Get("Route"), own)
				want(t, "Request-URI", sub.URI, subscribe().URI)
				want(t, "Max-Forwards", sub.Get("Max-Forwards"), "69")
				want(t, "Route", sub.Has("Route"), false)
				want(t, "Record-Route", sub.Get("Record-Route"), own+", "+strings.Replace(own, ">", ";side=ua>", 1))
				want(t, "Via", sub.Get("Via"), sub.First("Via")+", "+sent.Get("Via"))
				want(t, "identity", sub.Get("P-Asserted-Identity"), "<sip:ua@example.com>")
				want(t, "service", sub.Get("P-Asserted-Service"), "urn:urn-7:3gpp-service.ims.icsi.mcptt")
				want(t, "preferred", sub.Has("P-Preferred-Identity") || sub.Has("P-Preferred-Service"), false)
				want(t, "branch of the 200", res.Branch(), sent.Branch())
				want(t, "Record-Route of NOTIFY", notify.Get("Record-Route"), own)
				want(t, "Vias of the 200 to NOTIFY", len((<-answers).Values("Via")), 1)

				if _, _, err := d.Send(r.ctx, subscribe()); err != nil {
					t.Fatal(err)
				}
				refresh := (<-requests).Message
				want(t, "refresh", refresh.URI+" "+refresh.ToTag()+refresh.Get("Route"), "sip:cms.invalid cms")
			})
		}
	}
}

func TestNotifyFromANewPortOrConnectionOrPastTheCore(t *testing.T) {
	for _, transport := range []wire.Transport{wire.UDP, wire.TCP} {
		r := newRig(t)
		subs := make(chan *sipmsg.Message, 2)
		server := newServer(t, func(in *sipnet.Incoming) { subs <- in.Message; _ = in.Respond(accept(in.Message)) })
		for _, to := range []sipnet.Addr{r.core.Addr(transport), r.agent.Addr(transport)} {
			d := r.dialog(server.Addr(transport))
			if _, _, err := d.Send(r.ctx, subscribe()); err != nil {
				t.Fatal(err)
			}
			want(t, "answer", must(newServer(t, nil).Request(r.ctx, notifyFor(<-subs), to)).Status, 200)
			want(t, "NOTIFYs", len(d.Notifies()), 1)
			if _, _, err := d.Send(r.ctx, subscribe()); err != nil {
				t.Fatal(err)
			}
			want(t, "Vias of the refresh", len((<-subs).Values("Via")), 2)
		}
	}
}

func TestDamagedViaStackIsRelayed(t *testing.T) {
	r := newRig(t)
	server := newServer(t, func(in *sipnet.Incoming) {
		res := accept(in.Message)
		res.Set("Via", "damaged")
		_ = in.Respond(res)
	})
	_, res, err := r.dialog(server.Addr(wire.UDP)).Send(r.ctx, subscribe())
	if err != nil || res.Get("Via") != "damaged" {
		t.Errorf("got %v, %v", res, err)
	}
}

func TestTheCoresOwnRefusalIsNeverTakenForTheServers(t *testing.T) {
	r := newRig(t)
	server := newServer(t, nil)
	server.Close()
	exhausted := subscribe()
	exhausted.Edit = func(m *sipmsg.Message) { m.Set("Max-Forwards", "0") }
	for cause, request := range map[string]sipua.Request{"483": exhausted, server.HostPort(): subscribe()} {
		_, res, err := r.dialog(server.Addr(wire.TCP)).Send(r.ctx, request)
		if res != nil || err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, %v; want an error with %q", res, err, cause)
		}
	}
}
