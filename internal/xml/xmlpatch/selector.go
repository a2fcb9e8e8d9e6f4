package xmlpatch

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// The grammar of RFC 5261 8.
const (
	ncName  = `[^\s/\[\]@=:'"()*.0-9-][^\s/\[\]@=:'"()*]*`
	qName   = ncName + `(?::` + ncName + `)?`
	literal = `'[^']*'|"[^"]*"`
)

var (
	idCall     = regexp.MustCompile(`^id\((` + literal + `)\)`)
	nodeTest   = regexp.MustCompile(`^(?:(text|comment|processing-instruction)\((` + literal + `)?\)|(\*|` + qName + `))`)
	predicate  = regexp.MustCompile(`^\[(?:([0-9]+)|(\.|@?` + qName + `)=(` + literal + `))\]`)
	namedChild = regexp.MustCompile(`^(?:@(` + qName + `)|namespace::(` + ncName + `))$`)
)

// target is a node of the tree, or else the attribute or declaration with an index in owner.
type target struct {
	node  etree.Token
	owner *etree.Element
	index int
}

// locate finds the one node that the sel of an operation names (RFC 5261 4.1).
func (p *patcher) locate(op *etree.Element) (target, error) {
	rest := strings.TrimPrefix(xmldoc.Attribute(op, "sel"), "/")
	nodes := []etree.Token{&p.doc.Element}
	for first := true; ; first = false {
		var err error
		if m := namedChild.FindStringSubmatch(rest); m != nil {
			return p.locateAttribute(op, nodes, m[1], m[2])
		} else if m := idCall.FindStringSubmatch(rest); first && m != nil {
			nodes, rest = p.withID(&p.doc.Element, unquote(m[1])), rest[len(m[0]):]
		} else if nodes, rest, err = p.step(op, nodes, rest); err != nil {
			return target{}, err
		}
		if rest == "" {
			break
		}
		if rest[0] != '/' {
			return target{}, errSyntax
		}
		rest = rest[1:]
	}
	if len(nodes) != 1 {
		return target{}, notUnique(len(nodes))
	}
	return target{node: nodes[0]}, nil
}

var errSyntax = errors.New("the selector is not of the form that RFC 5261 allows")

func notUnique(count int) error { return fmt.Errorf("the selector matches %d nodes", count) }

func unquote(literal string) string { return literal[1 : len(literal)-1] }

func (p *patcher) locateAttribute(op *etree.Element, owners []etree.Token, name, prefix string) (target, error) {
	want, err := expand(op, name, false)
	if err != nil {
		return target{}, err
	}
	var found []target
	for _, node := range owners {
		if owner, ok := node.(*etree.Element); ok {
			if i := p.indexOf(owner, want, prefix); i >= 0 {
				found = append(found, target{owner: owner, index: i})
			}
		}
	}
	if len(found) != 1 {
		return target{}, notUnique(len(found))
	}
	return found[0], nil
}

// indexOf finds the declaration of a prefix, or without one the attribute of a name.
func (p *patcher) indexOf(e *etree.Element, want name, prefix string) int {
	p.spend(len(e.Attr))
	return slices.IndexFunc(e.Attr, func(a etree.Attr) bool {
		if prefix != "" {
			return a.Space == "xmlns" && a.Key == prefix
		}
		return !xmldoc.IsDeclaration(a) && a.Key == want.local && p.resolveAttribute(e, a) == want.space
	})
}

// step takes one location step off the selector.
func (p *patcher) step(op *etree.Element, parents []etree.Token, selector string) (nodes []etree.Token, rest string, err error) {
	m := nodeTest.FindStringSubmatch(selector)
	if m == nil || m[2] != "" && m[1] != "processing-instruction" {
		return nil, "", errSyntax
	}
	want, err := expand(op, m[3], true)
	if err != nil {
		return nil, "", err
	}
	// Positions count among the children of one parent.
	var groups [][]etree.Token
	for _, node := range parents {
		if parent, ok := node.(*etree.Element); ok && p.spend(len(parent.Child)+1) {
			groups = append(groups, slices.DeleteFunc(slices.Clone(parent.Child), func(t etree.Token) bool { return !p.passes(t, m[1], m[2], want) }))
		}
	}
	for rest = selector[len(m[0]):]; strings.HasPrefix(rest, "["); rest = rest[len(m[0]):] {
		if m = predicate.FindStringSubmatch(rest); m == nil {
			return nil, "", errSyntax
		}
		for i := 0; i < len(groups) && p.spend(len(groups[i])+1); i++ {
			if groups[i], err = p.filter(op, groups[i], m[1], m[2], m[3]); err != nil {
				return nil, "", err
			}
		}
	}
	return slices.Concat(groups...), rest, nil
}

func (p *patcher) passes(node etree.Token, kind, argument string, want name) bool {
	switch t := node.(type) {
	case *etree.Element:
		return want.local == "*" || want.local == t.Tag && p.resolve(t, t.Space) == want.space
	case *etree.CharData:
		return kind == "text" && t.Parent() != &p.doc.Element
	case *etree.Comment:
		return kind == "comment"
	case *etree.ProcInst:
		return kind == "processing-instruction" && t.Target != "xml" && (argument == "" || unquote(argument) == t.Target)
	}
	return false
}

func (p *patcher) filter(op *etree.Element, nodes []etree.Token, position, subject, quoted string) ([]etree.Token, error) {
	if position != "" {
		if n, err := strconv.Atoi(position); err == nil && n >= 1 && n <= len(nodes) {
			return nodes[n-1 : n], nil
		}
		return nil, nil
	}
	value := unquote(quoted)
	written, isAttribute := strings.CutPrefix(subject, "@")
	want, err := expand(op, written, !isAttribute)
	return slices.DeleteFunc(nodes, func(node etree.Token) bool {
		e, ok := node.(*etree.Element)
		switch {
		case !ok:
			return true
		case isAttribute:
			i := p.indexOf(e, want, "")
			return i < 0 || e.Attr[i].Value != value
		case subject == ".":
			return !p.spells(e, value)
		}
		return !p.spend(len(e.Child)) || !slices.ContainsFunc(e.ChildElements(), func(child *etree.Element) bool {
			return p.passes(child, "", "", want) && p.spells(child, value)
		})
	}), err
}

// spells reports whether the string value of an element is text.
func (p *patcher) spells(e *etree.Element, text string) bool {
	same := true
	p.walk(e, func(node etree.Token) {
		if data, ok := node.(*etree.CharData); ok && same {
			text, same = strings.CutPrefix(text, data.Data)
		}
	})
	return same && text == ""
}

// withID knows xml:id alone, since other IDs take a schema.
func (p *patcher) withID(root *etree.Element, id string) (found []etree.Token) {
	p.walk(root, func(node etree.Token) {
		if e, ok := node.(*etree.Element); ok {
			if i := p.indexOf(e, name{xmldoc.XMLNamespace, "id"}, ""); i >= 0 && e.Attr[i].Value == id {
				found = append(found, e)
			}
		}
	})
	return found
}

func (p *patcher) walk(node etree.Token, visit func(etree.Token)) {
	visit(node)
	if e, ok := node.(*etree.Element); ok && p.spend(len(e.Child)) {
		for _, child := range e.Child {
			p.walk(child, visit)
		}
	}
}
