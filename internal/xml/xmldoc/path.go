package xmldoc

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"
)

// step is one part of an edit path. etree's own paths have no attribute step, and panic on some malformed ones.
type step struct {
	anywhere  bool // it follows "//"
	attribute bool
	prefix    string // used only when the node is created
	name      string // a local name, "*" or "."
	filters   []filter
}

// filter is [2], [@name], [@name='value'], [child] or [child='value'].
type filter struct {
	position  int
	attribute bool
	name      string
	compare   bool
	value     string
}

const namePattern = `(?:([\pL_][\pL\pN_.-]*):)?([\pL_][\pL\pN_.-]*`

var (
	stepPattern   = regexp.MustCompile(`^(//?)(@?)` + namePattern + `|\*|\.)`)
	filterPattern = regexp.MustCompile(`^\[(?:([1-9][0-9]{0,8})|(@?)` + namePattern + `)(?:\s*=\s*('[^']*'|"[^"]*"))?)\]`)
)

// absolute joins a path to its base. An empty base is the root element.
func absolute(base, path string) string {
	switch {
	case strings.HasPrefix(path, "/"):
		return path
	case base == "":
		return "/*/" + path
	}
	return strings.TrimSuffix(base, "/") + "/" + path
}

func parsePath(base, path string) ([]step, error) {
	var steps []step
	for rest := absolute(base, path); rest != ""; {
		m := stepPattern.FindStringSubmatch(rest)
		if m == nil {
			return nil, fmt.Errorf("path %q is malformed at %q", path, rest)
		}
		s := step{anywhere: m[1] == "//", attribute: m[2] == "@", prefix: m[3], name: m[4]}
		rest = rest[len(m[0]):]
		if s.attribute && (rest != "" || !isName(s.name)) {
			return nil, fmt.Errorf("path %q is malformed: an attribute must be named, and be the last step", path)
		}
		for f := filterPattern.FindStringSubmatch(rest); f != nil; f = filterPattern.FindStringSubmatch(rest) {
			position, _ := strconv.Atoi(f[1]) // 0 if the filter is of another kind
			next := filter{position: position, attribute: f[2] == "@", name: f[4], compare: f[5] != ""}
			if next.compare {
				next.value = f[5][1 : len(f[5])-1]
			}
			s.filters = append(s.filters, next)
			rest = rest[len(f[0]):]
		}
		steps = append(steps, s)
	}
	return steps, nil
}

// find returns the elements that the steps select, in document order. An attribute step selects its owner.
func (d *Document) find(steps []step) []*etree.Element {
	current := []*etree.Element{&d.Element}
	for _, s := range steps {
		if s.anywhere {
			current = d.inOrder(current, true)
		}
		var next []*etree.Element
		for _, e := range current {
			next = append(next, s.selectFrom(e)...)
		}
		current = next
	}
	return slices.DeleteFunc(d.inOrder(current, false), func(e *etree.Element) bool { return e.Parent() == nil })
}

func (d *Document) inOrder(elements []*etree.Element, withDescendants bool) []*etree.Element {
	if len(elements) < 2 && !withDescendants {
		return elements
	}
	chosen := map[*etree.Element]bool{}
	for _, e := range elements {
		chosen[e] = true
	}
	var ordered []*etree.Element
	var walk func(e *etree.Element, inherited bool)
	walk = func(e *etree.Element, inherited bool) {
		take := inherited || chosen[e]
		if take {
			ordered = append(ordered, e)
		}
		for _, child := range e.ChildElements() {
			walk(child, take && withDescendants)
		}
	}
	walk(&d.Element, false)
	return ordered
}

func (s step) selectFrom(e *etree.Element) []*etree.Element {
	found := []*etree.Element{e}
	switch {
	case s.attribute && attributeIndex(e, s.prefix, s.name) < 0:
		return nil
	case !s.attribute && s.name != ".":
		found = slices.DeleteFunc(e.ChildElements(), func(c *etree.Element) bool { return s.name != "*" && c.Tag != s.name })
	}
	for _, f := range s.filters {
		switch {
		case f.position == 0:
			found = slices.DeleteFunc(found, func(c *etree.Element) bool { return !f.holds(c) })
		case f.position > len(found):
			return nil
		default:
			found = found[f.position-1 : f.position]
		}
	}
	return found
}

func (f filter) holds(e *etree.Element) bool {
	if f.attribute {
		i := attributeIndex(e, "", f.name)
		return i >= 0 && (!f.compare || e.Attr[i].Value == f.value)
	}
	return slices.ContainsFunc(e.ChildElements(), func(c *etree.Element) bool {
		return c.Tag == f.name && (!f.compare || Text(c) == f.value)
	})
}

// attributeIndex prefers the attribute that is spelt as asked, and then any with that local name.
func attributeIndex(e *etree.Element, prefix, name string) int {
	if i := slices.IndexFunc(e.Attr, func(a etree.Attr) bool { return a.Space == prefix && a.Key == name }); i >= 0 || prefix == "xmlns" {
		return i
	}
	return slices.IndexFunc(e.Attr, func(a etree.Attr) bool { return a.Key == name && !IsDeclaration(a) })
}
