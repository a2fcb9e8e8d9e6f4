package xmlpatch

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

type name struct{ space, local string }

// expand resolves a name in the patch. Unlike in XPath, the default namespace applies to elements (RFC 5261 4.2.1).
func expand(op *etree.Element, written string, element bool) (name, error) {
	prefix, local, prefixed := strings.Cut(written, ":")
	switch {
	case !prefixed && element:
		return name{xmldoc.Resolve(op, ""), written}, nil
	case !prefixed:
		return name{"", written}, nil
	case xmldoc.Resolve(op, prefix) == "":
		return name{}, fmt.Errorf("the prefix %q is not declared", prefix)
	}
	return name{xmldoc.Resolve(op, prefix), local}, nil
}

// resolve is xmldoc.Resolve at its cost.
func (p *patcher) resolve(e *etree.Element, prefix string) string {
	for above := e; above != nil; above = above.Parent() {
		if !p.spend(len(above.Attr) + 1) {
			return ""
		}
	}
	return xmldoc.Resolve(e, prefix)
}

func (p *patcher) resolveAttribute(e *etree.Element, a etree.Attr) string {
	if a.Space == "" {
		return ""
	}
	return p.resolve(e, a.Space)
}

// declarations returns the namespaces that an element itself binds, by prefix.
func declarations(e *etree.Element) map[string]string {
	bound := map[string]string{}
	for _, a := range e.Attr {
		if a.Space == "xmlns" {
			bound[a.Key] = a.Value
		} else if xmldoc.IsDeclaration(a) {
			bound[""] = a.Value
		}
	}
	return bound
}

// prefixFor chooses the prefix that a namespace has at the context node (RFC 5261 4.2.3).
// local holds the declarations inside the new content, which hide those of the context.
func (p *patcher) prefixFor(context *etree.Element, local map[string]string, written, space string, element bool) (string, error) {
	if _, declared := local[written]; declared || written == "xml" {
		return written, nil
	}
	scope := map[string]string{}
	for above := context; above != nil && p.spend(len(above.Attr)+len(scope)+1); above = above.Parent() {
		inner := scope
		scope = declarations(above)
		maps.Copy(scope, inner)
	}
	maps.DeleteFunc(scope, func(prefix, bound string) bool {
		_, hidden := local[prefix]
		return hidden || bound != space || prefix == "" && !element
	})
	prefixes := slices.Sorted(maps.Keys(scope))
	position, same := slices.BinarySearch(prefixes, written)
	switch {
	case same || space == "" && p.resolve(context, "") == "":
		return written, nil
	case len(prefixes) == 0:
		return "", fmt.Errorf("the document does not declare the namespace %q at that place", space)
	case slices.Contains(prefixes, context.Space):
		return context.Space, nil
	}
	return prefixes[max(0, position-1)], nil
}

// adopt copies a node of the patch for insertion below context.
func (p *patcher) adopt(node etree.Token, context *etree.Element, local map[string]string) (etree.Token, error) {
	switch t := node.(type) {
	case *etree.CharData:
		return etree.NewText(t.Data), nil
	case *etree.Comment:
		return etree.NewComment(t.Data), nil
	case *etree.ProcInst:
		return etree.NewProcInst(t.Target, t.Inst), nil
	case *etree.Element:
		return p.adoptElement(t, context, local)
	}
	return nil, errContent
}

func (p *patcher) adoptElement(source, context *etree.Element, outer map[string]string) (e *etree.Element, err error) {
	local := map[string]string{}
	maps.Copy(local, outer)
	maps.Copy(local, declarations(source))
	if !p.spend(len(local) + 1) {
		return nil, ErrTooCostly
	}
	e = etree.NewElement(source.Tag)
	if e.Space, err = p.prefixFor(context, local, source.Space, p.resolve(source, source.Space), true); err != nil {
		return nil, err
	}
	for _, a := range source.Attr {
		if a.Space != "" && a.Space != "xmlns" {
			if a.Space, err = p.prefixFor(context, local, a.Space, p.resolve(source, a.Space), false); err != nil {
				return nil, err
			}
		}
		e.Attr = append(e.Attr, etree.Attr{Space: a.Space, Key: a.Key, Value: a.Value})
	}
	for _, child := range source.Child {
		adopted, err := p.adopt(child, context, local)
		if err != nil {
			return nil, err
		}
		e.AddChild(adopted)
	}
	return e, nil
}
