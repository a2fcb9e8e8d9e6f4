package usage

import (
	"encoding/xml"
	"fmt"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// Clash is an attribute whose value an earlier sibling of the same name has too.
type Clash struct {
	Element   *etree.Element
	Attribute string
	// Free is a value that no sibling has.
	Free string
}

// Clashes returns the breaches of the usage's uniqueness constraints, in document order.
func (u *Usage) Clashes(doc *xmldoc.Document) []Clash {
	if u.unique == nil || !u.IsRoot(doc) {
		return nil
	}
	return u.clashesBelow(doc.Root())
}

func (u *Usage) clashesBelow(parent *etree.Element) []Clash {
	type identity struct{ element, value string }
	var own []*etree.Element
	var clashes []Clash
	taken := map[identity]bool{}
	for _, e := range parent.ChildElements() {
		if nameOf(e).Space != u.Namespace {
			continue
		}
		own = append(own, e)
		if value, present := attributeValue(e, xml.Name{Local: u.unique[e.Tag]}); present {
			if taken[identity{e.Tag, value}] {
				clashes = append(clashes, Clash{e, u.unique[e.Tag], value})
			}
			taken[identity{e.Tag, value}] = true
		}
	}
	suffix := 1
	for i, clash := range clashes {
		for taken[identity{clash.Element.Tag, clashes[i].Free}] {
			suffix++
			clashes[i].Free = fmt.Sprintf("%s-%d", clash.Free, suffix)
		}
	}
	for _, e := range own {
		clashes = append(clashes, u.clashesBelow(e)...)
	}
	return clashes
}

// constrainUniqueness reports each clash as a <uniqueness-failure> (RFC 4825 8.2.5).
func constrainUniqueness(v *validation) {
	for _, clash := range v.usage.Clashes(v.doc) {
		e := clash.Element
		v.violations = append(v.violations, Violation{
			Rule: "uniqueness", Error: "uniqueness-failure", Clause: v.usage.clause, Line: v.doc.Line(e), Element: e.Tag,
			Message: fmt.Sprintf("an earlier <%s> has the same %s", e.Tag, clash.Attribute),
		})
	}
}
