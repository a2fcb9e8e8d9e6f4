package xmldoc

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/beevik/etree"
)

// Lookup returns the trimmed text or the attribute value at a path.
//
// Paths ignore prefixes: a/b, a/b[2], a[@x='1']/b, //b, a/@attr, @attr or ".". One that starts with a
// slash is absolute, and any other is relative to base. Lookup and the edits act on the first match.
func (d *Document) Lookup(base, path string) (value string, found bool) {
	e, last, err := d.locate(base, path)
	switch {
	case err != nil:
		return "", false
	case last.attribute:
		return e.Attr[attributeIndex(e, last.prefix, last.name)].Value, true
	}
	return Text(e), true
}

// Set gives an attribute its value, or replaces an element's content with text.
// It creates a missing last step; a new element goes after its parent's other children.
func (d *Document) Set(base, path, value string) error {
	if !utf8.ValidString(value) || strings.ContainsFunc(value, func(r rune) bool { return !isCharacter(r) }) {
		return fmt.Errorf("path %q: XML cannot hold the value %q", path, value)
	}
	e, last, err := d.locate(base, path)
	switch {
	case err != nil:
		return d.create(base, path, value, err)
	case last.attribute:
		e.Attr[attributeIndex(e, last.prefix, last.name)].Value = value
		return nil
	}
	for len(e.Child) > 0 {
		e.RemoveChildAt(len(e.Child) - 1)
	}
	e.SetText(value)
	return nil
}

// create adds the last step of a path, or returns notFound if the path does not say what to add where.
func (d *Document) create(base, path, value string, notFound error) error {
	steps, err := parsePath(base, path)
	if err != nil {
		return err
	}
	last, parents := steps[len(steps)-1], d.find(steps[:len(steps)-1])
	if len(parents) == 0 || last.anywhere || len(last.filters) > 0 || !isName(last.name) {
		return notFound
	}
	parent, name := parents[0], last.name
	switch {
	case last.prefix != "" && (Resolve(parent, last.prefix) != "" || last.attribute && last.prefix == "xmlns"):
		name = last.prefix + ":" + name
	case last.prefix != "":
		return fmt.Errorf("path %q: the prefix %s is not declared; set @xmlns:%[2]s first", path, last.prefix)
	case !last.attribute && parent.Space != "":
		name = parent.Space + ":" + name
	}
	if last.attribute {
		parent.CreateAttr(name, value)
	} else {
		parent.CreateElement(name).SetText(value)
	}
	return nil
}

// Remove deletes an element or an attribute.
func (d *Document) Remove(base, path string) error {
	e, last, err := d.locate(base, path)
	switch {
	case err != nil:
		return err
	case last.attribute:
		i := attributeIndex(e, last.prefix, last.name)
		e.Attr = slices.Delete(e.Attr, i, i+1)
	case e == d.Root():
		return fmt.Errorf("path %q: the root element cannot be removed", path)
	default:
		if indent := indentOf(e); indent != nil {
			e.Parent().RemoveChild(indent)
		}
		e.Parent().RemoveChild(e)
	}
	return nil
}

// Duplicate puts a copy right after the original. A duplicate attribute makes Bytes ill-formed, on purpose.
func (d *Document) Duplicate(base, path string) error {
	e, last, err := d.locate(base, path)
	switch {
	case err != nil:
		return err
	case last.attribute:
		i := attributeIndex(e, last.prefix, last.name)
		e.Attr = slices.Insert(e.Attr, i, e.Attr[i])
	case e == d.Root():
		return fmt.Errorf("path %q: the root element cannot be duplicated", path)
	default:
		e.Parent().InsertChildAt(e.Index()+1, e.Copy())
		if indent := indentOf(e); indent != nil {
			e.Parent().InsertChildAt(e.Index()+1, etree.NewText(indent.Data))
		}
	}
	return nil
}

// Append adds XML after the last child of an element. The fragment sees the prefixes in scope there. Its
// default namespace is that of the element, even in a document that spells this namespace with a prefix.
func (d *Document) Append(base, path, fragment string) error {
	e, last, err := d.locate(base, path)
	if err != nil {
		return err
	}
	if last.attribute {
		return fmt.Errorf("path %q: an attribute cannot have children", path)
	}
	parsed, err := parseFragment(InScope(e), fragment)
	if err != nil {
		return fmt.Errorf("fragment for %q: %w", path, err)
	}
	namespace := Resolve(e, e.Space)
	for _, token := range slices.Clone(parsed.Root().Child) {
		if child, ok := token.(*etree.Element); ok && namespace != Resolve(e, "") && attributeIndex(child, "", "xmlns") < 0 {
			child.CreateAttr("xmlns", namespace)
		}
		e.AddChild(token)
	}
	return nil
}

// locate returns the first element that a path selects, or the owner of the attribute, and the path's last step.
func (d *Document) locate(base, path string) (*etree.Element, step, error) {
	steps, err := parsePath(base, path)
	if err != nil {
		return nil, step{}, err
	}
	found := d.find(steps)
	if len(found) == 0 {
		return nil, step{}, fmt.Errorf("path %q matches nothing: the document has no %s", path, absolute(base, path))
	}
	return found[0], steps[len(steps)-1], nil
}

func indentOf(e *etree.Element) *etree.CharData {
	if e.Index() > 0 {
		if text, ok := e.Parent().Child[e.Index()-1].(*etree.CharData); ok && strings.Trim(text.Data, whitespace) == "" {
			return text
		}
	}
	return nil
}
