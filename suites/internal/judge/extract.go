package judge

import (
	"strings"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/scenarios"
)

// Narrow returns an observation in which the URI or body part that a source names is the whole body.
func Narrow(o *Observation, source scenarios.Source) *Observation {
	view := *o
	switch m := o.Message; {
	case m == nil:
	case source.URI:
		view.Message = &Message{Message: sipmsg.Message{Method: m.Method, Body: []byte(m.DecodedURI())}}
	case source.BodyPart != "":
		var err error
		if view.Message, err = m.BodyPart(source.BodyPart); err != nil {
			view.Missing = m.Summary() + " with " + err.Error()
		}
	}
	return &view
}

// Extract returns the value that a source names in a narrowed observation, and what to call it.
func Extract(source scenarios.Source, o *Observation) (value, what string, found bool, err error) {
	switch {
	case source.Reported != "":
		value, found = Reported(o, source.Reported)
		return value, "NOTIFY with " + source.Reported, found, nil
	case o.Message == nil:
		return "", "message", false, nil
	case source.Header != "":
		got := field(o.Message, source.Header)
		return got.Text, source.Header, got.Present, nil
	case source.Body, source.URI:
		return string(o.Message.Body), "body", len(o.Message.Body) > 0, nil
	}
	query, err := xmldoc.CompileXPath(source.XPath, o.Namespaces)
	if err != nil {
		return "", "", false, err
	}
	value, found, _ = query.Evaluate(o.Message.Body) // a body that is no XML has no such value
	return strings.TrimSpace(value), plainXPath(source.XPath), found, nil
}
