package reports

import (
	"bufio"
	"cmp"
	"html/template"
	"io"
	"slices"

	"github.com/mcxspec/mcxspec/reports/internal/ladder"
	"github.com/mcxspec/mcxspec/reports/internal/page"
	"github.com/mcxspec/mcxspec/reports/internal/text"
)

// htmlPage is what the templates show. Messages are not in it: they follow the page, compressed.
type htmlPage struct {
	*Report
	Name, Outcome string
	Tone          Verdict
	Notices       []string
	Found         []Finding
	Undecided     [][]Result
	Waived        int
	Tiles         []page.Share // results by verdict
	Labels        []string
	Conformance   page.Conformance
	Scenarios     []htmlScenario
}

// htmlScenario is a result with its place in the report, which is also that of its messages.
type htmlScenario struct {
	*Result
	Index int
}

// Findings are the checks that did not hold, the gravest first.
func (s htmlScenario) Findings() []Check { return s.findings() }

// Others are the checks that passed or were skipped.
func (s htmlScenario) Others() []Check {
	return slices.DeleteFunc(slices.Clone(s.Checks), func(c Check) bool { return c.Verdict != Pass && c.Verdict != Skipped })
}

// Bare is Others with one check for each requirement, for a result that has no messages to hold them against.
func (s htmlScenario) Bare() (bare []Check) {
	for _, c := range s.Others() {
		if !slices.ContainsFunc(bare, func(b Check) bool { return b.Requirement == c.Requirement && b.Verdict == c.Verdict }) {
			bare = append(bare, c)
		}
	}
	return bare
}

func htmlFuncs() template.FuncMap {
	return template.FuncMap{"citation": Check.citation, "verdict": Verdict.orError, "clauses": Finding.citation, "gain": Finding.gain, "frames": frameList}
}

func writeHTML(w io.Writer, r *Report) error {
	out := bufio.NewWriter(w) // keeps the first write error for Flush
	if r.Load != nil {
		return cmp.Or(page.Load().Write(out, newHTMLLoad(r), htmlFuncs()), out.Flush())
	}
	if err := page.Run().Write(out, newHTMLPage(r), htmlFuncs()); err != nil {
		return err
	}
	out.WriteString(`<script id="transcripts" type="application/octet-stream">`)
	transcripts := ladder.NewWriter(out)
	for _, result := range r.Results {
		result, err := result.fetched()
		if err != nil {
			return err
		}
		if err := transcripts.Write(result.arrows()); err != nil {
			return err
		}
	}
	err := transcripts.Close()
	out.WriteString("</script>\n</body>\n</html>\n")
	return cmp.Or(err, out.Flush())
}

func newHTMLPage(r *Report) *htmlPage {
	p := &htmlPage{Report: r, Name: cmp.Or(r.Target.name(), r.Target.describe()), Conformance: page.NewConformance(judgeHTMLRequirements(r))}
	counts := map[Verdict]int{}
	for i := range r.Results {
		result := &r.Results[i]
		p.Scenarios = append(p.Scenarios, htmlScenario{result, i})
		p.Labels = append(p.Labels, result.Labels...)
		counts[result.Verdict.orError()]++
		if result.Waived != "" {
			p.Waived++
		}
	}
	slices.Sort(p.Labels)
	p.Labels = slices.Compact(p.Labels)
	slices.SortStableFunc(p.Scenarios, func(a, b htmlScenario) int {
		return page.State(a.Verdict.orError()).Compare(page.State(b.Verdict.orError()))
	})
	for _, v := range []Verdict{Pass, Fail, Warn, Inconclusive, Error, Skipped} {
		p.Tiles = append(p.Tiles, page.Share{State: page.State(v), Count: counts[v]})
	}
	p.Tone, p.Outcome = r.outcome()
	p.Notices, p.Found = r.notices(), r.Findings()
	p.Undecided = r.unexplained(p.Found)
	p.Undecided = p.Undecided[:min(mostReasons, len(p.Undecided))]
	return p
}

// judgeHTMLRequirements gives each requirement the gravest verdict of its checks.
func judgeHTMLRequirements(r *Report) (all []*page.Requirement) {
	byID := map[string]*page.Requirement{}
	find := func(q Requirement) *page.Requirement {
		if byID[q.ID] == nil {
			byID[q.ID] = &page.Requirement{ID: q.ID, Level: q.Level, Clause: q.Clause, Text: q.Text, WarnsOnly: q.WarnsOnly, State: page.NotRun}
			all = append(all, byID[q.ID])
		}
		return byID[q.ID]
	}
	for _, q := range r.Requirements {
		if entry := find(q); q.Excluded != "" {
			entry.State, entry.Reason, entry.Exclusion = page.Excluded, q.Excluded, q.Exclusion
		}
	}
	for _, result := range r.Results {
		verdicts := map[*page.Requirement][]Verdict{}
		for _, c := range result.Checks {
			q := find(Requirement{ID: c.Requirement, Clause: c.Clause, Level: c.Level})
			verdicts[q] = append(verdicts[q], c.Verdict)
		}
		for q, list := range verdicts {
			record(q, Worst(list...), result)
		}
	}
	return all
}

func record(q *page.Requirement, v Verdict, result Result) {
	judged := v.judged()
	if q.Results == 0 || v.severity() > Verdict(q.State).severity() {
		q.State, q.Reason = page.State(v), ""
		if !judged {
			q.Reason = result.Reason
		}
	}
	q.Results++
	if judged {
		q.Judged++
	}
	if judged && v != Pass && result.Waived != "" {
		q.Waived++
	}
}

// arrows are the messages of a result, with each finding on the one that shows it.
func (r Result) arrows() []ladder.Message {
	arrows := make([]ladder.Message, len(r.Messages))
	for i, m := range r.Messages {
		arrows[i] = ladder.Message{
			From: ladder.Party(m.From), To: ladder.Party(m.To), Milliseconds: float64(m.Time.Sub(r.Messages[0].Time).Microseconds()) / 1000,
			Protocol: m.Protocol, Transport: m.Transport, Phase: m.Phase, Retransmission: m.Retransmission, Problem: m.Problem, Raw: m.Raw,
			Frames: frameList(m.Frames),
		}
	}
	for _, c := range r.findings() {
		if c.Actual != NotReached {
			said := "Expected " + text.Inline(c.Expected) + "; got " + text.Inline(c.Actual)
			ladder.Pin(arrows, ladder.Finding{Verdict: string(c.Verdict.orError()), Text: said, Offending: c.Offending}, c.Evidence)
		}
	}
	if r.Reason != "" {
		ladder.Pin(arrows, ladder.Finding{Verdict: string(r.Verdict.orError()), Text: text.Inline(r.Reason)}, r.Evidence)
	}
	return arrows
}
