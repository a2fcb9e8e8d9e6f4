// Package scenarios holds the built-in catalogue of scenarios and requirements, and loads it with a user's own.
package scenarios

import (
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/yamlfile"
)

// Scenario is one test purpose, with its cases and sequences written out.
type Scenario struct {
	Pos        yamlfile.Pos
	ID         string                   `key:"id" doc:"A stable name such as cms/service-config/alias-length. With cases, it holds a variable that tells them apart."`
	Title      string                   `key:"title" doc:"What the server is shown to do, in one line."`
	Labels     []string                 `key:"labels" doc:"One of cms, gms and mcptt, unless it checks a client, and any others. xcap, sip and writes are added from the steps. One labelled last runs alone, after all the others."`
	Needs      []string                 `key:"needs" doc:"What the target must declare, or the scenario is skipped: a feature, 'edition [not] NAME', or 'ACTOR may [not] read|write DOCUMENT'."`
	Usage      string                   `key:"document" doc:"The application usage of the scenario's main document, which is then named 'document'. 'any' takes the first usage of the target that the scenario can run on."`
	Documents  yamlfile.Pairs[Document] `key:"documents" doc:"More documents, by name."`
	Namespaces yamlfile.Pairs[string]   `key:"namespaces" doc:"Prefixes for XPath, beside the built-in ones."`
	Steps      []Step                   `key:"steps" doc:"What is done and expected, in order."`
	Cleanup    []Step                   `key:"cleanup" doc:"Steps that run however the scenario ends. Documents are restored and subscriptions ended without them."`

	Parts []Stage `key:"parts" doc:"In place of steps: other scenarios, which one cast plays in order. Nothing is cleaned up before the last has ended."`

	Every       string        `key:"every" enum:"http-response|sip-message|sip-response|notify|diff|client-request|client-response|client-http-request" doc:"Makes this a standing check, held against every such message that the server sends in a run, or that a client is seen to send."`
	Expect      []Expectation `key:"expect" doc:"What a standing check expects of each message."`
	ExercisedBy []string      `key:"exercised-by" doc:"The scenarios to run when a standing check is chosen by its ID."`
}

// Stage is one part of a scenario that is made of others.
type Stage struct {
	Pos       yamlfile.Pos
	Name      string   `key:"name,required" doc:"What the report calls it if it is left out."`
	Scenarios []string `key:"scenarios" doc:"The first of these that the target can run is played. If there is none, the part is left out and named."`

	choices []*Scenario
}

// Choices returns the part's scenarios.
func (s *Stage) Choices() []*Scenario { return s.choices }

// MainDocument is the name of the document that the key "document" declares.
const MainDocument = "document"

// AnyUsage stands for the first application usage of the target that a scenario can run on.
const AnyUsage = "any"

// Document is a document that a scenario reads, writes or subscribes to.
type Document struct {
	Pos    yamlfile.Pos
	Usage  string `key:"usage,required,short" doc:"The application usage, such as mcptt-user-profile."`
	Owner  string `key:"owner" enum:"user|other-user" doc:"Whose document it is. The default is user."`
	Absent bool   `key:"absent" doc:"It is not created beforehand, but is removed afterwards if it came to be. For a usage whose documents each scenario creates, such as mcptt-group."`
}

// Standing reports whether this is a rule for every message rather than a list of steps.
func (s *Scenario) Standing() bool { return s.Every != "" }

// OfClient reports a standing check of what a client sends. It has no server, and no run plays it.
func (s *Scenario) OfClient() bool { return strings.HasPrefix(s.Every, "client-") }

// Has reports whether the scenario carries a label.
func (s *Scenario) Has(label string) bool { return slices.Contains(s.Labels, label) }

// Server is the kind of server that the scenario tests: cms, gms or mcptt.
func (s *Scenario) Server() string {
	for _, label := range s.Labels {
		if slices.Contains(serverLabels(), label) {
			return label
		}
	}
	return ""
}

func serverLabels() []string { return []string{"cms", "gms", "mcptt"} }

// AllSteps returns the steps and then the clean-up. The caller must not change them.
func (s *Scenario) AllSteps() []Step {
	if len(s.Cleanup) == 0 {
		return slices.Clip(s.Steps)
	}
	return slices.Concat(s.Steps, s.Cleanup)
}

// RefusalChangesNothing is checked after every write that the server refuses, without being asked for.
const RefusalChangesNothing = "rfc4825/8.2.5/refusal-changes-nothing"

// AbsentDocument is broken by a server that serves a document which nobody has created.
const AbsentDocument = "rfc4825/8.3/absent-document"

// Requirements returns the IDs of the requirements that the scenario checks.
func (s *Scenario) Requirements() []string {
	var ids []string
	for _, part := range s.Parts {
		for _, choice := range part.choices {
			ids = append(ids, choice.Requirements()...)
		}
	}
	for _, expectation := range s.Expect {
		ids = append(ids, expectation.Requirement)
	}
	for _, step := range s.AllSteps() {
		for _, expectation := range step.Expect {
			ids = append(ids, expectation.Requirement)
			if step.Writes() && expectation.Refusal() {
				ids = append(ids, RefusalChangesNothing)
			}
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}
