package xmldoc

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/beevik/etree"
)

// InScope returns the namespace declarations that hold at e, the nearest first.
func InScope(e *etree.Element) []etree.Attr {
	var declarations []etree.Attr
	seen := map[string]bool{}
	for ; e != nil; e = e.Parent() {
		for _, a := range e.Attr {
			if IsDeclaration(a) && !seen[a.FullKey()] {
				seen[a.FullKey()] = true
				declarations = append(declarations, a)
			}
		}
	}
	return slices.DeleteFunc(declarations, func(a etree.Attr) bool { return a.Value == "" })
}

// ParseElement reads one element, with nothing but whitespace around it, as if it stood inside context.
// The element has a parent that declares the namespaces of context. Errors are *Error.
func ParseElement(raw []byte, context *etree.Element) (*etree.Element, error) {
	if err := checkCharacters(raw); err != nil {
		return nil, err
	}
	doc, err := parseFragment(InScope(context), string(raw))
	if err != nil {
		return nil, err
	}
	content := slices.DeleteFunc(slices.Clone(doc.Root().Child), func(token etree.Token) bool {
		text, ok := token.(*etree.CharData)
		return ok && strings.Trim(text.Data, whitespace) == ""
	})
	if elements := doc.Root().ChildElements(); len(elements) == 1 && len(content) == 1 {
		return elements[0], nil
	}
	return nil, &Error{NotWellFormed, 1, "this is not exactly one element"}
}

// parseFragment reads content inside a wrapper, which its errors do not mention.
func parseFragment(declarations []etree.Attr, fragment string) (*Document, error) {
	doc, err := Parse(wrapFragment(declarations, fragment))
	if refused, ok := errors.AsType[*Error](err); ok {
		if tag, stray := strings.CutPrefix(refused.Message, "<fragment> of line 1 is closed by "); stray {
			refused.Message = tag + " closes nothing"
		} else {
			refused.Message = strings.Replace(refused.Message, "is closed by </fragment>", "is never closed", 1)
		}
	}
	return doc, err
}

func wrapFragment(declarations []etree.Attr, fragment string) []byte {
	out := bytes.NewBufferString("<fragment")
	for _, a := range declarations {
		out.WriteByte(' ')
		a.WriteTo(out, &etree.WriteSettings{CanonicalAttrVal: true})
	}
	out.WriteString(">" + fragment + "</fragment>")
	return out.Bytes()
}
