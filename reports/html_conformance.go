package reports

import (
	"cmp"
	"slices"
	"strings"
)

// What a requirement can be besides the verdict of its checks.
const (
	htmlNotRun   Verdict = "not-run"
	htmlExcluded Verdict = "excluded"
)

// htmlStates runs from what least needs a reader's eye to what most does.
func htmlStates() []Verdict {
	return []Verdict{Pass, htmlExcluded, htmlNotRun, Skipped, Inconclusive, Warn, Error, Fail}
}

// htmlConformance is the catalogue by specification and clause.
type htmlConformance struct {
	htmlTally
	Specifications []*htmlSpecification
	Broken         []*htmlRequirement
}

type htmlSpecification struct {
	htmlTally
	Name    string
	Clauses []*htmlClause
}

type htmlClause struct {
	htmlTally
	Name         string
	Requirements []*htmlRequirement
}

type htmlRequirement struct {
	Requirement
	State Verdict
	// Reason says why it was not tested.
	Reason string
	// Results counts those that name it, Judged those that tested it, and Waived those among them that broke it under a waiver.
	Results, Judged, Waived int
}

// htmlTally counts requirements by state.
type htmlTally struct {
	Total  int
	counts map[Verdict]int
}

// htmlShare is one segment of a bar.
type htmlShare struct {
	State        Verdict
	Start, Count int
}

// Word is the state as it reads after a number.
func (s htmlShare) Word() string {
	words := map[Verdict]string{Pass: "passed", Fail: "failed", Warn: "warned", Error: "in error", htmlNotRun: "not run"}
	return cmp.Or(words[s.State], string(s.State))
}

func (t *htmlTally) count(state Verdict) {
	if t.counts == nil {
		t.counts = map[Verdict]int{}
	}
	t.counts[state]++
	t.Total++
}

// Shares lists the states that occur.
func (t htmlTally) Shares() (shares []htmlShare) {
	start := 0
	for _, state := range htmlStates() {
		if n := t.counts[state]; n > 0 {
			shares = append(shares, htmlShare{state, start, n})
			start += n
		}
	}
	return shares
}

// Clean reports whether every requirement was tested and held.
func (t htmlTally) Clean() bool { return t.counts[Pass] == t.Total }

func newHTMLConformance(r *Report) (c htmlConformance) {
	requirements := judgeHTMLRequirements(r)
	slices.SortStableFunc(requirements, func(a, b *htmlRequirement) int {
		return cmp.Or(compareHTMLClauses(a.Clause, b.Clause), cmp.Compare(a.ID, b.ID))
	})
	var specification *htmlSpecification
	var clause *htmlClause
	for _, q := range requirements {
		words := strings.Fields(q.Clause)
		name := cmp.Or(strings.Join(words[:min(2, len(words))], " "), "Other")
		if specification == nil || specification.Name != name {
			specification, clause = &htmlSpecification{Name: name}, nil
			c.Specifications = append(c.Specifications, specification)
		}
		if clause == nil || clause.Name != q.Clause {
			clause = &htmlClause{Name: q.Clause}
			specification.Clauses = append(specification.Clauses, clause)
		}
		clause.Requirements = append(clause.Requirements, q)
		clause.count(q.State)
		specification.count(q.State)
		c.count(q.State)
		if q.State == Fail || q.State == Warn {
			c.Broken = append(c.Broken, q)
		}
	}
	return c
}

// judgeHTMLRequirements gives each requirement the gravest verdict of its checks.
func judgeHTMLRequirements(r *Report) (all []*htmlRequirement) {
	byID := map[string]*htmlRequirement{}
	find := func(q Requirement) *htmlRequirement {
		if byID[q.ID] == nil {
			byID[q.ID] = &htmlRequirement{Requirement: q, State: htmlNotRun}
			all = append(all, byID[q.ID])
		}
		return byID[q.ID]
	}
	for _, q := range r.Requirements {
		if entry := find(q); q.Excluded != "" {
			entry.State, entry.Reason = htmlExcluded, q.Excluded
		}
	}
	for _, result := range r.Results {
		verdicts := map[*htmlRequirement][]Verdict{}
		for _, c := range result.Checks {
			q := find(Requirement{ID: c.Requirement, Clause: c.Clause, Level: c.Level})
			verdicts[q] = append(verdicts[q], c.Verdict)
		}
		for q, list := range verdicts {
			q.record(Worst(list...), result)
		}
	}
	return all
}

func (q *htmlRequirement) record(v Verdict, result Result) {
	judged := v == Pass || v == Warn || v == Fail
	if q.Results == 0 || v.severity() > q.State.severity() {
		q.State, q.Reason = v, ""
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

// compareHTMLClauses puts 3GPP's texts first, 6.3.2 before 6.3.10, and annexes last.
func compareHTMLClauses(a, b string) int {
	key := func(clause string) []string {
		parts := strings.FieldsFunc(clause, func(r rune) bool { return r == ' ' || r == '.' })
		for i, part := range parts {
			if part == "TS" {
				parts[i] = ""
			} else if part[0] <= '9' {
				parts[i] = strings.Repeat("0", max(0, 8-len(part))) + part
			}
		}
		return parts
	}
	return slices.Compare(key(a), key(b))
}
