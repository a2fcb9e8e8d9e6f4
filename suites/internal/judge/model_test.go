package judge

import (
	"fmt"
	"maps"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// flow is messages as a proxy at 192.0.2.1:5060 sees them on its way to a server.
type flow []transcript.Entry

const (
	routes       = "<sip:192.0.2.1;lr>, <sip:192.0.2.1;lr;side=ua>"
	subscribeVia = "Via: SIP/2.0/UDP 192.0.2.1;branch=z9hG4bKs%[1]d, SIP/2.0/UDP 192.0.2.1:5062;branch=z9hG4bKu%[1]d\n"
	subscribeIDs = "From: <sip:ua@h>;tag=subscriber\nCall-ID: c\nCSeq: %[1]d SUBSCRIBE\nExpires: 60\nRecord-Route: " + routes + "\n"
	notifyIDs    = "Via: SIP/2.0/UDP n;branch=z9hG4bKn%[1]d\nFrom: <sip:cms@h>;tag=n\nTo: <sip:ua@h>;tag=subscriber\nCall-ID: c\nCSeq: %[1]d NOTIFY\n"
)

// sent makes a message, with some pairs of texts replaced.
func sent(inbound bool, text string, edits ...string) flow {
	raw := []byte(strings.ReplaceAll(strings.NewReplacer(edits...).Replace(text), "\n", "\r\n"))
	return flow{{Outer: true, Theirs: "cms", SIP: sipmsg.Salvage(raw), Message: wire.Message{
		Protocol: wire.SIP, Transport: wire.UDP, Inbound: inbound, Raw: raw, Time: time.Unix(1, 0), Local: netip.MustParseAddrPort("192.0.2.1:5060"),
	}}}
}

func (f flow) with(change func(*transcript.Entry)) flow { change(&f[0]); return f }

func (f flow) after(wait time.Duration) flow {
	return f.with(func(e *transcript.Entry) { e.Time = e.Time.Add(wait) })
}

func subscribing(number int, edits ...string) flow {
	to := map[bool]string{true: "To: <sip:cms@h>\n", false: "To: <sip:cms@h>;tag=n\n"}[number == 1]
	return sent(false, fmt.Sprintf("SUBSCRIBE sip:cms@h SIP/2.0\n"+subscribeVia+subscribeIDs, number)+to+
		"Max-Forwards: 69\nContact: <sip:ua@192.0.2.1:5062>\nContent-Type: application/resource-lists+xml\n\n"+
		`<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list><entry uri="a"/><entry uri="b"/><entry uri="c/"/></list></resource-lists>`, edits...)
}

func granting(number int, edits ...string) flow {
	return sent(true, fmt.Sprintf("SIP/2.0 200 OK\n"+subscribeVia+subscribeIDs, number)+"To: <sip:cms@h>;tag=n\nContact: <sip:n>\n\n", edits...)
}

// notifying is a NOTIFY and its 200. Each entry is written sel:previous:new.
func notifying(number int, entries string, edits ...string) flow {
	var body string
	for entry := range strings.FieldsSeq(entries) {
		part := strings.Split(entry, ":")
		body += fmt.Sprintf(`<document sel="%s" previous-etag="%s" new-etag="%s"/>`, part[0], part[1], part[2])
	}
	ids := fmt.Sprintf(notifyIDs, number)
	return append(sent(true, "NOTIFY sip:ua@192.0.2.1:5062 SIP/2.0\n"+ids+"Route: "+routes+"\nMax-Forwards: 70\nContact: <sip:n>\n"+
		"Subscription-State: active;expires=20\nContent-Type: application/xcap-diff+xml\n\n"+diffOf(body), edits...), sent(false, "SIP/2.0 200 OK\n"+ids+"\n", edits...)...)
}

func publishing(number int, named, given string) flow {
	ids := fmt.Sprintf("Via: SIP/2.0/UDP h;branch=z9hG4bKp%[1]d\nCall-ID: p\nCSeq: %[1]d PUBLISH\n", number)
	return append(sent(false, "PUBLISH sip:a@h SIP/2.0\n"+ids+"SIP-If-Match: "+named+"\n\n"), sent(true, "SIP/2.0 200 OK\n"+ids+"SIP-ETag: "+given+"\n\n")...)
}

// breaches lists the rules that the server's messages break. One that only warns ends in a question mark.
func breaches(messages flow) (names []string) {
	m := newModel(nil, func(string) *url.URL { return &url.URL{} })
	for _, e := range messages {
		found := m.follow(e).found
		for _, name := range slices.Sorted(maps.Keys(found)) {
			if r := found[name]; e.Inbound && r.value != true {
				names = append(names, name+map[bool]string{true: "?"}[r.soft])
			}
		}
	}
	return names
}

func TestTheModelNamesOneRuleForOneFault(t *testing.T) {
	t.Parallel()
	all := func(flows ...flow) flow { return slices.Concat(flows...) }
	granted := all(subscribing(1), granting(1))
	begun := all(granted, notifying(1, "a::1 b::1"))
	then := func(flows ...flow) flow { return all(begun, all(flows...)) }
	ending := []string{"active;expires=20", "terminated"}
	noRoute := []string{"Record-Route", "X", "Route", "X"}
	atContact := func(e *transcript.Entry) { e.Local = netip.MustParseAddrPort("192.0.2.1:5062") }
	overTCP := func(e *transcript.Entry) { e.Transport = wire.TCP }
	unbroken := modelRules()
	maps.DeleteFunc(unbroken, func(name string, _ rule) bool { _, ofClients := clientRules()[name]; return ofClients })
	for _, c := range []struct {
		name, want string
		flow       flow
	}{
		{"a whole life", "", then(notifying(2, "a:1:2"), subscribing(2), granting(2), notifying(3, "a::3 b:1:1"), notifying(4, "a::4", ending...))},
		{"no route", "route-set", then(notifying(2, "", "Route", "X"))},
		{"reversed route", "route-set", then(notifying(2, "", routes, "<sip:192.0.2.1;lr;side=ua>, <sip:192.0.2.1;lr>"))},
		{"the route of a refresh", "route-set", then(subscribing(2, "side=ua", "other"), granting(2), notifying(2, "", "side=ua", "other"))},
		{"strict router", "", then(notifying(2, "", "sip:ua@192.0.2.1:5062", "sip:192.0.2.1;lr", routes, "<sip:192.0.2.1;lr;side=ua>, <sip:ua@192.0.2.1:5062>"))},
		{"other target", "remote-target", then(notifying(2, "", ":5062", ":5064"))},
		{"mended target", "", all(subscribing(1), granting(1, "bKs1", "bKs1;received=198.51.100.1;rport=7"), notifying(1, "", "192.0.2.1:5062", "198.51.100.1:7"))},
		{"old target", "remote-target", then(subscribing(2, "<sip:ua@192", "<sip:new@192"), granting(2), notifying(2, ""), notifying(3, ""))},
		{"at the Contact", "", all(subscribing(1, noRoute...), granting(1), notifying(1, "", noRoute...).with(atContact))},
		{"at the Via", "next-hop", all(subscribing(1, noRoute...), granting(1), notifying(1, "", noRoute...))},
		{"new tag", "steady-tag", then(notifying(2, "a:1:2", "tag=n", "tag=m"))},
		{"other tag than the 200", "steady-tag?", all(granted, notifying(1, "", "tag=n", "tag=m"))},
		{"fork", "", then(notifying(1, "a::7", "tag=n", "tag=m", "<sip:n>", "<sip:m>", "UDP n", "UDP m"))},
		{"second dialog", "one-answer", then(subscribing(1), granting(1, "tag=n", "tag=m"))},
		{"other To", "dialog-uris", then(notifying(2, "", "<sip:ua@h>", "<sip:x@h>"))},
		{"no first Contact", "first-contact", all(granted, notifying(1, "", "Contact", "X"))},
		{"no later Contact", "later-contact", then(notifying(2, "", "Contact", "X"))},
		{"same branch", "fresh-branch", then(notifying(2, "", "bKn2", "bKn1"))},
		{"few hops", "seventy-hops", then(notifying(2, "", ": 70", ": 1"))},
		{"other transport", "via-transport", then(notifying(2, "", "UDP", "TCP"))},
		{"no length", "framed", all(subscribing(1), granting(1).with(overTCP))},
		{"same CSeq", "cseq-increases", then(notifying(1, "", "bKn1", "bKx"))},
		{"overtaken", "", then(notifying(4, "a:3:4", ending...), notifying(2, "a:1:2"), notifying(3, "a:2:3"))},
		{"falling CSeq", "cseq-increases", all(granted, notifying(9, ""), notifying(8, ""), notifying(7, "", ending...))},
		{"lower CSeq much later", "cseq-increases", all(granted, notifying(9, ""), notifying(8, "").after(40*time.Second))},
		{"active after the end", "stays-ended", then(notifying(2, "", ending...), notifying(3, ""))},
		{"other reason", "timeout-reason", then(subscribing(2, ": 60", ": 0"), notifying(2, "", ending[0], "terminated;reason=giveup"))},
		{"set up again", "", then(notifying(2, "", ending...), subscribing(2), granting(2), notifying(1, "a::5", "bKn1", "bKx"))},
		{"longer than granted", "within-grant", then(notifying(2, "", "=20", "=70"))},
		{"longer than is left", "within-grant", then(notifying(2, "", "=20", "=60").after(50 * time.Second))},
		{"quoted expires", "", then(notifying(2, "", "active;", `active;x=";expires=999";`))},
		{"refresh under way", "", then(subscribing(2, ": 60", ": 600"), notifying(2, "", "=20", "=600"))},
		{"refresh refused", "within-grant", then(subscribing(2, ": 60", ": 600"), granting(2, "200", "403"), notifying(2, "", "=20", "=600"))},
		{"refused", "solicited", all(subscribing(1), granting(1, "200", "403"), notifying(1, ""))},
		{"put off", "", all(subscribing(1), granting(1, "200", "504"), notifying(1, ""))},
		{"leak", "subscribed-only", then(notifying(2, "a:1:2 z::1"))},
		{"collection", "", then(notifying(2, "a:1:2 c/d/e::1"))},
		{"minted", "", all(subscribing(1, `"a"`, `";auid=x"`), granting(1), notifying(1, "minted::1"))},
		{"other usage", "subscribed-only", all(subscribing(1, `"a"`, `";auid=x"`), granting(1), notifying(1, "resource-lists/users/u/index::1"))},
		{"old list", "subscribed-only", then(subscribing(2, `"a"`, `"z"`), granting(2), notifying(2, "a:1:2"), notifying(3, "a:2:3"))},
		{"broken chain", "unbroken-chain", then(notifying(2, "a:1:2"), notifying(3, "a:1:3"))},
		{"no previous-etag", "marks-changes", then(notifying(2, "a::2"))},
		{"unchanged", "only-changes", then(notifying(2, "a:1:2 b::1"))},
		{"absent", "only-changes", then(notifying(2, "a:1:2 c/x:1:"))},
		{"repeated", "", then(notifying(2, "a::1 b::1"), notifying(3, "a:1:2 a:2:3"), notifying(4, "a:2:3"))},
		{"deleted and created", "", then(notifying(2, "a:1:"), notifying(3, "a::2"))},
		{"publication", "", all(publishing(1, "", "a"), publishing(2, "a", "b"), publishing(3, "b", "c"))},
		{"old tag given", "fresh-tag", all(publishing(1, "", "a"), publishing(2, "a", "b"), publishing(3, "b", "a"))},
		{"old tag taken", "current-tag", all(publishing(1, "", "a"), publishing(2, "a", "b"), publishing(3, "a", "c"))},
	} {
		if got := strings.Join(breaches(c.flow), " "); got != c.want {
			t.Errorf("%s: breaks %q, want %q", c.name, got, c.want)
		}
		delete(unbroken, c.want)
	}
	NewWithT(t).Expect(slices.Collect(maps.Keys(unbroken))).To(BeEmpty(), "rules that no case breaks")
}

func TestWhatTheModelHasNotSeenIsNoFault(t *testing.T) {
	t.Parallel()
	renewed := []string{"<sip:ua@192", "<sip:new@192", `"a"`, `"z"`, ": 60", ": 600"}
	moved := []string{"NOTIFY sip:ua", "NOTIFY sip:new", "=20", "=600"}
	life := slices.Concat(subscribing(1), granting(1), notifying(1, "a::1 b::1"), notifying(2, "a:1:2"), notifying(3, "a:2:3"),
		subscribing(2, renewed...), granting(2, renewed...), notifying(4, "z::1 b::2", moved...), notifying(5, "z:1:2", moved...))
	for i := range life {
		if got := breaches(life[i:]); got != nil {
			t.Errorf("from message %d on: %v", i, got)
		}
		if got := breaches(slices.Delete(slices.Clone(life), i, i+1)); got != nil {
			t.Errorf("without message %d: %v", i, got)
		}
	}
}

func BenchmarkModel(b *testing.B) {
	for _, count := range []int{100, 1000} {
		messages := slices.Concat(subscribing(1), granting(1))
		for i := range count {
			messages = append(messages, notifying(i+1, fmt.Sprintf("a:%d:%d", i, i+1))...)
		}
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			for b.Loop() {
				breaches(messages)
			}
		})
	}
}
