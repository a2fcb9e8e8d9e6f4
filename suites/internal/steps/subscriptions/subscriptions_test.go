package subscriptions

import (
	"fmt"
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

// told is a NOTIFY of a stub: its CSeq, and the entries of its diff.
type told struct {
	sequence int
	entries  []xcapdiff.Entry
}

func document(sel, previous, etag string) []xcapdiff.Entry {
	return []xcapdiff.Entry{{Kind: xcapdiff.Document, Sel: sel, PreviousETag: previous, NewETag: etag}}
}

// playAgainst plays steps against a server that accepts every SUBSCRIBE, and then sends what tell returns.
func playAgainst(t *testing.T, steps string, tell func(subscribe *sipmsg.Message) []told) reports.Result {
	address := playtest.SIP(t, func(server *sipnet.Endpoint, in *sipnet.Incoming, ok *sipmsg.Message) {
		request, state := in.Message, "active"
		if request.Get("Expires") == "0" {
			state = "terminated"
		}
		notifies := tell(request)
		_ = in.Respond(ok)
		contact, _ := sipmsg.ParseAddress(request.Get("Contact"))
		uri, _ := sipmsg.ParseURI(contact.URI)
		for _, n := range notifies {
			notify := sipWith("NOTIFY", "From: "+ok.Get("To"), "To: "+request.Get("From"), "Call-ID: "+request.CallID(),
				fmt.Sprint("CSeq: ", n.sequence, " NOTIFY"), "Event: xcap-diff", "Subscription-State: "+state).Message
			notify.URI = contact.URI
			diff := xcapdiff.Diff{Entries: n.entries}
			notify.SetParts(sipmsg.Part{ContentType: xcapdiff.MediaType, Body: diff.Bytes()})
			server.Start(t.Context(), &notify, sipnet.Addr{Transport: wire.UDP, Host: uri.Host, Port: uri.Port}, func(*sipmsg.Message, error) {})
		}
	})
	return playtest.Play(t, "cms: {xcap_root: 'http://127.0.0.1/x', sip: '"+address+"', usages: {mcptt-service-config: {path: '"+listed+"'}}}\ncore: {mode: none}",
		"labels: [cms]\ndocument: mcptt-service-config\nsteps:\n"+steps, Kind())
}

const listed = "org.3gpp.mcptt.service-config/global/index"

func sequenceOf(request *sipmsg.Message) int {
	number, _ := request.CSeq()
	return int(number)
}

func TestASubscriptionIsNotifiedAndEnded(t *testing.T) {
	t.Parallel()
	expires := make(chan string, 8)
	result := playAgainst(t, "  - {user: subscribe, lifetime: 1m, expect: {requirement: rfc3261/12.1.1/contact, state: some}}", func(request *sipmsg.Message) []told {
		expires <- request.Get("Expires")
		return []told{{sequenceOf(request), document(listed, "", "1")}}
	})
	g := NewWithT(t)
	g.Expect(result.Verdict).To(Equal(reports.Pass), reports.Explain(result))
	g.Expect([]string{<-expires, <-expires}).To(Equal([]string{"60", "0"}))
}

func TestStateCountsOnlyIfItDependsOnTheList(t *testing.T) {
	t.Parallel()
	for reads, want := range map[bool]reports.Verdict{true: reports.Pass, false: reports.Inconclusive} {
		result := playAgainst(t, "  - {user: subscribe, spelling: compact, expect: {requirement: rfc3261/7.3.3/compact-forms, outcome: accepted}}", func(request *sipmsg.Message) []told {
			if reads && !strings.Contains(string(request.Body), listed) {
				return []told{{sequence: sequenceOf(request)}}
			}
			return []told{{sequenceOf(request), document(listed, "", "1")}}
		})
		NewWithT(t).Expect(result.Checks).To(HaveExactElements(HaveField("Verdict", want)), reports.Explain(result))
	}
}

func TestALeakInTheFinalNotifyFails(t *testing.T) {
	t.Parallel()
	result := playAgainst(t, `  - {user: subscribe, control: accepted}
  - {user: resubscribe, until: {notified: true}, expect: {requirement: rfc5875/4.7/unreadable-left-out, omits: a/global/secret}}`, func(request *sipmsg.Message) []told {
		if request.Get("Expires") == "0" {
			return []told{{sequenceOf(request), document("a/global/secret", "", "1")}}
		}
		return []told{{sequenceOf(request), document(listed, "", "1")}}
	})
	NewWithT(t).Expect(result.Checks).To(HaveExactElements(HaveField("Verdict", reports.Fail)), reports.Explain(result))
}

func TestNotifiesAreJudgedInTheOrderOfTheirSending(t *testing.T) {
	t.Parallel()
	result := playAgainst(t, `  - {user: subscribe, until: &last {entry: {new-etag: "3"}}, expect: {requirement: rfc5874/6/etag-chain, holds: etag-chain, in-order: ["1", "2", "3"]}, control: *last}`,
		func(request *sipmsg.Message) []told {
			if request.ToTag() != "" {
				return []told{{sequence: 4}}
			}
			return []told{{1, document(listed, "", "1")}, {3, document(listed, "2", "3")}, {2, document(listed, "1", "2")}}
		})
	NewWithT(t).Expect(result.Verdict).To(Equal(reports.Pass), reports.Explain(result))
}

func TestStatusesAreJudgedOnceNoNotifyIsWaitedFor(t *testing.T) {
	t.Parallel()
	address := playtest.SIP(t, func(_ *sipnet.Endpoint, in *sipnet.Incoming, ok *sipmsg.Message) { _ = in.Respond(ok) })
	result := playtest.Play(t, "cms: {xcap_root: 'http://127.0.0.1/x', sip: '"+address+"'}\ncore: {mode: none}\ntimeouts: {notify: 1ms, quiet: 1ms, settle: 1ms}", `labels: [cms]
steps:
  - {user: subscribe, for-each: [{n: 1}, {n: 2}, {n: 3}, {n: 4}], subscription: s$n, control: {status: 2xx}}
  - user: subscribe
    expect: [{requirement: rfc6665/4.2.1.2/immediate-notify, notified: true}, {requirement: rfc5875/4.7/unreadable-left-out, state: none}]
  - {user: subscribe, expect: {requirement: 24.484/6.3.13.3.2.2/forbidden, status: 403, state: none}}`, Kind())
	NewWithT(t).Expect(result.Checks).To(HaveExactElements(
		HaveField("Verdict", reports.Inconclusive), HaveField("Verdict", reports.Inconclusive), HaveField("Verdict", reports.Fail)), reports.Explain(result))
}
