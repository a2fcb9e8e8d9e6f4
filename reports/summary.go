package reports

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/reports/internal/text"
)

// Finish shows what Result held back or never saw, and the summary. It leaves the report's
// Problems to the caller. An empty outDir means that no files were written.
func (c *Console) Finish(r *Report, outDir string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.clearProgress()
	if r.Load != nil {
		c.summariseLoad(r)
	} else {
		c.summariseRun(r)
	}
	fmt.Fprintf(c.w, "Target:  %s\n", r.Target.describe())
	if outDir != "" {
		var paths []string
		for _, o := range outputs() {
			if o.suits(r) {
				paths = append(paths, text.Inline(filepath.Join(outDir, o.name)))
			}
		}
		fmt.Fprintf(c.w, "Reports: %s\n", strings.Join(paths, ", "))
	}
}

func (c *Console) summariseRun(r *Report) {
	for _, result := range r.Results {
		if !c.seen[result.ID] {
			c.show(result)
		}
	}
	findings := r.Findings()
	c.listReasons("Skipped", r.byReason(Skipped), false)
	c.listReasons("Inconclusive", slices.DeleteFunc(r.unexplained(findings), func(group []Result) bool { return c.muted[group[0].Reason] }), true)
	c.listFindings(findings)
	c.listProfile(r)
	for i, stale := range r.StaleWaivers {
		if i == 0 {
			fmt.Fprint(c.w, "\nStale waivers, which fail the run\n")
		}
		fmt.Fprintf(c.w, "  %s\n", text.Inline(stale))
	}
	c.listCounts(r)
	if r.Interrupted {
		fmt.Fprintln(c.w, "The run was interrupted.")
	}
	if !r.tested() {
		fmt.Fprintln(c.w, r.nothingTested())
	}
}

// listCounts keeps standing checks apart, since a single scenario lets many of them pass.
func (c *Console) listCounts(r *Report) {
	var scenarios, standing Counts
	waived, undecided := 0, 0
	for _, result := range r.Results {
		if result.Standing == nil {
			scenarios.add(result.Verdict)
		} else {
			standing.add(result.Verdict)
		}
		if result.Waived != "" {
			waived++
		} else if result.Verdict == Fail && result.gate(r.Strict) == Inconclusive {
			undecided++
		}
	}
	if r.Observed != nil {
		fmt.Fprintf(c.w, "\n%s\n\n%s\nDialogs and documents: %s\n", strings.Join(r.Observed.lines(mostClients), "\n"), c.paint(r.outcome()), scenarios)
	} else {
		fmt.Fprintf(c.w, "\n%s in %.1f s\nScenarios:       %s\n", c.paint(r.outcome()), r.Seconds, scenarios)
	}
	if standing.Total() > 0 {
		fmt.Fprintf(c.w, "Standing checks: %s\n", standing)
	}
	if waived > 0 {
		fmt.Fprintf(c.w, "Waived:          %d of these, which the exit code leaves out\n", waived)
	}
	if undecided > 0 {
		fmt.Fprintf(c.w, "Waived failures left %s unfinished; a waiver with \"verdict: inconclusive\" accepts that.\n", text.Plural(undecided, "scenario"))
	}
	if r.Shard != nil {
		fmt.Fprintf(c.w, "This is shard %s; \"mcxspec merge\" judges the whole.\n", r.Shard)
	}
}

// byReason groups the results that have a verdict, the largest group first.
func (r *Report) byReason(verdict Verdict) [][]Result {
	var groups [][]Result
	index := map[string]int{}
	for _, result := range r.Results {
		if result.Verdict != verdict || result.Waived != "" {
			continue
		}
		i, ok := index[result.Reason]
		if !ok {
			i = len(groups)
			index[result.Reason] = i
			groups = append(groups, nil)
		}
		groups[i] = append(groups[i], result)
	}
	slices.SortStableFunc(groups, func(a, b []Result) int { return len(b) - len(a) })
	return groups
}

// mostReasons is how many reasons for skipped or undecided results a summary names.
const mostReasons = 6

func (c *Console) listReasons(title string, groups [][]Result, example bool) {
	if len(groups) > 0 {
		fmt.Fprintf(c.w, "\n%s\n", title)
	}
	rest := 0
	for i, group := range groups {
		reason := cmp.Or(text.Inline(group[0].Reason), "no reason given")
		if example {
			reason += " (" + text.Inline(group[0].ID) + ")"
		}
		if i < mostReasons || c.Verbose {
			fmt.Fprintf(c.w, "%5d  %s\n", len(group), reason)
		} else {
			rest += len(group)
		}
	}
	if rest > 0 {
		fmt.Fprintf(c.w, "%5d  for other reasons, which --verbose and report.html show\n", rest)
	}
}
