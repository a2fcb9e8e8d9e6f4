package scenarios

import (
	"cmp"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/yamlfile"
)

// Step is one action by one actor, and what must come of it.
type Step struct {
	Pos yamlfile.Pos
	Act yamlfile.Pairs[string] `key:",open" enum:"get|put|delete|post|change|subscribe|resubscribe|unsubscribe|await|sip|register|publish|binding|script|receive|notify" doc:"What this actor does."`

	Use     string                           `key:"use" doc:"Stands for the steps of a named sequence."`
	With    yamlfile.Pairs[*yamlfile.Node]   `key:"with" doc:"The parameters of the sequence."`
	ForEach []yamlfile.Pairs[*yamlfile.Node] `key:"for-each" doc:"Repeats the step for each row, with the row's keys as variables."`

	Says     string `key:"says" doc:"What is special about the request, for the report."`
	Document string `key:"document" doc:"The document that the step is about. The default is the scenario's first."`
	Token    string `key:"token" enum:"valid|none|forged|expired|unsigned|wrong-scope" doc:"The access token that a client presents."`

	HTTPKeys    `key:",inline"`
	SIPKeys     `key:",inline"`
	ServiceKeys `key:",inline"`
	PartnerKeys `key:",inline"`

	Headers    yamlfile.Pairs[*string] `key:"headers" doc:"Header fields to set. An empty value removes the field."`
	Body       *string                 `key:"body" doc:"The body, in place of the one that the step would make."`
	BodyBase64 *string                 `key:"body-base64" doc:"The body, for bytes that are no UTF-8 text."`
	Raw        string                  `key:"raw" doc:"The whole request. Line ends before the body become CRLF."`
	RawBase64  string                  `key:"raw-base64" doc:"The whole request, byte for byte."`

	Control    *Conditions            `key:"control" doc:"What must hold for the scenario to mean anything. If it does not, the verdict is inconclusive."`
	Expect     []Expectation          `key:"expect" doc:"The checks. Each names a requirement."`
	Regardless bool                   `key:"regardless" doc:"What the step expects is due whatever became of the controls before it."`
	Save       yamlfile.Pairs[Source] `key:"save" doc:"Values of the answer to keep as variables."`
	FinishIf   *Conditions            `key:"finish-if" doc:"Ends the scenario here if this holds, where a legal answer leaves nothing more to test."`

	source *yamlfile.Node
}

// Source says where in an answer a value stands.
type Source struct {
	Pos       yamlfile.Pos
	Header    string `key:"header" doc:"A header field of the response."`
	XPath     string `key:"xpath" doc:"An XPath over the body of the response."`
	Body      bool   `key:"body" doc:"The whole body of the response."`
	URI       bool   `key:"uri" doc:"The target or Request-URI of a received request, percent-decoded."`
	BodyPart  string `key:"body-part" doc:"The media type of the part that xpath, body or header is about."`
	Reported  string `key:"reported" enum:"sel|new-etag|previous-etag" doc:"An attribute of the latest xcap-diff entry for the step's document."`
	Otherwise string `key:"otherwise" doc:"The value if the answer has none. Without it, a step that needs the value is inconclusive."`
}

// OpenKeys are the actors, each of which is a key whose value is its action.
func (Step) OpenKeys() []string {
	return []string{"user", "other-user", "admin", "server", "unlisted-server", "partner", "anonymous", "reader", "writer", "operator"}
}

// Actor is who acts.
func (s *Step) Actor() string { return s.Act[0].Key }

// Action is what the actor does.
func (s *Step) Action() string { return s.Act[0].Value }

// Kind is a family of actions that share their state in a scenario.
type Kind int

// The kinds of step.
const (
	DocumentStep Kind = iota
	SubscriptionStep
	ServiceStep
	PartnerStep
)

// Kind returns the family of the step's action.
func (s *Step) Kind() Kind {
	switch {
	case s.Receiving():
		return PartnerStep
	case s.Service():
		return ServiceStep
	case s.SIP():
		return SubscriptionStep
	}
	return DocumentStep
}

// SIP reports whether the step speaks SIP rather than HTTP.
func (s *Step) SIP() bool {
	return s.Service() || slices.Contains([]string{"subscribe", "resubscribe", "unsubscribe", "await", "sip", "notify"}, s.Action())
}

// HTTP reports whether the step sends an HTTP request, or has the operator change a document.
func (s *Step) HTTP() bool { return !s.SIP() && !s.Receiving() }

// Writes reports whether the step may change a document.
func (s *Step) Writes() bool { return s.HTTP() && s.Action() != "get" }

// Listens reports whether the step must sit out a time, because it expects something not to arrive.
func (s *Step) Listens() bool {
	return s.ExpectsNoRequest() || s.SIP() && !s.Service() && slices.ContainsFunc(s.Conditions(), (*Conditions).absence)
}

// Conditions returns every set of conditions in the step, nested ones too.
func (s *Step) Conditions() []*Conditions {
	all := slices.Concat(s.Until.tree(), s.Control.tree(), s.FinishIf.tree(), s.Selectors())
	for i := range s.Expect {
		all = append(all, s.Expect[i].AllConditions()...)
	}
	return all
}

// Resolve returns the step with its variables filled in.
func (s *Step) Resolve(value func(name string) (string, error)) (*Step, error) {
	var failure error
	filled := mapText(s.source, func(text string) string {
		return replaceVariables(text, "$", func(name, _ string) string {
			text, err := value(name)
			failure = cmp.Or(failure, err)
			return text
		})
	})
	if failure != nil {
		return nil, failure
	}
	resolved := &Step{source: s.source}
	return resolved, sharedDecoder().Decode(filled, resolved)
}

// Variables returns the names of the variables that the step uses.
func (s *Step) Variables() []string {
	var names []string
	walkText(s.source, func(text string, _ yamlfile.Pos) {
		if strings.Contains(text, "$") {
			names = append(names, variablesIn(text)...)
		}
	})
	return names
}

// Keys returns the keys that the step has, beside its actor.
func (s *Step) Keys() []string {
	var keys []string
	for _, field := range s.source.Without(s.Actor()).Fields {
		keys = append(keys, field.Key)
	}
	return keys
}
