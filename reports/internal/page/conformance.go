package page

import (
	"cmp"
	"slices"
	"strings"
)

// State is a verdict, NotRun or Excluded.
type State string

// What a requirement can be besides the verdict of its checks.
const (
	NotRun   State = "not-run"
	Excluded State = "excluded"
)

// states runs from what least needs a reader's eye to what most does.
func states() []State {
	return []State{"pass", Excluded, NotRun, "skipped", "inconclusive", "warn", "error", "fail"}
}

// Compare puts first what most needs a reader's eye.
func (s State) Compare(other State) int {
	return slices.Index(states(), other) - slices.Index(states(), s)
}

// Conformance is the catalogue by specification and clause.
type Conformance struct {
	tally
	Specifications []*specificationGroup
	// WarnOnly counts the musts that cannot fail.
	WarnOnly int
}

type specificationGroup struct {
	tally
	Name    string
	Clauses []*clauseGroup
}

type clauseGroup struct {
	tally
	Name         string
	Requirements []*Requirement
}

// Requirement is what became of one requirement.
type Requirement struct {
	ID, Level, Clause, Text string
	State                   State
	// Reason says why it was not tested.
	Reason string
	// Exclusion and WarnsOnly are as in report.json.
	Exclusion, WarnsOnly string
	// Results counts those that name it, Judged those that tested it, and Waived those among them that broke it under a waiver.
	Results, Judged, Waived int
}

// ExclusionWords is the kind of exclusion as it reads in a sentence.
func (q *Requirement) ExclusionWords() string {
	return map[string]string{"not-covered": "not covered", "not-observable": "not observable", "no-duty": "no duty of this server"}[q.Exclusion]
}

// tally counts requirements by state.
type tally struct {
	Total  int
	counts map[State]int
}

// Share is one segment of a bar.
type Share struct {
	State        State
	Start, Count int
}

// Word is the state as it reads after a number.
func (s Share) Word() string {
	words := map[State]string{"pass": "passed", "fail": "failed", "warn": "warned", "error": "in error", NotRun: "not run"}
	return cmp.Or(words[s.State], string(s.State))
}

func (t *tally) count(state State) {
	if t.counts == nil {
		t.counts = map[State]int{}
	}
	t.counts[state]++
	t.Total++
}

// Shares lists the states that occur.
func (t tally) Shares() (shares []Share) {
	start := 0
	for _, state := range states() {
		if n := t.counts[state]; n > 0 {
			shares = append(shares, Share{state, start, n})
			start += n
		}
	}
	return shares
}

// Gravest is the state that most needs a reader's eye. One requirement that holds outweighs those without an occasion.
func (t tally) Gravest() State {
	for _, state := range []State{"fail", "inconclusive", "warn", "pass"} {
		if t.counts[state] > 0 {
			return state
		}
	}
	return "skipped"
}

// Number is the clause without its source.
func (c *clauseGroup) Number() string { return c.Name[strings.LastIndex(c.Name, " ")+1:] }

// Clean reports whether every requirement was tested and held.
func (t tally) Clean() bool { return t.counts["pass"] == t.Total }

// NewConformance sorts and groups the requirements.
func NewConformance(requirements []*Requirement) (c Conformance) {
	slices.SortStableFunc(requirements, func(a, b *Requirement) int {
		return cmp.Or(compareClauses(a.Clause, b.Clause), cmp.Compare(a.ID, b.ID))
	})
	var specification *specificationGroup
	var clause *clauseGroup
	for _, q := range requirements {
		words := strings.Fields(q.Clause)
		name := cmp.Or(strings.Join(words[:min(2, len(words))], " "), "Other")
		if specification == nil || specification.Name != name {
			specification, clause = &specificationGroup{Name: name}, nil
			c.Specifications = append(c.Specifications, specification)
		}
		if clause == nil || clause.Name != q.Clause {
			clause = &clauseGroup{Name: q.Clause}
			specification.Clauses = append(specification.Clauses, clause)
		}
		clause.Requirements = append(clause.Requirements, q)
		clause.count(q.State)
		specification.count(q.State)
		c.count(q.State)
		if q.WarnsOnly != "" {
			c.WarnOnly++
		}
	}
	return c
}

// compareClauses puts 3GPP's texts first, 6.3.2 before 6.3.10, and annexes last.
func compareClauses(a, b string) int {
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
