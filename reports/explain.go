package reports

import (
	"fmt"
	"slices"
	"strings"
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
	heading(r.Verdict.label()+" "+inline(r.ID), clause)
	row("waived", inline(r.Waived))
	row("reason", inline(r.Reason))
	var unreached []string
	findings = slices.DeleteFunc(findings, func(c Check) bool {
		if c.Actual == NotReached {
			unreached = append(unreached, c.Requirement)
		}
		return c.Actual == NotReached
	})
	for i, c := range findings {
		if i == limit {
			row("and", plural(len(findings)-limit, "more check")+" in report.html and junit.xml")
			break
		}
		if i > 0 {
			heading("  also "+c.Verdict.label(), c.citation())
		}
		row("sent", inline(c.Sent))
		row("expected", inline(c.Expected))
		row("got", inline(c.Actual))
		row("note", inline(c.Note))
		row("rule", inline(c.Requirement))
		if r.Waived == "" {
			row("waived", inline(c.Waived))
		}
	}
	row("untested", inline(strings.Join(unreached, ", ")))
	if t := r.Standing; t != nil && t.Broken > 0 {
		row("seen in", fmt.Sprintf("%d of %s", t.Broken, plural(t.Exercised, "message")))
	}
	if r.Verdict != Pass {
		row("again", escape(r.Again, maxMessage, ""))
	}
	return out.String()
}

func (v Verdict) label() string { return strings.ToUpper(string(v.orError())) }

// citation is the clause with its level, in the word that the source uses.
func (c Check) citation() string {
	level := c.Level
	if level == "must" && strings.HasPrefix(c.Clause, "TS ") {
		level = "shall"
	}
	if c.Clause == "" || level == "" {
		return inline(c.Clause)
	}
	return inline(c.Clause + " (" + level + ")")
}
