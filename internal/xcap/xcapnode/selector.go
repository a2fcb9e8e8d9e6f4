// Package xcapnode reads and writes the elements, attributes and namespace bindings that an XCAP URI selects (RFC 4825).
package xcapnode

import (
	"encoding/xml"
	"math"
	"net/url"
	"regexp"
	"strconv"
	"strings"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// Target is the kind of node that a selector ends in.
type Target int

// The targets.
const (
	Element Target = iota
	Attribute
	Namespaces
)

// MediaType is the type of a body that holds such a node.
func (t Target) MediaType() string {
	return [...]string{"application/xcap-el+xml", "application/xcap-att+xml", "application/xcap-ns+xml"}[t]
}

// Selector is a parsed node selector (RFC 4825 6.3). It does not change, so goroutines may share it.
type Selector struct {
	steps     []step
	target    Target
	attribute name
}

// Target says what the selector selects.
func (s *Selector) Target() Target { return s.target }

type name struct {
	xml.Name
	prefix string
}

type step struct {
	source   string
	name     name // its Local is "*" for any element
	position int  // -1 without one
	key      name // its Local is "" without an attribute test
	value    string
}

const (
	ncName = `[\pL_][\pL\pN\pM_.·-]*`
	qName  = `(?:` + ncName + `:)?` + ncName
)

var (
	separatorPattern = regexp.MustCompile(`/(?:~|%7[Ee]){2}/`)
	stepPattern      = regexp.MustCompile(`^(\*|` + qName + `)(?:\[([0-9]+)\])?(?:\[@(` + qName + `)=("[^"]*"|'[^']*')\])?(/|$)`)
	attributePattern = regexp.MustCompile(`^@(` + qName + `)$`)
	schemePattern    = regexp.MustCompile(`^\s*(` + qName + `)\(`)
	bindingPattern   = regexp.MustCompile(`(?s)^(` + ncName + `)\s*=\s*(.+)$`)
)

// Split cuts an escaped URI at the first node selector separator and at the query. isNode is false without a separator.
func Split(uri string) (document, node, query string, isNode bool) {
	path, query, _ := strings.Cut(uri, "?")
	at := separatorPattern.FindStringIndex(path)
	if at == nil {
		return path, "", query, false
	}
	return path[:at[0]], path[at[1]:], query, true
}

// Parse reads a node selector and the query that binds its prefixes, both escaped as in a URI.
// An element name without a prefix is in defaultNamespace, that of the application usage.
func Parse(node, query, defaultNamespace string) (*Selector, error) {
	rest, err := url.PathUnescape(node)
	if err != nil {
		return nil, fail(UnknownSelector, "the node selector is badly escaped: %v", err)
	}
	s, r := &Selector{}, resolver{bindings: parseBindings(query)}
	for more := true; more; {
		if m := attributePattern.FindStringSubmatch(rest); m != nil && s.steps != nil {
			s.target, s.attribute = Attribute, r.resolve(m[1], "")
			break
		}
		if rest == "namespace::*" && s.steps != nil {
			s.target = Namespaces
			break
		}
		m := stepPattern.FindStringSubmatch(rest)
		if m == nil {
			return nil, fail(UnknownSelector, "%.80q is no step of a node selector", rest)
		}
		next := step{source: strings.TrimSuffix(m[0], "/"), name: r.resolve(m[1], defaultNamespace), position: parsePosition(m[2])}
		if m[3] != "" {
			if next.value, err = ParseAttValue([]byte(m[4])); err != nil {
				return nil, fail(UnknownSelector, "%.80s is no attribute value", m[4])
			}
			next.key = r.resolve(m[3], "")
		}
		s.steps, rest, more = append(s.steps, next), rest[len(m[0]):], m[5] == "/"
	}
	if r.unbound != "" {
		return nil, fail(UnboundPrefix, "the query does not bind the prefix %.80s", r.unbound)
	}
	return s, nil
}

func parsePosition(digits string) int {
	if digits == "" {
		return -1
	}
	if n, err := strconv.Atoi(digits); err == nil {
		return n
	}
	return math.MaxInt
}

type resolver struct {
	bindings map[string]string
	unbound  string
}

func (r *resolver) resolve(qualified, unprefixed string) name {
	prefix, local, prefixed := strings.Cut(qualified, ":")
	if !prefixed {
		return name{Name: xml.Name{Space: unprefixed, Local: qualified}}
	}
	if r.bindings[prefix] == "" {
		r.unbound = prefix
	}
	return name{xml.Name{Space: r.bindings[prefix], Local: local}, prefix}
}

// parseBindings reads the xmlns() parts of an XPointer, as far as it is one, and passes over other schemes (RFC 4825 6.4).
func parseBindings(query string) map[string]string {
	bindings := map[string]string{}
	rest, _ := url.PathUnescape(query) // a badly escaped query binds nothing
	for m := schemePattern.FindStringSubmatch(rest); m != nil; m = schemePattern.FindStringSubmatch(rest) {
		var data string
		data, rest = schemeData(rest[len(m[0]):])
		if binding := bindingPattern.FindStringSubmatch(data); binding != nil && m[1] == "xmlns" {
			bindings[binding[1]] = binding[2]
		}
	}
	bindings["xml"] = xmldoc.XMLNamespace
	delete(bindings, "xmlns")
	return bindings
}

// schemeData reads up to the bracket that closes a pointer part. A circumflex escapes the next character.
func schemeData(text string) (data, rest string) {
	var out strings.Builder
	for i, depth := 0, 0; i < len(text); i++ {
		switch {
		case text[i] == '^' && i+1 < len(text):
			i++
		case text[i] == '(':
			depth++
		case text[i] == ')' && depth == 0:
			return out.String(), text[i+1:]
		case text[i] == ')':
			depth--
		}
		out.WriteByte(text[i])
	}
	return "", ""
}

func escapeSteps(steps []step) string {
	escaped := make([]string, len(steps))
	for i, s := range steps {
		escaped[i] = url.PathEscape(s.source)
	}
	return strings.Join(escaped, "/")
}
