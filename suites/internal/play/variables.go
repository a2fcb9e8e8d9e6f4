package play

import (
	"fmt"
	"path"
	"strings"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/editor"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// castVariables are the built-in variables that belong to no actor, document or kind of step.
func castVariables() map[string]func(*Scene) string {
	return map[string]func(*Scene) string{
		"xcap-root":       func(s *Scene) string { return s.Server.XCAPRoot().String() },
		"xcap-host":       func(s *Scene) string { return s.Server.XCAPRoot().Host },
		"xcap-path":       func(s *Scene) string { return s.Server.XCAPRoot().EscapedPath() },
		"edition":         func(s *Scene) string { return s.Target.Edition },
		"organisation":    func(s *Scene) string { return s.Cast.Organisation.ID },
		"domain":          func(s *Scene) string { return s.Cast.Organisation.Domain },
		"unique":          func(s *Scene) string { return s.Word },
		"gmop-media-type": func(s *Scene) string { return s.Target.GMOPMediaType() },
	}
}

// documentVariables are what follows a document's name and a dot.
func documentVariables() map[string]func(*editor.Document) string {
	variables := map[string]func(*editor.Document) string{
		"path":       func(d *editor.Document) string { return d.Path },
		"id":         func(d *editor.Document) string { return d.Usage.ID() },
		"alias":      func(d *editor.Document) string { return d.Alias },
		"folder":     func(d *editor.Document) string { return path.Dir(d.Path) + "/" },
		"below-auid": func(d *editor.Document) string { return strings.TrimPrefix(d.Path, d.Usage.AUID+"/") },
		"auid":       func(d *editor.Document) string { return d.Usage.AUID },
		"media-type": func(d *editor.Document) string { return d.Usage.MediaType },
		"namespace":  func(d *editor.Document) string { return d.Usage.Namespace },
		"root":       func(d *editor.Document) string { return d.Usage.Root },
		"sample":     func(d *editor.Document) string { return string(d.Sample()) },
	}
	for name := range new(usage.Usage).NodeVariables() {
		variables[name] = func(d *editor.Document) string { return d.Usage.NodeVariables()[name] }
	}
	return variables
}

// Define gives a variable its value, which is asked for at each use.
func (s *Scene) Define(name string, value func() string) {
	s.variables[name] = func() (string, error) { return value(), nil }
}

func (s *Scene) variable(name string) (string, error) {
	if value, ok := s.variables[name]; ok {
		return value()
	}
	if value, ok := castVariables()[name]; ok {
		return value(s), nil
	}
	subject, attribute, _ := strings.Cut(name, ".")
	switch value := documentVariables()[attribute]; {
	case value != nil && s.Document(subject) != nil:
		return value(s.Document(subject)), nil
	case attribute == "id":
		return s.Cast.Identity(subject).ID, nil
	case attribute == "sip-uri":
		return s.Cast.Identity(subject).PublicIdentity(), nil
	case attribute == "token":
		return s.TokenOf(subject, "")
	}
	return "", fmt.Errorf("unknown variable %q", name)
}

// save keeps a step's values. One that the answer lacks halts the step that needs it.
func (s *Scene) save(step *scenarios.Step, seen *judge.Seen) error {
	for _, pair := range step.Save {
		view := judge.Seen{Observation: judge.Narrow(seen.Observation, pair.Value)}
		value, what, found, err := judge.Extract(pair.Value, view.Observation)
		if err != nil {
			return err
		}
		if !found {
			if value = pair.Value.Otherwise; value == "" {
				err = transcript.Inconclusive(seen.Evidence, "%s brought no %s, which a later step needs; the answer was %s", seen.Sent, what, view.Answer())
			}
		}
		s.variables[pair.Key] = func() (string, error) { return value, err }
	}
	return nil
}
