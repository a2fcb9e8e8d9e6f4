package reports

import (
	"fmt"

	"github.com/mcxspec/mcxspec/reports/internal/text"
)

// StartLoad says what load is put on what.
func (c *Console) StartLoad(target Target, settings LoadSettings) {
	c.mu.Lock()
	defer c.mu.Unlock()
	fmt.Fprintf(c.w, "Load:    %s\nAgainst: %s\n\n", settings.describe(), target.describe())
}

// LoadProgress shows how far a load is: on one live line on a terminal, and otherwise on a line of its own.
func (c *Console) LoadProgress(state string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	line := text.Inline(state)
	if c.width == nil {
		if line != c.lastLine {
			fmt.Fprintln(c.w, line)
		}
		c.lastLine = line
		return
	}
	c.clearProgress()
	c.draw(line)
}

func (c *Console) summariseLoad(r *Report) {
	l := r.Load
	if c.lastLine != "" {
		fmt.Fprintln(c.w)
	}
	for _, f := range l.facts() {
		fmt.Fprintf(c.w, "%-12s %s\n", f.Name+":", f.Value)
	}
	for _, cause := range l.causes() {
		fmt.Fprintf(c.w, "%14d  %s\n", cause.Count, text.Inline(cause.Text))
	}
	c.listLatencies(l.latencyRows())
	fmt.Fprintln(c.w)
	for _, result := range r.Results {
		for _, check := range result.Checks {
			fmt.Fprintf(c.w, "%s %s: expected %s; got %s\n", c.paint(result.Verdict, result.Verdict.label()), text.Inline(result.ID), text.Inline(check.Expected), text.Inline(check.Actual))
		}
	}
	fmt.Fprintf(c.w, "\n%s in %.1f s\n", c.paint(r.outcome()), r.Seconds)
	for _, notice := range r.loadNotices() {
		fmt.Fprintln(c.w, text.Inline(notice))
	}
}

func (c *Console) listLatencies(rows []latencyRow) {
	if len(rows) == 0 {
		return
	}
	rows = append([]latencyRow{latencyHeading()}, rows...)
	width := 0
	for _, row := range rows {
		width = max(width, len(row.Name))
	}
	fmt.Fprintln(c.w)
	for _, row := range rows {
		fmt.Fprintf(c.w, "%-*s", width, row.Name)
		for _, cell := range row.Cells {
			fmt.Fprintf(c.w, " %8s", cell)
		}
		fmt.Fprintln(c.w)
	}
}
