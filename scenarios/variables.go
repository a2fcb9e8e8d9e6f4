package scenarios

import (
	"strings"

	"github.com/mcxspec/mcxspec/internal/yamlfile"
)

// nameLength measures the variable name that starts a text: a small letter, then letters and digits, with a lone . or - between them.
func nameLength(text string) int {
	if text == "" || text[0] < 'a' || text[0] > 'z' {
		return 0
	}
	inWord := func(i int) bool {
		return i < len(text) && ('a' <= text[i] && text[i] <= 'z' || '0' <= text[i] && text[i] <= '9')
	}
	n := 1
	for inWord(n) || inWord(n+1) && (text[n] == '.' || text[n] == '-') {
		n++
	}
	return n
}

// reference reads the $name or ${name} that starts a text. Where there is neither, written is the lone $.
func reference(text string) (name, written string) {
	if n := nameLength(text[1:]); n > 0 {
		return text[1 : 1+n], text[:1+n]
	}
	if inner, braced := strings.CutPrefix(text, "${"); braced {
		if n := nameLength(inner); n > 0 && strings.HasPrefix(inner[n:], "}") {
			return inner[:n], text[:n+len("${}")]
		}
	}
	return "", "$"
}

// replaceVariables rewrites each variable in a text, and each $$ as dollar.
func replaceVariables(text, dollar string, replace func(name, written string) string) string {
	var out strings.Builder
	copied := 0
	for at := 0; ; {
		next := strings.IndexByte(text[at:], '$')
		if next < 0 {
			break
		}
		at += next
		name, written := reference(text[at:])
		value := written
		if name != "" {
			value = replace(name, written)
		} else if strings.HasPrefix(text[at:], "$$") {
			written, value = "$$", dollar
		}
		if value != written {
			out.WriteString(text[copied:at])
			out.WriteString(value)
			copied = at + len(written)
		}
		at += len(written)
	}
	if copied == 0 {
		return text
	}
	out.WriteString(text[copied:])
	return out.String()
}

func variablesIn(text string) []string {
	var names []string
	replaceVariables(text, "$$", func(name, written string) string {
		names = append(names, name)
		return written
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
// value may be a list or a map; if it is empty, its key is dropped. What holds no bound variable is shared, not copied.
func (b bindings) apply(node *yamlfile.Node) *yamlfile.Node {
	if len(b) == 0 {
		return node
	}
	filled := *node
	switch node.Kind {
	case yamlfile.Scalar:
		if !strings.Contains(node.Text, "$") {
			return node
		}
		if value := b.whole(node.Text); value != nil {
			if value.Pos.File == "" {
				placed := *value
				placed.Pos = node.Pos
				return &placed
			}
			return value
		}
		if filled.Text = b.inText(node.Text); filled.Text == node.Text {
			return node
		}
	case yamlfile.List:
		var changed bool
		if filled.Items, changed = rewritten(node.Items, func(item *yamlfile.Node) (*yamlfile.Node, bool) {
			value := b.apply(item)
			return value, value.Kind != yamlfile.Null || item.Kind == yamlfile.Null
		}); !changed {
			return node
		}
	case yamlfile.Map:
		var changed bool
		if filled.Fields, changed = rewritten(node.Fields, func(field yamlfile.Field) (yamlfile.Field, bool) {
			value := b.apply(field.Value)
			return yamlfile.Field{Key: b.inText(field.Key), Pos: field.Pos, Value: value}, value.Kind != yamlfile.Null || field.Value.Kind == yamlfile.Null
		}); !changed {
			return node
		}
	default:
		return node
	}
	return new(filled)
}

// whole returns the value of a text that is one bound variable, or nil.
func (b bindings) whole(text string) *yamlfile.Node {
	name, variable := strings.CutPrefix(text, "$")
	if !variable {
		return nil
	}
	return b[strings.TrimSuffix(strings.TrimPrefix(name, "{"), "}")]
}

// rewritten maps and filters a list, which it copies only once an item differs.
func rewritten[T comparable](list []T, rewrite func(T) (result T, keep bool)) (out []T, changed bool) {
	for i, item := range list {
		result, keep := rewrite(item)
		if !changed && (result != item || !keep) {
			out, changed = append(make([]T, 0, len(list)), list[:i]...), true
		}
		if changed && keep {
			out = append(out, result)
		}
	}
	return out, changed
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
