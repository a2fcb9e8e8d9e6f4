package judge

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/onsi/gomega"
	"github.com/onsi/gomega/types"

	"github.com/mcxspec/mcxspec/internal/xcap/xcaperror"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/scenarios"
)

const shortBody = 80

// message adds the conditions on the start line, header fields and body.
func (c *compiler) message(source *scenarios.Conditions) {
	c.method(source.Method)
	c.status(source.Status)
	c.xcapError(source.XCAPError)
	c.phrase(source.Phrase)
	c.mediaType(source.MediaType)
	if source.TLS != nil {
		c.value("TLS version", *source.TLS, onMessage(func(_ *Observation, m *Message) reading {
			return text{m.TLS, m.TLS != ""}.reading("TLS version")
		}))
	}
	for _, header := range source.Header {
		c.value(header.Key, header.Value, onMessage(func(_ *Observation, m *Message) reading {
			return field(m, header.Key).reading(header.Key)
		}))
	}
	if source.Body != nil {
		c.value("body", *source.Body, onMessage(func(_ *Observation, m *Message) reading {
			r := text{string(m.Body), len(m.Body) > 0}.reading("body")
			// The start of a long body says little; the evidence holds all of it.
			if len(m.Body) > shortBody {
				r.shown, r.offending = fmt.Sprintf("%s with a body of %d bytes", m.Summary(), len(m.Body)), ""
				if unwanted := source.Body.Not; unwanted != nil && unwanted.Contains != "" && strings.Contains(string(m.Body), unwanted.Contains) {
					r.shown, r.offending = m.Summary()+" with a body that holds "+quote(unwanted.Contains), unwanted.Contains
				}
			}
			return r
		}))
	}
	for _, query := range source.XPath {
		c.xpath(query.Key, query.Value)
	}
}

func (c *compiler) method(methods []string) {
	if len(methods) == 0 {
		return
	}
	c.add(condition{expected: "method " + strings.Join(methods, " or "), matcher: gomega.BeElementOf(methods), read: func(o *Observation) reading {
		if o.Request == nil {
			return reading{shown: cmp.Or(o.Missing, "no request of ours")}
		}
		return reading{value: o.Request.Method, shown: "method " + o.Request.Method}
	}})
}

var statusPattern = regexp.MustCompile(`^(not )?([1-6](?:[0-9]{2}|xx))$`)

func (c *compiler) status(patterns []string) {
	if len(patterns) == 0 {
		return
	}
	var wanted, all []types.GomegaMatcher
	for _, pattern := range patterns {
		parts := statusPattern.FindStringSubmatch(pattern)
		if parts == nil {
			c.refuse(fmt.Errorf(`the status %q is not like 200, 4xx or "not 201"`, pattern))
			return
		}
		matcher := gomega.HavePrefix("%s", strings.TrimRight(parts[2], "x"))
		if parts[1] == "" {
			wanted = append(wanted, matcher)
		} else {
			all = append(all, gomega.Not(matcher))
		}
	}
	if wanted != nil {
		all = append(all, gomega.Or(wanted...))
	}
	expected := strings.ReplaceAll(strings.Join(patterns, " or "), " or not ", " but not ")
	c.add(condition{expected: expected, matcher: gomega.And(all...), read: onMessage(func(_ *Observation, m *Message) reading {
		return reading{value: strconv.Itoa(m.Status), shown: m.Summary(), offending: m.StatusLine()}
	})})
}

func (c *compiler) xcapError(elements []string) {
	if len(elements) == 0 {
		return
	}
	expected := "with <" + strings.Join(elements, "> or <") + ">"
	c.add(condition{expected: expected, matcher: gomega.BeElementOf(elements), read: onMessage(func(_ *Observation, m *Message) reading {
		report, err := xcaperror.Parse(m.Body)
		switch {
		case m.Status < 400:
			return reading{shown: m.Summary()}
		case len(m.Body) == 0:
			return reading{shown: m.Summary() + " with no body"}
		case err != nil:
			return reading{shown: fmt.Sprintf("%s with no XCAP error report (%v)", m.Summary(), err)}
		}
		return reading{value: report.Element, shown: m.Summary(), offending: report.Element}
	})})
}

func (c *compiler) phrase(phrases []string) {
	if len(phrases) == 0 {
		return
	}
	c.add(yesNo(`no phrase or "`+strings.Join(phrases, `" or "`)+`"`, onMessage(func(_ *Observation, m *Message) reading {
		report, err := xcaperror.Parse(m.Body)
		if err != nil || !report.HasPhrase {
			return holds(m.Summary())
		}
		return reading{value: slices.Contains(phrases, strings.TrimSpace(report.Phrase)), shown: m.Summary(), offending: report.Phrase, soft: true}
	})))
}

func (c *compiler) mediaType(mediaTypes []string) {
	if len(mediaTypes) == 0 {
		return
	}
	c.add(yesNo("media type "+strings.Join(mediaTypes, " or "), onMessage(func(_ *Observation, m *Message) reading {
		r := text{m.Get("Content-Type"), m.Has("Content-Type")}.reading("Content-Type")
		r.value = slices.ContainsFunc(mediaTypes, func(want string) bool { return strings.EqualFold(want, m.MediaType()) })
		return r
	})))
}

func (c *compiler) xpath(expression string, want scenarios.Value) {
	query, err := xmldoc.CompileXPath(expression, c.namespaces)
	if err != nil {
		c.refuse(err)
		return
	}
	name := plainXPath(expression)
	c.value(name, want, onMessage(func(_ *Observation, m *Message) reading {
		var value string
		var found bool
		document, err := m.XML()
		if err == nil {
			value, found, err = query.EvaluateIn(document)
		}
		if err != nil && len(m.Body) == 0 {
			return reading{shown: m.Summary() + " with no body"}
		}
		if err != nil {
			return reading{shown: fmt.Sprintf("%s with a body that is no XML document (%v)", m.Summary(), err)}
		}
		return text{strings.TrimSpace(value), found}.reading(name)
	}))
}

// Namespaces returns the prefixes that XPath knows: the built-in ones, d for the document's namespace, and a scenario's own.
func Namespaces(s *scenarios.Scenario, document string) map[string]string {
	namespaces := map[string]string{
		"xd":   "urn:ietf:params:xml:ns:xcap-diff",
		"err":  "urn:ietf:params:xml:ns:xcap-error",
		"caps": "urn:ietf:params:xml:ns:xcap-caps",
		// These are spelt as in TS 24.481, which leaves ls unprefixed.
		"ls":      "urn:oma:xml:poc:list-service",
		"rl":      "urn:ietf:params:xml:ns:resource-lists",
		"cp":      "urn:ietf:params:xml:ns:common-policy",
		"oxe":     "urn:oma:xml:xdm:extensions",
		"mcpttgi": "urn:3gpp:ns:mcpttGroupInfo:1.0",
		"gmop":    "urn:3gpp:ns:mcpttGMOP:1.0",
		"mgktp":   "urn:3gpp:ns:mcpttGKTP:1.0",
	}
	if document != "" {
		namespaces["d"] = document
	}
	for _, pair := range s.Namespaces {
		namespaces[pair.Key] = pair.Value
	}
	return namespaces
}
