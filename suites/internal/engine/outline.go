package engine

import (
	"fmt"
	"strings"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
)

// Outline says in plain lines what a scenario does and expects.
func Outline(s *scenarios.Scenario) []string {
	namespaces := judge.Namespaces(s, xmldoc.XMLNamespace)
	var lines []string
	expect := func(expectations []scenarios.Expectation) {
		for _, e := range expectations {
			line := "   expect " + describeConditions(&e.Conditions, namespaces)
			if e.When != nil {
				line += ", given " + judge.Describe(e.When, namespaces)
			}
			lines = append(lines, line+"  ["+e.Requirement+"]")
			for _, alternative := range e.Or {
				lines = append(lines, strings.TrimRight("       or "+judge.Describe(&alternative.Conditions, namespaces)+": "+alternative.Verdict, ": "))
			}
		}
	}
	if s.Standing() {
		lines = append(lines, "for every "+s.Every)
		expect(s.Expect)
	}
	for i, step := range s.AllSteps() {
		request := strings.Join(strings.Fields(strings.Join([]string{step.Action(), step.Operation, step.Method, step.Document, step.Path, step.Node, strings.Join(step.Resources, " ")}, " ")), " ")
		lines = append(lines, fmt.Sprintf("%d. %s", i+1, describe(&step, request, step.Actor(), describeEdits(step.Edits))))
		if step.Control != nil {
			lines = append(lines, "   control: "+describeConditions(step.Control, namespaces))
		}
		expect(step.Expect)
	}
	return lines
}
