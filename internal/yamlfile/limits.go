package yamlfile

import (
	"strings"

	"github.com/goccy/go-yaml/token"
)

// The YAML library has no limits of its own. Its time grows with the square of a map's keys and of a document's
// empty values, and each of its nodes holds a copy of all the keys above it.
const (
	maxMarks  = 400_000
	maxAhead  = 256 // tabs in a line, and < in a row: the lexer reads ahead from each
	maxTokens = 150_000
	maxDepth  = 64
	maxKeys   = 1000 // of one map
	maxPath   = 1024 // bytes in the keys that lead to one value

	// These bound a file with its aliases written out.
	maxNodes = 150_000
	maxText  = 8 << 20
)

const (
	tooDeep     = "values are nested more than %d deep, which is the limit"
	tooManyKeys = "a map has more than %d keys, which is the limit"
	unsupported = "YAML tags and complex keys are not supported; quote a value that starts with ! or ?"
)

// checkMarks bounds what the lexer can make of a text, since it cannot be stopped once it has begun.
func checkMarks(file, text string) error {
	pos, marks, run, tabs := Pos{File: file, Line: 1}, 0, 0, 0
	for i := range len(text) {
		if text[i] != '<' {
			run = 0
		} else if run++; run > maxAhead {
			return pos.Errorf("more than %d < stand in a row, which is the limit", maxAhead)
		}
		if text[i] == '\t' {
			if tabs++; tabs > maxAhead {
				return pos.Errorf("this line has more than %d tabs, which is the limit", maxAhead)
			}
		}
		if strings.IndexByte("\n\t[]{},:?-#&*!|<>@`%'\"", text[i]) >= 0 {
			if marks++; marks > maxMarks {
				return pos.Errorf("the file has more than %d line ends, tabs and punctuation marks, which is the limit", maxMarks)
			}
		}
		if text[i] == '\n' {
			pos.Line, tabs = pos.Line+1, 0
		}
	}
	return nil
}

// level is a list or a map that is open at some token.
type level struct {
	opener token.Type
	column int
	keys   int
	depth  int
	path   int
}

func (l level) flow() bool {
	return l.opener == token.SequenceStartType || l.opener == token.MappingStartType
}

// nesting holds the open levels, below which lies the document's own.
type nesting []level

func (n nesting) top() *level { return &n[len(n)-1] }

func (n *nesting) open(opener token.Type, column int) {
	l := level{opener: opener, column: column, depth: n.top().depth + 1, path: n.top().path}
	if n.top().opener == token.MappingStartType && opener == token.MappingValueType {
		l.depth-- // the brace has counted
	}
	*n = append(*n, l)
}

// closeBlocks ends the levels that are indented at least as far as a column, back to the innermost bracket.
func (n *nesting) closeBlocks(column int) {
	for len(*n) > 1 && !n.top().flow() && n.top().column >= column {
		*n = (*n)[:len(*n)-1]
	}
}

// entry takes a dash or a key.
func (n *nesting) entry(opener token.Type, column int, key string) {
	n.closeBlocks(column + 1)
	// A list may stand in the column of its key, and the next key ends it.
	if top := n.top(); top.opener == token.SequenceEntryType && top.column == column {
		*n = (*n)[:len(*n)-1]
	}
	if top := n.top(); top.opener != opener || top.column != column {
		n.open(opener, column)
	}
	n.top().keys++
	n.top().path = (*n)[len(*n)-2].path + len(key)
}

// checkShape holds tokens to the limits. Brackets in scalars and comments are no tokens, and so are no nesting.
func checkShape(file string, tokens token.Tokens) error {
	n := nesting{{}}
	for i, t := range tokens {
		pos := Pos{File: file, Line: t.Position.Line}
		switch t.Type {
		case token.DocumentHeaderType, token.DocumentEndType:
			n = n[:1]
		case token.SequenceStartType, token.MappingStartType:
			n.open(t.Type, 0)
		case token.SequenceEndType, token.MappingEndType:
			if n.closeBlocks(0); n.top().flow() {
				n = n[:len(n)-1]
			}
		case token.CollectEntryType:
			if n.closeBlocks(0); n.top().opener == token.MappingStartType && i+1 < len(tokens) && tokens[i+1].Type != token.MappingEndType {
				n.top().keys = max(n.top().keys, 1) + 1
			}
		case token.SequenceEntryType:
			n.entry(t.Type, t.Position.Column, "")
		case token.MappingValueType:
			column, key := keyBefore(tokens[:i+1])
			n.entry(t.Type, column, key)
		case token.MappingKeyType, token.TagType:
			return pos.Errorf(unsupported)
		}
		switch top := n.top(); {
		case top.depth > maxDepth:
			return pos.Errorf(tooDeep, maxDepth)
		case top.keys > maxKeys:
			return pos.Errorf(tooManyKeys, maxKeys)
		case top.path > maxPath:
			return pos.Errorf("the keys that lead to this value are longer than %d bytes, which is the limit", maxPath)
		case i >= maxTokens:
			return pos.Errorf("the file has more than %d keys, values and signs between them, which is the limit", maxTokens)
		}
	}
	return nil
}

// keyBefore finds the key of the colon that ends the tokens. It starts at its anchor or its * if it has one.
func keyBefore(tokens token.Tokens) (column int, key string) {
	at := max(len(tokens)-2, 0)
	key, line := tokens[at].Value, tokens[at].Position.Line
	if at >= 1 && tokens[at-1].Type == token.AliasType {
		at--
	}
	if at >= 2 && tokens[at-2].Type == token.AnchorType && tokens[at-2].Position.Line == line {
		at -= 2
	}
	return tokens[at].Position.Column, key
}
