package usage

import (
	"encoding/xml"
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

const (
	schemaNamespace   = "http://www.w3.org/2001/XMLSchema"
	instanceNamespace = "http://www.w3.org/2001/XMLSchema-instance"
)

// aspect is the side of an element that a defect concerns: one of these, or "@" and an attribute's name.
type aspect string

const (
	itsValue      aspect = "value"
	itsRepetition aspect = "repetition"
	itsStructure  aspect = "structure"
)

// place identifies a defect, so that a named rule can take it over from the content model.
type place struct {
	element *etree.Element
	aspect  aspect
}

type defect struct {
	place
	message string
	// unknown is set for an element that its parent may hold nowhere.
	unknown bool
}

// node is an element that the content model knows.
type node struct {
	*etree.Element
	kind *elementType
}

// structure is what the content model finds in a document.
type structure struct {
	model   *model
	defects []defect
	nodes   []node           // in document order, without those inside unknown elements
	repeats []*etree.Element // further instances of elements that may stand once
}

func nameOf(e *etree.Element) xml.Name {
	return xml.Name{Space: xmldoc.Resolve(e, e.Space), Local: e.Tag}
}

func (s *structure) report(e *etree.Element, a aspect, format string, args ...any) {
	s.defects = append(s.defects, defect{place: place{e, a}, message: fmt.Sprintf(format, args...)})
}

// check holds an element against its type, which is nil if only a wildcard let it in.
func (s *structure) check(e *etree.Element, t *elementType) {
	if t == nil {
		t = s.model.globals[nameOf(e)]
	}
	declared := t != nil
	if t = s.applyInstanceAttributes(e, t); !declared {
		// The schema still holds inside an unknown element, but the constraints ignore all of it.
		defer func(nodes, repeats int) { s.nodes, s.repeats = s.nodes[:nodes], s.repeats[:repeats] }(len(s.nodes), len(s.repeats))
	}
	if t == nil {
		for _, child := range e.ChildElements() {
			s.check(child, nil)
		}
		return
	}
	s.nodes = append(s.nodes, node{e, t})
	s.checkAttributes(e, t)
	if t.value != nil {
		s.checkValue(e, t.value)
		return
	}
	if text := xmldoc.RawText(e); text != "" && (len(t.start.next) == 0 || strings.Trim(text, whitespace) != "") {
		s.report(e, itsStructure, "<%s> may hold no text, but has %.80q", e.Tag, strings.Trim(text, whitespace))
	}
	s.checkChildren(e, t)
}

func (s *structure) checkValue(e *etree.Element, t *simpleType) {
	if children := e.ChildElements(); len(children) > 0 {
		s.report(e, itsStructure, "<%s> may hold only a value, but has <%s>", e.Tag, children[0].Tag)
	} else if !t.allows(xmldoc.RawText(e)) {
		s.report(e, itsValue, "<%s> is %.80q, expected %s", e.Tag, xmldoc.Text(e), t.wanted)
	}
}

// checkChildren reports every repetition, but only the first other breach of order, since the rest would echo it.
func (s *structure) checkChildren(e *etree.Element, t *elementType) {
	at, inOrder := t.start, true
	var seen []*position
	for _, child := range e.ChildElements() {
		name := nameOf(child)
		next, known := at.follow(name), t.children[name]
		again := known != nil && slices.Contains(seen, known)
		switch {
		case next != nil && inOrder:
			at = next
		case again && !known.repeats:
			s.report(child, itsRepetition, "<%s> may stand only once in <%s>", child.Tag, e.Tag)
			s.repeats = append(s.repeats, child)
		case again && inOrder:
			s.report(child, itsRepetition, "<%s> is out of order in <%s>, expected %s", child.Tag, e.Tag, at.expected())
		case inOrder:
			s.report(child, itsStructure, "%s is out of place in <%s>, expected %s", describe(name, e), e.Tag, at.expected())
			inOrder, s.defects[len(s.defects)-1].unknown = false, known == nil
		}
		if known == nil {
			s.check(child, nil)
			continue
		}
		if !again {
			seen = append(seen, known)
		}
		s.check(child, known.element)
	}
	if inOrder && !at.final {
		s.report(e, itsStructure, "<%s> ends early, expected %s", e.Tag, at.expected())
	}
}

func describe(name xml.Name, parent *etree.Element) string {
	if name.Space == nameOf(parent).Space {
		return "<" + name.Local + ">"
	}
	return fmt.Sprintf("<%s> of namespace %.80q", name.Local, name.Space)
}

func (s *structure) checkAttributes(e *etree.Element, t *elementType) {
	for _, a := range e.Attr {
		if xmldoc.IsDeclaration(a) {
			continue
		}
		name := xml.Name{Space: xmldoc.AttrNamespace(e, a), Local: a.Key}
		i := slices.IndexFunc(t.attributes, func(declared attribute) bool { return declared.name == name })
		switch {
		case i >= 0 && !t.attributes[i].value.allows(a.Value):
			s.report(e, aspect("@"+a.Key), "%s of <%s> is %.80q, expected %s", a.FullKey(), e.Tag, a.Value, t.attributes[i].value.wanted)
		case i >= 0, t.anyAttribute:
		case name.Space == instanceNamespace && slices.Contains([]string{"type", "nil", "schemaLocation", "noNamespaceSchemaLocation"}, a.Key):
		default:
			s.report(e, itsStructure, "<%s> may not have the attribute %s", e.Tag, a.FullKey())
		}
	}
	for _, declared := range t.attributes {
		if _, present := attributeValue(e, declared.name); declared.required && !present {
			s.report(e, itsStructure, "<%s> lacks the attribute %s", e.Tag, declared.name.Local)
		}
	}
}

func attributeValue(e *etree.Element, name xml.Name) (string, bool) {
	for _, a := range e.Attr {
		if a.Key == name.Local && !xmldoc.IsDeclaration(a) && xmldoc.AttrNamespace(e, a) == name.Space {
			return strings.Trim(a.Value, whitespace), true
		}
	}
	return "", false
}

// applyInstanceAttributes checks xsi:nil and xsi:type, and returns the type that holds for the element.
func (s *structure) applyInstanceAttributes(e *etree.Element, declared *elementType) *elementType {
	if _, present := attributeValue(e, xml.Name{Space: instanceNamespace, Local: "nil"}); present && declared != nil {
		s.report(e, itsStructure, "<%s> may not have xsi:nil", e.Tag)
	}
	value, present := attributeValue(e, xml.Name{Space: instanceNamespace, Local: "type"})
	if !present {
		return declared
	}
	prefix, local, prefixed := strings.Cut(value, ":")
	if !prefixed {
		prefix, local = "", value
	}
	if namespace := xmldoc.Resolve(e, prefix); namespace == schemaNamespace {
		named, known := builtinType(local)
		switch {
		case !known && declared == nil:
			return nil
		case known && (declared == nil || declared.name == "" && declared.value.builtin != "" && named.derivesFrom(declared.value.builtin)):
			named.hasDefault = declared != nil && declared.value.hasDefault
			return &elementType{value: named}
		}
	} else if stem, ok := strings.CutSuffix(local, "Type"); ok {
		named := s.model.types[xml.Name{Space: namespace, Local: strings.TrimSuffix(stem, "-")}]
		if named != nil && (declared == nil || declared == named) {
			return named
		}
	}
	s.report(e, itsStructure, "xsi:type %.80q does not fit <%s>", value, e.Tag)
	return declared
}
