package reports

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/reports/internal/text"
)

// fact is one line of a load's summary, on the console and in the page.
type fact struct{ Name, Value string }

func (l *Load) facts() []fact {
	cpu := fmt.Sprintf("%.2f s", l.CPUSeconds)
	if l.Started > 0 {
		cpu += fmt.Sprintf(", %.0f µs a flow", l.CPUSeconds*1e6/float64(l.Started))
	}
	facts := []fact{
		{"Flows", fmt.Sprintf("%d started, %d completed in %.1f s", l.Started, l.Completed, l.Seconds)},
		{"Rate", fmt.Sprintf("%.1f completed a second", l.Rate)},
		{"Harness CPU", cpu},
	}
	if l.Settings.Workload == "fanout" {
		facts = append(facts, fact{"NOTIFYs", fmt.Sprintf("%d lost, %d doubled, %d with the wrong ETag", l.Lost, l.Doubled, l.WrongETag)})
	}
	return append(facts, fact{"Errors", fmt.Sprint(l.Failures())})
}

// latencyRow is one row of the table of percentiles.
type latencyRow struct {
	Name  string
	Cells []string
}

func latencyHeading() latencyRow {
	return latencyRow{"Latency in ms", []string{"count", "p50", "p90", "p99", "p99.9", "max"}}
}

func (l *Load) latencyRows() []latencyRow {
	var rows []latencyRow
	for _, latency := range l.Latencies {
		if latency.Count() == 0 {
			continue
		}
		row := latencyRow{text.Inline(latency.Name), []string{fmt.Sprint(latency.Count())}}
		for _, percentile := range []float64{50, 90, 99, 99.9, 100} {
			row.Cells = append(row.Cells, fmt.Sprintf("%.2f", latency.millisecondsAt(percentile)))
		}
		rows = append(rows, row)
	}
	return rows
}

// loadNotices are the sentences that qualify a load's figures.
func (r *Report) loadNotices() []string {
	var notices []string
	add := func(applies bool, notice string) {
		if applies {
			notices = append(notices, notice)
		}
	}
	add(r.Load.Completed == 0, "No flow completed.")
	add(r.Interrupted, "The load was interrupted, so its figures are partial.")
	add(r.Load.HarnessLimit != "", "The harness was the limit: "+r.Load.HarnessLimit+".")
	add(r.Target.Reference && r.Target.File == "", "The reference servers ran inside the harness and shared its CPU, so the figures include their work and describe no real product.")
	if r.Shard != nil {
		notices = append(notices, fmt.Sprintf("This is shard %s; \"mcxspec merge\" judges the whole.", r.Shard))
	}
	return append(notices, r.Load.Notes...)
}

// describe gives the settings in the words of the command line.
func (s LoadSettings) describe() string {
	words := []string{s.Workload}
	add := func(set bool, word string) {
		if set {
			words = append(words, word)
		}
	}
	add(s.Usage != "", "--usage "+s.Usage)
	add(s.Subscribers > 0, fmt.Sprint("--subscribers ", s.Subscribers))
	add(s.Rate > 0, "--rate "+text.Decimal(s.Rate))
	add(s.Count > 0, fmt.Sprint("--count ", s.Count))
	add(s.Seconds > 0, "--duration "+text.Decimal(s.Seconds)+"s")
	add(s.NoCore, "--no-core")
	add(s.KeepSubscriptions, "--keep-subscriptions")
	return text.Inline(strings.Join(words, " "))
}

// cause is one kind of error, and how often it came.
type cause struct {
	Text  string
	Count int64
}

// causes lists all that Failures counts, the commonest first.
func (l *Load) causes() []cause {
	all := []cause{{"NOTIFY lost", l.Lost}, {"NOTIFY doubled", l.Doubled}, {"NOTIFY with the wrong ETag", l.WrongETag}}
	for _, text := range slices.Sorted(maps.Keys(l.Errors)) {
		all = append(all, cause{text, l.Errors[text]})
	}
	slices.SortStableFunc(all, func(a, b cause) int { return cmp.Compare(b.Count, a.Count) })
	return slices.DeleteFunc(all, func(c cause) bool { return c.Count == 0 })
}
