package xmldoc

import (
	"strings"

	"github.com/antchfx/xpath"
	"github.com/beevik/etree"
)

// node is the XPath data model: declarations are no attributes, and adjacent text is one node.
type node struct {
	kind                           xpath.NodeType
	prefix, name, namespace, value string
	parent                         *node
	children, attributes           []*node
	element                        *etree.Element // nil unless it is one
	index, order                   int
}

func (n *node) stringValue() string {
	if len(n.children) == 0 {
		return n.value
	}
	var text strings.Builder
	for _, child := range n.children {
		if child.kind != xpath.CommentNode {
			text.WriteString(child.stringValue())
		}
	}
	return text.String()
}

func (n *node) nearestElement() *etree.Element {
	if n.element == nil && n.parent != nil {
		return n.parent.element
	}
	return n.element
}

// navigator lets the XPath library walk a Document.
type navigator struct{ root, at *node }

func newNavigator(doc *Document) *navigator {
	root, order := &node{kind: xpath.RootNode}, 0
	add := func(parent *node, list *[]*node, n *node) *node {
		order++
		n.parent, n.index, n.order = parent, len(*list), order
		*list = append(*list, n)
		return n
	}
	var fill func(*node, *etree.Element)
	fill = func(n *node, e *etree.Element) {
		for _, a := range e.Attr {
			if !IsDeclaration(a) {
				add(n, &n.attributes, &node{kind: xpath.AttributeNode, prefix: a.Space, name: a.Key, namespace: AttrNamespace(e, a), value: a.Value})
			}
		}
		var text strings.Builder
		endText := func() {
			if text.Len() > 0 && n != root {
				add(n, &n.children, &node{kind: xpath.TextNode, value: text.String()})
			}
			text.Reset()
		}
		for _, token := range e.Child {
			switch t := token.(type) {
			case *etree.CharData:
				text.WriteString(t.Data)
			case *etree.Comment:
				endText()
				add(n, &n.children, &node{kind: xpath.CommentNode, value: t.Data})
			case *etree.Element:
				endText()
				fill(add(n, &n.children, &node{kind: xpath.ElementNode, prefix: t.Space, name: t.Tag, namespace: Resolve(t, t.Space), element: t}), t)
			}
		}
		endText()
	}
	fill(root, &doc.Element)
	return &navigator{root, root}
}

func (n *navigator) NodeType() xpath.NodeType  { return n.at.kind }
func (n *navigator) LocalName() string         { return n.at.name }
func (n *navigator) Prefix() string            { return n.at.prefix }
func (n *navigator) NamespaceURL() string      { return n.at.namespace }
func (n *navigator) Value() string             { return n.at.stringValue() }
func (n *navigator) Copy() xpath.NodeNavigator { return &navigator{n.root, n.at} }
func (n *navigator) MoveToRoot()               { n.at = n.root }
func (n *navigator) MoveToChild() bool         { return n.moveIn(n.at.children, 0) }
func (n *navigator) MoveToFirst() bool         { return n.at.index > 0 && n.moveToSibling(0) }
func (n *navigator) MoveToNext() bool          { return n.moveToSibling(n.at.index + 1) }
func (n *navigator) MoveToPrevious() bool      { return n.moveToSibling(n.at.index - 1) }

func (n *navigator) MoveToParent() bool {
	if n.at == n.root {
		return false
	}
	n.at = n.at.parent
	return true
}

func (n *navigator) MoveToNextAttribute() bool {
	if n.at.kind == xpath.AttributeNode {
		return n.moveIn(n.at.parent.attributes, n.at.index+1)
	}
	return n.moveIn(n.at.attributes, 0)
}

func (n *navigator) MoveTo(other xpath.NodeNavigator) bool {
	target, ok := other.(*navigator)
	if ok {
		*n = *target
	}
	return ok
}

func (n *navigator) moveToSibling(index int) bool {
	return n.at != n.root && n.at.kind != xpath.AttributeNode && n.moveIn(n.at.parent.children, index)
}

func (n *navigator) moveIn(list []*node, index int) bool {
	if index < 0 || index >= len(list) {
		return false
	}
	n.at = list[index]
	return true
}
