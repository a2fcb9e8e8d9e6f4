package usage

import (
	"encoding/xml"
	"fmt"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// Context is what validation needs to know besides the document.
type Context struct {
	Edition     Edition
	XUI         string            // of the document's URI, unescaped; "" if unknown
	KnownDomain func(string) bool // gets the name in lower case; nil knows every domain
}

// Violation is one defect of a document.
type Violation struct {
	Rule        string // the last segment of the requirement's ID
	Error       string // the XCAP error element
	Phrase      string // "" if the clause gives none
	Line        int
	Element     string
	Clause      string
	Message     string
	Unknown     bool // it is an element that its parent may hold nowhere
	Provisional bool // the rule does not come from the text of the specification
}

// rule is a named constraint, whose breach is a <constraint-failure>.
type rule struct {
	name, phrase string
	provisional  bool
}

// validation is the state of one call of Validate.
type validation struct {
	structure
	Context
	usage      *Usage
	doc        *xmldoc.Document
	violations []Violation
	claimed    map[place]bool
}

// Validate returns every violation: those of the content model first, then those of the constraints.
// A defect that breaks both is reported once, under the named rule.
func (u *Usage) Validate(doc *xmldoc.Document, ctx Context) []Violation {
	v := &validation{structure: u.checkStructure(doc, ctx.Edition), Context: ctx, usage: u, doc: doc, claimed: map[place]bool{}}
	if u.IsRoot(doc) && u.constrain != nil {
		u.constrain(v)
	}
	var all []Violation
	for _, d := range v.defects {
		if !v.claimed[d.place] {
			all = append(all, Violation{
				Rule: "schema", Error: "schema-validation-error", Clause: u.clause, Provisional: u.Provisional(),
				Line: doc.Line(d.element), Element: d.element.Tag, Message: d.message, Unknown: d.unknown,
			})
		}
	}
	return append(all, v.violations...)
}

// Clause is that of the validation constraints.
func (u *Usage) Clause() string { return u.clause }

func (u *Usage) checkStructure(doc *xmldoc.Document, edition Edition) structure {
	var s structure
	switch root := doc.Root(); {
	case root == nil:
		s.report(&doc.Element, itsStructure, "the document has no root element")
	case u.IsRoot(doc) && u.Declared():
	case u.IsRoot(doc):
		s.model = u.models[edition.orDefault()]()
		s.check(root, nil)
	default:
		s.report(root, itsStructure, "the root is <%s> of namespace %.80q, expected <%s> of %q", root.Tag, nameOf(root).Space, u.Root, u.Namespace)
	}
	return s
}

// breach reports a broken rule, in place of whatever the content model found in that aspect of the element.
func (v *validation) breach(r rule, e *etree.Element, a aspect, format string, args ...any) {
	if a != "" {
		v.claimed[place{e, a}] = true
	}
	v.violations = append(v.violations, Violation{
		Rule: r.name, Error: "constraint-failure", Phrase: r.phrase, Clause: v.usage.clause,
		Provisional: r.provisional || v.usage.Provisional() && r != dataProfileParts(),
		Line:        v.doc.Line(e), Element: e.Tag, Message: fmt.Sprintf(format, args...),
	})
}

func (v *validation) badValue(r rule, e *etree.Element, wanted string) {
	v.breach(r, e, itsValue, "<%s> is %.80q, expected %s", e.Tag, xmldoc.Text(e), wanted)
}

// requireRange leaves a value that is no integer to the content model.
func (v *validation) requireRange(r rule, e *etree.Element, low, high int64) {
	if n, ok := integer(xmldoc.Text(e)); ok && (n < low || n > high) {
		v.badValue(r, e, rangeInWords(low, high))
	}
}

// children returns the children of e that have a name in the usage's namespace.
func (v *validation) children(e *etree.Element, name string) []*etree.Element {
	var found []*etree.Element
	for _, child := range e.ChildElements() {
		if child.Tag == name && nameOf(child).Space == v.usage.Namespace {
			found = append(found, child)
		}
	}
	return found
}

// childText returns the text of the first such child, or "".
func (v *validation) childText(e *etree.Element, name string) string {
	if found := v.children(e, name); len(found) > 0 {
		return xmldoc.Text(found[0])
	}
	return ""
}

func plainAttribute(e *etree.Element, name string) (string, bool) {
	return attributeValue(e, xml.Name{Local: name})
}
