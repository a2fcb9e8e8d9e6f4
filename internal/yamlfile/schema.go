package yamlfile

import (
	"bytes"
	"encoding/json"
	"reflect"
	"time"
)

// schema is the part of JSON Schema draft 7 that our files need.
type schema struct {
	Draft             string             `json:"$schema,omitempty"`
	Title             string             `json:"title,omitempty"`
	Description       string             `json:"description,omitempty"`
	Ref               string             `json:"$ref,omitempty"`
	Type              []string           `json:"type,omitempty"`
	Enum              []string           `json:"enum,omitempty"`
	Pattern           string             `json:"pattern,omitempty"`
	Minimum           json.Number        `json:"minimum,omitempty"`
	Items             *schema            `json:"items,omitempty"`
	Required          []string           `json:"required,omitempty"`
	Properties        map[string]*schema `json:"properties,omitempty"`
	PatternProperties map[string]*schema `json:"patternProperties,omitempty"`
	Additional        json.RawMessage    `json:"additionalProperties,omitempty"`
	If                *schema            `json:"if,omitempty"`
	Then              *schema            `json:"then,omitempty"`
	Else              *schema            `json:"else,omitempty"`
	Definitions       map[string]*schema `json:"definitions,omitempty"`
}

const (
	definitions     = "#/definitions/"
	durationPattern = `^([0-9]+(\.[0-9]+)?(ms|s|m|h))+$`
	variablePattern = `^\$`
)

// GenerateSchema returns the JSON Schema of a file whose shape is T.
// With variables, any value or open key may also be a $variable.
func GenerateSchema[T any](title string, variables bool) []byte {
	g := generator{variables: variables, definitions: map[string]*schema{}}
	root := g.object(reflect.TypeFor[T]())
	root.Draft, root.Title, root.Definitions = "http://json-schema.org/draft-07/schema#", title, g.definitions
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	if err := encoder.Encode(root); err != nil {
		panic(err) // the tree holds only strings and maps
	}
	return out.Bytes()
}

type generator struct {
	variables   bool
	definitions map[string]*schema
}

func (g *generator) object(t reflect.Type) *schema {
	s := shapeOf(t)
	object := &schema{Type: []string{"object"}, Properties: map[string]*schema{}, Additional: json.RawMessage("false")}
	for _, m := range s.members {
		if !m.open {
			object.Properties[m.key] = g.property(m.typ, m)
			if m.required {
				object.Required = append(object.Required, m.key)
			}
			continue
		}
		value := g.property(m.typ.Elem().Field(pairValue).Type, m)
		name := t.Name() + "Value"
		g.definitions[name] = value
		for _, key := range s.openKeys {
			object.Properties[key] = &schema{Ref: definitions + name}
		}
		if g.variables {
			object.PatternProperties = map[string]*schema{variablePattern: {Ref: definitions + name}}
		}
	}
	if short := s.find(func(m *member) bool { return m.short }); short != nil {
		return &schema{If: &schema{Type: []string{"object"}}, Then: object, Else: g.value(short.typ, *short)}
	}
	return object
}

// property describes a value that may be left empty or, where allowed, be a variable.
func (g *generator) property(t reflect.Type, m member) *schema {
	value := g.value(t, m)
	if t.Kind() == reflect.String && m.enum == nil {
		value.Description, value.Type = m.doc, append(value.Type, "null")
		return value
	}
	const name = "unset"
	g.definitions[name] = &schema{Type: []string{"null"}}
	if g.variables {
		g.definitions[name] = &schema{Type: []string{"null", "string"}, Pattern: variablePattern}
	}
	return &schema{Description: m.doc, If: &schema{Ref: definitions + name}, Else: value}
}

func (g *generator) value(t reflect.Type, m member) *schema {
	switch {
	case t == reflect.TypeFor[*Node]():
		return &schema{}
	case t == reflect.TypeFor[time.Duration]():
		return &schema{Type: []string{"string"}, Pattern: durationPattern}
	case t.Kind() == reflect.Pointer:
		return g.value(t.Elem(), m)
	case isPairs(t):
		values, err := json.Marshal(g.property(t.Elem().Field(pairValue).Type, member{enum: m.enum}))
		if err != nil {
			panic(err)
		}
		return &schema{Type: []string{"object"}, Additional: values}
	case t.Kind() == reflect.Slice:
		item := g.value(t.Elem(), m)
		items := item
		if g.variables && (m.enum != nil || t.Elem().Kind() == reflect.Struct) {
			items = g.property(t.Elem(), member{enum: m.enum})
		}
		return &schema{If: &schema{Type: []string{"array"}}, Then: &schema{Items: items}, Else: item}
	case t.Kind() == reflect.Struct:
		if _, started := g.definitions[t.Name()]; !started {
			g.definitions[t.Name()] = nil // a type may contain itself
			g.definitions[t.Name()] = g.object(t)
		}
		return &schema{Ref: definitions + t.Name()}
	case t.Kind() == reflect.Int:
		return &schema{Type: []string{"integer"}, Minimum: json.Number(m.min)}
	case t.Kind() == reflect.Bool:
		return &schema{Type: []string{"boolean"}}
	case m.enum != nil:
		return &schema{Enum: m.enum}
	}
	return &schema{Type: []string{"string", "number", "boolean"}}
}
