package scenarios

import (
	"regexp"
	"strings"

	"github.com/mcxspec/mcxspec/internal/yamlfile"
)

const variableName = `[a-z][a-z0-9]*(?:[.-][a-z0-9]+)*`

// reference matches $$, $name and ${name}.
var reference = regexp.MustCompile(`\$(?:\$|(` + variableName + `)|\{(` + variableName + `)\})`)

// replaceVariables rewrites each variable in a text, and each $$ as dollar.
func replaceVariables(text, dollar string, replace func(name, written string) string) string {
	if !strings.Contains(text, "$") {
		return text
	}
	return reference.ReplaceAllStringFunc(text, func(written string) string {
		if written == "$$" {
			return dollar
		}
		return replace(strings.Trim(written, "${}"), written)
	})
}

func variablesIn(text string) []string {
	var names []string
	replaceVariables(text, "", func(name, _ string) string {
		names = append(names, name)
		return ""
	})
	return names
}

// bindings are the variables that are filled in at load time: a case's row, or a sequence's parameters.
type bindings map[string]*yamlfile.Node

func bindingsOf(row *yamlfile.Node) bindings {
	b := bindings{}
	if row != nil {
		for _, field := range row.Fields {
			b[field.Key] = field.Value
		}
	}
	return b
}

// apply fills in the bound variables and leaves the others for run time. A variable that is a whole
// value may be a list or a map; if it is empty, its key is dropped.
func (b bindings) apply(node *yamlfile.Node) *yamlfile.Node {
	filled := *node
	switch node.Kind {
	case yamlfile.Scalar:
		if !strings.Contains(node.Text, "$") {
			return node
		}
		if value, whole := b[strings.TrimSuffix(strings.TrimPrefix(node.Text[1:], "{"), "}")]; whole && node.Text[0] == '$' {
			if value.Pos.File == "" {
				placed := *value
				placed.Pos = node.Pos
				return &placed
			}
			return value
		}
		filled.Text = b.inText(node.Text)
	case yamlfile.List:
		filled.Items = make([]*yamlfile.Node, 0, len(node.Items))
		for _, item := range node.Items {
			if value := b.apply(item); value.Kind != yamlfile.Null || item.Kind == yamlfile.Null {
				filled.Items = append(filled.Items, value)
			}
		}
	case yamlfile.Map:
		filled.Fields = make([]yamlfile.Field, 0, len(node.Fields))
		for _, field := range node.Fields {
			if value := b.apply(field.Value); value.Kind != yamlfile.Null || field.Value.Kind == yamlfile.Null {
				filled.Fields = append(filled.Fields, yamlfile.Field{Key: b.inText(field.Key), Pos: field.Pos, Value: value})
			}
		}
	}
	return &filled
}

func (b bindings) inText(text string) string {
	added := 0
	return replaceVariables(text, "$$", func(name, written string) string {
		value, bound := b[name]
		// Past maxBytes the step is refused anyway, so the text need not grow further.
		if !bound || added > maxBytes || value.Kind == yamlfile.List || value.Kind == yamlfile.Map {
			return written
		}
		added += len(value.Text)
		// Braces keep a variable inside the value from running into the text after it.
		return replaceVariables(value.Text, "$$", func(inner, _ string) string { return "${" + inner + "}" })
	})
}

// mapText copies a node with each key and scalar rewritten.
func mapText(node *yamlfile.Node, rewrite func(string) string) *yamlfile.Node {
	mapped := *node
	mapped.Text = rewrite(node.Text)
	mapped.Items, mapped.Fields = nil, nil
	for _, item := range node.Items {
		mapped.Items = append(mapped.Items, mapText(item, rewrite))
	}
	for _, field := range node.Fields {
		mapped.Fields = append(mapped.Fields, yamlfile.Field{Key: rewrite(field.Key), Pos: field.Pos, Value: mapText(field.Value, rewrite)})
	}
	return &mapped
}

func walkText(node *yamlfile.Node, visit func(text string, pos yamlfile.Pos)) {
	visit(node.Text, node.Pos)
	for _, item := range node.Items {
		walkText(item, visit)
	}
	for _, field := range node.Fields {
		visit(field.Key, field.Pos)
		walkText(field.Value, visit)
	}
}
