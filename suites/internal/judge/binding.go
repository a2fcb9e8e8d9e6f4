package judge

import (
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
)

// Binding is what a public user identity was seen to be bound to.
type Binding int

// The zero Binding is a look that settled nothing.
const (
	Unbound Binding = iota + 1
	Bound
	// Misbound is a binding to another MCPTT ID than the user's.
	Misbound
)

// Is reports whether the binding meets the condition "bound".
func (b Binding) Is(bound bool) bool { return bound && b == Bound || !bound && b == Unbound }

// DescribeBound puts the condition "bound" in words.
func DescribeBound(bound bool) string {
	if bound {
		return "the user's MCPTT ID bound to its public identity"
	}
	return "no binding"
}

// Check gives the verdict on a requirement that calls for a binding or for none. shown says how the binding was seen.
func (b Binding) Check(r *scenarios.Requirement, bound bool, shown string) reports.Check {
	check := NewCheck(r)
	check.Verdict, check.Expected, check.Actual = reports.Pass, DescribeBound(bound), shown
	if b == 0 {
		check.Verdict = reports.Inconclusive
	} else if !b.Is(bound) {
		check.Verdict, check.Note = breach(r, false)
	}
	return check
}
