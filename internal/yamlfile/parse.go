package yamlfile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"

	"github.com/mcxspec/mcxspec/internal/files/lookalike"
	"github.com/mcxspec/mcxspec/internal/files/userfile"
)

// Parse returns the documents of a file. Empty ones are left out.
func Parse(file string, raw []byte) (documents []*Node, err error) {
	if err := userfile.YAML.Check(int64(len(raw))); err != nil {
		return nil, Pos{File: file}.Errorf("%v", err)
	}
	text, err := decodeText(file, raw)
	if err != nil {
		return nil, err
	}
	if err := checkMarks(file, text); err != nil {
		return nil, err
	}
	defer func() {
		// The YAML library panics on some broken input.
		if recover() != nil {
			documents, err = nil, Pos{File: file}.Errorf("this is not valid YAML")
		}
	}()
	tokens := withoutEmptyDocuments(lexer.Tokenize(text))
	if err := cmp.Or(checkPasted(file, tokens), checkShape(file, tokens)); err != nil {
		return nil, err
	}
	var parsed []*ast.DocumentNode
	for _, part := range splitDocuments(tokens) {
		tree, err := parser.Parse(part, 0)
		if err != nil {
			return nil, syntaxError(file, text, err)
		}
		parsed = append(parsed, tree.Docs...)
	}
	b := builder{file: file, anchors: map[string]anchor{}}
	for _, document := range parsed {
		if _, directive := document.Body.(*ast.DirectiveNode); directive || document.Body == nil {
			continue
		}
		node, err := b.build(document.Body)
		if err != nil {
			return nil, err
		}
		if node.Kind != Null {
			documents = append(documents, node)
		}
	}
	return documents, nil
}

// splitDocuments cuts between documents, since the library's time grows with the square of the documents that it is given.
// A directive must stay with the --- after it, so the cut is then before the directive.
func splitDocuments(tokens token.Tokens) []token.Tokens {
	var parts []token.Tokens
	start, directed := 0, false
	for i, t := range tokens {
		opens := t.Type == token.DirectiveType || t.Type == token.DocumentHeaderType
		if i > start && !directed && (opens || tokens[i-1].Type == token.DocumentEndType && t.Position.Line > tokens[i-1].Position.Line) {
			parts, start = append(parts, tokens[start:i:i]), i
		}
		if opens {
			directed = t.Type == token.DirectiveType
		}
	}
	return append(parts, tokens[start:])
}

// withoutEmptyDocuments drops comments, and the marker that ends an empty document: the library would stop reading there.
func withoutEmptyDocuments(tokens token.Tokens) token.Tokens {
	kept := tokens[:0]
	for _, t := range tokens {
		marker := t.Type == token.DocumentHeaderType || t.Type == token.DocumentEndType
		endsEmpty := marker && len(kept) > 0 && kept[len(kept)-1].Type == token.DocumentHeaderType
		if !endsEmpty && t.Type != token.CommentType {
			kept = append(kept, t)
		}
	}
	return kept
}

// ParseOne reads a file that holds exactly one document.
func ParseOne(file string, raw []byte) (*Node, error) {
	documents, err := Parse(file, raw)
	switch {
	case err != nil:
		return nil, err
	case len(documents) == 0:
		return nil, Pos{File: file, Line: 1}.Errorf("the file is empty")
	case len(documents) > 1:
		return nil, documents[1].Pos.Errorf("a second YAML document starts here; the file takes one")
	}
	return documents[0], nil
}

// colonInText matches a line whose unquoted value holds a colon before a space or the line's end.
var colonInText = regexp.MustCompile(`^[\s-]*([\w./-]+): +[^\s"'{\[#][^#]*:(?:\s|$)`)

func syntaxError(file, text string, err error) error {
	var located yaml.Error
	if !errors.As(err, &located) || located.GetToken() == nil {
		return Pos{File: file}.Errorf("this is not valid YAML: %v", err)
	}
	pos := Pos{File: file, Line: located.GetToken().Position.Line}
	cause := located.GetMessage()
	if lines := strings.Split(text, "\n"); pos.Line >= 1 && pos.Line <= len(lines) {
		line := lines[pos.Line-1]
		if strings.HasPrefix(strings.TrimLeft(line, " "), "\t") {
			cause = "indent with spaces, not tabs"
		} else if advice := lookalike.Advice(line); advice != "" {
			cause += "; the line holds " + advice
		} else if found := colonInText.FindStringSubmatch(line); found != nil {
			cause = fmt.Sprintf(`the text of %s holds a colon that YAML takes for a key's; quote the text, as in %[1]s: "…"`, found[1])
		}
	}
	return pos.Errorf("this is not valid YAML: %s", cause)
}

type anchor struct {
	node *Node
	extent
}

// extent is a size with the aliases written out.
type extent struct{ nodes, text, depth int }

type builder struct {
	file    string
	anchors map[string]anchor
	// extent counts all that is built. Its depth is the greatest among the children of the node in hand.
	extent
}

func (b *builder) build(source ast.Node) (*Node, error) {
	pos := Pos{File: b.file, Line: source.GetToken().Position.Line}
	beside := b.depth
	b.depth = 0
	node, err := b.convert(source, pos)
	if err != nil {
		return nil, err
	}
	if kind := source.Type(); kind != ast.AliasType && kind != ast.AnchorType {
		b.nodes, b.text = b.nodes+1, b.text+len(node.Text)
		if node.Kind == List || node.Kind == Map {
			b.depth++
		}
	}
	switch b.depth = max(b.depth, beside); {
	case b.nodes > maxNodes:
		return nil, pos.Errorf("the file expands to more than %d values, which is the limit", maxNodes)
	case b.text > maxText:
		return nil, pos.Errorf("the file expands to more than %d MiB, which is the limit", maxText>>20)
	case b.depth > maxDepth:
		return nil, pos.Errorf(tooDeep, maxDepth)
	case len(node.Fields) > maxKeys:
		return nil, pos.Errorf(tooManyKeys, maxKeys)
	}
	return node, nil
}

func (b *builder) convert(source ast.Node, pos Pos) (*Node, error) {
	switch n := source.(type) {
	case *ast.NullNode, *ast.CommentGroupNode:
		return &Node{Kind: Null, Pos: pos}, nil
	case *ast.StringNode:
		quoted := n.Token.Type == token.SingleQuoteType || n.Token.Type == token.DoubleQuoteType
		if quoted {
			return &Node{Kind: Scalar, Pos: pos, Text: n.Value, Quoted: true}, nil
		}
		// Text pasted from a web page brings no-break spaces, which YAML would keep.
		return &Node{Kind: Scalar, Pos: pos, Text: strings.TrimSpace(n.Value)}, nil
	case *ast.LiteralNode:
		return &Node{Kind: Scalar, Pos: pos, Text: n.Value.Value, Quoted: true}, nil
	case *ast.IntegerNode, *ast.FloatNode, *ast.BoolNode, *ast.InfinityNode, *ast.NanNode, *ast.MergeKeyNode:
		return &Node{Kind: Scalar, Pos: pos, Text: source.GetToken().Value}, nil
	case *ast.SequenceNode:
		list := &Node{Kind: List, Pos: pos, Items: slices.Grow([]*Node(nil), len(n.Values))}
		for _, value := range n.Values {
			item, err := b.build(value)
			if err != nil {
				return nil, err
			}
			list.Items = append(list.Items, item)
		}
		return list, nil
	case *ast.MappingNode:
		return b.buildMap(pos, n.Values)
	case *ast.MappingValueNode:
		return b.buildMap(pos, []*ast.MappingValueNode{n})
	case *ast.AnchorNode:
		before := b.extent
		node, err := b.build(n.Value)
		b.anchors[n.Name.GetToken().Value] = anchor{node, extent{b.nodes - before.nodes, b.text - before.text, b.depth}}
		return node, err
	case *ast.AliasNode:
		name := n.Value.GetToken().Value
		anchored, ok := b.anchors[name]
		if !ok {
			return nil, pos.Errorf("no anchor is named %q; quote a value that starts with *", name)
		}
		b.extent = extent{b.nodes + anchored.nodes, b.text + anchored.text, anchored.depth}
		return anchored.node, nil
	}
	return nil, pos.Errorf(unsupported)
}

func (b *builder) buildMap(pos Pos, entries []*ast.MappingValueNode) (*Node, error) {
	result := &Node{Kind: Map, Pos: pos, Fields: slices.Grow([]Field(nil), len(entries))}
	var merged []Field
	for _, entry := range entries {
		key, err := b.build(entry.Key)
		if err != nil {
			return nil, err
		}
		value, err := b.build(entry.Value)
		if err != nil {
			return nil, err
		}
		if !entry.Key.IsMergeKey() {
			result.Fields = append(result.Fields, Field{Key: key.Text, Pos: key.Pos, Value: value})
			continue
		}
		for _, source := range value.Elements() {
			if source.Kind != Map {
				return nil, key.Pos.Errorf("<< merges a map or a list of maps")
			}
			merged = append(merged, source.Fields...)
		}
	}
	result.merge(merged)
	return result, nil
}

// merge adds the fields whose keys a new map does not have yet.
func (n *Node) merge(fields []Field) {
	for _, field := range fields {
		// A map with too many keys is refused, and need not grow further.
		if len(n.Fields) <= maxKeys && n.field(field.Key) == nil {
			n.Fields = append(n.Fields, field)
		}
	}
}
