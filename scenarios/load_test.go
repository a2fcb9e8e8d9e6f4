package scenarios

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mcxspec/mcxspec/internal/yamlfile"
)

const (
	// head is four lines, and steps five.
	head    = "requirements: {id: own/1/r, level: must, text: t}\nid: x\ntitle: t\nlabels: cms\n"
	steps   = head + "steps:\n"
	served  = "- {user: get, expect: {requirement: own/1/r, status: 200}}\n"
	control = "- {user: get, control: accepted}\n"
)

func expecting(action, conditions string) string {
	return fmt.Sprintf("- {user: %s, expect: {requirement: own/1/r, %s}}\n", action, conditions)
}

// loadText loads a file without the built-in catalogue.
func loadText(text string) (*Catalogue, error) {
	documents, err := yamlfile.Parse("f", []byte(text))
	if err == nil {
		err = validate(documents)
	}
	if err != nil {
		return nil, err
	}
	return assemble(documents)
}

func TestMistakesNameFileLineAndCause(t *testing.T) {
	t.Parallel()
	const (
		noControl = "this step expects a refusal or silence"
		sequence  = "sequences: {s: {parameters: p, steps: {user: get, says: $p}}}\n"
	)
	rows := "[" + strings.Repeat("{}, ", 40) + "{}]"
	for _, c := range []struct{ text, want string }{
		{"format: 99\nnovelty: 1", "1: format 99 is newer"},
		{"title: t", `1: the key "id" is missing`},
		{"id: a b", `1: the ID "a b" must be`},
		{"id: a", `1: the key "title" is missing`},
		{"id: a\ntitle: t\nlabels: [cms, gms]", "1: the labels must hold exactly one"},
		{"requirements: {id: r, level: must, text: t}", `1: the requirement ID "r"`},
		{head + "---\n" + head, `6: the requirement "own/1/r" is already defined at f:1`},
		{sequence + "---\n" + sequence, `3: the sequence "s" is already defined at f:1`},
		{steps + served + "cases: [{a: 1}, {a: 2}]", `2: the scenario "x" is already defined`},
		{steps + served + "document: nope", `7: unknown application usage "nope"`},
		{steps + served + "each-usage: nope", `7: unknown application usage "nope"`},
		{steps + served + "every: notify", "2: a standing check has no steps"},
		{head + "every: notify\nexpect: {requirement: own/1/r, status: 200}\nexercised-by: y", `2: unknown scenario "y"`},
		{steps + "- {user: get, admin: get}", "6: a step needs exactly one actor"},
		{steps + "- {user: get, expcet: {}}", `6: unknown key "expcet"; did you mean "expect"?`},
		{steps + "- {user: get, expect: {requirement: own/1/q, status: 200}}", `6: unknown requirement "own/1/q"; did you mean "own/1/r"?`},

		// Checks that could never fail.
		{steps + "- {user: get, expect: {requirement: own/1/r, valid: {only: shema}}}", `6: unknown validation rule "shema"`},
		{steps + "- {user: get, expect: {requirement: own/1/r, status: [4xx, not 404]}}", "6: this step expects a refusal"},
		{steps + control, "2: the scenario expects nothing"},
		{steps + expecting("get", "status: []"), "6: an outcome of this expectation has no condition"},
		{steps + expecting("get", "status: $s") + "cases: {s: ~}", "6: an outcome of this expectation has no condition"},
		{steps + expecting("get", "status: 200, or: {verdict: warn}"), "6: an outcome of this expectation has no condition"},
		{steps + expecting("put", "read-back: {status: $s}") + "cases: {s: ~}", "6: read-back, entry or only is empty"},
		{steps + expecting("await", "entry: {}"), "6: read-back, entry or only is empty"},
		{steps + expecting("get", "valid: {only: []}"), "6: read-back, entry or only is empty"},
		{steps + "- {user: put, control: {read-back: {}}}\n" + served, "6: read-back, entry or only is empty"},
		{steps + "- {user: get, control: {}}\n" + served, "6: the control has no condition"},
		{steps + "- {user: get, finish-if: {}}\n" + served, "6: finish-if has no condition"},
		{steps + "- {user: await, until: {}}\n" + served, "6: until has no condition"},
		{steps + served + "- {user: get, for-each: []}", "7: for-each has no rows"},
		{steps + served + "- {user: get, for-each: $rows}", "7: a row of for-each takes a map"},
		{steps + expecting("get", "status: 200, body: $body") + "cases:\n- {body: a}\n- {bdoy: b}", `9: nothing uses the variable "bdoy"; did you mean "body"?`},

		// Negative steps with no control.
		{steps + expecting("get", "outcome: refused"), "6: " + noControl},
		{steps + expecting("get", "status: [403, 5xx]"), "6: " + noControl},
		{steps + expecting("get", "status: not 2xx"), "6: " + noControl},
		{steps + expecting("put", "xcap-error: not-utf-8"), "6: " + noControl},
		{steps + expecting("await", "notified: false"), "6: " + noControl},
		{steps + expecting("await", "state: none"), "6: " + noControl},
		{steps + expecting("await", "omits: a"), "6: " + noControl},
		{steps + expecting("get", "status: 404") + control, "6: " + noControl},
		{steps + served + expecting("get", "status: 404"), "7: " + noControl},
		{steps + "- {user: get, control: refused}\n" + expecting("get", "status: 404"), "7: " + noControl},
		{steps + control + expecting("subscribe", "status: 403"), "7: " + noControl},
		{steps + "- {user: subscribe, control: accepted}\n" + expecting("get", "status: 403"), "7: " + noControl},

		// Sequences and limits.
		{steps + "- use: z\n" + sequence, `6: unknown sequence "z"; did you mean "s"?`},
		{steps + "- use: s\n" + sequence, `6: sequence "s" needs the parameter "p"`},
		{steps + "- {use: s, with: {q: 1}}\n" + sequence, `6: sequence "s" has no parameter "q"`},
		{steps + "- {use: s, says: x}\n" + sequence, `6: "says" cannot stand beside use`},
		{steps + "- {user: get, with: {p: 1}}\n" + served, "6: with needs use"},
		{steps + "- use: s\nsequences: {s: {steps: {use: s}}}", "7: sequences are nested more than"},
		{steps + "- {use: s, for-each: " + rows + "}\nsequences: {s: {steps: {user: get, for-each: " + rows + "}}}", "7: the scenario expands to more than"},
		{steps + "- {use: s, with: {p: " + strings.Repeat("x", 1000) + "}}\nsequences: {s: {parameters: p, steps: {use: s, with: {p: " + strings.Repeat("$p", 4000) + "}}}}",
			"7: the scenarios expand to more than"},
		{steps + "- {use: s, with: {p: " + strings.Repeat("x", 2000) + "}}\nsequences: {s: {parameters: p, steps: {admin: get, says: " + strings.Repeat("$p", 4000) + "}}}",
			"7: the step expands to more than"},
	} {
		if _, err := loadText(c.text); err == nil || !strings.HasPrefix(err.Error(), "f:"+c.want) {
			t.Errorf("%.300q: got %v, want %s", c.text, err, c.want)
		}
	}
}

func TestLabelsFollowFromTheSteps(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		steps + control + expecting("get", "status: 404"):                      "[cms xcap]",
		steps + expecting("subscribe", "status: 200"):                          "[cms sip]",
		steps + served + "cleanup: {admin: delete}":                            "[cms xcap writes]",
		head + "every: notify\nexpect: {requirement: own/1/r, body: {not: a}}": "[cms sip]",
	} {
		if c, err := loadText(text); err != nil {
			t.Errorf("%q: %v", text, err)
		} else if got := fmt.Sprint(c.Scenario("x").Labels); got != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestLoadAddsAFolder(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	if _, err := Load(dir); err == nil || !strings.Contains(err.Error(), "holds no scenario") {
		t.Errorf("an empty folder gave %v", err)
	}
	for name, text := range map[string]string{"deep/own.YML": steps + served, "._own.yaml": "[", ".git/a.yaml": "[", "notes.txt": "["} {
		path := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	c, err := Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	if s := c.Scenario("x"); s == nil || s.Pos.String() != filepath.Join(dir, "deep", "own.YML")+":2" || c.Requirement(RefusalChangesNothing) == nil {
		t.Errorf("got %+v, or no built-in requirement", s)
	}
}

func TestMatch(t *testing.T) {
	t.Parallel()
	for glob, want := range map[string]bool{"cms/a/b": true, "*": true, "cms/*": true, "*/b": true, "cms/?/b": true, "cms": false, "gms/*": false, "[": false} {
		if Match(glob, "cms/a/b") != want {
			t.Errorf("Match(%q) is not %v", glob, want)
		}
	}
}
