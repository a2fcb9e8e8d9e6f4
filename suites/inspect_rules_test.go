package suites_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mcxspec/mcxspec/internal/tests/captures"
	"github.com/mcxspec/mcxspec/internal/wire"
)

// edited replaces text in messages, and mends their lengths.
func edited(messages []wire.Passing, pairs ...string) []wire.Passing {
	messages = slices.Clone(messages)
	for i, m := range messages {
		head, body, _ := strings.Cut(strings.NewReplacer(pairs...).Replace(string(m.Raw)), "\r\n\r\n")
		head = regexp.MustCompile(`Content-Length: \d+`).ReplaceAllString(head, fmt.Sprint("Content-Length: ", len(body)))
		messages[i].Raw = []byte(head + "\r\n\r\n" + body)
	}
	return messages
}

func TestInspectFindsWhatNeedsNoStimulus(t *testing.T) {
	t.Parallel()
	const expires, profile = "Expires: 600\n", "org.3gpp.mcptt.user-profile/users/sip:a@example.com/index"
	opened := subscription(notifier, "c", expires, expires, "1")
	again := edited(opened, "CSeq: 1", "CSeq: 2", "z9hG4bK", "z9hG4bKn", "<sip:x@example.com>\r", "<sip:x@example.com>;tag=x\r")
	ending := edited(again, "Expires: 600", "Expires: 0", "active;expires=600", "terminated;reason=timeout")
	read := fetch(browser, store, "/r/"+listPath, "200 OK\nETag: \"1\"")
	changed := slices.Concat(opened, read, []wire.Passing{
		passing(wire.HTTP, browser, store, "PUT /r/"+listPath+" HTTP/1.1\nHost: x.example.com\nContent-Type: application/resource-lists+xml", strings.Replace(list, "index", "other", 1)),
		passing(wire.HTTP, store, browser, "HTTP/1.1 200 OK\nETag: \"2\"", ""),
	})
	node := func(value string) []wire.Passing {
		return slices.Concat(read, edited(read, "index HTTP", "index/~~/resource-lists/list/entry/@uri HTTP", "resource-lists+xml", "xcap-att+xml", list, `"`+value+`"`))
	}
	ofUE := func(parameter string) []wire.Passing {
		info := `<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>` + parameter + `</mcptt-Params></mcpttinfo>`
		return edited(opened, list, info, listPath, profile, "Content-Type: application/resource-lists+xml",
			"P-Preferred-Identity: <sip:a@example.com>\r\nContent-Type: application/vnd.3gpp.mcptt-info+xml")
	}
	other := []wire.Passing{passing(wire.SIP, ue, core, "OPTIONS sip:x@example.com SIP/2.0\n"+via(ue, "9")+"Call-ID: o\nCSeq: 1 OPTIONS", "")}
	const token, first, last, change, content = "24.484/6.3.13.3.2.2/token-identity", "rfc6665/4.2.1.2/immediate-notify", "rfc6665/4.2.1.4/unsubscribe",
		"rfc5875/4.7/notify-on-change", "rfc4825/6.3/steps"
	for name, c := range map[string]struct {
		// later follows the messages after a minute.
		messages, later      []wire.Passing
		requirement, verdict string
	}{
		"no token":                  {ofUE(""), nil, token, "fail"},
		"a token":                   {ofUE("<mcptt-access-token>secret</mcptt-access-token>"), nil, token, ""},
		"a server needs no token":   {ofUE("<mcptt-calling-user-id>sip:b@example.com</mcptt-calling-user-id>"), nil, token, ""},
		"a late first NOTIFY":       {opened[:4], opened[4:], first, "fail"},
		"the first was not seen":    {opened[:4], again[4:], first, ""},
		"an unsubscribe":            {slices.Concat(opened, ending), other, last, ""},
		"a refused unsubscribe":     {slices.Concat(opened, edited(ending[:4], "200 OK", "423 Brief")), nil, last, "fail"},
		"a forbidden unsubscribe":   {slices.Concat(opened, edited(ending[:4], "200 OK", "403 No")), nil, last, ""},
		"no last NOTIFY":            {slices.Concat(opened, ending[:4]), other, last, "fail"},
		"the capture ends before":   {slices.Concat(opened, ending[:4]), nil, last, ""},
		"a change, and proof":       {changed, ending, change, "fail"},
		"a change, and silence":     {changed, other, change, "warn"},
		"a change, and a lost CSeq": {changed, edited(ending, "2 NOTIFY", "3 NOTIFY"), change, ""},
		"a change, and the end":     {changed, nil, change, ""},
		"a change that is notified": {slices.Concat(changed, edited(again[4:], `new-etag="1"`, `new-etag="2"`)), other, change, ""},
		"the right node":            {node(listPath), nil, content, ""},
		"another node":              {node("other"), nil, content, "fail"},
	} {
		t.Run(name, func(t *testing.T) {
			packets, later := captures.Of(c.messages...), slices.Clone(c.later)
			for i := range later {
				later[i].Time = packets[len(packets)-1].Time.Add(time.Minute + time.Duration(i)*time.Millisecond)
			}
			report, got := inspected(t, append(packets, captures.Of(later...)...).Pcap()), ""
			for _, f := range report.Findings() {
				if f.Example.Requirement == c.requirement {
					got = string(f.Verdict)
				}
			}
			if got != c.verdict {
				t.Errorf("got %q, want %q; all: %q", got, c.verdict, blamed(report))
			}
		})
	}
}
