package reports

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/reports/internal/page"
	"github.com/mcxspec/mcxspec/reports/internal/text"
)

// Matrix sets products side by side, with a row for each requirement.
type Matrix struct {
	columns []matrixColumn
	rows    []matrixRow
}

type matrixColumn struct{ Product, Run, Totals string }

type matrixRow struct {
	Requirement
	Cells []matrixCell
}

// matrixCell is the state of one requirement in one report.
type matrixCell string

const (
	cellPass     matrixCell = "pass"
	cellWarn     matrixCell = "warn"
	cellFail     matrixCell = "FAIL"
	cellWaived   matrixCell = "FAIL (waived)"
	cellPartial  matrixCell = "undecided"
	cellUntested matrixCell = "not tested"
)

const matrixLegend = "pass: every check of the requirement that ran held. warn: a recommendation or a provisional requirement is broken. " +
	"FAIL: a check failed. undecided: a scenario that checks it was inconclusive or in error. not tested: no check of it ran."

// Class names the cell's style.
func (c matrixCell) Class() string { return strings.ToLower(strings.Fields(string(c))[0]) }

// NewMatrix has a column for each report, and a row for each requirement that any of them knows.
func NewMatrix(sources []Source) *Matrix {
	requirements := map[string]Requirement{}
	var states []map[string]matrixCell
	for _, s := range sources {
		for _, r := range s.Requirements {
			requirements[r.ID] = r
		}
		states = append(states, s.matrixCells())
		for id := range states[len(states)-1] {
			if _, known := requirements[id]; !known {
				requirements[id] = Requirement{ID: id}
			}
		}
	}
	m := &Matrix{}
	for _, id := range slices.Sorted(maps.Keys(requirements)) {
		r := requirements[id]
		row := matrixRow{Requirement: Requirement{ID: text.Inline(id), Level: text.Inline(r.Level), Text: text.Inline(r.Text)}}
		for _, state := range states {
			cell, checked := state[id]
			if !checked {
				cell = cellUntested
			}
			row.Cells = append(row.Cells, cell)
		}
		m.rows = append(m.rows, row)
	}
	for i, s := range sources {
		m.columns = append(m.columns, matrixColumn{Product: s.Target.describe(), Run: s.describeRun(), Totals: m.totals(i)})
	}
	return m
}

func (r *Report) matrixCells() map[string]matrixCell {
	rank := []matrixCell{cellPass, cellWarn, cellPartial, cellWaived, cellFail}
	cells := map[string]matrixCell{}
	for _, result := range r.Results {
		for _, c := range result.Checks {
			cell := cellPartial
			switch {
			case c.Verdict == Skipped:
				continue
			case c.Verdict == Fail && c.Waived != "":
				cell = cellWaived
			case c.Verdict == Fail:
				cell = cellFail
			case c.Verdict == Warn:
				cell = cellWarn
			case c.Verdict == Pass && result.Verdict.judged():
				cell = cellPass
			}
			if slices.Index(rank, cell) > slices.Index(rank, cells[c.Requirement]) {
				cells[c.Requirement] = cell
			}
		}
	}
	return cells
}

func (s Source) describeRun() string {
	facts := []string{s.File, s.Started.UTC().Format("2006-01-02"), "mcxspec " + s.Harness}
	if s.Shard != nil {
		facts = append(facts, "only shard "+s.Shard.String())
	}
	if s.Observed != nil {
		var parties []string
		for _, f := range s.Findings() {
			if f.Verdict == Fail {
				parties = append(parties, f.Party)
			}
		}
		facts = append(facts, "at fault: "+cmp.Or(strings.Join(slices.Compact(parties), "; "), "nobody"))
	}
	if s.Narrowed {
		facts = append(facts, "only a selection of scenarios")
	}
	if s.Interrupted || len(s.Problems) > 0 {
		facts = append(facts, "an incomplete run")
	}
	return text.Inline(strings.Join(facts, ", "))
}

func (m *Matrix) totals(column int) string {
	n := map[matrixCell]int{}
	for _, row := range m.rows {
		n[row.Cells[column]]++
	}
	return fmt.Sprintf("%d pass, %d warn, %d fail, %d undecided, %d not tested", n[cellPass], n[cellWarn], n[cellFail]+n[cellWaived], n[cellPartial], n[cellUntested])
}

// String gives the totals of each column.
func (m *Matrix) String() string {
	var out strings.Builder
	for _, c := range m.columns {
		fmt.Fprintf(&out, "%s (%s)\n  requirements: %s\n", c.Product, c.Run, c.Totals)
	}
	return out.String()
}

// WriteHTML writes one page that needs no other file.
func (m *Matrix) WriteHTML(w io.Writer) error {
	return page.Matrix().Write(w, struct {
		Legend  string
		Columns []matrixColumn
		Rows    []matrixRow
	}{matrixLegend, m.columns, m.rows}, htmlFuncs())
}

// WriteMarkdown writes a table in the dialect of GitHub and GitLab.
func (m *Matrix) WriteMarkdown(w io.Writer) error {
	var out strings.Builder
	out.WriteString("# Conformance by requirement\n\n")
	head := "| Requirement | Level |"
	for i, c := range m.columns {
		fmt.Fprintf(&out, "%d. %s (%s): %s\n", i+1, codeSpan(c.Product), codeSpan(c.Run), c.Totals)
		head += fmt.Sprintf(" %d. %s |", i+1, codeSpan(c.Product))
	}
	fmt.Fprintf(&out, "\n%s\n\n%s\n|%s\n", matrixLegend, head, strings.Repeat("---|", 2+len(m.columns)))
	for _, row := range m.rows {
		fmt.Fprintf(&out, "| %s | %s |", codeSpan(row.ID), codeSpan(row.Level))
		for _, cell := range row.Cells {
			emphasis := map[matrixCell]string{cellFail: "**", cellWaived: "**", cellPartial: "_", cellUntested: "_"}[cell]
			fmt.Fprintf(&out, " %s%s%[1]s |", emphasis, cell)
		}
		out.WriteString("\n")
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// codeSpan keeps a line from becoming markup, a link or a mention. Renderers disagree on how to escape the two
// characters that end a span or a cell, so these are spelt out.
func codeSpan(line string) string {
	if line == "" {
		return ""
	}
	return "`" + strings.NewReplacer("`", `\x60`, "|", `\x7c`).Replace(line) + "`"
}
