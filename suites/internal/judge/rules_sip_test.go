package judge

import (
	"strings"
	"testing"
)

func TestSIPRules(t *testing.T) {
	t.Parallel()
	request := []string{
		"Via: SIP/2.0/UDP h;branch=z9hG4bK1", "From: <sip:a@h>;tag=a", "To: <sip:b@h>", "Call-ID: c", "CSeq: 1 SUBSCRIBE",
		"Record-Route: <sip:p;lr>", "Expires: 60", "Event: xcap-diff;id=1",
	}
	// reply echoes the request, but for some replacements.
	reply := func(replacements ...string) *Observation {
		fields := strings.NewReplacer(append(replacements, "<sip:b@h>", "<sip:b@h>;tag=b")...).Replace(strings.Join(request, "\n"))
		return &Observation{Request: withFields(0, request...), Message: withFields(200, strings.Split(fields, "\n")...)}
	}
	notify := func(fields ...string) *Observation {
		return &Observation{Request: withFields(0, request...), Message: withFields(0, fields...)}
	}
	const from, to = "From: <sip:b@h>;tag=b", "To: <sip:a@h>;tag=a"
	diff := fetched(200, diffOf(`<document sel="a"/>`))
	checkRules(t, sipRules(), append(lifeCases(), []conditionCase{
		{"well-formed", on(diff), on(&Observation{Message: &Message{Problem: "cut short"}}, &Observation{Message: &Message{Raw: []byte("SIP/2.0 200 OK\r\n\r\n")}}), nil},
		{"echoes-request", on(reply(), reply("bK1", "bK1;received=::1")), on(reply("bK1", "bK2"), reply("UDP h", "UDP g"), reply("UDP", "TCP"), reply("a@h", "a@h:1"), reply("ID: c", "ID: d"), reply("1 SUB", "2 SUB"), reply("tag=a", "tag=z"), reply("sip:a@", "sip:z@"), reply("<sip:b@h>", "<sip:b@h>")), nil},
		{"initial-request", on(reply()), on(&Observation{Request: withFields(0, to), Message: withFields(200)}), nil},
		{"record-routed", on(reply()), on(diff), nil},
		{"copies-record-route", on(reply(), reply("<sip:p;lr>", "<sip:own;lr>, <sip:p;lr>")), on(reply("sip:p;", "sip:q;"), reply(";lr", ""), notify()), nil},
		{"expires-not-longer", on(reply(), reply("60", "59")), on(reply("60", "61"), notify()), nil},
		{"in-dialog", on(notify("Call-ID: c", from, to)), on(notify("Call-ID: d", from, to), notify("Call-ID: c", from), notify("Call-ID: c", to)), nil},
		{"same-event", on(reply("id=1", "id=1;x=y")), on(reply(";id=1", ""), reply("xcap-diff", "presence")), nil},
		{"accepted-type", on(notify("Content-Type: application/xcap-diff+xml;charset=utf-8")), on(notify("Content-Type: text/xml"), notify()), nil},
	}...))
}
