package usage

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// Declared reports a usage of which a sample is all that is known.
func (u *Usage) Declared() bool { return u.declared != "" }

// Declare completes a usage from a sample. Namespace and Marker may be empty.
func Declare(u Usage, sample []byte) (*Usage, error) {
	doc, err := xmldoc.Parse(sample)
	if err != nil {
		return nil, err
	}
	root := doc.Root()
	space := nameOf(root).Space
	switch u.Root, u.Base, u.Namespace = root.Tag, "/"+root.Tag, cmp.Or(u.Namespace, space); {
	case space == "" || root.Space != "":
		return nil, fmt.Errorf(`line %d: the root element needs xmlns="…" with the usage's namespace, and no prefix`, doc.Line(root))
	case space != u.Namespace:
		return nil, fmt.Errorf("line %d: the root element is of the namespace %q, not of %q", doc.Line(root), space, u.Namespace)
	}
	// Scenarios edit the text of a sample, so it gets the form of our own.
	dropComments(root)
	u.declared = `<?xml version="1.0" encoding="UTF-8"?>` + "\n" + written(root) + "\n"
	nodes := addressable(root, root.Tag)
	marker, err := findMarker(nodes, u.Marker)
	if err != nil {
		return nil, err
	}
	_, u.Marker, _ = strings.Cut(marker.path, "/")
	u.Nodes = guessNodes(nodes, marker)
	return &u, nil
}

func written(e *etree.Element) string {
	var out strings.Builder
	e.WriteTo(&out, &etree.WriteSettings{CanonicalText: true, CanonicalAttrVal: true})
	return out.String()
}

func dropComments(e *etree.Element) {
	for i, child := range slices.Backward(e.Child) {
		switch child := child.(type) {
		case *etree.Comment:
			e.RemoveChildAt(i)
		case *etree.Element:
			dropComments(child)
		}
	}
}

// sampleNode is an element that a path of bare names selects alone.
type sampleNode struct {
	*etree.Element
	path string
}

func addressable(e *etree.Element, path string) []sampleNode {
	nodes, count := []sampleNode{{e, path}}, map[string]int{}
	for _, child := range e.ChildElements() {
		count[child.Tag]++
	}
	for _, child := range e.ChildElements() {
		if count[child.Tag] == 1 && child.Space == "" && nameOf(child).Space == nameOf(e).Space {
			nodes = append(nodes, addressable(child, path+"/"+child.Tag)...)
		}
	}
	return nodes
}

func (n sampleNode) leaf() bool { return len(n.ChildElements()) == 0 }

// bare reports an element that loses nothing when a scenario writes it as a name and a value.
func (n sampleNode) bare() bool { return n.leaf() && len(n.Attr) == 0 }

func (n sampleNode) smallNumber() bool {
	number, err := strconv.Atoi(xmldoc.Text(n.Element))
	return n.bare() && err == nil && number >= 1 && number <= 99
}

func findMarker(nodes []sampleNode, named string) (sampleNode, error) {
	path := strings.TrimPrefix(named, "/")
	for _, n := range nodes[1:] {
		if named == "" && n.smallNumber() || named != "" && n.leaf() && (n.path == path || n.path == nodes[0].path+"/"+path) {
			return n, nil
		}
	}
	if named == "" {
		return sampleNode{}, errors.New("no element without attributes or namesakes holds a number from 1 to 99; set marker to the path of one that may")
	}
	return sampleNode{}, fmt.Errorf("the marker %q is not the path of exactly one element without children, in names without prefixes", named)
}

// guessNodes leaves out what only a schema could tell: a required node, and an attribute that the sample lacks.
func guessNodes(nodes []sampleNode, marker sampleNode) (guess Nodes) {
	for _, n := range nodes {
		for i, a := range n.Attr {
			if a.Space != "" || xmldoc.IsDeclaration(a) || n == marker {
				continue
			}
			guess.Attribute = cmp.Or(guess.Attribute, n.path+"/@"+a.Key)
			if guess.Item == "" && n.leaf() && a.Value == "1" && (a.Key == "index" || a.Key == "id") {
				item := n.Copy()
				item.Attr[i].Value = "{key}"
				guess.Item, guess.Key, guess.ItemXML = n.path, a.Key, written(item)
			}
		}
		switch text := xmldoc.Text(n.Element); {
		case n == marker || !n.bare():
		case n.smallNumber() && n.NextSibling() == nil:
			guess.Optional = cmp.Or(guess.Optional, n.path)
		case strings.Contains(text, " "):
			guess.Text = cmp.Or(guess.Text, n.path)
		}
	}
	return guess
}
