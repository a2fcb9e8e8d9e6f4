package play

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/files/nearest"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/plan"
)

// RequestKeys are those of every step that sends a request.
const RequestKeys = " token headers body body-base64 raw raw-base64 "

// identifiedActors are the actors that have an identity of their own.
func identifiedActors() []string {
	return []string{"user", "other-user", "admin", "server", "unlisted-server", "partner"}
}

// Verify finds, before anything is sent, the mistakes in a scenario that would otherwise end it with an error.
func (kinds Kinds) Verify(s *scenarios.Scenario) error {
	for _, need := range s.Needs {
		if err := plan.VerifyNeed(s, need); err != nil {
			return s.Pos.Errorf("%v", err)
		}
	}
	for _, expectation := range s.Expect {
		if err := errors.Join(verifyConditions(s, expectation.AllConditions()), judge.Confine(expectation.AllConditions(), "")); err != nil {
			return expectation.Pos.Errorf("%v", err)
		}
	}
	v := verifier{Scenario: s, variables: variableNames(s), keys: map[string]string{}}
	for _, kind := range kinds {
		maps.Copy(v.keys, kind.Keys)
		v.variables, v.checks = append(v.variables, kind.Variables...), append(v.checks, kind.Verifier(s))
	}
	slices.Sort(v.variables)
	for _, step := range s.AllSteps() {
		if err := v.step(&step); err != nil {
			return step.Pos.Errorf("%v", err)
		}
	}
	return nil
}

type verifier struct {
	*scenarios.Scenario
	variables []string
	keys      map[string]string
	checks    []func(*scenarios.Step) error
}

func (v *verifier) step(step *scenarios.Step) error {
	allowed := strings.Fields(v.keys[step.Action()] + " says document control expect regardless save finish-if")
	for _, key := range step.Keys() {
		if !slices.Contains(allowed, key) {
			return fmt.Errorf("the key %q means nothing for %s", key, step.Action())
		}
	}
	switch {
	case step.Actor() == "operator" != (step.Action() == "change"):
		return errors.New("only the operator does change, and does nothing else")
	case len(v.Documents) == 0 && (step.Writes() || step.Actor() == "reader" || step.Actor() == "writer"):
		return errors.New(`this step needs the scenario to declare a "document"`)
	}
	_, _, badBody := LiteralBody(step)
	_, badRaw := RawRequest(step)
	mistakes := []error{v.names(step), badBody, badRaw, judge.Confine(step.Conditions(), step.Action()), verifyConditions(v.Scenario, step.Conditions())}
	for _, check := range v.checks {
		mistakes = append(mistakes, check(step))
	}
	v.variables = append(v.variables, step.Save.Keys()...)
	return errors.Join(mistakes...)
}

// IsAnswer reports whether a text is a final status, "nothing" or empty.
func IsAnswer(text string) bool { return answerPattern.MatchString(text) }

var answerPattern = regexp.MustCompile(`^(nothing|[2-6][0-9][0-9])?$`)

func (v *verifier) names(step *scenarios.Step) error {
	var mistakes []error
	for _, name := range step.Variables() {
		mistakes = append(mistakes, nearest.OneOf("variable", name, v.variables))
	}
	for _, actor := range []string{step.AssertedAs, step.CallingUser} {
		if actor != "" {
			mistakes = append(mistakes, nearest.OneOf("actor", actor, identifiedActors()))
		}
	}
	documents := slices.Concat([]string{step.Document}, step.Resources)
	for _, c := range step.Conditions() {
		documents = slices.Concat(documents, c.Reports, c.Omits)
	}
	for _, name := range documents {
		// A misspelt name under omits would make a check that cannot fail.
		if name != "" && (name == step.Document || !strings.ContainsAny(name, "/$")) {
			mistakes = append(mistakes, nearest.OneOf("document", name, v.Documents.Keys()))
		}
	}
	for _, saved := range step.Save {
		if source := saved.Value; source.Header+source.XPath+source.Reported == "" && !source.Body && !source.URI {
			mistakes = append(mistakes, fmt.Errorf("%s is saved from nowhere", saved.Key))
		}
	}
	return errors.Join(mistakes...)
}

func verifyConditions(s *scenarios.Scenario, all []*scenarios.Conditions) error {
	namespaces := judge.Namespaces(s, xmldoc.XMLNamespace)
	for _, conditions := range all {
		// What holds a variable can only be compiled once the variable has its value.
		if err := judge.Verify(conditions, namespaces); err != nil && !strings.Contains(err.Error(), "$") {
			return err
		}
	}
	return nil
}

// variableNames returns the built-in variables of a scenario.
func variableNames(s *scenarios.Scenario) []string {
	names := slices.Collect(maps.Keys(castVariables()))
	for _, actor := range identifiedActors() {
		names = append(names, actor+".id", actor+".sip-uri", actor+".token")
	}
	for _, document := range s.Documents.Keys() {
		for attribute := range documentVariables() {
			names = append(names, document+"."+attribute)
		}
	}
	return names
}
