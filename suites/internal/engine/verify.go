package engine

import (
	"encoding/base64"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/xcap/usage"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
)

// Verify finds, before anything is sent, the mistakes in a scenario that would otherwise end it with an error.
func Verify(s *scenarios.Scenario) error {
	for _, need := range s.Needs {
		if err := verifyNeed(s, need); err != nil {
			return s.Pos.Errorf("%v", err)
		}
	}
	for _, expectation := range s.Expect {
		if slices.ContainsFunc(expectation.AllConditions(), needsArrival) {
			return expectation.Pos.Errorf(onlyInReceive)
		}
		if err := errors.Join(verifyConditions(s, expectation.AllConditions()), refuseBound(expectation.AllConditions())); err != nil {
			return expectation.Pos.Errorf("%v", err)
		}
	}
	v := verifier{Scenario: s, variables: variableNames(s)}
	for _, step := range s.AllSteps() {
		if err := v.step(&step); err != nil {
			return step.Pos.Errorf("%v", err)
		}
	}
	return nil
}

type verifier struct {
	*scenarios.Scenario
	variables     []string
	subscriptions []string
	// requests are the names that receive steps gave, and reachesPartner is set by the control of one.
	requests       []string
	reachesPartner bool
}

// requestKeys are those of every step that sends a request.
const requestKeys = " token headers body body-base64 raw raw-base64 "

var answerPattern = regexp.MustCompile(`^(nothing|[2-6][0-9][0-9])?$`)

func (v *verifier) step(step *scenarios.Step) error {
	allowed := strings.Fields(httpKeys()[step.Action()] + sipKeys()[step.Action()] + serviceKeys()[step.Action()] + partnerKeys()[step.Action()] +
		" says document control expect save finish-if")
	if httpKeys()[step.Action()] != "" {
		allowed = append(allowed, "within")
	}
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
	case len(v.Documents) == 0 && step.HTTP() && step.Path+step.Raw+step.RawBase64 == "":
		return errors.New(`this step needs a "path", or the scenario a "document"`)
	case step.Action() == "sip" && step.Method+step.Raw+step.RawBase64 == "":
		return errors.New(`a sip step needs "method" or "raw"`)
	case !answerPattern.MatchString(step.Answer):
		return fmt.Errorf(`answer takes a final status or "nothing", not %q`, step.Answer)
	}
	if err := errors.Join(v.names(step), v.subscription(step), v.partner(step), v.payload(step), verifyService(step), verifyConditions(v.Scenario, step.Conditions())); err != nil {
		return err
	}
	v.variables = append(v.variables, step.Save.Keys()...)
	return nil
}

func (v *verifier) names(step *scenarios.Step) error {
	var mistakes []error
	for _, name := range step.Variables() {
		mistakes = append(mistakes, oneOf("variable", name, v.variables))
	}
	for _, actor := range []string{step.AssertedAs, step.CallingUser} {
		if actor != "" {
			mistakes = append(mistakes, oneOf("actor", actor, identifiedActors()))
		}
	}
	documents := slices.Concat([]string{step.Document}, step.Resources)
	for _, c := range step.Conditions() {
		documents = slices.Concat(documents, c.Reports, c.Omits)
	}
	for _, name := range documents {
		// A misspelt name under omits would make a check that cannot fail.
		if name != "" && (name == step.Document || !strings.ContainsAny(name, "/$")) {
			mistakes = append(mistakes, oneOf("document", name, v.Documents.Keys()))
		}
	}
	for _, saved := range step.Save {
		if source := saved.Value; source.Header+source.XPath+source.Reported == "" && !source.Body && !source.URI {
			mistakes = append(mistakes, fmt.Errorf("%s is saved from nowhere", saved.Key))
		}
	}
	return errors.Join(mistakes...)
}

func (v *verifier) subscription(step *scenarios.Step) error {
	switch {
	case !step.SIP(), step.Service(), step.Receiving():
	case step.Action() == "subscribe", step.Action() == "sip" && !slices.Contains(v.subscriptions, step.Subscription):
		v.subscriptions = append(v.subscriptions, step.Subscription)
	case len(v.subscriptions) == 0:
		return fmt.Errorf("no subscribe comes before this %s", step.Action())
	case step.Subscription != "":
		return oneOf("subscription", step.Subscription, v.subscriptions)
	}
	return nil
}

// payload tries the edits on the sample, and passes if they fit some edition.
func (v *verifier) payload(step *scenarios.Step) error {
	for _, encoded := range []*string{step.BodyBase64, &step.RawBase64} {
		if encoded != nil {
			if _, err := decodeBase64(*encoded); err != nil {
				return err
			}
		}
	}
	if step.Action() != "put" || step.Body != nil || step.BodyBase64 != nil || len(step.Variables()) > 0 {
		return nil
	}
	if step.Node != "" {
		return errors.New(`a put of a node needs a "body"`)
	}
	u := usageOf(v.Scenario, step.Document)
	var err error
	for _, edition := range usage.Editions() {
		if _, err = buildDocument(u, u.Sample(usage.Subject{Edition: edition, User: "sip:user@example.com", UE: "ue", Domain: "example.com"}), "1", step.Edits); err == nil {
			break
		}
	}
	return err
}

func usageOf(s *scenarios.Scenario, document string) *usage.Usage {
	declared, ok := s.Documents.Get(document)
	if !ok {
		declared = s.Documents[0].Value
	}
	if u, named := usage.ByName(declared.Usage); named {
		return u
	}
	return usage.All()[0]
}

func decodeBase64(text string) ([]byte, error) {
	decoded, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(text), ""))
	if err != nil {
		return nil, fmt.Errorf("this is not base64: %w", err)
	}
	return decoded, nil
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
	names := slices.AppendSeq(partnerVariables(), maps.Keys(runVariables()))
	for _, actor := range identifiedActors() {
		names = append(names, actor+".id", actor+".sip-uri", actor+".token")
	}
	for _, document := range s.Documents.Keys() {
		for attribute := range documentVariables() {
			names = append(names, document+"."+attribute)
		}
	}
	slices.Sort(names)
	return names
}
