package xcapnode

import (
	"bytes"
	"errors"
	"slices"
	"unicode/utf8"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// Put returns a copy of the document with the body at the selected place (RFC 4825 8.2.1 to 8.2.4).
func (s *Selector) Put(doc *xmldoc.Document, body []byte) (result *xmldoc.Document, created bool, err error) {
	if s.target == Namespaces {
		return nil, false, fail(ReadOnly, "namespace bindings cannot be written")
	}
	above, put := s.steps, s.putAttribute
	if s.target == Element {
		above, put = s.steps[:len(s.steps)-1], s.putElement
	}
	result = doc.Clone()
	parent, matched := walk(result, above)
	if matched < len(above) {
		missing := fail(NoParent, "the step %.80s does not select exactly one element", above[matched].source)
		missing.Ancestor = escapeSteps(above[:matched])
		return nil, false, missing
	}
	if !utf8.Valid(body) {
		return nil, false, fail(NotUTF8, "the body is not in UTF-8")
	}
	written, created, err := put(parent, body)
	if err != nil {
		return nil, false, err
	}
	// The URI gives a new attribute its name and namespace, and can spell what XML cannot.
	if s.target == Attribute && created {
		stored, err := xmldoc.Parse(result.Bytes())
		if err == nil {
			_, err = s.Select(stored)
		}
		if err != nil {
			return nil, false, fail(CannotInsert, "XML cannot hold this attribute: %v", err)
		}
	}
	if selected, _ := s.Select(result); selected != written {
		return nil, false, fail(CannotInsert, "the URI would not select what was sent")
	}
	return result, created, nil
}

func (s *Selector) putElement(parent *etree.Element, body []byte) (written *etree.Element, created bool, err error) {
	e, err := xmldoc.ParseElement(body, parent)
	if cause, ok := errors.AsType[*xmldoc.Error](err); ok && cause.Kind == xmldoc.NotUTF8 {
		return nil, false, fail(NotUTF8, "%v", err)
	} else if err != nil {
		return nil, false, fail(NotXMLFrag, "%v", err)
	}
	last := s.steps[len(s.steps)-1]
	if old := last.selectFrom(parent); len(old) == 1 {
		parent.InsertChildAt(old[0].Index(), e)
		parent.RemoveChild(old[0])
		return e, false, nil
	}
	if len(s.steps) == 1 {
		return nil, false, fail(CannotInsert, "a document has one root element")
	}
	parent.InsertChildAt(last.insertionPoint(parent), e)
	return e, true, nil
}

// insertionPoint follows RFC 4825 8.2.3. If there are too few siblings for the position, no place is right, and Put finds that out.
func (s step) insertionPoint(parent *etree.Element) int {
	siblings := s.named(parent)
	switch {
	case len(siblings) == 0, s.position < 1 && s.name.Local == "*":
		return len(parent.Child)
	case s.position == 1:
		return siblings[0].Index()
	case s.position > 1 && s.position <= len(siblings):
		return siblings[s.position-2].Index() + 1
	}
	return siblings[len(siblings)-1].Index() + 1
}

func (s *Selector) putAttribute(owner *etree.Element, body []byte) (written *etree.Element, created bool, err error) {
	value, err := ParseAttValue(body)
	if err != nil {
		return nil, false, err
	}
	if i := attributeIndex(owner, s.attribute); i >= 0 {
		owner.Attr[i].Value = value
		return owner, false, nil
	}
	key := s.attribute.Local
	if s.attribute.Space != "" {
		key = declare(owner, s.attribute) + ":" + key
	}
	owner.CreateAttr(key, value)
	return owner, true, nil
}

// declare returns a prefix that stands for the name's namespace at e, and binds one if there is none.
func declare(e *etree.Element, n name) string {
	if n.Space == xmldoc.XMLNamespace {
		return "xml"
	}
	for _, declaration := range xmldoc.InScope(e) {
		if declaration.Space != "" && declaration.Value == n.Space {
			return declaration.Key
		}
	}
	prefix := n.prefix
	for xmldoc.Resolve(e, prefix) != "" {
		prefix += "_"
	}
	e.CreateAttr("xmlns:"+prefix, n.Space)
	return prefix
}

// ParseAttValue returns the text that an XML attribute value, in its quotes, stands for.
func ParseAttValue(quoted []byte) (string, error) {
	quoted = bytes.Trim(quoted, " \t\r\n")
	if len(quoted) < 2 || bytes.IndexByte(quoted[1:], quoted[0]) != len(quoted)-2 || quoted[0] != '"' && quoted[0] != '\'' {
		return "", fail(NotXMLAttValue, "the value does not stand in one pair of quotes")
	}
	doc, err := xmldoc.Parse(slices.Concat([]byte("<e a="), quoted, []byte("/>")))
	if err != nil {
		return "", fail(NotXMLAttValue, "%v", err)
	}
	return doc.Root().Attr[0].Value, nil
}

// Delete returns a copy of the document without the selected node (RFC 4825 8.4). The whitespace around it stays.
func (s *Selector) Delete(doc *xmldoc.Document) (*xmldoc.Document, error) {
	if s.target == Namespaces {
		return nil, fail(ReadOnly, "namespace bindings cannot be deleted")
	}
	result := doc.Clone()
	e, err := s.Select(result)
	switch {
	case err != nil:
		return nil, err
	case s.target == Attribute:
		i := attributeIndex(e, s.attribute)
		e.Attr = slices.Delete(e.Attr, i, i+1)
	case e == result.Root():
		return nil, fail(RootRequired, "a document needs its root element")
	default:
		e.Parent().RemoveChild(e)
	}
	if _, err := s.Select(result); err == nil {
		return nil, fail(CannotDelete, "the URI would then select another element")
	}
	return result, nil
}
