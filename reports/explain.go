package reports

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/reports/internal/text"
)

// maxFindings is how many checks of one result Explain shows.
const maxFindings = 10

// Explain says in plain lines why a result did not pass, and how to repeat it.
// The text ends with a newline, and is safe to print whatever the server sent.
func Explain(r Result) string { return explain(r, maxFindings) }

func explain(r Result, limit int) string {
	var out strings.Builder
	row := func(label, value string) {
		if value != "" {
			fmt.Fprintf(&out, "  %-9s %s\n", label, value)
		}
	}
	heading := func(left, clause string) {
		fmt.Fprintln(&out, strings.TrimRight(fmt.Sprintf("%-58s %s", left, clause), " "))
	}
	findings := r.findings()
	clause := ""
	if len(findings) > 0 {
		clause = findings[0].citation()
	}
	heading(r.Verdict.label()+" "+text.Inline(r.ID), clause)
	row("waived", text.Inline(r.Waived))
	row("reason", text.Inline(r.Reason))
	var unreached []string
	findings = slices.DeleteFunc(findings, func(c Check) bool {
		if c.Actual == NotReached {
			unreached = append(unreached, c.Requirement)
		}
		return c.Actual == NotReached
	})
	for i, c := range findings {
		if i == limit {
			row("and", text.Plural(len(findings)-limit, "more check")+" in report.html and junit.xml")
			break
		}
		if i > 0 {
			heading("  also "+c.Verdict.label(), c.citation())
		}
		row("party", text.Inline(c.Party))
		row("frames", frameList(c.Frames))
		row("sent", text.Inline(c.Sent))
		row("expected", text.Inline(c.Expected))
		row("got", text.Inline(c.Actual))
		row("note", text.Inline(c.Note))
		row("rule", text.Inline(c.Requirement))
		if r.Waived == "" {
			row("waived", text.Inline(c.Waived))
		}
	}
	row("untested", text.Inline(strings.Join(unreached, ", ")))
	if t := r.Standing; t != nil && t.Broken > 0 {
		row("seen in", fmt.Sprintf("%d of %s", t.Broken, text.Plural(t.Exercised, "message")))
	}
	if r.Verdict != Pass {
		row("again", text.Long(r.Again))
	}
	return out.String()
}

// citation is the clause with its level, in the word that the source uses.
func (c Check) citation() string {
	level := c.Level
	if level == "must" && strings.HasPrefix(c.Clause, "TS ") {
		level = "shall"
	}
	if c.Clause == "" || level == "" {
		return text.Inline(c.Clause)
	}
	return text.Inline(c.Clause + " (" + level + ")")
}
