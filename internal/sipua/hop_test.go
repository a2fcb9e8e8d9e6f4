package sipua

import (
	"strings"
	"testing"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/wire"
)

func TestAPeerLeadsADialogOnlyToKnownAddresses(t *testing.T) {
	t.Parallel()
	const cms, gms, secure = "udp:cms.test:5070", "udp:gms.test:5060", "tls:cms.test:5061"
	known := []Known{
		{Addr: must(sipnet.ParseAddr(gms)), Aliases: []string{"192.0.2.7"}, Transports: []wire.Transport{wire.UDP, wire.TCP}},
		{Addr: must(sipnet.ParseAddr(cms)), Transports: []wire.Transport{wire.UDP}},
	}
	for _, c := range []struct {
		server, uri, route, want string
		fixed, initial           bool
	}{
		{server: cms, uri: "sip:n@GMS.test", want: gms},
		{server: cms, uri: "sip:n@192.0.2.7:5060", want: gms},
		{server: cms, uri: "sip:n@gms.test;transport=TCP", want: "tcp:gms.test:5060"},
		{server: cms, uri: "sip:n@gms.test;transport=tcp", fixed: true, want: gms},
		{server: cms, uri: "sip:n@elsewhere.test", route: "<sip:gms.test;lr>, <sip:far.test;lr>", want: gms},
		{server: cms, uri: "sip:n@gms.test", route: "<sip:elsewhere.test;lr>", want: cms},
		{server: cms, uri: "sip:n@gms.test:5062", want: cms},
		{server: cms, uri: "sip:n@cms.test:5070;transport=tcp", want: cms},
		{server: cms, uri: "sips:n@gms.test:5060", want: cms},
		{server: cms, uri: "sip:n@gms.test", initial: true, want: cms},
		{server: secure, uri: "sip:n@gms.test:5060;transport=udp", want: secure},
	} {
		req := &sipmsg.Message{Method: "SUBSCRIBE", URI: c.uri}
		if !c.initial {
			req.Add("To", "<sip:n@h>;tag=1")
		}
		if c.route != "" {
			req.Add("Route", c.route)
		}
		path := Path{Server: must(sipnet.ParseAddr(c.server)), Known: known, FixedTransport: c.fixed}
		if got := path.hopOf(req).String(); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestWeNameOurselves(t *testing.T) {
	t.Parallel()
	r := newRig(t, Config{})
	sent, response, err := r.Send(r.ctx, Request{Method: "OPTIONS", URI: "sip:cms@example.com", From: "sip:ua@example.com"})
	if err != nil || !strings.HasPrefix(sent.Get("User-Agent"), "mcxspec/") || response.Get("Server") != sent.Get("User-Agent") {
		t.Error(err, sent, response)
	}
}
