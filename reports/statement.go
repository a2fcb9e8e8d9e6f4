package reports

import (
	"io"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/reports/internal/page"
)

// statement is what statement.html shows.
type statement struct {
	*Report
	Name, Outcome, Tally string
	Tone                 Verdict
	Notices              []string
	Conformance          page.Conformance
	Broken               []Finding
	Gaps                 []gap
	// MoreBroken and MoreGaps did not fit the page. Outside is the requirements of the same sources that no run can check.
	MoreBroken, MoreGaps, Outside int
}

func writeStatement(w io.Writer, r *Report) error {
	const mostBroken, mostGaps = 5, 4
	a := r.assess()
	s := &statement{Report: r, Name: r.Target.describe(), Notices: r.notices(), Tally: a.lines()[0], Gaps: a.gaps()}
	if !r.Target.Reference && r.Target.name() != "" {
		s.Name = r.Target.name()
	}
	if len(r.Problems) > 0 {
		s.Notices = append(s.Notices, "The run as a whole had a problem, which the full report names.")
	}
	s.Tone, s.Outcome = r.outcome()
	states, broken := map[string]Verdict{}, map[string]bool{}
	for _, d := range a.duties {
		states[d.Requirement], broken[d.Requirement] = d.verdict, d.verdict == Fail
	}
	var judged []*page.Requirement
	for _, q := range r.Requirements {
		if verdict, in := states[q.ID]; in {
			judged = append(judged, &page.Requirement{ID: q.ID, Clause: q.Clause, State: page.State(verdict)})
		}
	}
	s.Conformance = page.NewConformance(judged)
	for _, specification := range s.Conformance.Specifications {
		for _, q := range r.Requirements {
			if q.Excluded != "" && q.Exclusion != "no-duty" && strings.HasPrefix(q.Clause, specification.Name+" ") {
				s.Outside++
			}
		}
	}
	s.Broken = slices.DeleteFunc(r.Findings(), func(f Finding) bool {
		return !slices.ContainsFunc(f.Requirements, func(id string) bool { return broken[id] })
	})
	s.MoreBroken, s.Broken = max(0, len(s.Broken)-mostBroken), s.Broken[:min(mostBroken, len(s.Broken))]
	s.MoreGaps, s.Gaps = max(0, len(s.Gaps)-mostGaps), s.Gaps[:min(mostGaps, len(s.Gaps))]
	return page.Statement().Write(w, s, htmlFuncs())
}
