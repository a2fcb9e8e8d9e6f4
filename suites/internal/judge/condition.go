package judge

import (
	"cmp"
	"errors"
	"strings"

	"github.com/onsi/gomega"
	"github.com/onsi/gomega/types"

	"github.com/mcxspec/mcxspec/scenarios"
)

// condition is one thing that must be so: a way to read an observation, and a matcher for what is read.
type condition struct {
	expected string
	read     func(*Observation) reading
	matcher  types.GomegaMatcher
}

func (c condition) matches(value any) bool {
	if value == nil {
		return false
	}
	// A matcher's error means that the value is not even of the right kind.
	ok, err := c.matcher.Match(value)
	return ok && err == nil
}

// reading is the part of an observation that a condition is about.
type reading struct {
	value any
	// shown describes the value for the report.
	shown string
	// expected replaces the condition's own words, where those depend on the request.
	expected  string
	offending string
	// soft makes a mismatch a warning, whatever the requirement's level.
	soft bool
	// unknown is set when the observation cannot settle the condition; shown then says why.
	unknown bool
}

// yesNo makes a condition whose reading is already true or false.
func yesNo(expected string, read func(*Observation) reading) condition {
	return condition{expected: expected, read: read, matcher: gomega.BeTrue()}
}

func holds(shown string) reading  { return reading{value: true, shown: shown} }
func broken(shown string) reading { return reading{value: false, shown: shown} }
func unknown(why string) reading  { return reading{shown: why, unknown: true} }

// onMessage wraps a reading that needs a message.
func onMessage(read func(*Observation, *Message) reading) func(*Observation) reading {
	return func(o *Observation) reading {
		if o.Message == nil {
			return reading{shown: o.Missing}
		}
		return read(o, o.Message)
	}
}

// Match is how a set of conditions fared.
type Match struct {
	// Holds is true if every condition did.
	Holds bool
	// Soft is set if only conditions that merely warn were broken.
	Soft bool
	// Unknown is set if none was broken but some could not be settled.
	Unknown                     bool
	Expected, Actual, Offending string
}

// Evaluate holds conditions against an observation. An error is a mistake in the scenario.
func Evaluate(c *scenarios.Conditions, o *Observation) (Match, error) {
	conditions, err := compile(c, o.Namespaces)
	if err != nil {
		return Match{}, err
	}
	return evaluate(conditions, o), nil
}

// evaluateGuard stops at the first condition that is plainly broken, since the others may have a large body to read.
func evaluateGuard(c *scenarios.Conditions, o *Observation) (Match, error) {
	conditions, err := compile(c, o.Namespaces)
	if err != nil {
		return Match{}, err
	}
	for i, one := range conditions {
		r := one.read(o)
		if !r.unknown && !r.soft && !one.matches(r.value) {
			return Match{}, nil
		}
		conditions[i].read = func(*Observation) reading { return r }
	}
	return evaluate(conditions, o), nil
}

// Verify finds the mistakes in conditions that show without an observation.
func Verify(c *scenarios.Conditions, namespaces map[string]string) error {
	_, err := compile(c, namespaces)
	return err
}

func evaluate(conditions []condition, o *Observation) Match {
	var expected, all, wrong, open []string
	match := Match{Soft: true}
	for _, c := range conditions {
		r := c.read(o)
		expected, all = append(expected, cmp.Or(r.expected, c.expected)), append(all, r.shown)
		if r.unknown {
			open = append(open, r.shown)
			continue
		}
		if !c.matches(r.value) {
			wrong = append(wrong, r.shown)
			match.Soft = match.Soft && r.soft
			match.Offending = cmp.Or(match.Offending, r.offending)
		}
	}
	match.Expected = join(expected)
	switch {
	case wrong != nil && (!match.Soft || open == nil):
		match.Actual = join(wrong)
	case open != nil:
		match.Unknown, match.Soft, match.Actual = true, false, join(open)
	default:
		match.Holds, match.Soft, match.Actual = true, false, join(all)
	}
	return match
}

// compiler collects the conditions of one set, and the mistakes in them.
type compiler struct {
	namespaces map[string]string
	conditions []condition
	mistakes   []error
}

func (c *compiler) add(one condition) { c.conditions = append(c.conditions, one) }

func (c *compiler) refuse(err error) { c.mistakes = append(c.mistakes, err) }

func compile(source *scenarios.Conditions, namespaces map[string]string) ([]condition, error) {
	c := &compiler{namespaces: namespaces}
	c.outcome(source.Outcome)
	c.request(source)
	c.message(source)
	c.document(source)
	c.notifications(source)
	c.rules(source.Holds)
	return c.conditions, errors.Join(c.mistakes...)
}

// nested adds conditions that are about another message than the step's own.
func (c *compiler) nested(source *scenarios.Conditions, name string, pick func(*Observation) (*Message, reading)) {
	if source == nil {
		return
	}
	inner, err := compile(source, c.namespaces)
	if err != nil {
		c.refuse(err)
	}
	c.add(yesNo(name+" "+expectedOf(inner), func(o *Observation) reading {
		message, absent := pick(o)
		if message == nil {
			return absent
		}
		view := *o
		view.Message = message
		match := evaluate(inner, &view)
		shown := strings.Replace(name+" "+match.Actual, "a NOTIFY with NOTIFY with ", "a NOTIFY with ", 1)
		return reading{value: match.Holds, shown: shown, offending: match.Offending, soft: match.Soft, unknown: match.Unknown}
	}))
}

// Describe says in words what conditions expect. It leaves out those that cannot be compiled yet.
func Describe(c *scenarios.Conditions, namespaces map[string]string) string {
	if c.Bound != nil {
		return DescribeBound(*c.Bound)
	}
	conditions, _ := compile(c, namespaces)
	return expectedOf(conditions)
}

func expectedOf(conditions []condition) string {
	expected := make([]string, len(conditions))
	for i, c := range conditions {
		expected[i] = c.expected
	}
	return join(expected)
}
