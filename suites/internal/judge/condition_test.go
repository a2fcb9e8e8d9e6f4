package judge

import (
	"strings"
	"testing"

	"github.com/mcxspec/mcxspec/scenarios"
)

// conditionCase shows conditions holding, broken and, where they can be, unsettled.
type conditionCase struct {
	text                   string
	holds, broken, unknown []*Observation
}

func on(observations ...*Observation) []*Observation { return observations }

func (c conditionCase) run(t *testing.T) {
	t.Helper()
	conditions := fromYAML[scenarios.Conditions](t, c.text)
	for want, observations := range map[string][]*Observation{"holds": c.holds, "broken": c.broken, "unknown": c.unknown} {
		for i, o := range observations {
			match, err := Evaluate(conditions, o)
			if err != nil || match.Holds != (want == "holds") || match.Unknown != (want == "unknown") {
				t.Errorf("%s, %s[%d]: got %+v, %v", c.text, want, i, match, err)
			}
		}
	}
}

func TestMessageConditions(t *testing.T) {
	t.Parallel()
	silent, bare, tagged := observed("GET", nil), fetched(200, ""), fetched(200, "", `ETag: "7"`, "Age: 7")
	conflict := func(element string) *Observation { return fetched(409, errorOf(element)) }
	for _, c := range []conditionCase{
		{"method: [GET, PUT]", on(bare), on(subscribed(200), &Observation{}), nil},
		{"status: [200, 4xx, not 404]", on(bare, fetched(403, "")), on(fetched(201, ""), fetched(404, ""), silent), nil},
		{"status: not 2xx", on(fetched(500, "")), on(bare, silent), nil},
		{"status: 200, header: {age: 7}", on(tagged), on(bare, fetched(201, "", "Age: 7"), fetched(200, "", "Age: 7", "Age: 8")), nil},
		{"header: {ETag: {present: true}}", on(tagged), on(bare), nil},
		{"header: {ETag: {present: false}}", on(bare), on(tagged, silent), nil},
		{"header: {ETag: {etag: 7}}", on(tagged), on(bare, fetched(200, "", `ETag: "77"`)), nil},
		{"header: {Age: {at-least: 7, at-most: 7}}", on(tagged), on(bare, fetched(200, "", "Age: 6"), fetched(200, "", "Age: 8"), fetched(200, "", "Age: x")), nil},
		{"header: {Age: {at-least: 7}}", on(tagged), on(fetched(200, "", "Age: Inf")), nil},
		{"body: {matches: '^1%d+$'}", on(fetched(200, "1%dd")), on(bare, fetched(200, "1")), nil},
		{"body: {not: {contains: secret}}", on(bare, fetched(200, "x")), on(fetched(403, "a secret"), silent), nil},
		{"media-type: a/b", on(fetched(200, "", "Content-Type: A/B; x=y")), on(bare, silent, fetched(200, "", "Content-Type: a/bc")), nil},
		{"xpath: {/a/@b: 1}", on(fetched(200, `<a b="1"/>`)), on(fetched(200, `<a b="2"/>`), fetched(200, "<a/>")), nil},
		{"xpath: {/a/b: {present: false}}", on(fetched(200, "<a/>")), on(fetched(200, "<a><b/></a>"), fetched(200, "<a"), bare), nil},
		{"xcap-error: not-utf-8", on(conflict("<not-utf-8/>")), on(conflict("<no-parent/>"), fetched(409, ""), fetched(200, errorOf("<not-utf-8/>"))), nil},
		{"phrase: a", on(conflict("<no-parent/>"), conflict(`<no-parent phrase="a"/>`)), on(conflict(`<no-parent phrase="b"/>`)), nil},
		{"outcome: refused", on(fetched(403, ""), subscribed(603)), on(bare, fetched(500, ""), subscribed(403, `<document sel="x"/>`)), on(subscribed(403, "<"))},
	} {
		c.run(t)
	}
}

func TestDocumentConditions(t *testing.T) {
	t.Parallel()
	mine := profileOf("sip:a@h")
	own, foreign, page := fetched(200, mine), fetched(200, profileOf("sip:b@h")), fetched(200, "<html/>")
	old, fresh, respelt, none := httpAnswer(200, "<a>1</a>"), httpAnswer(200, "<a>2</a>"), httpAnswer(200, "<a><!-- c -->2</a>"), httpAnswer(404, "")
	put := func(after *Message) *Observation { return wrote("PUT", old, "<a>2</a>", after) }
	for _, c := range []conditionCase{
		{"document: own", on(own), on(foreign, page, fetched(200, ""), fetched(404, mine)), on(&Observation{Message: old})},
		{"document: written", on(put(fresh), put(respelt)), on(put(old), put(none)), on(put(nil), own)},
		{"document: identical", on(put(fresh)), on(put(respelt), put(old)), on(put(nil), own)},
		{"document: unchanged", on(put(old), wrote("PUT", none, "", none)), on(put(fresh), put(none), wrote("PUT", none, "", old)), on(put(nil), put(httpAnswer(500, "")))},
		{"document: changed", on(put(fresh)), on(put(old), put(none)), on(put(nil), put(httpAnswer(500, "")))},
		{"valid: true", on(own), on(page, fetched(200, "")), nil},
		{"read-back: {status: 404}", on(put(none)), on(put(old)), on(put(nil))},
		{"status: 201, read-back: {status: 404}", nil, on(put(nil)), nil},
		{"outcome: accepted", on(own, put(fresh), wrote("DELETE", old, "", none)), on(page, fetched(403, mine), put(old), wrote("DELETE", old, "", old)), on(put(nil), wrote("DELETE", old, "", httpAnswer(500, "")))},
		{"document: unchanged", nil, nil, on(wrote("PUT", httpAnswer(500, ""), "", httpAnswer(500, "")))},
		{"valid: {only: xui}", on(own), on(page), nil},
	} {
		c.run(t)
	}
}

func TestNotificationConditions(t *testing.T) {
	t.Parallel()
	const first, second = `<document sel="auid/a@h" new-etag="1"/>`, `<document sel="https://h/xcap/auid/a%40h" previous-etag="1" new-etag="2"/>`
	quiet, empty, garbled := subscribed(200), subscribed(200, ""), subscribed(200, "<")
	once, twice, other := subscribed(200, first), subscribed(200, first, second), subscribed(200, `<document sel="auid/a@host" new-etag="2"/>`)
	for _, c := range []conditionCase{
		{"outcome: accepted", on(once, subscribed(200, "", second)), on(quiet, empty, other, subscribed(403, first)), on(garbled)},
		{"notified: true", on(empty), on(quiet), nil},
		{"notified: false", on(quiet), on(empty), nil},
		{"notify: {body: {contains: previous}}", on(twice), on(quiet, subscribed(200, second, first)), nil},
		{"state: some", on(other), on(quiet, empty), on(garbled)},
		{"state: none", on(quiet, empty), on(subscribed(200, first, "")), on(garbled)},
		{"reports: mine", on(once), on(quiet, other), on(garbled)},
		{"omits: mine", on(quiet, other), on(once, subscribed(200, second), subscribed(200, `<element sel="auid/a@h/~~/a"/>`), subscribed(200, first+"<")), on(garbled)},
		{"entry: {new-etag: 2, previous-etag: 1, sel: {contains: auid}}", on(twice), on(once, other, quiet), on(garbled)},
		{"entry: {previous-etag: {present: false}}", on(once), on(twice, quiet), nil},
	} {
		c.run(t)
	}
}

// checkRules shows each rule of a group holding and broken.
func checkRules(t *testing.T, rules map[string]rule, cases []conditionCase) {
	t.Helper()
	for _, c := range cases {
		if len(c.holds) > 0 && len(c.broken) > 0 {
			delete(rules, c.text)
		}
		c.text = "holds: " + c.text
		c.run(t)
	}
	for name := range rules {
		t.Errorf("the rule %s is not shown holding and broken", name)
	}
}

func TestVerifyFindsMistakes(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"status: 20":                     `the status "20"`,
		"notify: {holds: in-dailog}":     `did you mean "in-dialog"?`,
		"header: {ETag: {}}":             "ETag: the value has no condition",
		"body: {not: {matches: '('}}":    "missing closing )",
		"header: {Age: {at-least: ten}}": `"ten" is not a number`,
		"xpath: {'/a[': 1}":              "/a[",
	} {
		if err := Verify(fromYAML[scenarios.Conditions](t, text), nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}
