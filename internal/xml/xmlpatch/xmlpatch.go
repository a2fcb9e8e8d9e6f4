// Package xmlpatch applies the XML patch operations of RFC 5261.
package xmlpatch

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// budget bounds the nodes that one patch may visit.
const budget = 20_000_000

// ErrTooCostly says that a patch was given up, not that it is wrong.
var ErrTooCostly = errors.New("the patch takes too much work to apply")

var errContent = errors.New("its content does not suit the selected node")

type patcher struct {
	doc  *xmldoc.Document
	left int
}

func (p *patcher) spend(work int) bool {
	p.left -= work
	return p.left >= 0
}

// Apply returns the document after the <add>, <replace> and <remove> elements, which stay in their own tree for its namespaces.
func Apply(doc *xmldoc.Document, operations []*etree.Element) (*xmldoc.Document, error) {
	p := &patcher{doc: doc.Clone(), left: budget}
	// To a selector, CDATA and the text around it are one node.
	p.walk(p.doc.Root(), func(node etree.Token) {
		if e, ok := node.(*etree.Element); ok {
			p.setChildren(e, slices.Clone(e.Child))
		}
	})
	for i, op := range operations {
		err := p.apply(op)
		if p.left < 0 {
			return nil, ErrTooCostly
		}
		if err != nil {
			return nil, fmt.Errorf("operation %d, <%s sel=%.120q>: %w", i+1, op.Tag, xmldoc.Attribute(op, "sel"), err)
		}
	}
	// This finds a second root, text beside it, a doubled attribute and a prefix that lost its declaration.
	patched, err := xmldoc.Parse(p.doc.Bytes())
	if err != nil {
		return nil, fmt.Errorf("the result is not well-formed: %w", err)
	}
	return patched, nil
}

func (p *patcher) apply(op *etree.Element) error {
	at, err := p.locate(op)
	switch {
	case err != nil:
		return err
	case op.Tag == "add" && xmldoc.Attribute(op, "type") != "":
		return p.addAttribute(op, at)
	case op.Tag == "add":
		return p.add(op, at)
	case op.Tag == "replace":
		return p.replace(op, at)
	case op.Tag == "remove":
		return p.remove(op, at)
	}
	return errors.New("there is no such operation")
}

func (p *patcher) add(op *etree.Element, at target) error {
	e, isElement := at.node.(*etree.Element)
	switch pos := xmldoc.Attribute(op, "pos"); {
	case pos == "" && isElement:
		return p.splice(e, len(e.Child), 0, op.Child)
	case pos == "prepend" && isElement:
		return p.splice(e, 0, 0, op.Child)
	case pos == "before" && at.node != nil:
		return p.splice(at.node.Parent(), at.node.Index(), 0, op.Child)
	case pos == "after" && at.node != nil:
		return p.splice(at.node.Parent(), at.node.Index()+1, 0, op.Child)
	default:
		return fmt.Errorf("nothing can be added to that node with pos=%.20q", pos)
	}
}

func (p *patcher) addAttribute(op *etree.Element, at target) error {
	e, isElement := at.node.(*etree.Element)
	m := namedChild.FindStringSubmatch(xmldoc.Attribute(op, "type"))
	if m == nil || !isElement || !onlyText(op) {
		return errors.New("type takes @name or namespace::prefix, an element to add it to, and text")
	}
	want, err := expand(op, m[1], false)
	added := etree.Attr{Key: want.local, Value: xmldoc.RawText(op)}
	switch written, _, prefixed := strings.Cut(m[1], ":"); {
	case err != nil:
	case p.indexOf(e, want, m[2]) >= 0:
		err = errors.New("the element has that already")
	case m[2] != "":
		added.Space, added.Key = "xmlns", m[2]
	case prefixed:
		added.Space, err = p.prefixFor(e, nil, written, want.space, false)
	}
	e.Attr = append(e.Attr, added)
	return err
}

func onlyText(op *etree.Element) bool {
	return !slices.ContainsFunc(op.Child, func(node etree.Token) bool { return !isText(node) })
}

func isText(node etree.Token) bool {
	_, ok := node.(*etree.CharData)
	return ok
}

func isBlank(node etree.Token) bool {
	data, ok := node.(*etree.CharData)
	return ok && strings.Trim(data.Data, " \t\r\n") == ""
}

func (p *patcher) replace(op *etree.Element, at target) error {
	content := op.Child
	if at.node == nil || isText(at.node) {
		if !onlyText(op) {
			return errContent
		}
	} else if content = slices.DeleteFunc(slices.Clone(content), isBlank); len(content) != 1 || reflect.TypeOf(content[0]) != reflect.TypeOf(at.node) {
		return errContent
	}
	if at.node == nil {
		at.owner.Attr[at.index].Value = xmldoc.RawText(op)
		return nil
	}
	return p.splice(at.node.Parent(), at.node.Index(), 1, content)
}

func (p *patcher) remove(op *etree.Element, at target) error {
	ws := xmldoc.Attribute(op, "ws")
	if !slices.Contains([]string{"", "before", "after", "both"}, ws) || ws != "" && (at.node == nil || isText(at.node)) {
		return fmt.Errorf("ws=%.20q does not apply here", ws)
	}
	if at.node == nil {
		at.owner.Attr = slices.Delete(at.owner.Attr, at.index, at.index+1)
		return nil
	}
	if at.node == etree.Token(p.doc.Root()) {
		return errors.New("the root element cannot be removed")
	}
	parent, first, last := at.node.Parent(), at.node.Index(), at.node.Index()
	if ws == "before" || ws == "both" {
		first--
	}
	if ws == "after" || ws == "both" {
		last++
	}
	for _, i := range []int{first, last} {
		if i != at.node.Index() && (i < 0 || i >= len(parent.Child) || !isBlank(parent.Child[i])) {
			return fmt.Errorf("ws=%q finds no white space there", ws)
		}
	}
	return p.splice(parent, first, last-first+1, nil)
}

// splice puts copies of content in the place of count children.
func (p *patcher) splice(parent *etree.Element, index, count int, content []etree.Token) error {
	children := slices.Clone(parent.Child[:index])
	for _, node := range content {
		adopted, err := p.adopt(node, parent, nil)
		if err != nil {
			return err
		}
		children = append(children, adopted)
	}
	p.setChildren(parent, append(children, parent.Child[index+count:]...))
	return nil
}

// setChildren joins the text nodes that touch.
func (p *patcher) setChildren(parent *etree.Element, children []etree.Token) {
	p.spend(4 * len(children))
	for len(parent.Child) > 0 {
		parent.RemoveChildAt(len(parent.Child) - 1)
	}
	var open *etree.CharData
	for _, node := range children {
		data, _ := node.(*etree.CharData)
		switch {
		case data != nil && open != nil:
			if p.spend(len(open.Data) / 16) {
				open.Data += data.Data
			}
		case data == nil || data.Data != "":
			parent.AddChild(node)
			open = data
		}
	}
}
