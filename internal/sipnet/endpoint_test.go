package sipnet

import (
	"bytes"
	"context"
	"errors"
	"strconv"
	"strings"
	"testing"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/tests/testpeers"
	"github.com/mcxspec/mcxspec/internal/wire"
)

func TestParseAddr(t *testing.T) {
	for _, text := range []string{"udp:cms.example.com:5060", "tcp:[::1]:5060", "tls:127.0.0.1:5061"} {
		if a, err := ParseAddr(text); err != nil || a.String() != text {
			t.Errorf("%s: %v, %v", text, a, err)
		}
	}
	for _, text := range []string{"", "host:5060", "sctp:host:1", "udp:host", "udp::1", "udp:host:0", "udp:host:65536", "udp:a@b:1"} {
		if _, err := ParseAddr(text); err == nil {
			t.Errorf("%q was taken", text)
		}
	}
}

func TestLargeMessagesKeepTheirTransportAndOrder(t *testing.T) {
	for _, transport := range []wire.Transport{wire.UDP, wire.TCP} {
		a, b := newRig(t, Config{}), newRig(t, Config{})
		body := bytes.Repeat([]byte("x"), 64000)
		large, small := request(""), request("")
		large.Body = body
		first, second := a.ask(t.Context(), large, b.Addr(transport)), a.ask(t.Context(), small, b.Addr(transport))
		in := next(t, b.requests)
		if !bytes.Equal(in.Message.Body, body) || in.Source.Transport != transport {
			t.Fatalf("%d bytes came from %s", len(in.Message.Body), in.Source)
		}
		res := sipmsg.NewResponse(in.Message, 202, "Accepted")
		res.Body = body
		if err := errors.Join(in.Respond(sipmsg.NewResponse(in.Message, 100, "Trying")), in.Respond(res)); err != nil {
			t.Fatal(err)
		}
		answer(next(t, b.requests))
		wantStatus(t, first, 202)
		wantStatus(t, second, 200)
		if sent, got := next(t, a.taps), next(t, b.taps); !bytes.Equal(sent.Raw, got.Raw) || sent.Local != got.Remote || sent.Inbound || !got.Inbound {
			t.Errorf("the two taps disagree over %s", transport)
		}
	}
}

func TestRequestIsRetransmittedOverUDP(t *testing.T) {
	t.Parallel()
	r := newRig(t, Config{})
	peer, to := udpPeer(t)
	result := r.ask(t.Context(), request(""), to)
	first, second := readUDP(peer), readUDP(peer)
	if !bytes.Equal(first.Bytes(), second.Bytes()) {
		t.Error("the copies differ")
	}
	for range 2 {
		must(peer.WriteToUDPAddrPort(okTo(second), r.LocalAddr()))
	}
	wantStatus(t, result, 200)
	seen := map[bool]int{}
	for seen[true] < 2 {
		w := next(t, r.taps)
		if w.Retransmission != (seen[w.Inbound] > 0) {
			t.Errorf("copy %d, inbound %v, is marked %v", seen[w.Inbound], w.Inbound, w.Retransmission)
		}
		seen[w.Inbound]++
	}
}

func TestRepeatedRequestIsAnsweredAgainAndHandedUpOnce(t *testing.T) {
	r := newRig(t, Config{})
	peer, _ := udpPeer(t)
	req := request(viaOf("UDP", peer.LocalAddr()))
	must(peer.WriteToUDPAddrPort(req.Bytes(), r.LocalAddr()))
	answer(next(t, r.requests))
	must(peer.WriteToUDPAddrPort(req.Bytes(), r.LocalAddr()))
	for i := range 2 {
		if res := readUDP(peer); res.Status != 200 {
			t.Errorf("answer %d is %d", i, res.Status)
		}
	}
	for i := range 4 {
		if w := next(t, r.taps); w.Retransmission != (i >= 2) {
			t.Errorf("message %d is marked %v", i, w.Retransmission)
		}
	}
	req.Set("CSeq", "2 OPTIONS") // a new request, though its branch is not
	must(peer.WriteToUDPAddrPort(req.Bytes(), r.LocalAddr()))
	if cseq, _ := next(t, r.requests).Message.CSeq(); cseq != 2 {
		t.Errorf("CSeq %d was handed up", cseq)
	}
}

func TestResponseGoesToTheViaPortUnlessRportOrNoVia(t *testing.T) {
	r := newRig(t, Config{Handle: answer})
	listener, listens := udpPeer(t)
	sender, source := udpPeer(t)
	via := "SIP/2.0/UDP cms.invalid:" + strconv.Itoa(listens.Port) + ";branch=z9hG4bK1"
	must(sender.WriteToUDPAddrPort(request(via).Bytes(), r.LocalAddr()))
	if got := readUDP(listener).Get("Via"); got != via+";received=127.0.0.1" {
		t.Errorf("Via is %q", got)
	}
	must(sender.WriteToUDPAddrPort(request(via+";rport, second").Bytes(), r.LocalAddr()))
	if got := readUDP(sender).Get("Via"); got != via+";rport="+strconv.Itoa(source.Port)+";received=127.0.0.1, second" {
		t.Errorf("Via is %q", got)
	}
	must(sender.WriteToUDPAddrPort([]byte("ODD x SIP/7.0\r\ni: odd\r\n\r\n"), r.LocalAddr()))
	if got := readUDP(sender).CallID(); got != "odd" {
		t.Errorf("answered %q", got)
	}
}

func TestResponseWithMangledBranchIsMatchedByCallIDAndCSeq(t *testing.T) {
	r := newRig(t, Config{})
	peer, to := udpPeer(t)
	result := r.ask(t.Context(), request(""), to)
	req := readUDP(peer)
	req.Set("Via", "mangled")
	other := sipmsg.NewResponse(req, 500, "Of another request")
	other.Set("CSeq", "7 OPTIONS")
	must(peer.WriteToUDPAddrPort(other.Bytes(), r.LocalAddr()))
	must(peer.WriteToUDPAddrPort(okTo(req), r.LocalAddr()))
	wantStatus(t, result, 200)
}

func TestRawRequestIsSentExactly(t *testing.T) {
	r := newRig(t, Config{})
	peer, to := udpPeer(t)
	const raw = "no start line\r\nCall-ID:  raw\r\n\r\n"
	result := make(chan outcome, 1)
	go func() {
		res, err := Await(func(done Done) { r.StartRaw(t.Context(), []byte(raw), to, done) })
		result <- outcome{res, err}
	}()
	buffer := make([]byte, 100)
	if got := string(buffer[:must(peer.Read(buffer))]); got != raw {
		t.Errorf("sent %q", got)
	}
	must(peer.WriteToUDPAddrPort([]byte("SIP/2.0 400 Bad\r\ni: raw\r\n\r\n"), r.LocalAddr()))
	wantStatus(t, result, 400)
}

func TestGarbageIsAProblemAndKeepAlivesAreNot(t *testing.T) {
	r := newRig(t, Config{})
	peer, _ := udpPeer(t)
	for _, text := range []string{"\r\n\r\n", "garbage\r\n"} {
		must(peer.WriteToUDPAddrPort([]byte(text), r.LocalAddr()))
	}
	must(r.dial(t).Write([]byte("\r\n\r\ngarbage\r\n")))
	for range 2 {
		if w := next(t, r.taps); w.Problem == "" || string(w.Raw) != "garbage\r\n" || !w.Inbound {
			t.Errorf("tapped %+v", w)
		}
	}
}

func TestContextAndCloseEndARequest(t *testing.T) {
	r := newRig(t, Config{})
	_, to := udpPeer(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancelled, open := r.ask(ctx, request(""), to), r.ask(t.Context(), request(""), to)
	cancel()
	if err := next(t, cancelled).err; !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
	r.Close()
	for _, c := range []<-chan outcome{open, r.ask(t.Context(), request(""), to)} {
		if err := next(t, c).err; !errors.Is(err, ErrClosed) {
			t.Errorf("closed: %v", err)
		}
	}
}

func TestProbe(t *testing.T) {
	for _, transport := range []wire.Transport{wire.UDP, wire.TCP} {
		r, open, closed := newRig(t, Config{}), newRig(t, Config{}), newRig(t, Config{Listen: testpeers.FreeAddress(t)})
		if err := r.Probe(t.Context(), open.Addr(transport)); err != nil || len(open.taps) > 0 {
			t.Errorf("open port: %v, %d messages", err, len(open.taps))
		}
		closed.Close()
		to := closed.Addr(transport)
		if err := r.Probe(t.Context(), to); err == nil || !strings.Contains(err.Error(), to.String()) {
			t.Errorf("closed port: %v", err)
		}
	}
}

func BenchmarkTransaction(b *testing.B) {
	client, server := must(Listen(Config{})), must(Listen(Config{Handle: answer}))
	defer client.Close()
	defer server.Close()
	to := server.Addr(wire.UDP)
	b.ReportAllocs()
	for b.Loop() {
		must(client.Request(b.Context(), request(""), to))
	}
}
