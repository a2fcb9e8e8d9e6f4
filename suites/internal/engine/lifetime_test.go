package engine

import (
	"context"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/sip/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sip/sipnet"
	"github.com/mcxspec/mcxspec/internal/sip/sipua"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
)

func sipWith(method string, fields ...string) *judge.Message {
	m := &judge.Message{Message: sipmsg.Message{Method: method}, Time: time.Now()}
	for _, field := range fields {
		name, value, _ := strings.Cut(field, ": ")
		m.Add(name, value)
	}
	return m
}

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
	agent, err := sipua.Start(sipua.Config{Listen: "127.0.0.1:0"})
	g.Expect(err).NotTo(HaveOccurred())
	defer agent.Close()
	for lifetime, want := range map[time.Duration]string{0: "3", 3 * time.Second: "30"} {
		s := &subscription{dialog: agent.NewDialog(sipua.Path{Server: server.Addr(wire.UDP)})}
		request := sipua.Request{Method: "SUBSCRIBE", URI: "sip:cms", From: "sip:ue", Edit: func(m *sipmsg.Message) { m.Set("Expires", "3") }}
		sent, _, err := s.send(context.Background(), request, lifetime)
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(sent.Get("Expires")).To(Equal(want))
	}
}

func TestWhatAServerMayDoLeavesNothingToTest(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		asked, granted, state string
		halts                 bool
	}{
		{"60", "60", "active;expires=60", false},
		{"60", "0", "terminated;reason=timeout", true},
		{"0", "0", "terminated;reason=deactivated", false},
		{"60", "60", "terminated;reason=deactivated", true},
		{"60", "", "terminated;reason=probation", true},
		{"60", "60", "terminated;reason=timeout", false},
	} {
		s, seen := &subscription{}, &played{Observation: &judge.Observation{
			Request: sipWith("SUBSCRIBE", "Expires: "+c.asked), Message: sipWith("", "Expires: "+c.granted),
			Notifies: []judge.Notification{{Message: sipWith("NOTIFY", "Subscription-State: "+c.state)}},
		}}
		s.noteGrant(seen)
		if halts := s.refusal != nil || s.movedAway(seen) != nil; halts != c.halts {
			t.Errorf("%+v: got %v", c, halts)
		}
	}
}

func TestLaterRequestsKeepTheEventID(t *testing.T) {
	t.Parallel()
	s, refresh := &subscription{}, sipWith("SUBSCRIBE", "Event: xcap-diff")
	s.noteGrant(&played{Observation: &judge.Observation{Request: sipWith("SUBSCRIBE", "Event: xcap-diff;x=y;id=7"), Message: sipWith("")}})
	s.nameEvent(&refresh.Message)
	NewWithT(t).Expect(refresh.Get("Event")).To(Equal("xcap-diff;id=7"))
}

func TestSpellingsChangeTheBytesAndNotTheMeaning(t *testing.T) {
	t.Parallel()
	for spelling, want := range map[string]string{
		"compact": "\r\no: xcap-diff", "upper-case": "\r\nEVENT: ", "folded": ">\r\n ;tag=1", "quoted-boundary": `;boundary="`,
	} {
		g := NewWithT(t)
		m := &sipWith("SUBSCRIBE", "Via: SIP/2.0/UDP h;branch=z9hG4bK1", "Max-Forwards: 70", "From: <sip:a@h>;tag=1", "To: <sip:b@h>",
			"Call-ID: c", "CSeq: 1 SUBSCRIBE", "Contact: <sip:a@h>;x", "Event: xcap-diff").Message
		m.URI = "sip:b@h"
		m.SetParts(sipmsg.Part{ContentType: "a/b", Body: []byte("1")}, sipmsg.Part{ContentType: "a/c", Body: []byte("2")})
		respell(m, spelling)
		g.Expect(string(m.Bytes())).To(ContainSubstring(want))
		g.Expect(sipmsg.Lint(m.Bytes())).To(BeEmpty())
		read, err := sipmsg.Parse(m.Bytes())
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(read.Parts()).To(HaveLen(2))
		g.Expect(read.FromTag() + " " + read.Get("Event")).To(Equal("1 xcap-diff"))
	}
}
