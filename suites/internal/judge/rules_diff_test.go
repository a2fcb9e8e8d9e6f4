package judge

import (
	"strings"
	"testing"
	"time"
)

func TestDiffRules(t *testing.T) {
	t.Parallel()
	tags := func(attributes ...string) *Observation {
		var notifies []string
		for _, a := range attributes {
			notifies = append(notifies, `<document sel="a" `+a+"/>")
		}
		return subscribed(200, notifies...)
	}
	diff := fetched(200, diffOf(`<document sel="a"/>`))
	body := func(entry string) *Observation { return fetched(200, diffOf(entry)) }
	const change, patch = `previous-etag="1" new-etag="2"`, `<document sel="a" previous-etag="1" new-etag="2"><remove sel="*/*"/></document>`
	apart := func(gap time.Duration, first string) *Observation {
		o := tags(first, change)
		o.Notifies[1].Time = o.Notifies[0].Time.Add(gap)
		return o
	}
	checkRules(t, diffRules(), []conditionCase{
		{"diff-document", on(diff), on(fetched(200, diffOf("<document/>")), fetched(200, "<xcap-diff/>")), nil},
		{"target-root", on(diff), on(fetched(200, strings.Replace(diffOf(""), "443", "444", 1)), fetched(200, strings.Replace(diffOf(""), "/xcap/", "/xcap/a", 1))), nil},
		{"initial-etags", on(tags(`new-etag="1"`), tags(`previous-etag="1" new-etag="1"`)), on(tags(`previous-etag="0" new-etag="1"`)), nil},
		{"etag-chain", on(tags(`new-etag="1"`, `previous-etag="1" new-etag="2"`)), on(tags(`new-etag="1"`, `previous-etag="2" new-etag="3"`)), nil},
		{"relative-sels", on(body(`<document sel="a/users/sip:b/c"/>`)), on(body(`<document sel="/a"/>`), body(`<element sel="http://h/a"/>`)), nil},
		{"etag-forms", on(body(patch), body(`<element sel="a"/>`)), on(diff, body(strings.Replace(patch, `new-etag="2"`, "", 1))), nil},
		{"diff-schema", on(body(patch), body(`<document sel="a"><body-not-changed/><x xmlns="urn:x"/></document>`)),
			on(body(`<document sel="a"><remove/></document>`), body(`<document sel="a"><move sel="b"/></document>`), body(`<document sel="a">b</document>`)), nil},
		{"patched", on(subscribed(200, patch)), on(tags(change)), nil},
		{"unpatched", on(tags(change), subscribed(200, `<document sel="a"><x xmlns="urn:x"/></document>`)), on(subscribed(200, patch)), nil},
		{"once-each", on(tags(change, change)), on(subscribed(200, patch+patch)), nil},
		{"throttled", on(apart(3400*time.Millisecond, change)), on(apart(2*time.Second, change)), on(apart(0, `previous-etag="1" new-etag="1"`))},
	})
}

func TestHistoryConditions(t *testing.T) {
	t.Parallel()
	step := func(from, to, content string) string {
		return `<document sel="` + subscribed(200).Document.Path + `" previous-etag="` + from + `" new-etag="` + to + `">` + content + "</document>"
	}
	set := func(text string) string { return `<replace sel="*/text()">` + text + "</replace>" }
	told := func(entries string) *Observation { return subscribed(200, entries) }
	both, leap, bare := told(step("1", "2", set("b"))+step("2", "3", set("c"))), told(step("1", "3", set("c"))), told(step("1", "3", ""))
	for _, c := range []conditionCase{
		{"state: missing", on(subscribed(200), told(""), &Observation{}), on(bare), on(told("<"))},
		{"in-order: [1, 2, 3]", on(both, leap), on(told(step("2", "3", "")+step("1", "2", "")), told("")), nil},
		{"stepwise: [1, 2, 3]", on(both, bare), on(leap), nil},
		{"patches: [{etag: 1, body: <r>a</r>}, {etag: 2, body: <r>b</r>}, {etag: 3, body: <r>c</r>}]",
			on(both, leap, told(step("1", "2", "")+step("2", "3", set("c")))),
			on(told(step("1", "2", set("b "))+step("2", "3", set("c"))), told(step("1", "2", "<body-not-changed/>")), told(step("1", "2", `<remove sel="x"/>`))),
			on(bare, told(step("1", "9", set("c"))))},
	} {
		c.run(t)
	}
}

func TestComponentConditions(t *testing.T) {
	t.Parallel()
	const document = `'<r><p:a xmlns:p="urn:p" k="v">1</p:a></r>'`
	element := func(rest string) *Observation { return subscribed(200, `<element sel="a/~~/*/*" `+rest+"</element>") }
	attribute := func(text string) *Observation {
		return subscribed(200, `<attribute sel="a/~~/*/*/@k">`+text+"</attribute>")
	}
	inherited, renamed := element(`xmlns:p="urn:p"> <p:a k="v">1</p:a> `), element(`><a xmlns="urn:p" k="v">1</a>`)
	withheld, gone := element(">"), element(`exists="0">`)
	for _, c := range []conditionCase{
		{"entry: {for: 'a/~~/*/*', exists: false}", on(gone), on(withheld, attribute("v")), nil},
		{"entry: {for: 'a/~~/*/*', content-as-in: " + document + "}", on(inherited, renamed, withheld), on(gone, element(">1"), element(`><a k="v">2</a>`)), nil},
		{"entry: {for: 'a/~~/*/*', namespaces-as-in: " + document + "}", on(inherited, withheld), on(renamed, element(`xmlns:p="urn:q"><p:a/>`)), nil},
		{"entry: {for: 'a/~~/*/*/@k', content-as-in: " + document + "}", on(attribute("v")), on(attribute(`"v"`), attribute("")), nil},
	} {
		c.run(t)
	}
}
