package subscriptions

import (
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/cmc"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/play/playtest"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

func sipWith(method string, fields ...string) *transcript.Message {
	m := &transcript.Message{Message: sipmsg.Message{Method: method}, Time: time.Now()}
	for _, field := range fields {
		name, value, _ := strings.Cut(field, ": ")
		m.Add(name, value)
	}
	return m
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
		s, seen := &subscription{Subscription: &cmc.Subscription{}}, &judge.Seen{Observation: &judge.Observation{
			Request: sipWith("SUBSCRIBE", "Expires: "+c.asked), Message: sipWith("", "Expires: "+c.granted),
			Notifies: []judge.Notification{{Message: sipWith("NOTIFY", "Subscription-State: "+c.state)}},
		}}
		seen.Message.Status = 200
		s.noteAnswer(&scenarios.Step{}, seen)
		if halts := s.refusal != nil || s.movedAway(seen) != nil; halts != c.halts {
			t.Errorf("%+v: got %v", c, halts)
		}
	}
}

func TestASubscriptionIsNotifiedAndEnded(t *testing.T) {
	t.Parallel()
	expires := make(chan string, 8)
	address := playtest.SIP(t, func(server *sipnet.Endpoint, in *sipnet.Incoming, ok *sipmsg.Message) {
		request, state := in.Message, "active"
		if expires <- request.Get("Expires"); request.Get("Expires") == "0" {
			state = "terminated"
		}
		_ = in.Respond(ok)
		contact, _ := sipmsg.ParseAddress(request.Get("Contact"))
		uri, _ := sipmsg.ParseURI(contact.URI)
		notify := sipWith("NOTIFY", "From: "+ok.Get("To"), "To: "+request.Get("From"), "Call-ID: "+request.CallID(),
			"CSeq: "+strings.Fields(request.Get("CSeq"))[0]+" NOTIFY", "Event: xcap-diff", "Subscription-State: "+state).Message
		notify.URI = contact.URI
		diff := xcapdiff.Diff{Entries: []xcapdiff.Entry{{Kind: xcapdiff.Document, Sel: "a/global/index", NewETag: "1"}}}
		notify.SetParts(sipmsg.Part{ContentType: xcapdiff.MediaType, Body: diff.Bytes()})
		go server.Request(t.Context(), &notify, sipnet.Addr{Transport: wire.UDP, Host: uri.Host, Port: uri.Port})
	})
	result := playtest.Play(t, "cms: {xcap_root: 'http://127.0.0.1/x', sip: '"+address+"'}\ncore: {mode: none}", `labels: [cms]
steps:
  - {user: subscribe, resources: [a/global/index], lifetime: 1m, expect: {requirement: rfc3261/12.1.1/contact, reports: a/global/index}}`, Kind())
	g := NewWithT(t)
	g.Expect(result.Verdict).To(Equal(reports.Pass), reports.Explain(result))
	g.Expect([]string{<-expires, <-expires}).To(Equal([]string{"60", "0"}))
}
