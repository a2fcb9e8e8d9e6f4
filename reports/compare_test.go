package reports

import (
	"bytes"
	"maps"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
)

func sourceOf(results ...Result) Source {
	return Source{"file", &Report{Results: append(results, judgedAs("steady", "steady:pass"))}}
}

func TestCompareSortsChanges(t *testing.T) {
	t.Parallel()
	for change, want := range map[string][]changeKind{
		"x:pass > x:fail":                       {regressed},
		"x:pass > x:inconclusive":               {regressed},
		"x:warn > x:error":                      {regressed},
		"x:warn > x:fail":                       {regressed},
		"x:inconclusive > x:fail":               {regressed},
		"x:fail y:pass > x:fail y:fail":         {regressed},
		"x:fail x:pass > x:fail x:fail":         {regressed},
		"x:fail y:pass > x:pass y:fail":         {regressed, fixed},
		"x:fail y:fail > x:fail y:pass":         {fixed},
		"x:fail > x:pass":                       {fixed},
		"x:fail > x:warn":                       {fixed},
		"x:pass > x:warn":                       {newlyWarned},
		"x:fail > x:inconclusive":               {newlyUntested},
		"x:fail y:fail > x:fail y:inconclusive": {newlyUntested},
		"x:pass > ":                             {newlyUntested},
		" > x:pass":                             {newlyTested},
		"x:fail > x:fail":                       nil,
	} {
		was, now, _ := strings.Cut(change, ">")
		before, after := sourceOf(judgedAs("a", strings.Fields(was)...)), sourceOf(judgedAs("a", strings.Fields(now)...))
		g, c := NewWithT(t), Compare(before, after, false)
		g.Expect(slices.Collect(maps.Keys(c.changes))).To(ConsistOf(want), change)
		g.Expect(c.ExitCode() == 1).To(Equal(slices.Contains(want, regressed)), change)
		g.Expect(Compare(before, after, true).ExitCode() == 1).To(Equal(c.ExitCode() == 1 || slices.Contains(want, newlyWarned)), change)
	}
}

func TestCompareOfUnlikeRuns(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	before, after := sourceOf(judgedAs("old", "x:pass")), sourceOf(judgedAs("young", "x:fail"))
	g.Expect(Compare(before, after, false).String()).To(MatchRegexp(`New\n  young +fail\n\nGone\n  old +was pass\n`))
	g.Expect(Compare(before, after, false).ExitCode()).To(BeZero())
	g.Expect(Compare(before, sourceOf(tallied(judgedAs("s", "x:fail"), 1, 1)), false).ExitCode()).To(Equal(1))
	g.Expect(Compare(Source{"empty", &Report{}}, after, false).ExitCode()).To(Equal(3))
	after.Interrupted = true
	g.Expect(Compare(before, after, false).ExitCode()).To(Equal(3))
}

func TestMatrixNeverShowsUntestedAsPassed(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	a := sourceOf(judgedAs("a", "x:pass", "y:fail"), judgedAs("b", "y:pass"))
	b := sourceOf(judgedAs("a", "x:pass", "y:inconclusive"))
	a.Requirements = []Requirement{{ID: "z"}}
	var table, page bytes.Buffer
	m := NewMatrix([]Source{a, b, sourceOf()})
	g.Expect(m.WriteMarkdown(&table)).To(Succeed())
	g.Expect(table.String()).To(HaveSuffix("| `x` |  | pass | _undecided_ | _not tested_ |\n| `y` |  | **FAIL** | _undecided_ | _not tested_ |\n" +
		"| `z` |  | _not tested_ | _not tested_ | _not tested_ |\n"))
	g.Expect(m.WriteHTML(&page)).To(Succeed())
	g.Expect(strings.Count(page.String(), `<td class="pass">`)).To(Equal(4))
}

func TestComparedTextStaysText(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	h := hostile + "<script>`|"
	s := sourceOf(Result{ID: h, Verdict: Fail, Checks: []Check{{Requirement: h, Verdict: Fail, Actual: h}}})
	s.File, s.Harness, s.Target.Vendor, s.Requirements = h, h, h, []Requirement{{ID: h, Level: h, Text: h}}
	var table, page bytes.Buffer
	m := NewMatrix([]Source{s, s})
	g.Expect(m.WriteMarkdown(&table)).To(Succeed())
	g.Expect(m.WriteHTML(&page)).To(Succeed())
	for _, text := range []string{table.String(), page.String(), m.String(), Compare(sourceOf(Result{ID: h, Verdict: Pass}), s, false).String()} {
		g.Expect(text).To(And(ContainSubstring("forged"), Not(MatchRegexp("[\x1b\r\x00\u202e]|\nPASS"))))
	}
	g.Expect(page.String()).NotTo(ContainSubstring("<script"))
	for i, span := range strings.Split(table.String(), "`") {
		g.Expect(span).NotTo(ContainSubstring([]string{"<", "|"}[i%2]), "markup only inside code spans, cell ends only outside")
	}
}
