package scenarios

import (
	"fmt"
	"strings"
	"testing"
)

func TestExpansion(t *testing.T) {
	t.Parallel()
	const sequences = "\nsequences:\n" +
		"  inner: {parameters: who, optional: {word: default}, steps: {$who: get, says: $word}}\n" +
		"  outer: {parameters: word, steps: [{use: inner, with: {who: admin, word: in-$word}}, {use: inner, with: {who: user}}]}"
	for _, c := range []struct{ name, id, text, want string }{
		{"cases", "x/$n", "- {user: get, says: '${n}th $n.'}\ncases: [{n: 6.10}, {n: 5}]", "x/5: user 5th 5. []; x/6.10: user 6.10th 6.10. []"},
		{"a list as a value, and a key left out", "x/$n", "- {user: subscribe, resources: $r}\ncases: [{n: 1, r: [a, b]}, {n: 2}]", "x/1: user  [a b]; x/2: user  []"},
		{"each usage and case", "$server/$usage/$n", "- {user: get, says: $n}\ncases: {n: of-$usage}\neach-usage: [mcptt-user-profile]",
			"cms/mcptt-user-profile/of-mcptt-user-profile: user of-mcptt-user-profile []"},
		{"for-each", "x", "- {$a: get, says: $s, for-each: [{a: user, s: one}, {a: admin}]}", "x: user one [], admin  []"},
		{"sequences", "x", "- {use: outer, with: {word: w}}" + sequences, "x: admin in-w [], user default []"},
		{"an empty value takes the default", "x", "- {use: inner, with: {who: user, word: $w}}\ncases: {w: ~}" + sequences, "x: user default []"},
		{"variables of the run", "x", "- {user: get, says: '${a}b $$a $$$a $1'}\ncases: {a: $later}", "x: user <later>b $a $<later> $1 []"},
	} {
		catalogue, err := loadText(strings.Replace(steps, "id: x", "id: "+c.id, 1) + served + c.text)
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		var all []string
		for _, s := range catalogue.Scenarios {
			var lines []string
			for _, step := range s.Steps[1:] {
				resolved, err := step.Resolve(func(name string) (string, error) { return "<" + name + ">", nil })
				if err != nil {
					t.Fatalf("%s: %v", c.name, err)
				}
				lines = append(lines, fmt.Sprintf("%s %s %v", resolved.Actor(), resolved.Says, resolved.Resources))
			}
			all = append(all, s.ID+": "+strings.Join(lines, ", "))
		}
		if got := strings.Join(all, "; "); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}
