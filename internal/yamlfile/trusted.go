package yamlfile

import (
	"bytes"
	"errors"
	"io"

	"go.yaml.in/yaml/v3"
)

// ParseTrusted is a faster Parse for embedded files, of which a test must show that both give the same nodes.
// It skips the checks for editors' and authors' mistakes, and leaves to Parse whatever its own library refuses.
func ParseTrusted(file string, raw []byte) ([]*Node, error) {
	var documents []*Node
	c := converter{file: file, anchored: map[*yaml.Node]*Node{}}
	for decoder := yaml.NewDecoder(bytes.NewReader(raw)); ; {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF):
			return documents, nil
		case err != nil:
			return Parse(file, raw)
		}
		if node := c.convert(document.Content[0]); node.Kind != Null {
			documents = append(documents, node)
		}
	}
}

type converter struct {
	file     string
	anchored map[*yaml.Node]*Node
}

func (c converter) convert(source *yaml.Node) *Node {
	if source.Kind == yaml.AliasNode {
		return c.anchored[source.Alias]
	}
	node := &Node{Pos: Pos{File: c.file, Line: source.Line}}
	switch {
	case source.Kind == yaml.SequenceNode:
		node.Kind, node.Items = List, make([]*Node, len(source.Content))
		for i, item := range source.Content {
			node.Items[i] = c.convert(item)
		}
	case source.Kind == yaml.MappingNode:
		node.Kind, node.Fields = Map, c.fields(source.Content)
	case source.Tag != "!!null":
		node.Kind, node.Text, node.Quoted = Scalar, source.Value, source.Style != 0
	}
	if source.Anchor != "" {
		c.anchored[source] = node
		// The library places a block at its anchor, and Parse at its first entry.
		if source.Style != yaml.FlowStyle && len(source.Content) > 0 {
			node.Pos.Line = source.Content[0].Line
		}
	}
	return node
}

func (c converter) fields(keysAndValues []*yaml.Node) []Field {
	result := Node{Fields: make([]Field, 0, len(keysAndValues)/2)}
	var merged []Field
	for i := 0; i < len(keysAndValues); i += 2 {
		key, value := keysAndValues[i], c.convert(keysAndValues[i+1])
		if key.Tag != "!!merge" {
			result.Fields = append(result.Fields, Field{Key: key.Value, Pos: Pos{File: c.file, Line: key.Line}, Value: value})
			continue
		}
		for _, source := range value.Elements() {
			merged = append(merged, source.Fields...)
		}
	}
	result.merge(merged)
	return result.Fields
}
