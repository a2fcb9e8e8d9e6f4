package engine

import (
	"fmt"
	"path"
	"strings"

	"github.com/mcxspec/mcxspec/internal/xcap/usage"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/idms"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
)

// runVariables are the built-in variables that belong to no actor or document.
func runVariables() map[string]func(*execution) string {
	return map[string]func(*execution) string{
		"xcap-root":       func(e *execution) string { return e.server.root().String() },
		"xcap-host":       func(e *execution) string { return e.server.root().Host },
		"xcap-path":       func(e *execution) string { return e.server.root().EscapedPath() },
		"edition":         func(e *execution) string { return e.stage.target.Edition },
		"organisation":    func(e *execution) string { return e.cast.Organisation.ID },
		"domain":          func(e *execution) string { return e.cast.Organisation.Domain },
		"unique":          func(e *execution) string { return e.unique },
		"gmop-media-type": func(e *execution) string { return e.stage.target.GMOPMediaType() },
		"psi":             (*execution).psi,
		"instance":        func(e *execution) string { return e.serviceUser("user").publication("").instance },
		"sip.call-id":     onDialog(func(s *subscription) string { return s.dialog.CallID() }),
		"sip.tag":         onDialog(func(s *subscription) string { return s.dialog.LocalTag() }),
		"sip.via":         onDialog(func(s *subscription) string { return s.dialog.Via() }),
		"sip.contact":     onDialog(func(s *subscription) string { return s.dialog.Contact() }),
	}
}

// psi is the public service identity of the server under test.
func (e *execution) psi() string {
	uri := e.server.PSI
	if e.server.Address != nil {
		uri, _, _ = e.server.RequestURI("psi")
	}
	return strings.ReplaceAll(uri, "{organisation}", e.cast.Organisation.ID)
}

func onDialog(value func(*subscription) string) func(*execution) string {
	return func(e *execution) string {
		if e.current == nil {
			return ""
		}
		return value(e.current)
	}
}

// documentVariables are what follows a document's name and a dot.
func documentVariables() map[string]func(*document) string {
	variables := map[string]func(*document) string{
		"path":       func(d *document) string { return d.Path },
		"id":         func(d *document) string { return d.Usage.ID() },
		"alias":      func(d *document) string { return d.alias },
		"folder":     func(d *document) string { return path.Dir(d.Path) + "/" },
		"below-auid": func(d *document) string { return strings.TrimPrefix(d.Path, d.Usage.AUID+"/") },
		"auid":       func(d *document) string { return d.Usage.AUID },
		"media-type": func(d *document) string { return d.Usage.MediaType },
		"namespace":  func(d *document) string { return d.Usage.Namespace },
		"root":       func(d *document) string { return d.Usage.Root },
		"sample":     func(d *document) string { return string(d.sample()) },
	}
	for name := range new(usage.Usage).NodeVariables() {
		variables[name] = func(d *document) string { return d.Usage.NodeVariables()[name] }
	}
	return variables
}

// saved is a value taken from an answer, or the reason why the answer had none.
type saved struct {
	value   string
	missing *halt
}

func (e *execution) variable(name string) (string, error) {
	if s, ok := e.saved[name]; ok && s.missing != nil {
		return "", s.missing
	} else if ok {
		return s.value, nil
	}
	if value, ok := runVariables()[name]; ok {
		return value(e), nil
	}
	subject, attribute, _ := strings.Cut(name, ".")
	switch value := documentVariables()[attribute]; {
	case value != nil && e.documents[subject] != nil:
		return value(e.documents[subject]), nil
	case attribute == "id":
		return e.cast.Identity(subject).ID, nil
	case attribute == "sip-uri":
		return e.cast.Identity(subject).PublicIdentity(), nil
	case attribute == "token":
		return e.token(subject, idms.Valid)
	}
	return "", fmt.Errorf("unknown variable %q", name)
}

func (e *execution) save(step *scenarios.Step, seen *played) error {
	for _, pair := range step.Save {
		value, what, found, err := extract(pair.Value, seen.Observation)
		if err != nil {
			return err
		}
		result := saved{value: value}
		if !found && pair.Value.Otherwise != "" {
			result.value = pair.Value.Otherwise
		} else if !found {
			result.missing = inconclusive(seen.evidence, "%s brought no %s, which a later step needs; the answer was %s", seen.sent, what, seen.answer())
		}
		e.saved[pair.Key] = result
	}
	return nil
}

func extract(source scenarios.Source, o *judge.Observation) (value, what string, found bool, err error) {
	switch {
	case source.Reported != "":
		value, found = judge.Reported(o, source.Reported)
		return value, "NOTIFY with " + source.Reported, found, nil
	case o.Message == nil:
		return "", "message", false, nil
	case source.Header != "":
		value, found = o.Message.Field(source.Header)
		return value, source.Header, found, nil
	case source.Body:
		return string(o.Message.Body), "body", len(o.Message.Body) > 0, nil
	}
	query, err := xmldoc.CompileXPath(source.XPath, o.Namespaces)
	if err != nil {
		return "", "", false, err
	}
	value, found, _ = query.Evaluate(o.Message.Body) // a body that is no XML has no such value
	return strings.TrimSpace(value), source.XPath, found, nil
}
