package yamlfile

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xeipuuv/gojsonschema"
)

// Validator holds documents against a schema made by GenerateSchema.
type Validator struct {
	compiled *gojsonschema.Schema
	tree     *schema
}

// NewValidator compiles a schema.
func NewValidator(source []byte) (*Validator, error) {
	v := &Validator{}
	if err := json.Unmarshal(source, &v.tree); err != nil {
		return nil, err
	}
	var err error
	v.compiled, err = gojsonschema.NewSchema(gojsonschema.NewBytesLoader(source))
	return v, err
}

// Validate returns every mistake in a document, in the order of its lines.
func (v *Validator) Validate(document *Node) error {
	result, err := v.compiled.Validate(gojsonschema.NewGoLoader(document.Plain()))
	if err != nil {
		return document.Pos.Errorf("%v", err)
	}
	var mistakes, missing []*Error
	for _, breach := range result.Errors() {
		var mistake *Error
		switch {
		case strings.HasPrefix(breach.Type(), "condition_"):
			// The breach inside the branch is reported too.
		case !errors.As(v.explain(document, breach), &mistake):
		case breach.Type() == "required":
			missing = append(missing, mistake)
		default:
			mistakes = append(mistakes, mistake)
		}
	}
	// A misspelt key is also a missing one; say it once.
	if len(mistakes) == 0 {
		mistakes = missing
	}
	slices.SortFunc(mistakes, func(a, b *Error) int {
		return cmp.Or(cmp.Compare(a.Pos.Line, b.Pos.Line), cmp.Compare(a.Message, b.Message))
	})
	var all []error
	for _, mistake := range mistakes {
		all = append(all, mistake)
	}
	return errors.Join(all...)
}

func (v *Validator) explain(document *Node, breach gojsonschema.ResultError) error {
	// No key holds this byte, which is not UTF-8.
	const separator = "\xff"
	node, rule, key, pos := document, v.settle(v.tree, document), "the document", document.Pos
	for _, step := range strings.Split(breach.Context().String(separator), separator)[1:] {
		if node.Kind == List {
			index, _ := strconv.Atoi(step)
			node, rule = node.Items[index], rule.Items
			pos = node.Pos
		} else {
			field := node.field(step)
			node, rule, key, pos = field.Value, rule.child(step), step, field.Pos
		}
		rule = v.settle(rule, node)
	}
	property := fmt.Sprint(breach.Details()["property"])
	switch {
	case breach.Type() == "additional_property_not_allowed":
		return unknownKey(node.PosOf(property), property, slices.Sorted(maps.Keys(rule.Properties)))
	case breach.Type() == "required":
		return pos.Errorf("the key %q is missing", property)
	case breach.Type() == "enum":
		return notInEnum(pos, key, node.Text, rule.Enum)
	case rule.Pattern == durationPattern:
		return pos.Errorf("%s takes a time such as 500ms or 10s, not %q", key, node.Text)
	case breach.Type() == "invalid_type" && node.Quoted && rule.Type[0] != "object":
		return pos.Errorf("%s takes %s, without quotes", key, typeInWords(rule.Type[0]))
	case breach.Type() == "invalid_type":
		return pos.Errorf("%s takes %s", key, typeInWords(rule.Type[0]))
	}
	return pos.Errorf("%s: %s", key, breach.Description())
}

func typeInWords(name string) string {
	switch name {
	case "object":
		return "a map of keys and values"
	case "integer":
		return "a whole number"
	case "boolean":
		return "true or false"
	}
	return "a single value; quote it if it starts with { or ["
}

// settle follows references and conditions to the rule that applies to a node.
func (v *Validator) settle(rule *schema, node *Node) *schema {
	for {
		switch {
		case rule == nil:
			return &schema{}
		case rule.Ref != "":
			rule = v.tree.Definitions[strings.TrimPrefix(rule.Ref, definitions)]
		case rule.If == nil:
			return rule
		case node.Kind == Map && slices.Contains(rule.If.Type, "object"), node.Kind == List && slices.Contains(rule.If.Type, "array"):
			rule = rule.Then
		default:
			rule = rule.Else
		}
	}
}

func (s *schema) child(key string) *schema {
	if property, ok := s.Properties[key]; ok {
		return property
	}
	if variable, ok := s.PatternProperties[variablePattern]; ok {
		return variable
	}
	var additional schema
	if json.Unmarshal(s.Additional, &additional) != nil {
		return nil
	}
	return &additional
}

var number = regexp.MustCompile(`^-?(0|[1-9][0-9]*)(\.[0-9]+)?$`)

// Plain returns the node as the values of encoding/json.
func (n *Node) Plain() any {
	switch n.Kind {
	case Null:
		return nil
	case List:
		items := make([]any, len(n.Items))
		for i, item := range n.Items {
			items[i] = item.Plain()
		}
		return items
	case Map:
		fields := make(map[string]any, len(n.Fields))
		for _, field := range n.Fields {
			fields[field.Key] = field.Value.Plain()
		}
		return fields
	}
	if value, ok := parseBool(n.Text); ok && !n.Quoted {
		return value
	}
	if !n.Quoted && number.MatchString(n.Text) {
		return json.Number(n.Text)
	}
	return n.Text
}

// CheckFormat refuses a file from a later release before its keys are looked at.
func CheckFormat(document *Node, newest int) error {
	format := document.Get("format")
	if format == nil || format.Kind != Scalar {
		return nil
	}
	if version, err := strconv.Atoi(format.Text); err == nil && version > newest {
		return format.Pos.Errorf("format %d is newer than this release of mcxspec, which reads up to format %d", version, newest)
	}
	return nil
}
