package scenarios

import (
	"maps"
	"path"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/files/nearest"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
)

var (
	scenarioID = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._+-]*(/[A-Za-z0-9._+-]+)*$`)
	labelName  = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]*$`)
)

// check finds the mistakes that a schema cannot: names that lead nowhere, and checks that prove nothing.
func (c *Catalogue) check(s *Scenario) error {
	servers := slices.DeleteFunc(serverLabels(), func(label string) bool { return !s.Has(label) })
	switch {
	case s.ID == "":
		return s.Pos.Errorf(`the key "id" is missing`)
	case !scenarioID.MatchString(s.ID):
		return s.Pos.Errorf("the ID %q must be words of letters, digits and ._+- joined by /", s.ID)
	case s.Title == "":
		return s.Pos.Errorf(`the key "title" is missing`)
	case s.OfClient() && len(servers)+len(s.ExercisedBy) > 0:
		return s.Pos.Errorf("a check of clients has no exercised-by, and none of the labels cms, gms and mcptt")
	case !s.OfClient() && len(servers) != 1:
		return s.Pos.Errorf("the labels must hold exactly one of cms, gms and mcptt")
	case slices.ContainsFunc(s.Labels, func(label string) bool { return !labelName.MatchString(label) }):
		return s.Pos.Errorf("a label must be a word of letters, digits and ._-")
	case s.Standing() && len(s.AllSteps()) > 0:
		return s.Pos.Errorf("a standing check has no steps")
	case !s.Standing() && len(s.Expect)+len(s.ExercisedBy) > 0:
		return s.Pos.Errorf("expect and exercised-by stand at the top only in a standing check, beside every")
	case len(s.Parts) > 0 && (s.Standing() || len(s.AllSteps())+len(s.Documents)+len(s.Needs) > 0):
		return s.Pos.Errorf("a scenario with parts has no steps, documents or needs of its own")
	case len(s.Requirements()) == 0 && !slices.ContainsFunc(s.Parts, func(part Stage) bool { return len(part.Scenarios) > 0 }):
		return s.Pos.Errorf("the scenario expects nothing, so it could never fail")
	}
	for _, document := range s.Documents {
		switch u, known := c.usages.named(document.Value.Usage); {
		case !known && document.Value.Usage != AnyUsage:
			return c.usages.unknown(document.Pos, document.Value.Usage)
		case document.Value.Absent && (!known || u.Identifier == ""):
			return document.Pos.Errorf("a document of %s may exist before the run, so it cannot be declared absent", document.Value.Usage)
		}
	}
	if err := c.checkExpectations(s.Expect); err != nil {
		return err
	}
	for _, id := range s.Requirements() {
		if r := c.requirements[id]; r != nil && r.OfClient() != s.OfClient() {
			return s.Pos.Errorf(`the requirement %q binds the other side: one with "of: client" goes with "every: client-…", and with nothing else`, id)
		}
	}
	return c.checkSteps(s)
}

func (c *Catalogue) checkSteps(s *Scenario) error {
	// That a server answers HTTP says nothing of its SIP side, nor the other way round.
	var httpControlled, sipControlled bool
	for _, step := range s.AllSteps() {
		if err := c.checkExpectations(step.Expect); err != nil {
			return err
		}
		controlled := &httpControlled
		if step.SIP() {
			controlled = &sipControlled
		} else if step.Receiving() {
			// What reaches the partner is no control for a request of ours. These steps' own controls are verified with their kind.
			controlled = new(true)
		}
		negative := slices.ContainsFunc(step.Expect, func(e Expectation) bool { return e.Refusal() || e.absence() })
		switch {
		case negative && !*controlled:
			return step.Pos.Errorf("this step expects a refusal or silence, which a server that refuses everything would pass; " +
				`put the same request without the defect before it, with "control: accepted"`)
		case step.With != nil:
			return step.Pos.Errorf("with needs use")
		case step.Control != nil && step.Control.empty():
			return step.Pos.Errorf("the control has no condition")
		case step.FinishIf != nil && step.FinishIf.empty():
			return step.Pos.Errorf("finish-if has no condition, so the steps after it would never run")
		case step.Until != nil && step.Until.empty():
			return step.Pos.Errorf("until has no condition, so nothing would be waited for")
		case slices.ContainsFunc(step.Conditions(), (*Conditions).hollow):
			return step.Pos.Errorf(hollowCondition)
		}
		*controlled = *controlled || step.Control != nil && !step.Control.Refusal() && !step.Control.absence() &&
			(step.Control.Bound == nil || *step.Control.Bound)
	}
	return nil
}

func (c *Catalogue) checkExpectations(expectations []Expectation) error {
	for _, e := range expectations {
		if c.requirements[e.Requirement] == nil {
			return e.Pos.Errorf("unknown requirement %q%s", e.Requirement, nearest.Hint(e.Requirement, slices.Sorted(maps.Keys(c.requirements))))
		}
		if err := c.checkValidationRules(&e); err != nil {
			return err
		}
		if e.Conditions.empty() || slices.ContainsFunc(e.Or, func(a Alternative) bool { return a.Conditions.empty() }) {
			return e.Pos.Errorf("an outcome of this expectation has no condition, so it could never fail")
		}
		if slices.ContainsFunc(e.AllConditions(), (*Conditions).hollow) {
			return e.Pos.Errorf(hollowCondition)
		}
	}
	return nil
}

// checkValidationRules catches a misspelt rule, which would make a check that cannot fail. A rule is named after its requirement.
func (c *Catalogue) checkValidationRules(e *Expectation) error {
	for _, conditions := range e.AllConditions() {
		if conditions.Valid == nil {
			continue
		}
		for _, rule := range slices.Concat(conditions.Valid.Only, conditions.Valid.Except) {
			if !c.ruleNames[rule] {
				return e.Pos.Errorf("unknown validation rule %q%s", rule, nearest.Hint(rule, slices.Sorted(maps.Keys(c.ruleNames))))
			}
		}
	}
	return nil
}

func (c *Conditions) empty() bool { return unset(reflect.ValueOf(c).Elem()) }

func unset(v reflect.Value) bool {
	switch v.Kind() {
	case reflect.Slice:
		return v.Len() == 0
	case reflect.Struct:
		for i := range v.NumField() {
			if !unset(v.Field(i)) {
				return false
			}
		}
		return true
	}
	return v.IsZero()
}

const hollowCondition = "read-back, entry or only is empty here, so it could never fail"

// hollow reports a key that looks like a condition and holds none, as an empty variable leaves it.
func (c *Conditions) hollow() bool {
	return c.ReadBack != nil && c.ReadBack.empty() || c.Entry != nil && *c.Entry == Entry{} ||
		c.Valid != nil && c.Valid.Only != nil && len(c.Valid.Only) == 0
}

// link finds the scenarios that others name.
func (c *Catalogue) link() error {
	unknown := func(pos yamlfile.Pos, id string) error {
		return pos.Errorf("unknown scenario %q%s", id, nearest.Hint(id, slices.Sorted(maps.Keys(c.scenarios))))
	}
	for _, s := range c.Scenarios {
		for _, id := range s.ExercisedBy {
			if c.scenarios[id] == nil {
				return unknown(s.Pos, id)
			}
		}
		for i := range s.Parts {
			part := &s.Parts[i]
			for _, id := range part.Scenarios {
				switch choice := c.scenarios[id]; {
				case choice == nil:
					return unknown(part.Pos, id)
				case len(choice.Steps) == 0:
					return part.Pos.Errorf("%s has no steps, so it cannot be a part", id)
				default:
					part.choices = append(part.choices, choice)
					for _, label := range []string{"xcap", "sip", "writes"} {
						s.label(label, choice.Has(label))
					}
				}
			}
		}
	}
	return nil
}

// Match reports whether an ID fits a glob, in which * stands for any text, slashes too.
func Match(glob, id string) bool {
	const notSlash = "\x00"
	matched, _ := path.Match(strings.ReplaceAll(glob, "/", notSlash), strings.ReplaceAll(id, "/", notSlash))
	return matched
}
