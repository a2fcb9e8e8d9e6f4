package reports

import (
	"bufio"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/reports/internal/text"
)

// findingLines is the room for findings on the console. The gravest are shown in full while the rest still fit in brief.
const findingLines = 120

func (c *Console) listFindings(findings []Finding) {
	if len(findings) == 0 {
		return
	}
	fmt.Fprint(c.w, "\nFindings, the gravest first\n")
	room := findingLines - 2*len(findings)
	for i, f := range findings {
		heading := fmt.Sprintf("%3d %s %s  [%s]", i+1, c.paint(f.Verdict, f.Verdict.label()), text.Inline(f.Summary), f.citation())
		rows := [][2]string{
			{"seen", f.reach()}, {"sent", f.Example.Sent}, {"expected", f.Example.Expected}, {"got", f.Example.Actual}, {"note", f.Example.Note},
			{"rule", f.Example.Requirement}, {"blocks", f.gain()},
		}
		if room -= len(rows); f.Waived {
			heading, rows = heading+" (waived: "+text.Inline(f.Example.Waived)+")", nil
		} else if room < 0 && i > 0 && !c.Verbose {
			if rows = nil; f.gain() != "" {
				heading += "; " + f.gain()
			}
		} else {
			heading = "\n" + heading
		}
		fmt.Fprintln(c.w, heading)
		for _, row := range rows {
			if row[1] != "" {
				fmt.Fprintf(c.w, "    %-9s %s\n", row[0], text.Inline(row[1]))
			}
		}
		if f.Again != "" && !f.Waived {
			fmt.Fprintf(c.w, "    %-9s %s\n", "again", text.Long(f.Again))
		} else if rows == nil && !f.Waived {
			fmt.Fprintf(c.w, "    %-9s %s\n", "seen", text.Inline(f.reach()))
		}
	}
}

// writeSummary writes summary.md, for a CI job's page or a ticket.
func writeSummary(w io.Writer, r *Report) error {
	const most = 50
	out := bufio.NewWriter(w) // keeps the first write error for Flush
	_, outcome := r.outcome()
	fmt.Fprintf(out, "## %s: %s\n\n%s, in %.0f s.\n", markdown(r.Target.describe()), markdown(outcome), r.Counts(), r.Seconds)
	for _, line := range append(append(r.notices(), r.Problems...), r.StaleWaivers...) {
		fmt.Fprintf(out, "\n> %s\n", markdown(line))
	}
	findings := r.Findings()
	if len(findings) > 0 {
		fmt.Fprint(out, "\n| | Verdict | Finding | Clause | Seen |\n|---|---|---|---|---|\n")
	}
	for i, f := range findings[:min(most, len(findings))] {
		verdict := string(f.Verdict)
		if f.Waived {
			verdict += ", waived"
		}
		fmt.Fprintf(out, "| %d | %s | %s | %s | %s |\n", i+1, verdict, markdown(f.Summary), markdown(f.citation()), markdown(strings.TrimSuffix(f.reach()+"; "+f.gain(), "; ")))
	}
	if len(findings) > most {
		fmt.Fprintf(out, "\n%s more are in report.html.\n", text.Plural(len(findings)-most, "finding"))
	}
	for i, group := range r.unexplained(findings) {
		if i < mostReasons {
			fmt.Fprintf(out, "\n- %d undecided: %s", len(group), markdown(group[0].Reason))
		}
	}
	fmt.Fprintf(out, "\n\nWritten by mcxspec %s. This is no official certificate.\n", markdown(r.Harness))
	return out.Flush()
}

// findingChanges lists the findings of two reports as new, fixed or remaining.
func findingChanges(before, after *Report) string {
	was, now := before.Findings(), after.Findings()
	// A finding keeps its ID unless a run saw too little of it to tell that it is a habit.
	among := func(f Finding, others []Finding) bool {
		return slices.ContainsFunc(others, func(other Finding) bool {
			return other.ID == f.ID || other.Verdict == f.Verdict && other.includes(f) || other.Verdict == f.Verdict && f.includes(other)
		})
	}
	verdicts := map[string]Verdict{}
	for _, result := range after.Results {
		for _, c := range result.Checks {
			if c.Verdict.judged() {
				verdicts[result.ID+" "+c.Requirement] = c.Verdict
			}
		}
	}
	lists := map[string]string{}
	for _, f := range now {
		lists[map[bool]string{true: "Remaining findings", false: "New findings"}[among(f, was)]] += f.line()
	}
	for _, f := range was {
		if !among(f, now) {
			_, tested := verdicts[f.Results[0]+" "+f.Example.Requirement]
			lists[map[bool]string{true: "Fixed findings", false: "Findings that were not tested again"}[tested]] += f.line()
		}
	}
	var out strings.Builder
	for _, title := range []string{"New findings", "Fixed findings", "Remaining findings", "Findings that were not tested again"} {
		if lists[title] != "" {
			fmt.Fprintf(&out, "\n%s\n%s", title, lists[title])
		}
	}
	return out.String()
}

// includes reports whether a finding takes in another's example, as a habit does.
func (f Finding) includes(other Finding) bool {
	return len(f.Requirements) > 1 && slices.Contains(f.Results, other.Results[0]) && slices.Contains(f.Requirements, other.Example.Requirement)
}

func (f Finding) line() string {
	return fmt.Sprintf("  %s %s\n      %s\n", f.Verdict.label(), text.Inline(f.ID), text.Inline(f.Summary))
}

// markdown keeps a server's words from becoming markup, a link or a mention.
func markdown(s string) string { return markdownSigns.ReplaceAllString(text.Inline(s), `\$0`) }

var markdownSigns = regexp.MustCompile("[\\\\`*_<>\\[\\]|&~#@!]|://")
