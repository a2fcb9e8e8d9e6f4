package xmldoc

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/antchfx/xpath"
	"github.com/beevik/etree"
)

// XPath is a compiled XPath 1.0 expression. It is safe for concurrent use.
type XPath struct {
	source     string
	rewritten  string
	namespaces map[string]string
}

// noNamespace is the prefix that we give unprefixed names, which the library would match in a default namespace.
const noNamespace = "no-namespace"

var tokenPattern = regexp.MustCompile(`^(?:'[^']*'|"[^"]*"|[0-9]+(?:\.[0-9]*)?|\.[0-9]+|` +
	`[\pL_][\pL\pN_.-]*(?::(?:\*|[\pL_][\pL\pN_.-]*))?|::|//|\.\.|[!<>]=|[()\[\].@,/|+=<>*-])`)

// CompileXPath checks an expression. As in XPath 1.0, a name without a prefix has no namespace.
func CompileXPath(expr string, namespaces map[string]string) (*XPath, error) {
	x := &XPath{source: expr, namespaces: map[string]string{}}
	maps.Copy(x.namespaces, namespaces)
	x.namespaces["xml"], x.namespaces[noNamespace] = XMLNamespace, ""
	var err error
	if x.rewritten, err = rewriteXPath(expr, x.namespaces); err == nil {
		_, err = x.compile()
	}
	if err != nil {
		return nil, fmt.Errorf("XPath %q: %w", expr, err)
	}
	return x, nil
}

func (x *XPath) compile() (*xpath.Expr, error) {
	// The library ignores trailing junk, unless it is waiting for a bracket.
	if _, err := xpath.CompileWithNS("("+x.rewritten+")", x.namespaces); err != nil {
		return nil, errors.New(strings.ReplaceAll(strings.ReplaceAll(err.Error(), "("+x.rewritten+")", "it"), noNamespace+":", ""))
	}
	return xpath.CompileWithNS(x.rewritten, x.namespaces)
}

// rewriteXPath spells name tests so that the library reads them as XPath 1.0 does (3.7 tells them from other tokens).
func rewriteXPath(expr string, namespaces map[string]string) (string, error) {
	var out strings.Builder
	depth, afterOperand := 0, false
	for rest := strings.Trim(expr, whitespace); rest != ""; {
		token := tokenPattern.FindString(rest)
		if token == "" {
			return "", fmt.Errorf("unexpected %q", rest)
		}
		rest = strings.TrimLeft(rest[len(token):], whitespace)
		prefix, local, prefixed := strings.Cut(token, ":")
		switch named := isName(prefix); {
		case afterOperand && (named || token == "*"), token == "-":
			token, afterOperand = " "+token+" ", false
		case token == "namespace" && strings.HasPrefix(rest, "::"):
			return "", errors.New("the namespace axis is not supported")
		case named && (strings.HasPrefix(rest, "(") || strings.HasPrefix(rest, "::")):
		case named && !prefixed:
			token, afterOperand = noNamespace+":"+token, true
		case named:
			uri, bound := namespaces[prefix]
			if !bound {
				return "", fmt.Errorf("the prefix %s is not declared", prefix)
			}
			if local == "*" {
				token = `*[namespace-uri()="` + uri + `"]`
			}
			afterOperand = true
		case token == "(":
			depth, afterOperand = depth+1, false
		case token == ")":
			if depth, afterOperand = depth-1, true; depth < 0 {
				return "", errors.New("a bracket closes nothing")
			}
		default:
			if afterOperand && strings.ContainsAny(token[:1], `'".0123456789`) {
				return "", fmt.Errorf("unexpected %q", token)
			}
			afterOperand = strings.ContainsAny(token[:1], `'".0123456789]*`)
		}
		out.WriteString(token)
	}
	return out.String(), nil
}

// Node is the result of an expression.
type Node struct {
	// Element is the element that was found, or the one that holds what was. It is nil for a result that is no node.
	Element *etree.Element
	Value   string
	found   bool
}

// Evaluate returns the string value of the expression in a document. found is false for an empty node set.
func (x *XPath) Evaluate(raw []byte) (value string, found bool, err error) {
	n, err := x.First(raw)
	return n.Value, n.found, err
}

// First returns the first node that the expression selects in a document.
func (x *XPath) First(raw []byte) (Node, error) {
	doc, err := Parse(raw)
	if err != nil {
		return Node{}, err
	}
	return x.firstIn(doc)
}

// EvaluateIn is Evaluate for a document that has been parsed.
func (x *XPath) EvaluateIn(doc *Document) (value string, found bool, err error) {
	n, err := x.firstIn(doc)
	return n.Value, n.found, err
}

func (x *XPath) firstIn(doc *Document) (n Node, err error) {
	defer func() {
		if cause := recover(); cause != nil { // the library reports wrong argument types this way
			n, err = Node{}, fmt.Errorf("XPath %q: %v", x.source, cause)
		}
	}()
	// The library's expressions keep state while they run, so each run has its own.
	expr, err := xpath.CompileWithNS(x.rewritten, x.namespaces)
	if err != nil {
		return Node{}, fmt.Errorf("XPath %q: %w", x.source, err)
	}
	switch result := expr.Evaluate(newNavigator(doc)).(type) {
	case *xpath.NodeIterator:
		var first *node
		for result.MoveNext() {
			if n := result.Current().(*navigator).at; first == nil || n.order < first.order {
				first = n
			}
		}
		if first == nil {
			return Node{}, nil
		}
		return Node{first.nearestElement(), first.stringValue(), true}, nil
	case float64:
		return Node{nil, formatNumber(result), true}, nil
	case bool, string, int:
		return Node{nil, fmt.Sprint(result), true}, nil
	}
	return Node{}, fmt.Errorf("XPath %q has no value", x.source)
}

func formatNumber(n float64) string {
	switch {
	case n == 0:
		return "0"
	case math.IsInf(n, 1):
		return "Infinity"
	case math.IsInf(n, -1):
		return "-Infinity"
	}
	return strconv.FormatFloat(n, 'f', -1, 64)
}
