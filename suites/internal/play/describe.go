package play

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
)

// Describe is the "sent" line of a report: the request, who sent it, and what was special about it.
func Describe(step *scenarios.Step, request, actor, special string) string {
	sent := request + " by " + actor
	if step.Says != "" {
		return sent + ", " + step.Says
	}
	var details []string
	if special != "" {
		details = append(details, special)
	}
	if step.Token != "" && step.Token != "valid" {
		details = append(details, "token "+step.Token)
	}
	if step.Protection != "" {
		details = append(details, describeProtection(step.Protection))
	}
	if step.AssertedAs != "" {
		details = append(details, "asserted as "+step.AssertedAs)
	}
	for _, calling := range []string{step.CallingUser, step.CallingGroup} {
		if calling != "" {
			details = append(details, "on behalf of "+calling)
		}
	}
	for _, header := range step.Headers {
		switch {
		case header.Value == nil:
			details = append(details, "no "+header.Key)
		case strings.EqualFold(header.Key, "Authorization"):
			details = append(details, "its own Authorization")
		default:
			details = append(details, fmt.Sprintf("%s: %s", header.Key, *header.Value))
		}
	}
	return strings.Join(append([]string{sent}, details...), ", ")
}

// describeProtection is a step's protection in the words of a report.
func describeProtection(protection string) string {
	if protection == "valid" {
		return "protected"
	}
	return "protected, with the defect " + strings.ReplaceAll(protection, "-", " ")
}

// DescribeEdits says in a few words how a body differs from the sample.
func DescribeEdits(edits scenarios.Edits) string {
	short := func(editPath string) string {
		if parent := path.Base(path.Dir(editPath)); len(edits.Set) > 1 && parent != "." && parent != "/" {
			return parent + "/" + path.Base(editPath)
		}
		return path.Base(editPath)
	}
	var words []string
	for _, set := range edits.Set {
		words = append(words, fmt.Sprintf("with %s = %s", short(set.Key), strconv.Quote(set.Value)))
	}
	name := func(editPath string) string {
		if base := path.Base(editPath); base != "." {
			return base
		}
		return "its main element"
	}
	for _, removed := range edits.Remove {
		words = append(words, "without "+name(removed))
	}
	for _, doubled := range edits.Duplicate {
		words = append(words, "with "+name(doubled)+" twice")
	}
	for _, added := range slices.Concat(edits.Append, edits.Replace) {
		words = append(words, "with "+strings.Join(strings.Fields(added.Value), " "))
	}
	return strings.Join(words, ", ")
}

// Outline says in plain lines what a scenario does and expects.
func Outline(s *scenarios.Scenario) []string {
	namespaces := judge.Namespaces(s, xmldoc.XMLNamespace)
	var lines []string
	expect := func(expectations []scenarios.Expectation) {
		for _, e := range expectations {
			line := "   expect " + judge.Describe(&e.Conditions, namespaces)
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
	for i, part := range s.Parts {
		lines = append(lines, fmt.Sprintf("%d. %s: %s", i+1, part.Name, cmp.Or(strings.Join(part.Scenarios, ", or else "), "left out")))
	}
	for i, step := range s.AllSteps() {
		request := strings.Join(strings.Fields(strings.Join([]string{step.Action(), step.Operation, step.Method, step.Document, step.Path, step.Node, strings.Join(step.Resources, " ")}, " ")), " ")
		lines = append(lines, fmt.Sprintf("%d. %s", i+1, Describe(&step, request, step.Actor(), DescribeEdits(step.Edits))))
		if step.Control != nil {
			lines = append(lines, "   control: "+judge.Describe(step.Control, namespaces))
		}
		expect(step.Expect)
	}
	return lines
}
