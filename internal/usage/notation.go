package usage

import (
	"cmp"
	"embed"
	"encoding/xml"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// A content model is a list of statements, each ended by a semicolon:
//
//	NAME = ITEMS          a type, or a group for %NAME; the items form a sequence
//	replace NAME = ITEMS  the same, in place of an earlier definition
//	global ITEMS          elements that are checked wherever a wildcard lets them in
//	namespace PREFIX URI  what follows is in that namespace; elsewhere, write PREFIX/element
//
// The items, where all but %NAME and #text may end in a count (? * +):
//
//	a  a:TYPE  a,b:TYPE   elements; the type of a bare name is the definition of that name
//	( ... )  [ ... ]      a sequence; a choice
//	##any  ##other        an element of any namespace; of another namespace
//	@a:TYPE  @*           an attribute, required unless it ends in ?; any attribute
//	#text:TYPE            the content is a value
//	%NAME                 the items of that definition
//
// A TYPE is a definition or a built-in type of XML Schema. A built-in may have a range <4..256>, a list of
// values <a|b>, a number of digits <8>, and a default =true. Name a definition as the schema names its
// type, less "Type", so that xsi:type finds it. As in XML Schema, a model must be deterministic.

//go:embed models
var modelFiles embed.FS

var (
	commentPattern = regexp.MustCompile(`(?m)^\s*//.*`)
	itemPattern    = regexp.MustCompile(`[(\[]|[)\]][?*+]?|[^\s()\[\]]+`)
)

// model is the compiled content model of one usage in one edition.
type model struct {
	globals map[xml.Name]*elementType
	types   map[xml.Name]*elementType
}

// elementType says what an element may hold: a value, or children, or nothing.
type elementType struct {
	name         string
	value        *simpleType
	start        *position
	children     map[xml.Name]*position // the first position of each name
	attributes   []attribute
	anyAttribute bool
}

type attribute struct {
	name     xml.Name
	value    *simpleType
	required bool
}

type definition struct {
	namespace string
	items     []string
}

type compiler struct {
	model       *model
	definitions map[string]definition
	prefixes    map[string]string
	errs        []error
}

func (u *Usage) loadModel(edition Edition) (*model, error) {
	var source []byte
	for _, name := range u.modelFiles {
		text, err := modelFiles.ReadFile("models/" + strings.ReplaceAll(name, "{edition}", string(edition)) + ".model")
		if err != nil {
			return nil, err
		}
		source = append(source, text...)
	}
	// An edition's own folder holds its departures from a usage's model, if it has any.
	departures, _ := modelFiles.ReadFile("models/" + string(edition) + "/" + u.Name + ".model")
	return compileModel(u.Namespace, string(source)+string(departures))
}

func compileModel(namespace, source string) (*model, error) {
	c := compiler{
		model:       &model{globals: map[xml.Name]*elementType{}, types: map[xml.Name]*elementType{}},
		definitions: map[string]definition{},
		prefixes:    map[string]string{"xml": xmldoc.XMLNamespace},
	}
	var globals []definition
	for statement := range strings.SplitSeq(commentPattern.ReplaceAllString(source, ""), ";") {
		switch words := itemPattern.FindAllString(statement, -1); {
		case len(words) == 0:
		case words[0] == "global":
			globals = append(globals, definition{namespace, words[1:]})
		case words[0] == "namespace" && len(words) == 3:
			namespace, c.prefixes[words[1]] = words[2], words[2]
		case len(words) > 1 && words[1] == "=" && c.definitions[words[0]].items == nil:
			c.definitions[words[0]] = definition{namespace, words[2:]}
		case len(words) > 2 && words[0] == "replace" && words[2] == "=" && c.definitions[words[1]].items != nil:
			c.definitions[words[1]] = definition{namespace, words[3:]}
		default:
			c.fail("%q is malformed, or defined twice", words[0])
		}
	}
	for _, d := range globals {
		holder := &elementType{children: map[xml.Name]*position{}}
		c.group(holder, &d, "")
		for name, p := range holder.children {
			c.model.globals[name] = p.element
		}
	}
	return c.model, errors.Join(c.errs...)
}

func (c *compiler) fail(format string, args ...any) {
	c.errs = append(c.errs, fmt.Errorf("content model: "+format, args...))
}

func (c *compiler) elementType(name string) *elementType {
	d, defined := c.definitions[name]
	if !defined {
		return &elementType{value: c.simpleType(name)}
	}
	key := xml.Name{Space: d.namespace, Local: name}
	if t := c.model.types[key]; t != nil {
		return t
	}
	t := &elementType{name: name, children: map[xml.Name]*position{}}
	c.model.types[key] = t // before the items, which may refer to it
	t.start = sequence(c.group(t, &d, "")).automaton()
	return t
}

func (c *compiler) simpleType(spec string) *simpleType {
	t, err := parseSimpleType(spec)
	if err != nil {
		c.fail("%v", err)
	}
	return t
}

// group consumes the items of d up to the closing bracket, which it leaves in place.
func (c *compiler) group(t *elementType, d *definition, closer string) []fragment {
	var parts []fragment
	for len(d.items) > 0 && d.items[0][:1] != closer {
		item := d.items[0]
		d.items = d.items[1:]
		switch {
		case item == "(":
			parts = append(parts, c.bracket(t, d, ")", sequence))
		case item == "[":
			parts = append(parts, c.bracket(t, d, "]", choice))
		case item == "@*":
			t.anyAttribute = true
		case strings.HasPrefix(item, "#text:"):
			t.value = c.simpleType(strings.TrimPrefix(item, "#text:"))
		case item[0] == '%':
			included, defined := c.definitions[item[1:]]
			if !defined {
				c.fail("%s is not defined", item)
			}
			parts = append(parts, c.group(t, &included, "")...)
		default:
			parts = append(parts, c.leaves(t, d.namespace, item)...)
		}
	}
	return parts
}

func (c *compiler) bracket(t *elementType, d *definition, closer string, join func([]fragment) fragment) fragment {
	inner := join(c.group(t, d, closer))
	if len(d.items) == 0 {
		c.fail("%s lacks a %s", t.name, closer)
		return inner
	}
	count := d.items[0][1:]
	d.items = d.items[1:]
	return inner.counted(count)
}

// leaves compiles an item that names elements, attributes or a wildcard.
func (c *compiler) leaves(t *elementType, namespace, item string) []fragment {
	body := strings.TrimRight(item, "?*+")
	count := item[len(body):]
	if body == "##any" || body == "##other" {
		return []fragment{single(&position{wildcard: body, name: xml.Name{Space: namespace}}).counted(count)}
	}
	body, isAttribute := strings.CutPrefix(body, "@")
	names, typeName, _ := strings.Cut(body, ":")
	var parts []fragment
	for name := range strings.SplitSeq(names, ",") {
		if isAttribute {
			t.attributes = append(t.attributes, attribute{c.qualify(name, ""), c.simpleType(typeName), count == ""})
			continue
		}
		p := &position{name: c.qualify(name, namespace)}
		p.element = c.elementType(cmp.Or(typeName, p.name.Local))
		if t.children[p.name] == nil {
			t.children[p.name] = p
		}
		parts = append(parts, single(p).counted(count))
	}
	return parts
}

func (c *compiler) qualify(name, namespace string) xml.Name {
	if prefix, local, prefixed := strings.Cut(name, "/"); prefixed {
		if c.prefixes[prefix] == "" {
			c.fail("the prefix of %s is not declared", name)
		}
		return xml.Name{Space: c.prefixes[prefix], Local: local}
	}
	return xml.Name{Space: namespace, Local: name}
}
