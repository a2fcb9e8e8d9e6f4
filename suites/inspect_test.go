package suites_test

import (
	"bytes"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mcxspec/mcxspec/internal/tests/captures"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/reports"
)

const (
	ue, core, notifier, otherNotifier = "192.0.2.1:5070", "192.0.2.2:5060", "192.0.2.3:5060", "192.0.2.4:5060"
	browser, proxy, store             = "192.0.2.1:40000", "192.0.2.5:3128", "192.0.2.3:80"

	listPath = "resource-lists/users/sip:a@example.com/index"
	list     = `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list><entry uri="` + listPath + `"/></list></resource-lists>`
)

func passing(protocol wire.Protocol, from, to, head, body string) wire.Passing {
	m := wire.Passing{Protocol: protocol, Transport: wire.UDP, Source: netip.MustParseAddrPort(from), Destination: netip.MustParseAddrPort(to)}
	if protocol == wire.HTTP {
		m.Transport = wire.TCP
	}
	m.Raw = fmt.Appendf(nil, "%s\r\nContent-Length: %d\r\n\r\n%s", strings.ReplaceAll(head, "\n", "\r\n"), len(body), body)
	return m
}

func via(address, branch string) string {
	return "Via: SIP/2.0/UDP " + address + ";branch=z9hG4bK" + branch + "\n"
}

// subscription is a SUBSCRIBE and its NOTIFY on both sides of a core. The two Expires lines are those of the 200 on each side.
func subscription(server, call, fromServer, fromCore, etag string) []wire.Passing {
	ids := "From: <sip:a@example.com>;tag=a\nTo: <sip:x@example.com>%s\nCall-ID: " + call + "\nCSeq: 1 SUBSCRIBE\n"
	subscribe := fmt.Sprintf(ids, "") + "Max-Forwards: 70\nContact: <sip:a@" + ue + ";gr=1>\nEvent: xcap-diff\nExpires: 600\nContent-Type: application/resource-lists+xml"
	contact, route := "Contact: <sip:x@"+server+";gr=2>", "Route: <sip:"+core+";lr>\n"
	accepted := fmt.Sprintf(ids, ";tag=x") + "Record-" + route + "Allow-Events: xcap-diff\n" + contact
	back := "From: <sip:x@example.com>;tag=x\nTo: <sip:a@example.com>;tag=a\nCall-ID: " + call + "\nCSeq: 1 NOTIFY"
	notify := back + "\nMax-Forwards: 70\n" + contact + "\nEvent: xcap-diff\nSubscription-State: active;expires=600\nContent-Type: application/xcap-diff+xml"
	diff := `<xcap-diff xmlns="urn:ietf:params:xml:ns:xcap-diff" xcap-root="http://x.example.com/r"><document sel="` + listPath + `" new-etag="` + etag + `"/></xcap-diff>`
	one, two, down, twoDown := via(ue, call+"1"), via(core, call+"2")+via(ue, call+"1"), via(server, call+"3"), via(core, call+"4")+via(server, call+"3")
	return []wire.Passing{
		passing(wire.SIP, ue, core, "SUBSCRIBE sip:x@example.com SIP/2.0\n"+one+subscribe, list),
		passing(wire.SIP, core, server, "SUBSCRIBE sip:x@example.com SIP/2.0\n"+two+"Record-"+route+subscribe, list),
		passing(wire.SIP, server, core, "SIP/2.0 200 OK\n"+two+fromServer+accepted, ""),
		passing(wire.SIP, core, ue, "SIP/2.0 200 OK\n"+one+fromCore+accepted, ""),
		passing(wire.SIP, server, core, "NOTIFY sip:a@"+ue+";gr=1 SIP/2.0\n"+down+route+notify, diff),
		passing(wire.SIP, core, ue, "NOTIFY sip:a@"+ue+";gr=1 SIP/2.0\n"+twoDown+notify, diff),
		passing(wire.SIP, ue, core, "SIP/2.0 200 OK\n"+twoDown+back, ""),
		passing(wire.SIP, core, server, "SIP/2.0 200 OK\n"+down+back, ""),
	}
}

func fetch(from, to, target, answer string) []wire.Passing {
	return []wire.Passing{
		passing(wire.HTTP, from, to, "GET "+target+" HTTP/1.1\nHost: x.example.com\nAuthorization: Bearer an-opaque-access-token", ""),
		passing(wire.HTTP, to, from, "HTTP/1.1 "+answer+"\nContent-Type: application/resource-lists+xml", list),
	}
}

func findingsOf(report *reports.Report) (all []string) {
	for _, f := range report.Findings() {
		all = append(all, fmt.Sprint(f.Verdict, " ", f.Party, " ", f.Example.Requirement))
	}
	return all
}

func TestInspectBlamesWhoMadeTheDefect(t *testing.T) {
	t.Parallel()
	const expires, noExpires, served = "Expires: 600\n", " rfc6665/3.1.1/expires-present", "200 OK\nETag: \"1\""
	sound, faulty := subscription(notifier, "c", expires, expires, "1"), subscription(notifier, "c", "", "", "1")
	only := func(messages []wire.Passing, address string) []wire.Passing {
		return slices.DeleteFunc(slices.Clone(messages), func(m wire.Passing) bool { return m.Source.String() != address && m.Destination.String() != address })
	}
	challenge := sound[3]
	challenge.Raw = bytes.Replace(challenge.Raw, []byte("200 OK"), []byte("407 Who"), 1)
	presence := slices.Clone(faulty)
	for i := range presence {
		presence[i].Raw = bytes.ReplaceAll(presence[i].Raw, []byte("Event: xcap-diff"), []byte("Event: presence"))
	}
	reused := slices.Clone(presence[:4])
	for i := range reused {
		reused[i].Raw = []byte(strings.NewReplacer("z9hG4bK", "z9hG4bKp", "CSeq: 1", "CSeq: 2").Replace(string(reused[i].Raw)))
	}
	later := passing(wire.SIP, ue, core, "OPTIONS sip:x@example.com SIP/2.0\n"+via(ue, "9")+"Call-ID: o\nCSeq: 1 OPTIONS", "")
	other := fetch(browser, store, "/r/"+listPath, "200 OK\nETag: \"2\"")
	throughProxy := func(inner, outer string) []wire.Passing {
		outside := fetch(browser, proxy, "http://x.example.com/r/"+listPath, outer)
		return slices.Concat(outside[:1], fetch("192.0.2.5:40001", store, "/r/"+listPath, inner), outside[1:])
	}
	for name, c := range map[string]struct {
		messages []wire.Passing
		wait     bool
		code     int
		want     []string
	}{
		"sound":                {messages: slices.Concat(sound, fetch(browser, store, "/r/"+listPath, served))},
		"the server, once":     {messages: faulty, code: 1, want: []string{"fail notifier at " + notifier + noExpires}},
		"the core":             {messages: subscription(notifier, "c", expires, "", "1"), code: 1, want: []string{"fail SIP core at " + core + noExpires}},
		"at the server":        {messages: only(faulty, notifier), code: 1, want: []string{"fail notifier at " + notifier + noExpires}},
		"at the client":        {messages: only(faulty, ue), code: 1, want: []string{"fail notifier behind the SIP core at " + core + noExpires}},
		"sound at the client":  {messages: only(sound, ue)},
		"a core's challenge":   {messages: []wire.Passing{sound[0], challenge}},
		"in mid-dialog":        {messages: sound[4:]},
		"another package":      {messages: presence, code: 3},
		"one Call-ID for both": {messages: slices.Concat(sound, reused)},
		"a web site":           {messages: fetch(browser, store, "/api/users/1", "200 OK"), code: 3},
		"two servers": {messages: slices.Concat(faulty, subscription(otherNotifier, "d", "", "", "1")), code: 1,
			want: []string{"fail notifier at " + notifier + noExpires, "fail notifier at " + otherNotifier + noExpires}},
		"another tag, and silence": {messages: slices.Concat(sound, other), wait: true, code: 1, want: []string{"fail notifier at " + notifier + " rfc5874/3/etag-matches"}},
		"another tag, and the end": {messages: slices.Concat(sound, other), want: []string{"warn notifier at " + notifier + " rfc5874/3/etag-matches"}},
		"the store, once":          {messages: throughProxy("200 OK", "200 OK"), code: 1, want: []string{"fail XCAP server at " + store + " rfc4825/8.5/etag-present"}},
		"the HTTP proxy":           {messages: throughProxy(served, "200 OK"), code: 1, want: []string{"fail HTTP proxy at " + proxy + " rfc4825/8.5/etag-present"}},
	} {
		t.Run(name, func(t *testing.T) {
			packets := captures.Of(c.messages...)
			if c.wait {
				later.Time = packets[len(packets)-1].Time.Add(time.Minute)
				packets = append(packets, captures.Of(later)...)
			}
			report := inspected(t, packets.Pcap())
			if got := findingsOf(report); !slices.Equal(got, c.want) || report.ExitCode() != c.code {
				t.Errorf("got %q and exit code %d, want %q and %d", got, report.ExitCode(), c.want, c.code)
			}
		})
	}
}

func TestTheReportOfACaptureNamesFramesAndKeepsNoToken(t *testing.T) {
	t.Parallel()
	report := inspected(t, captures.Of(slices.Concat(subscription(notifier, "c", "", "", "1"), fetch(browser, store, "/r/"+listPath, "200 OK\nETag: \"1\""))...).Pcap())
	var file bytes.Buffer
	if err := reports.WriteJSON(&file, report); err != nil || strings.Contains(file.String(), "an-opaque") || !strings.Contains(file.String(), "Bearer ****") {
		t.Errorf("the token is not masked, or %v", err)
	}
	source := reports.Source{File: "a", Report: sure(reports.ReadJSON(&file))}
	merged := sure(reports.Merge([]reports.Source{source, source}))
	if found := merged.Findings(); len(found) != 1 || !slices.Equal(found[0].Example.Frames, []int{2, 3}) || !slices.Equal(found[0].Results, []string{"1/dialog/1", "2/dialog/1"}) {
		t.Errorf("the findings are %+v", found)
	}
	if matrix := reports.NewMatrix([]reports.Source{source}).String(); !strings.Contains(matrix, "at fault: notifier at "+notifier) || !strings.Contains(matrix, "1 fail") {
		t.Error(matrix)
	}
}
