package judge

import (
	"errors"
	"strings"

	"github.com/mcxspec/mcxspec/internal/xcap/xcaperror"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
)

func xcapRules() map[string]rule {
	return map[string]rule{
		"error-report":   {"an <xcap-error> with one error element", errorReport},
		"field-prefixes": {"a query that binds the prefixes of each <exists field>", fieldPrefixes},
		"att-value":      {"an XML attribute value, with its quotes", attValue},
	}
}

func errorReport(_ *Observation, m *Message) reading {
	if _, err := xcaperror.Parse(m.Body); err != nil {
		return broken(err.Error())
	}
	return holds("")
}

// fieldPrefixes follows RFC 4825 11.1.
func fieldPrefixes(_ *Observation, m *Message) reading {
	report, _ := xcaperror.Parse(m.Body) // the rule error-report judges the rest
	for _, exists := range report.Exists {
		node, query, _ := strings.Cut(exists.Field, "?")
		_, err := xcapnode.Parse(node, query, "")
		if cause, ok := errors.AsType[*xcapnode.Error](err); ok && cause.Kind == xcapnode.UnboundPrefix {
			return broken("field " + quote(exists.Field) + ", but " + cause.Message)
		}
	}
	return holds("")
}

func attValue(_ *Observation, m *Message) reading {
	if _, err := xcapnode.ParseAttValue(m.Body); err != nil {
		return broken(quote(string(m.Body)) + ": " + err.Error())
	}
	return holds("")
}
