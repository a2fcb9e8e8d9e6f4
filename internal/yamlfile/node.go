// Package yamlfile reads the YAML files that people write, so that every error names a file and a line.
//
// A file's shape is a Go struct whose fields carry these tags:
//
//	key:"name"      the YAML key; "name,required" must be present; ",inline" embeds; "name,short" also
//	                takes the struct's whole value when that is no map; ",open" takes the keys of OpenKeys
//	doc:"text"      the description that editors show
//	enum:"a|b"      the only values
//	min:"1"         the least integer
//
// The same struct gives the decoder and the JSON Schema, so the two cannot drift apart.
package yamlfile

import (
	"fmt"
	"slices"
)

// Pos is a place in a file.
type Pos struct {
	File string
	Line int
}

func (p Pos) String() string {
	if p.Line == 0 {
		return p.File
	}
	return fmt.Sprintf("%s:%d", p.File, p.Line)
}

// Errorf makes an error that starts with the place.
func (p Pos) Errorf(format string, args ...any) error {
	return &Error{Pos: p, Message: fmt.Sprintf(format, args...)}
}

// Error is a mistake in a file.
type Error struct {
	Pos     Pos
	Message string
}

func (e *Error) Error() string { return e.Pos.String() + ": " + e.Message }

// Kind is the shape of a Node.
type Kind int

// The shapes of a Node.
const (
	Null Kind = iota
	Scalar
	List
	Map
)

// Node is a YAML value. A scalar keeps its text as written, so 6.10 stays "6.10".
// Nodes are shared and never changed once made.
type Node struct {
	Kind   Kind
	Pos    Pos
	Text   string
	Quoted bool
	Items  []*Node
	Fields []Field
}

// Field is one entry of a map.
type Field struct {
	Key   string
	Pos   Pos
	Value *Node
}

// Text makes a string node.
func Text(text string) *Node { return &Node{Kind: Scalar, Text: text, Quoted: true} }

// Get returns the value of a key, or nil.
func (n *Node) Get(key string) *Node {
	if field := n.field(key); field != nil {
		return field.Value
	}
	return nil
}

// PosOf is the place of a key below nested maps, or of the deepest map on the way that exists.
func (n *Node) PosOf(keys ...string) Pos {
	pos := n.Pos
	for _, key := range keys {
		field := n.field(key)
		if field == nil {
			break
		}
		pos, n = field.Pos, field.Value
	}
	return pos
}

func (n *Node) field(key string) *Field {
	if n == nil {
		return nil
	}
	for i := range n.Fields {
		if n.Fields[i].Key == key {
			return &n.Fields[i]
		}
	}
	return nil
}

// Without returns the map less some keys.
func (n *Node) Without(keys ...string) *Node {
	rest := *n
	rest.Fields = slices.DeleteFunc(slices.Clone(n.Fields), func(f Field) bool { return slices.Contains(keys, f.Key) })
	return &rest
}

// Elements returns a list's items, or a lone value as a list of one.
func (n *Node) Elements() []*Node {
	switch {
	case n == nil || n.Kind == Null:
		return nil
	case n.Kind == List:
		return n.Items
	}
	return []*Node{n}
}

// Pair is one entry of Pairs.
type Pair[T any] struct {
	Key   string
	Pos   Pos
	Value T
}

// Pairs is a map that keeps the file's order.
type Pairs[T any] []Pair[T]

// Get returns the value of a key.
func (p Pairs[T]) Get(key string) (T, bool) {
	for _, pair := range p {
		if pair.Key == key {
			return pair.Value, true
		}
	}
	var zero T
	return zero, false
}

// Keys returns the keys in order.
func (p Pairs[T]) Keys() []string {
	keys := make([]string, len(p))
	for i, pair := range p {
		keys[i] = pair.Key
	}
	return keys
}

func (Pairs[T]) isPairs() {}
