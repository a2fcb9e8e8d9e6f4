package scenarios

import (
	"regexp"
	"testing"
)

// A file is refused with its name and a line, or gives scenarios of bounded length.
func FuzzLoad(f *testing.F) {
	f.Add(steps + control + expecting("put", "status: [4xx, not 404], xpath: {//a: {matches: 'x+'}}"))
	f.Add("requirements: {id: own/1/r, level: must, text: t}\nid: x/$n/$usage\ntitle: ${n}th $$\nlabels: [$server]\neach-usage: cms\n" +
		"cases: [{n: 1, h: {A: b}}, {n: 2, h: ~}]\nsteps:\n- {user: get, headers: $h, for-each: &r [{v: 1}], says: $v}\n" + served)
	f.Add("sequences: {s: {parameters: p, optional: {q: 3s}, steps: [{user: subscribe, says: $p, lifetime: $q, control: &c {status: 2xx}}, {user: await, until: {<<: *c}}]}}\n---\n" +
		steps + "- {use: s, with: {p: a}}\n" + served)
	f.Add(head + "every: notify\nexpect: {requirement: own/1/r, holds: in-dialog, or: {status: 200, verdict: warn, because: b}}")
	located := regexp.MustCompile(`^f:[1-9]\d*\b`)
	f.Fuzz(func(t *testing.T, text string) {
		catalogue, err := loadText(text)
		if err != nil {
			if !located.MatchString(err.Error()) {
				t.Fatalf("the error names no line: %v", err)
			}
			return
		}
		for id, s := range catalogue.scenarios {
			if id == "" || len(s.Steps) > maxSteps {
				t.Fatalf("the scenario %q has %d steps", id, len(s.Steps))
			}
		}
	})
}
