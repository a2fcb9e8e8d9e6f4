package yamlfile

import (
	"strings"
	"unicode/utf8"

	"github.com/goccy/go-yaml/token"

	"github.com/mcxspec/mcxspec/internal/files/lookalike"
)

// checkPasted refuses a look-alike that YAML would take into an unquoted value
// where its author saw syntax, or nothing. Quoted and block text may hold anything.
func checkPasted(file string, tokens token.Tokens) error {
	for i, t := range tokens {
		inBlock := i > 0 && (tokens[i-1].Type == token.LiteralType || tokens[i-1].Type == token.FoldedType)
		if t.Type != token.StringType || inBlock {
			continue
		}
		for at, r := range t.Value {
			if r < utf8.RuneSelf {
				continue
			}
			before, after := t.Value[:at], t.Value[at+len(string(r)):]
			separates := strings.HasSuffix(before, ":") || before == "-" || strings.HasPrefix(after, "#")
			if lookalike.IsInvisible(r) || lookalike.IsQuote(r) && strings.TrimSpace(before) == "" || lookalike.IsSpace(r) && separates {
				return Pos{File: file, Line: t.Position.Line}.Errorf("this line holds %s", lookalike.Advice(string(r)))
			}
		}
	}
	return nil
}
